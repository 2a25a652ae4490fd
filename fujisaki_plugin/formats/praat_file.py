"""Praat's object files, text or binary, as a stream of values.

The long and the short text form hold the same values in the same order; the words between them
are decoration. The binary form has that order too, so one reader per type serves all three.
"""

import math
import re
import struct
from abc import ABC, abstractmethod

from ..model.errors import FujisakiError
from ..model.messages import quoted
from .limits import require_at_most
from .text import decode, parse_number

CHRONOLOGICAL = "Praat chronological TextGrid text file"
_BINARY_MARK = b"ooBinaryFile"
_TEXT_MARK = re.compile(rf'\s*(?:File\s+type\s*=\s*)?"(?:ooTextFile|{CHRONOLOGICAL})')
# A value starts a word: a string (perhaps left open), a comment, a flag or a number.
_VALUE = re.compile(r'(?<![^\s=])(?:"[^"]*(?:""[^"]*){0,99999}("?)|![^\n]*|[-+.0-9−<][^\s!]*)')


class PraatValues(ABC):
    """Hands out a file's values in order. `what` names the expected value for a message."""

    kind: str
    """The object's type, such as "TextGrid"."""
    version: str

    @abstractmethod
    def number(self, what: str) -> float: ...

    @abstractmethod
    def text(self, what: str, *, short: bool = False) -> str: ...

    @abstractmethod
    def flag(self, what: str) -> bool: ...

    @abstractmethod
    def skip_numbers(self, count: int, what: str) -> None: ...

    @abstractmethod
    def at_end(self) -> bool: ...

    @abstractmethod
    def place(self) -> str:
        """Where the last value stood."""

    @abstractmethod
    def _integer(self, what: str, short: bool) -> float: ...

    def count(self, things: str, limit: int, *, short: bool = False) -> int:
        value = self._integer(f"the number of {things}", short)
        if value < 0 or value != int(value):
            raise self.damage(f"the number of {things} is {value:g}")
        require_at_most(value, limit, things)
        return int(value)

    def damage(self, problem: str) -> FujisakiError:
        return FujisakiError(f"{self.place()}: {problem}; correct it, or save the file again")

    def require_kind(self, *kinds: str) -> None:
        if self.kind not in kinds:
            wanted = " or a ".join(kinds)
            raise FujisakiError(
                f"this is a Praat object of the type {quoted(self.kind)}; give a {wanted}"
            )

    def _name_kind(self, name: str) -> None:
        self.kind, _, self.version = name.partition(" ")


def _cut_off(what: str) -> FujisakiError:
    return FujisakiError(f"the file is cut off before {what}; copy or save it again")


class _TextValues(PraatValues):
    def __init__(self, text: str) -> None:
        self._text = text
        self._values = (found for found in _VALUE.finditer(text) if found[0][0] != "!")
        self._ahead = next(self._values, None)
        self._position = 0
        if self.text("the file type") == CHRONOLOGICAL:
            self.kind, self.version = "TextGrid", CHRONOLOGICAL
        else:
            self._name_kind(self.text("the object's type"))

    def _next(self, what: str) -> re.Match[str]:
        found = self._ahead
        if found is None:
            raise _cut_off(what)
        self._position = found.start()
        self._ahead = next(self._values, None)
        return found

    def _misplaced(self, found: re.Match[str], what: str) -> FujisakiError:
        shown = quoted(found[0].strip('"'))
        return self.damage(f"{shown} stands where {what} should")

    def number(self, what: str) -> float:
        found = self._next(what)
        value = parse_number(found[0])
        if value is None:
            raise self._misplaced(found, what)
        return value

    def text(self, what: str, *, short: bool = False) -> str:
        found = self._next(what)
        if found[1] is None:
            raise self._misplaced(found, what)
        if not found[1]:
            raise _cut_off(f"the closing quotation mark of {what} on {self.place()}")
        if self._text[found.end() : found.end() + 1].strip():
            raise self.damage(f"a quotation mark in {what} is missing or not doubled")
        return found[0][1:-1].replace('""', '"')

    def flag(self, what: str) -> bool:
        found = self._next(what)
        if found[0] not in ("<exists>", "<absent>"):
            raise self._misplaced(found, what)
        return found[0] == "<exists>"

    def skip_numbers(self, count: int, what: str) -> None:
        for _ in range(count):
            self._next(what)

    def at_end(self) -> bool:
        return self._ahead is None

    def place(self) -> str:
        line = self._text.count("\n", 0, self._position) + 1
        return f"line {line}"

    def _integer(self, what: str, short: bool) -> float:
        return self.number(what)


class _BinaryValues(PraatValues):
    def __init__(self, data: bytes) -> None:
        self._data = data
        self._position = len(_BINARY_MARK)
        self._name_kind(self.text("the object's type", short=True))

    def _take(self, size: int, what: str) -> bytes:
        start, self._position = self._position, self._position + size
        if self._position > len(self._data):
            raise _cut_off(what)
        return self._data[start : self._position]

    def number(self, what: str) -> float:
        value: float = struct.unpack(">d", self._take(8, what))[0]
        if not math.isfinite(value):
            raise self.damage(f"{what} is undefined")
        return value

    def text(self, what: str, *, short: bool = False) -> str:
        size = 1 if short else 2
        length = self._take(size, what)
        if length != b"\xff" * size:
            return self._take(int.from_bytes(length, "big"), what).decode("latin-1")
        # The length counts characters, of which some take two UTF-16 units.
        units = bytearray()
        for _ in range(int.from_bytes(self._take(size, what), "big")):
            units += self._take(2, what)
            if 0xD8 <= units[-2] <= 0xDB:
                units += self._take(2, what)
        try:
            return units.decode("utf-16-be")
        except UnicodeError:
            raise self.damage(f"{what} is not valid text") from None

    def flag(self, what: str) -> bool:
        return self._take(1, what) != b"\0"

    def skip_numbers(self, count: int, what: str) -> None:
        self._take(8 * count, what)

    def at_end(self) -> bool:
        return self._position >= len(self._data)

    def place(self) -> str:
        return f"byte {self._position}"

    def _integer(self, what: str, short: bool) -> float:
        return int.from_bytes(self._take(2 if short else 4, what), "big", signed=True)


def praat_values_or_text(data: bytes, encoding: str | None = None) -> PraatValues | str:
    """The values of a Praat file, whatever its name; of any other file, the text."""
    if data.startswith(_BINARY_MARK):
        return _BinaryValues(data)
    text = decode(data, encoding)
    if not text or text.isspace():
        raise FujisakiError("the file is empty; save it again")
    return _TextValues(text) if _TEXT_MARK.match(text) else text


def praat_header(kind: str) -> str:
    return f'File type = "ooTextFile"\nObject class = "{kind}"\n\n'


def praat_number(value: float) -> str:
    """The shortest digits that give the same number back."""
    return repr(float(value) + 0.0).removesuffix(".0")
