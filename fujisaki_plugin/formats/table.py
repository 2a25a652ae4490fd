"""Tables of numbers as Excel, pandas, R and Praat save them: finds the cells and the header."""

import csv
import math
import re
from array import array
from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import dataclass
from itertools import chain, islice

import numpy as np

from ..model.errors import FujisakiError
from ..model.messages import quoted
from ..model.units import Floats
from .limits import MOST_COLUMNS, MOST_FRAMES, MOST_TABLE_CELLS, require_at_most
from .text import numbered_lines, parse_number

# The comma comes late since it is also a decimal mark. A space stands for any white space.
_KNOWN_DELIMITERS = "\t;|, "
_SAMPLED_LINES = 60
_MOST_COMMENTS = 1000
_ROWS_AT_ONCE = 2048
_LONGEST_LINE = 100_000
_MISSING = {"", "-", "--", "–", "—", ".", "?", "--undefined--", "undefined", "unvoiced", "null"}
_MISSING |= {"nan", "-nan", "na", "n/a", "#n/a", "#nv", "<na>", "none"}
_TRUTH = dict.fromkeys(["true", "t", "yes", "wahr", "vrai"], 1.0)
_TRUTH |= dict.fromkeys(["false", "f", "no", "falsch", "faux"], 0.0)
# A spreadsheet's #N/A or #DIV/0! is a cell.
COMMENT = re.compile(r"\s*(?:#(?!N/A|NV\b|[A-Z/0]{3,9}[!?])|%|//)[#\s]*")
# How pandas writes a time, and so how openSMILE's Python package does.
_TIMEDELTA = re.compile(r"0 days ([0-9]{2}):([0-9]{2}):([0-9]{2}(?:\.[0-9]{1,9})?)")
_SPACED_CELL = re.compile(r'"[^"]*"|\S+')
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
    head = _sample(lines)
    delimiter = _find_delimiter([line for _, line in head if not COMMENT.match(line)])
    rows = [[] if COMMENT.match(line) else _split(line, delimiter) for _, line in head]
    require_at_most(max(map(len, rows), default=0), MOST_COLUMNS, "columns")
    first = _first_row(rows)
    # Unvoiced frames may leave the last cells empty all through the sample.
    filled, width = max(map(_filled_width, rows[first:])), max(2, *map(len, rows[first:]))
    above = [line for _, line in head[:first]]
    names, first = _find_header(above, delimiter, range(filled - 1, width + 1), is_header)
    if names and len(names) == filled - 1 and _begin_with_row_numbers(rows[first:]):
        names = ["", *names]  # R and pandas print no name above them
    return _read_rows(chain(head[first:], lines), delimiter, names, len(names) or width)


def _sample(lines: Iterator[tuple[int, str]]) -> list[tuple[int, str]]:
    """The first lines, by which the layout is judged."""
    head, wanted = [], _SAMPLED_LINES
    for number, line in islice(lines, _MOST_COMMENTS):
        _check_length(number, line)
        head.append((number, line))
        wanted -= not COMMENT.match(line)
        if not wanted:
            break
    return head


def _check_length(number: int, line: str) -> None:
    if len(line) > _LONGEST_LINE:
        raise FujisakiError(f"line {number} has {len(line):,} characters; give a frame a line")


def _split(line: str, delimiter: str) -> list[str]:
    if '"' not in line:
        # A line typed into a file of tabs often has spaces.
        by_space = delimiter == " " or (delimiter == "\t" and delimiter not in line)
        return line.split(None if by_space else delimiter)
    if delimiter == " ":
        return [word.strip('"') for word in _SPACED_CELL.findall(line)]
    return next(csv.reader([line], delimiter=delimiter, skipinitialspace=True))


def cell_value(cell: str) -> float:
    """A cell's number; NaN if it marks a missing one, and infinity if it is text."""
    number = parse_number(cell)
    if number is not None:
        return number
    word = cell.strip().lower()
    if word in _MISSING:
        return math.nan
    if elapsed := _TIMEDELTA.fullmatch(word):
        return 3600 * int(elapsed[1]) + 60 * int(elapsed[2]) + float(elapsed[3])
    if len(word) < 40 and (grouped := _GROUPED.fullmatch(word)):
        number = parse_number(word.replace(grouped[1], ""))
    return _TRUTH.get(word, math.inf) if number is None else number


def _filled_width(cells: Sequence[str]) -> int:
    return next((n for n in range(len(cells), 0, -1) if cells[n - 1].strip()), 0)


def _is_number(cell: str) -> bool:
    return parse_number(cell) is not None or _TIMEDELTA.fullmatch(cell) is not None


def _has_number(cells: Sequence[str]) -> bool:
    return any(map(_is_number, cells))


def _find_delimiter(lines: Sequence[str]) -> str:
    def splits_well(line: str, delimiter: str) -> bool:
        cells = _split(line, delimiter)
        texts = [cell for cell in cells if math.isinf(cell_value(cell))]
        run_together = any(_SEVERAL_NUMBERS.fullmatch(cell.strip()) for cell in texts)
        return len(cells) - len(texts) >= 2 and _has_number(cells) and not run_together

    scores = {
        delimiter: sum(splits_well(line, delimiter) for line in lines[-12:] if delimiter in line)
        for delimiter in _KNOWN_DELIMITERS
    }
    best = max(scores, key=lambda delimiter: scores[delimiter])
    if scores[best]:
        return best
    return next((mark for mark in "\t;," if lines and mark in lines[-1]), " ")


