"""Tables for R, pandas and spreadsheets."""

import math
import re
from collections.abc import Iterable, Mapping, Sequence
from typing import Any, TypeAlias

import numpy as np

from ..model.units import PathLike
from .atomic import writing_text

Row: TypeAlias = dict[str, Any]

# A sign alone (SAMPA's schwa, a dash) or a plain number is no formula.
_FORMULA = re.compile(r"[\t\r]|\s*[=+\-@＝＋－＠].", re.DOTALL)
_PLAIN_NUMBER = re.compile(r"-[0-9]+(?:\.[0-9]+)?(?:e[+-]?[0-9]+)?")
# With semicolons and tabs too, at which a spreadsheet may be set to split.
_NEEDS_QUOTES = re.compile(r'[",;\t\r\n]')


def write_csv(path: PathLike, columns: Sequence[str], rows: Iterable[Mapping[str, Any]]) -> None:
    """Write `columns` of each row as UTF-8. A missing key, None or NaN is an empty cell.

    Text that a spreadsheet would run as a formula gets an apostrophe in front.
    """
    with writing_text(path) as file:
        file.write(_line(columns))
        file.writelines(_line([row.get(column) for column in columns]) for row in rows)


def _line(values: Sequence[Any]) -> str:
    return (",".join(map(_cell, values)) or '""') + "\n"


def _cell(value: Any) -> str:
    if value is None:
        return ""
    if isinstance(value, bool | np.bool_):
        return "TRUE" if value else "FALSE"
    if isinstance(value, float | np.floating):
        return str(value) if math.isfinite(value) else ""
    text = str(value).replace("\0", "\ufffd")
    if _FORMULA.match(text) and not _PLAIN_NUMBER.fullmatch(text):
        text = "'" + text
    return '"' + text.replace('"', '""') + '"' if _NEEDS_QUOTES.search(text) else text
