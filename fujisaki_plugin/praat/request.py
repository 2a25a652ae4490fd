"""What a script asks for: a job, its options, and the selected objects.

A request is `name=value` pairs between ampersands. Every form ends in the field More options,
which takes any option by its Python name, so that a new option needs no new field.
"""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any, NamedTuple, get_args, get_type_hints
from urllib.parse import unquote

from ..extraction.options import split_options
from ..formats.text import parse_number, read_text
from ..model.errors import FujisakiError, OptionError, quoted

_PROTOCOL = "φ=1"
_OPTION = re.compile(r'[\s;]*(?:--)?([\w-]+)\s*=\s*(?:"((?:[^"]|"")*)"|([^\s";]+))[\s;]*')
_FLAGS = {"yes": True, "true": True, "1": True, "no": False, "false": False, "0": False}


class Selected(NamedTuple):
    kind: str
    name: str
    path: Path

    def __str__(self) -> str:
        return f"{self.kind} {self.name}"


@dataclass(frozen=True, slots=True)
class Request:
    job: str
    texts: Mapping[str, str]
    objects: list[Selected]
    folder: Path
    """Where Praat was started, and so where a relative path begins."""
    quiet: bool

    def options(self, *groups: type) -> list[Any]:
        """One object of each group. An option that belongs to none is refused."""
        hints = {name: hint for group in groups for name, hint in get_type_hints(group).items()}
        given = {
            name: self._value(name, text, hints.get(name)) for name, text in self.texts.items()
        }
        if "language" in given and given["language"].lower().endswith(".json"):
            given["language"] = str(self.folder / Path(given["language"]).expanduser())
        try:
            return split_options(given, *groups)
        except TypeError as error:
            raise OptionError(str(error)) from None

    def _value(self, name: str, text: str, hint: Any) -> Any:
        kinds = {hint, *get_args(hint)}
        if bool in kinds:
            if text.lower() not in _FLAGS:
                raise OptionError(f"{name} is {quoted(text)}; give yes or no")
            return _FLAGS[text.lower()]
        if Path in kinds:
            return self.folder / Path(text.strip('"')).expanduser()
        if str in kinds or not kinds & {int, float}:
            return text
        number = parse_number(text)
        if number is not None and (float in kinds or number.is_integer()):
            return number if float in kinds else int(number)
        if text == "estimate" and len(kinds) > 3:
            return text
        raise OptionError(f"{name} is {quoted(text)}; give a number")


def read_request(prefix: str) -> Request:
    protocol, *pairs = read_text(prefix + "request").split("&")
    if protocol != _PROTOCOL:
        raise FujisakiError(
            "the plugin and its Python package are of different releases; type in a terminal: "
            "fujisaki praat install"
        )
    objects: list[Selected] = []
    texts = {}
    for name, _, text in (pair.partition("=") for pair in pairs):
        if name == "object":
            kind, _, own = text.partition(" ")
            objects.append(Selected(kind, own, Path(f"{prefix}in{len(objects) + 1}")))
        else:
            texts[name] = unquote(text).strip()
    job, folder, more = (texts.pop(name, "") for name in ("job", "shell_directory", "more"))
    unset = [name for name in ("word_tier", "language") if texts.get(name) == "auto"]
    texts = {name: text for name, text in texts.items() if text and name not in unset}
    texts |= parse_more_options(more)
    quiet = _FLAGS.get(texts.pop("quiet", "no").lower(), False)
    return Request(job, texts, objects, Path(folder), quiet)


def parse_more_options(text: str) -> dict[str, str]:
    """From text such as `gamma=0,95 phone_tier="my phones"`."""
    options, position = {}, 0
    while position < len(text):
        if (found := _OPTION.match(text, position)) is None:
            raise OptionError(
                f"{quoted(text[position:])} under More options cannot be read; type options "
                'like this: gamma=0.95 phone_tier="my phones"'
            )
        value = found[3].rstrip(",") if found[2] is None else found[2].replace('""', '"')
        options[found[1].replace("-", "_")], position = value, found.end()
    return options
