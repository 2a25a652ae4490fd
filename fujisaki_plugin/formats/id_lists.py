"""Lists with an id and one more thing a line: pairs of takes, and the texts of a corpus."""

import csv
import re
from collections.abc import Iterator

from ..model.errors import FujisakiError, naming
from ..model.messages import quoted
from ..model.units import PathLike
from .text import numbered_lines, read_text

# A comment, a spreadsheet's empty row, or Excel's note of the delimiter.
_NO_ROW = re.compile(r'#.*|[\s,;"]*|sep=.')
_AFTER_THE_ID = re.compile(r'\s*(?:"[^"]*"|[^\s,;]*) *([,;])')
_LONGEST_LINE = 100_000


def read_pairs(path: PathLike, encoding: str | None = None) -> list[tuple[str, str]]:
    """The ids of each source and its target."""
    return list(_rows(path, encoding, ("source", "target"), "a source's id and a target's"))


def read_texts(path: PathLike, encoding: str | None = None) -> dict[str, str]:
    return dict(_rows(path, encoding, ("id", "text"), "an id and its text"))


def _rows(
    path: PathLike, encoding: str | None, names: tuple[str, str], what: str
) -> Iterator[tuple[str, str]]:
    """The first two columns, or those to which a header gives these names."""
    columns, width, begun, prose = [0, 1], 2, False, "text" in names
    with naming(path):
        for number, line in numbered_lines(read_text(path, encoding)):
            if len(line) > _LONGEST_LINE:
                raise FujisakiError(f"line {number} has {len(line):,} characters; give {what}")
            if _NO_ROW.fullmatch(line):
                continue
            cells, delimiter = _split(line, prose)
            header = [cell.lower().removesuffix("id").strip("_ ") or "id" for cell in cells]
            if not begun and all(name in header for name in names):
                columns, width, begun = [header.index(name) for name in names], len(header), True
                continue
            begun = True
            if prose and delimiter in ",;" and columns[1] == width - 1:  # a last text may hold it
                cells[width - 1 :] = [f"{delimiter} ".join(filter(None, cells[width - 1 :]))]
            first, second = (cells[n] if n < len(cells) else "" for n in columns)
            if not first or not second:
                raise FujisakiError(
                    f"line {number} is {quoted(line)}; give {what}, with a tab between"
                )
            yield first, second


def _split(line: str, prose: bool) -> tuple[list[str], str]:
    """At tabs, commas or semicolons, or else at the first space, as in Kaldi's files."""
    if "\t" in line:
        delimiter, cells = "\t", line.split("\t")
    elif found := _AFTER_THE_ID.match(line) if prose else re.search("([,;])", line):
        delimiter = found[1]
        cells = next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))
    else:
        delimiter, cells = " ", line.split(None, 1)
    return [cell.strip().strip('"') for cell in cells], delimiter
