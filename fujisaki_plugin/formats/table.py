"""Tables of numbers as Excel, pandas, R and Praat save them: finds the cells and the header."""

import csv
import math
import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from ..model.errors import FujisakiError
from ..model.units import Floats
from .limits import MOST_COLUMNS, MOST_FRAMES, MOST_TABLE_CELLS, require_at_most
from .text import numbered_lines, parse_number, quoted

# The comma comes late since it is also a decimal mark. A space stands for any white space.
_DELIMITERS = "\t;|, "
_SAMPLED_LINES = 60
_LONGEST_LINE = 100_000
_MISSING = {"", "-", "--", "–", "—", ".", "?", "--undefined--", "undefined", "unvoiced", "null"}
_MISSING |= {"nan", "-nan", "na", "n/a", "#n/a", "#nv", "<na>", "none"}
_TRUTH = dict.fromkeys(["true", "t", "yes", "wahr", "vrai"], 1.0)
_TRUTH |= dict.fromkeys(["false", "f", "no", "falsch", "faux"], 0.0)
_COMMENT = re.compile(r"\s*(?:#(?!N/A|NV)|%|//)[#\s]*")
_WORD = re.compile(r'"[^"]*"|\S+')
_UNIT_APART = re.compile(r"[(\[（].*[)\]）]")
_SEVERAL_NUMBERS = re.compile(r"[-+0-9.,]+(?:[\s;|]+[-+0-9.,]+)+")
# Only groups that cannot be decimals: 1 234, 1'234, 1,234.5 and 1.234,5, but not 1,234.
_GROUPED = re.compile(
    r"-?[0-9]{1,3}([ '’\xa0\u202f]|,(?=[0-9,]+\.)|\.(?=[0-9.]+,))[0-9]{3}(?:\1[0-9]{3})*"
    r"(?:[.,][0-9]+)?"
)


@dataclass(frozen=True, slots=True, eq=False)
class Table:
    names: Sequence[str]
    """One a column, or none if the table has no header."""
    values: Floats
    """A row a line. NaN is an empty cell, and infinity one that holds no number."""
    lines: Sequence[int]
    first_text: dict[int, tuple[int, str]]
    """For a column, the line and the text of its first cell that holds no number."""

    def numbers(self, column: int, what: str) -> Floats:
        if column in self.first_text:
            line, text = self.first_text[column]
            raise FujisakiError(
                f"line {line}: {what} is {quoted(text)}; give a finite number, or delete the line"
            )
        return self.values[:, column]


def parse_table(text: str, is_header: Callable[[Sequence[str]], bool]) -> Table:
    """Read a table. `is_header` picks the column names out of the titles and comments above it."""
    lines = numbered_lines(text)
    head = list(islice(lines, _SAMPLED_LINES))
    for number, line in head:
        _check_length(number, line)
    delimiter = _find_delimiter([line for _, line in head if not _COMMENT.match(line)])
    rows = [[] if _COMMENT.match(line) else _split(line, delimiter) for _, line in head]
    first = _first_row(rows)
    width = max(map(_filled_width, rows[first:]))
    names, first = _find_header([line for _, line in head[:first]], delimiter, width, is_header)
    if len(names) == width - 1 and _begin_with_row_numbers(rows[first:]):
        names = ["", *names]  # R and pandas print no name above them
    if names:
        width = len(names)
    require_at_most(width, MOST_COLUMNS, "columns")
    return _read_rows(chain(head[first:], lines), delimiter, names, width)


def _check_length(number: int, line: str) -> None:
    if len(line) > _LONGEST_LINE:
        raise FujisakiError(f"line {number} has {len(line):,} characters; give a frame a line")


def _split(line: str, delimiter: str) -> list[str]:
    if '"' not in line:
        return line.split(None if delimiter == " " else delimiter)
    if delimiter == " ":
        return [word.strip('"') for word in _WORD.findall(line)]
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def _value(cell: str) -> float:
    """A cell's number; NaN if it marks a missing one, and infinity if it is text."""
    number = parse_number(cell)
    if number is not None:
        return number
    word = cell.strip().lower()
    if word in _MISSING:
        return math.nan
    if len(word) < 40 and (grouped := _GROUPED.fullmatch(word)):
        number = parse_number(word.replace(grouped[1], ""))
    return _TRUTH.get(word, math.inf) if number is None else number


def _filled_width(cells: Sequence[str]) -> int:
    return next((n for n in range(len(cells), 0, -1) if cells[n - 1].strip()), 0)


def _has_number(cells: Sequence[str]) -> bool:
    return any(parse_number(cell) is not None for cell in cells)


