"""The check of an option that takes one of a few words."""

from typing import Any, get_args

from ..model.errors import OptionError


def require_choice(name: str, value: object, choices: Any) -> None:
    """Refuse a value that is not among those of the `Literal` type `choices`."""
    if value not in get_args(choices):
        words = " or ".join(f'"{word}"' for word in get_args(choices))
        raise OptionError(f"{name} is {value!r}; use {words}")