def _first_row(rows: Sequence[Sequence[str]]) -> int:
    """The first row whose first number stands where most rows have theirs."""
    starts = [next((n for n, cell in enumerate(row) if _is_number(cell)), None) for row in rows]
    usual = Counter(start for start in reversed(starts) if start is not None).most_common(1)
    width = max(map(_filled_width, rows[-3:]), default=0)
    for index, (row, start) in enumerate(zip(rows, starts, strict=True)):
        if start is None or start != usual[0][0] or (index == 0 and _are_positions(row)):
            continue
        wordy = sum(math.isinf(cell_value(cell)) for cell in row) >= max(width, 2)
        alone = _filled_width(row) == 1 and starts[index + 1 : index + 2] == [None]
        if not wordy and not alone:  # else a title with a number in it
            return index
    raise FujisakiError("there are no rows of numbers; give a frame a line, with time and Hz")


def _find_header(
    above: Sequence[str], delimiter: str, widths: range, is_header: Callable[[Sequence[str]], bool]
) -> tuple[list[str], int]:
    """The column names among the lines above the numbers, and the line where the rows start."""
    candidates = [_names(line, delimiter) for line in above]
    plain = [index for index, line in enumerate(above) if not COMMENT.match(line)]
    for index in reversed(range(len(above))):
        names = candidates[index]
        # A title or a comment may mention time and F0 too.
        prose = len(names) > widths.stop and (index not in plain or delimiter == " ")
        if prose or _has_number(names) or not is_header(names):
            continue
        below = index + 1
        if below in plain:
            units = candidates[below] + [""] * (len(names) - len(candidates[below]))
            if len(units) == len(names) and not _has_number(units):
                both = zip(names, units, strict=True)
                return [f"{name} {unit}".strip() for name, unit in both], below + 1
        return names, below
    names = candidates[plain[-1]] if plain else []
    if len(names) < 2 or len(names) not in widths:
        return [], len(above)
    if _has_number(names) and not _are_positions(names):
        return [], plain[-1]  # a damaged first row, to be refused by its line
    return names, len(above)


def _are_positions(cells: Sequence[str]) -> bool:
    """pandas calls unnamed columns 0, 1 and so on."""
    filled = [cell.strip() for cell in cells if cell.strip()]
    return len(filled) > 1 and filled == [str(n) for n in range(len(filled))]


def _names(line: str, delimiter: str) -> list[str]:
    if comment := COMMENT.match(line):
        line = line[comment.end() :]
    if delimiter not in line or delimiter == " ":
        delimiter = next((mark for mark in "\t;," if mark in line.strip()), " ")
    names: list[str] = []
    for cell in _split(line, delimiter)[:MOST_COLUMNS]:
        if delimiter == " " and names and _UNIT_APART.fullmatch(cell):
            names[-1] += f" {cell}"
        else:
            names.append(cell.strip())
    return names[: _filled_width(names)]


def _begin_with_row_numbers(rows: Sequence[Sequence[str]]) -> bool:
    firsts = [row[0].strip() for row in rows if _filled_width(row)]
    return all(map(str.isdecimal, firsts)) and len(set(firsts)) == len(firsts)


def _read_rows(
    lines: Iterator[tuple[int, str]], delimiter: str, names: Sequence[str], width: int
) -> Table:
    values, numbers = array("d"), array("q")
    first_text: dict[int, tuple[int, str]] = {}
    while batch := list(islice(lines, _ROWS_AT_ONCE)):
        for number, line in batch:
            _check_length(number, line)
        if (plain := _plain_numbers([line for _, line in batch], delimiter, width)) is not None:
            values.frombytes(plain.tobytes())
            numbers.extend(number for number, _ in batch)
        else:
            for number, line in batch:
                cells = _row_cells(number, line, delimiter, width)
                for column, cell in enumerate(cells):
                    values.append(cell_value(cell))
                    if math.isinf(values[-1]):
                        first_text.setdefault(column, (number, cell.strip()))
                if cells:
                    numbers.append(number)
        require_at_most(len(numbers), min(MOST_FRAMES, MOST_TABLE_CELLS // width), "rows")
    return Table(names, np.array(values).reshape(-1, width), numbers, first_text)


def _plain_numbers(lines: list[str], delimiter: str, width: int) -> Floats | None:
    """The quick way, for lines that hold nothing but a finite number in every column."""
    try:
        between = None if delimiter == " " else delimiter
        values = np.loadtxt(lines, delimiter=between, comments=None, ndmin=2)
    except ValueError:
        return None
    return values if values.shape == (len(lines), width) and np.isfinite(values).all() else None


def _row_cells(number: int, line: str, delimiter: str, width: int) -> list[str]:
    """A cell a column, or none for a comment or an empty row."""
    cells = _split(line, delimiter)
    filled = _filled_width(cells)
    if not filled or COMMENT.match(line):
        return []
    # With only white space between cells, a gap shifts those after it to the left.
    if filled > width or (delimiter == " " and filled < width and width > 2):
        raise FujisakiError(
            f"line {number} has {filled} cells, but the table has {width} columns; "
            "give each line a cell a column, and quote numbers that hold the delimiter"
        )
    return cells[:filled] + [""] * (width - filled)