def _find_delimiter(lines: Sequence[str]) -> str:
    def splits_well(line: str, delimiter: str) -> bool:
        cells = _split(line, delimiter)
        texts = [cell for cell in cells if math.isinf(_value(cell))]
        run_together = any(_SEVERAL_NUMBERS.fullmatch(cell.strip()) for cell in texts)
        return len(cells) - len(texts) >= 2 and _has_number(cells) and not run_together

    scores = {
        delimiter: sum(splits_well(line, delimiter) for line in lines[-20:] if delimiter in line)
        for delimiter in _DELIMITERS
    }
    best = max(scores, key=lambda delimiter: scores[delimiter])
    if best == "\t" and any(" " in line.strip() and "\t" not in line for line in lines[-20:]):
        return " " if scores[" "] and not any("\t\t" in line for line in lines) else best
    if scores[best]:
        return best
    return next((mark for mark in "\t;," if lines and mark in lines[-1]), " ")


def _first_row(rows: Sequence[Sequence[str]]) -> int:
    """The first row whose first number stands where most rows have theirs."""
    starts = [
        next((n for n, cell in enumerate(row) if parse_number(cell) is not None), None)
        for row in rows
    ]
    usual = Counter(start for start in reversed(starts) if start is not None).most_common(1)
    if not usual:
        raise FujisakiError("there are no rows of numbers; give a frame a line, with time and Hz")
    width = max(map(_filled_width, rows[-3:]))
    for index, (row, start) in enumerate(zip(rows, starts, strict=True)):
        # pandas calls unnamed columns 0, 1 and so on.
        counts = [cell.strip() for cell in row if cell.strip()]
        if index == 0 and len(counts) > 1 and counts == [str(n) for n in range(len(counts))]:
            continue
        wordy = sum(math.isinf(_value(cell)) for cell in row) >= max(width, 2)
        if start == usual[0][0] and not wordy:
            return index
    raise FujisakiError("there are no rows of numbers; give a frame a line, with time and Hz")


def _find_header(
    above: Sequence[str], delimiter: str, width: int, is_header: Callable[[Sequence[str]], bool]
) -> tuple[list[str], int]:
    """The column names among the lines above the numbers, and the line where the rows start."""
    candidates = [_names(line, delimiter) for line in above]
    for index in reversed(range(len(above))):
        names = candidates[index]
        prose = delimiter == " " and len(names) > width and not all(map(str.isidentifier, names))
        if _has_number(names) or prose or not is_header(names):
            continue
        if _COMMENT.match(above[index]) and len(names) > width + 1:
            continue
        following = candidates[index + 1] if index + 1 < len(above) else []
        if following and not _has_number(following) and not _COMMENT.match(above[index + 1]):
            if len(following) <= len(names) and all(len(unit) <= 9 for unit in following):
                units = following + [""] * (len(names) - len(following))
                return [f"{n} {unit}".strip() for n, unit in zip(names, units, strict=True)], (
                    index + 2
                )
        return names, index + 1
    for index in reversed(range(len(above))):
        names = candidates[index]
        if names and not _COMMENT.match(above[index]):
            if len(names) in (width - 1, width) and len(names) > 1:
                return names, len(above)
            break
    return [], len(above)


def _names(line: str, delimiter: str) -> list[str]:
    if comment := _COMMENT.match(line):
        line = line[comment.end() :]
    if delimiter not in line or delimiter == " ":
        delimiter = next((mark for mark in "\t;," if mark in line.strip()), " ")
    names: list[str] = []
    for cell in _split(line, delimiter):
        if delimiter == " " and names and _UNIT_APART.fullmatch(cell):
            names[-1] += f" {cell}"
        else:
            names.append(cell.strip())
    return names[: _filled_width(names)]


def _begin_with_row_numbers(rows: Sequence[Sequence[str]]) -> bool:
    firsts = [row[0].strip() for row in rows if _filled_width(row)]
    return all(map(str.isdecimal, firsts)) and len(set(firsts)) == len(firsts)


def _read_rows(
    lines: Iterable[tuple[int, str]], delimiter: str, names: Sequence[str], width: int
) -> Table:
    values, numbers = array("d"), array("q")
    first_text: dict[int, tuple[int, str]] = {}
    most_rows = min(MOST_FRAMES, MOST_TABLE_CELLS // width)
    for number, line in lines:
        _check_length(number, line)
        cells = _split(line, delimiter)
        try:
            row = list(map(float, cells))
            plain = len(row) == width and "_" not in line and math.isfinite(sum(row))
        except ValueError:
            plain = False
        if not plain:
            filled = _filled_width(cells)
            if not filled or _COMMENT.match(line):
                continue
            # With only white space between cells, a gap shifts those after it to the left.
            if filled > width or (delimiter == " " and filled < width and width > 2):
                raise FujisakiError(
                    f"line {number} has {filled} cells, but the table has {width} columns; "
                    "give each line a cell a column, and quote numbers that hold the delimiter"
                )
            row = [_value(cell) for cell in cells[:filled]] + [math.nan] * (width - filled)
            for column, value in enumerate(row):
                if math.isinf(value):
                    first_text.setdefault(column, (number, cells[column].strip()))
        values.extend(row)
        numbers.append(number)
        if len(numbers) > most_rows:
            require_at_most(len(numbers), most_rows, "rows")
    return Table(names, np.array(values).reshape(-1, width), numbers, first_text)
