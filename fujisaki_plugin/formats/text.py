"""The one place where a file's bytes become text, and typed text becomes a number."""

import codecs
import math
import os
import re
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO

from ..model.errors import FujisakiError, OptionError, naming
from ..model.messages import option, quoted
from ..model.units import PathLike
from .code_pages import evident_reading
from .limits import LARGEST_TEXT_BYTES

# UTF-32's little-endian mark begins with UTF-16's, so it comes first.
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
    (codecs.BOM_UTF8, "utf-8"),
)
# People give the standard's name for what Windows saved in its own, larger version.
_SUPERSETS = {"shift_jis": "cp932", "gb2312": "gb18030", "gbk": "gb18030", "iso8859-1": "cp1252"}
_OFFERED = ("shift_jis", "gbk", "cp1252", "cp1250", "cp1251")
_OTHER_FILES = {
    b"PK\x03\x04": "a workbook or another zip archive, not text; save it as CSV or unpack it",
    b"\xd0\xcf\x11\xe0": "an Excel or Word file, not text; save it as CSV or plain text",
    b"\x1f\x8b": "a gzip archive, not text; unpack it",
    b"{\\rtf": "rich text; save it as plain text",
    b"version https://git-lfs": "a Git LFS pointer; fetch the file with `git lfs pull`",
}
# A few Chinese characters in GBK can be valid UTF-8 by chance, but not in these patterns.
_SURELY_UTF8 = re.compile(r"[A-Za-z][^\0-\x7f]|[^\0-\x7f][A-Za-z]|[^\0-\u07ff]")

_NUMBER = re.compile(r"[+-]?(?:[0-9]+(?:\.[0-9]*)?|\.[0-9]+)(?:[eE][+-]?[0-9]+)?")
_AS_TYPED = str.maketrans("０１２３４５６７８９＋．，,−–‐‑－", "0123456789+...-----")


@contextmanager
def opened(path: PathLike) -> Iterator[BinaryIO]:
    """Open an input. Whatever goes wrong inside names the file."""
    with naming(path):
        if "\0" in os.fspath(path):
            raise FujisakiError("no such file; check the path")
        if Path(path).is_dir():
            raise FujisakiError("this is a folder; name a file in it")
        try:
            with Path(path).open("rb") as file:
                yield file
        except FileNotFoundError:
            raise FujisakiError("no such file; check the path") from None
        except OSError as error:
            cause = error.strerror or error
            raise FujisakiError(f"cannot be read ({cause}); check the path and rights") from None


def read_bytes(path: PathLike, limit: int = LARGEST_TEXT_BYTES) -> bytes:
    too_large = f"the file is over the limit of {limit // 2**20} MB; split it into parts"
    with opened(path) as file:
        size = os.fstat(file.fileno()).st_size
        if size > limit:
            raise FujisakiError(too_large)
        blocks = [file.read(size)]
        while block := file.read(2**16):  # a pipe has no size
            blocks.append(block)
            size += len(block)
            if size > limit:
                raise FujisakiError(too_large)
        return b"".join(blocks)


def read_text(path: PathLike, encoding: str | None = None) -> str:
    """A file's text, with every line ending as "\\n"."""
    with naming(path):
        return decode(read_bytes(path), encoding)


def decode(data: bytes, encoding: str | None = None) -> str:
    """Text from bytes, or an error where they could mean several things.

    `encoding` is for files that are not Unicode, so that one setting serves a mixed corpus.
    """
    if encoding is not None:
        encoding = _known_encoding(encoding)
    for start, what in _OTHER_FILES.items():
        if data.startswith(start):
            raise FujisakiError(f"this is {what}")
    marked = next((name for mark, name in _MARKS if data.startswith(mark)), None)
    if certain := marked or _unmarked_utf16(data):
        text = _decode_as(data, certain, "it is damaged or cut off, so save it again")
    else:
        text = _decode_unmarked(data, encoding)
    text = text.lstrip("\ufeff").rstrip("\x1a\0")
    if "\0" in text:
        raise FujisakiError("this is binary data, not text; check that it is the right file")
    return text.replace("\r\n", "\n").replace("\r", "\n")


def _known_encoding(name: str) -> str:
    try:
        "a".encode(name)
        return codecs.lookup(name).name
    except (LookupError, ValueError):
        raise OptionError(
            f"no encoding is called {quoted(name)}; try utf-8, {', '.join(_OFFERED)}"
        ) from None


def _unmarked_utf16(data: bytes) -> str | None:
    """Digits and spaces fill these files, and in UTF-16 every other byte of them is zero."""
    head = data[:4096]
    even, odd = head[0::2].count(0), head[1::2].count(0)
    if max(even, odd) <= len(head) / 8 or min(even, odd) > max(even, odd) / 4:
        return None
    return "utf-16-be" if even > odd else "utf-16-le"


def _decode_unmarked(data: bytes, encoding: str | None) -> str:
    if b"\0" in data.rstrip(b"\0"):
        raise FujisakiError("this is binary data, not text; check that it is the right file")
    try:
        text = data.decode("utf-8")
    except UnicodeDecodeError as error:
        if encoding is not None:
            return _decode_as(data, encoding, f"name another with {option('encoding')}")
        return evident_reading(data) or _ask_for_encoding(data, error.start)
    if encoding is None or encoding.startswith("utf") or _SURELY_UTF8.search(text):
        return text
    if _SUPERSETS.get(encoding) == "gb18030" or encoding == "gb18030" or text.isascii():
        with suppress(UnicodeError):
            return data.decode(encoding)
    return text


def _decode_as(data: bytes, encoding: str, fix: str) -> str:
    if encoding in _SUPERSETS:
        with suppress(UnicodeError):
            return data.decode(_SUPERSETS[encoding])
    try:
        return data.decode(encoding)
    except UnicodeDecodeError as error:
        line = data.count(b"\n", 0, error.start) + 1
        raise FujisakiError(f"line {line} is not valid {encoding}; {fix}") from None
    except UnicodeError:
        raise FujisakiError(f"the text is not valid {encoding}; {fix}") from None


def _ask_for_encoding(data: bytes, position: int) -> str:
    """Show how the first doubtful word reads in the usual code pages: its author will know."""
    line = data.count(b"\n", 0, position) + 1
    before = re.split(rb'[\s",;]', data[max(0, position - 20) : position])[-1]
    word = before + re.split(rb'[\s",;]', data[position : position + 20])[0]
    readings = []
    for name in _OFFERED:
        with suppress(UnicodeError):
            readings.append(f"{quoted(word.decode(_SUPERSETS.get(name, name)))} in {name}")
    choice = f" (it has {', '.join(readings)})" if readings else ""
    raise FujisakiError(
        f"line {line} is not UTF-8, and its encoding is not evident{choice}; "
        f"name it with {option('encoding')}, or save the file as UTF-8"
    )


def numbered_lines(text: str) -> Iterator[tuple[int, str]]:
    """The lines that are not blank, with their numbers from 1, without a list of them all."""
    number, start = 0, 0
    while start < len(text):
        end = text.find("\n", start + 2**16)
        end = len(text) if end < 0 else end
        for line in text[start:end].split("\n"):
            number += 1
            if line and not line.isspace():
                yield number, line
        start = end + 1


def parse_number(text: str) -> float | None:
    """A finite number as people type it (`0,31`, `.31`, `−0.31`), or None."""
    plain = text.strip()
    plain = plain.replace(",", ".") if plain.isascii() else plain.translate(_AS_TYPED)
    if not _NUMBER.fullmatch(plain):
        return None
    value = float(plain)
    return value if math.isfinite(value) else None
