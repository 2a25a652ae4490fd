"""The checks that options share, and the sorting of keywords into groups of options."""

from collections.abc import Mapping
from dataclasses import fields
from difflib import get_close_matches
from functools import cache
from typing import Any, get_args, get_type_hints

from .errors import OptionError
from .messages import option, quoted

_YES, _NO = ("yes", "y", "true", "t", "on", "1"), ("no", "n", "false", "f", "off", "0")


class NotGiven(float):
    """A default that can be told from the same number when a user gives it."""


def require_range(name: str, value: object, low: float, high: float, other: str = "") -> None:
    """Refuse an option that is not a number from `low` to `high`."""
    try:
        valid = not isinstance(value, bool | str) and low <= float(value) <= high  # type: ignore[arg-type]
    except TypeError:
        valid = False
    if not valid:
        raise OptionError(
            f"{option(name)} is {value!r}; give a number from {low:g} to {high:g}{other}"
        )


def require_choice(name: str, value: object, choices: Any) -> None:
    """Refuse a value that is not among those of the `Literal` type `choices`."""
    if value not in get_args(choices):
        words = " or ".join(f'"{word}"' for word in get_args(choices))
        raise OptionError(f"{option(name)} is {value!r}; use {words}")


@cache
def option_types(*groups: type) -> dict[str, Any]:
    return {name: hint for group in groups for name, hint in get_type_hints(group).items()}


def split_options(given: Mapping[str, Any], *groups: type) -> list[Any]:
    """One object of each group of options, from keywords that may belong to any of them."""
    names = [[field.name for field in fields(group)] for group in groups]
    known = [name for group in names for name in group]
    for name in given:
        if name not in known:
            near = get_close_matches(name, known, n=1)
            fix = f"did you mean {near[0]}?" if near else f"choose among {', '.join(known)}"
            raise TypeError(f"there is no option {name!r}; {fix}")
    given = with_switches(given, *groups)
    return [
        group(**{name: given[name] for name in own if name in given})
        for group, own in zip(groups, names, strict=True)
    ]


def as_switch(name: str, value: object) -> bool:
    """True or false, also from a word: to Python itself, "no" is true."""
    if not isinstance(value, str):
        return bool(value)
    if (word := value.strip().lower()) not in (*_YES, *_NO, ""):
        raise OptionError(f"{option(name)} is {quoted(value)}; give yes or no")
    return word in _YES


def with_switches(given: Mapping[str, Any], *groups: type) -> dict[str, Any]:
    types = option_types(*groups)
    return {
        name: as_switch(name, value) if types.get(name) is bool else value
        for name, value in given.items()
    }
