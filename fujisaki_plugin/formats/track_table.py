"""A table as a track: which column is which, and whether its values can be what it says."""

import re
from collections.abc import Sequence

import numpy as np

from ..model.errors import FujisakiError, warn
from ..model.messages import quoted
from ..model.track import HIGHEST_F0, LOWEST_F0, Track
from ..model.units import Flags, Floats, PathLike
from .column_names import interpret, logarithmic_scale, names_a_track
from .f0_values import in_hertz, to_hertz, with_confidence
from .table import Table, parse_table

_ADD_HEADER = 'name the columns in a first line, out of "time f0 voiced variance"'
# No F0 track has frames a second apart, but frame numbers and milliseconds look as if it had.
_LONGEST_UNNAMED_STEP = 0.9
_SHORTEST_STEP_IN_MS = 0.1
_LATEST_TIME = 1e7


def parse_track_table(text: str, path: PathLike, *, in_seconds: bool = False) -> Track:
    """`in_seconds` says that the format fixes the unit, however far apart the times are."""
    table = parse_table(text, names_a_track)
    columns = _find_columns(table, path)
    unit = interpret(table.names[columns["time"]]).unit if table.names else None
    times = _times(table, columns["time"], "s" if in_seconds else unit)
    if "voiced" in columns and _holds_shares(table.values[:, columns["voiced"]]):
        columns.setdefault("confidence", columns.pop("voiced"))  # a degree of voicing
    voiced = voicing_column(table, columns["voiced"]) if "voiced" in columns else None
    variance = None
    if "variance" in columns:
        if table.names and interpret(name := table.names[columns["variance"]]).unit == "Hz":
            raise FujisakiError(f"the column {quoted(name)} is in Hz; give the variance of ln F0")
        variance = table.numbers(columns["variance"], "the variance")
        fix = "give a finite number that is not negative"
        _require(table, variance >= 0, variance, "the variance", fix)
    track = Track(times, f0_column(table, columns["f0"]), voiced=voiced, variance=variance)
    if "confidence" not in columns or np.isnan(table.values[:, columns["confidence"]]).all():
        return track
    confidence = _confidence_column(table, columns["confidence"], path)
    if confidence is None:
        return track
    return with_confidence(track, confidence, flagged=voiced is not None)


def f0_column(table: Table, column: int) -> Floats:
    scale = logarithmic_scale(table.names[column]) if table.names else None
    hz = to_hertz(table.numbers(column, "F0"), scale)
    fix = (
        f"give Hz from {LOWEST_F0:g} to {HIGHEST_F0:g} with no thousands separator, and 0 for "
        'unvoiced; name a column of log F0 "ln_f0"'
    )
    _require(table, (hz == 0) | in_hertz(hz), hz, "F0 in Hz" if scale else "F0", fix)
    return hz


def _confidence_column(table: Table, column: int, path: PathLike) -> Floats | None:
    """From 0 to 1, for one that is given so, or as a correlation, or in percent."""
    values = np.nan_to_num(table.values[:, column], posinf=np.inf)
    if values.min() >= -1 and values.max() <= 1.05:
        return np.asarray(values.clip(0, 1))
    if values.min() >= 0 and 50 < values.max() <= 100:
        return np.asarray(values / 100)
    warn(f"the column {quoted(table.names[column])} is not from 0 to 1, so it is not used", path)
    return None


def _holds_shares(values: Floats) -> bool:
    return bool(((values >= 0) & (values <= 1)).all() and len(np.unique(values)) > 10)


def voicing_column(table: Table, column: int) -> Floats:
    flags = table.numbers(column, "the voicing flag")
    _require(table, (flags == 0) | (flags == 1), flags, "the voicing flag", "give 0 or 1")
    return flags


def _require(table: Table, valid: Flags, values: Floats, what: str, fix: str) -> None:
    if not valid.all():
        row = int(np.argmin(valid))
        shown = "missing or NaN" if np.isnan(values[row]) else f"{values[row]:g}"
        raise FujisakiError(f"line {table.lines[row]}: {what} is {shown}; {fix}")


def _times(table: Table, column: int, unit: str | None) -> Floats:
    times = table.numbers(column, "the time")
    scale = 1000.0 if unit == "ms" else 1.0
    fix = "give each frame its time in seconds from the start of the recording"
    _require(table, np.abs(times) / scale < _LATEST_TIME, times, "the time", fix)
    fix = (
        "each must be later than the one before: give one recording a file, in order of time, "
        "with enough decimals and no thousands separator"
    )
    _require(table, np.diff(times, prepend=-np.inf) > 0, times, "the time", fix)
    if len(times) > 5 and times[0] >= 0 and np.isclose(times[-1], times[:-1].sum(), rtol=1e-6):
        raise FujisakiError(f"line {table.lines[-1]} is the total of those above it; delete it")
    if len(times) > 1:
        step = float(np.median(np.diff(times)))
        if unit not in ("s", "ms") and step > _LONGEST_UNNAMED_STEP:
            raise FujisakiError(
                f"line {table.lines[1]}: the times go up in steps of {step:g}, so they may be "
                'milliseconds or frame numbers; give seconds, or name the columns "time_ms f0" '
                '(or "time_s f0") in the first line'
            )
        if unit == "ms" and step < _SHORTEST_STEP_IN_MS:
            raise FujisakiError(
                f"line {table.lines[1]}: the times go up in steps of {step:g}, too small for "
                'milliseconds; remove any thousands separator, or name the column "time_s"'
            )
    return times / scale


def _find_columns(table: Table, path: PathLike) -> dict[str, int]:
    found = _named_columns(table.names)
    if "time" in found and "f0" in found:
        return found
    ruled_out = {n for n, name in enumerate(table.names) if _is_another_quantity(name)}
    free = [
        column
        for column in range(table.values.shape[1])
        if column not in ruled_out
        and column not in found.values()
        and np.isinf(table.values[:, column]).mean() <= 0.5
    ]
    # An empty column is padding, unless it is the F0 of a track with no voiced frame.
    filled = [column for column in free if not np.isnan(table.values[:, column]).all()]
    if len(filled) + len(found.keys() & {"time", "f0"}) >= 2:
        free = filled
    elif not table.names:
        raise FujisakiError("only one column has numbers; give each frame its time and F0 in Hz")
    if len(free) + len(found.keys() & {"time", "f0"}) > 2 and _counts_rows(table, free[0]):
        del free[0]
    by_name = set(found)
    for role in ("time", "f0"):
        if role not in found:
            found[role] = _column_by_values(table, role, free)
            free.remove(found[role])
    if not table.names:
        return found | _unnamed_extras(table, free)
    if not all(re.fullmatch(r"[VX]?\d*", name) for name in table.names):  # R's and pandas' own
        taken = [
            f"{quoted(table.names[found[role]])} as {role}"
            for role in ("time", "f0")
            if role not in by_name
        ]
        warn(f"took the column {' and '.join(taken)}, by the values; rename it if not", path)
    return found


def _is_another_quantity(name: str) -> bool:
    meaning = interpret(name)
    return meaning.unit == "other" or meaning.role == "confidence"


def _named_columns(names: Sequence[str]) -> dict[str, int]:
    meanings = [interpret(name) for name in names]
    found = {}
    for role in ("time", "f0", "voiced", "variance"):
        fitting = [n for n, it in enumerate(meanings) if it.role == role and it.unit != "other"]
        best = (
            [n for n in fitting if names[n].lower() == role]
            or [n for n in fitting if meanings[n].exact]
            or (fitting if role != "voiced" else [])
        )
        if role == "time":  # a frame's start gives way to any other name for its time
            best = [n for n in best if "start" not in names[n].lower()] or best
        if len(best) > 1:
            raise FujisakiError(
                f"the columns {_listed([names[n] for n in best])} could each be {role}; "
                f'name the right one, and no other, "{role}"'
            )
        if best:
            found[role] = best[0]
    scaled = [n for n, name in enumerate(names) if logarithmic_scale(name)]
    if scaled and ("f0" not in found or not meanings[found["f0"]].exact):
        found["f0"] = scaled[0]
    confident = (n for n, it in enumerate(meanings) if it.role == "confidence" and it.exact)
    if (column := next((n for n in confident if meanings[n].unit is None), None)) is not None:
        found["confidence"] = column
    return found


def _column_by_values(table: Table, role: str, free: Sequence[int]) -> int:
    looks_right = _mostly_rises if role == "time" else _mostly_hertz
    fitting = [column for column in free if looks_right(table.values[:, column])]
    if role == "time" and len(free) == 2 and free[0] in fitting:
        return free[0]  # F0 may rise all the way too
    if role == "f0" and len(free) == 1:
        return free[0]  # so that a wrong value is refused by its line
    if len(fitting) == 1:
        return fitting[0]
    what = "rising times in seconds" if role == "time" else "F0 in Hz"
    if fitting[1:]:
        shown = [table.names[n] if table.names else str(n + 1) for n in fitting]
        raise FujisakiError(f"the columns {_listed(shown)} could each be {what}; {_ADD_HEADER}")
    among = f" among {_listed(table.names)}" if table.names else ""
    raise FujisakiError(
        f"no column{among} holds {what}; give a frame a line, with its time and F0 in Hz"
    )


def _unnamed_extras(table: Table, free: Sequence[int]) -> dict[str, int]:
    """Further columns count only in the order `voiced variance`, where the flags confirm it."""
    if free and (len(free) > 2 or not np.isin(table.values[:, free[0]], (0, 1)).all()):
        raise FujisakiError(f"it is not evident what column {free[0] + 1} holds; {_ADD_HEADER}")
    return dict(zip(("voiced", "variance"), free, strict=False))


def _counts_rows(table: Table, column: int) -> bool:
    values = table.values[:, column]
    if not (np.abs(values) < 1e15).all() or (values != np.round(values)).any():
        return False
    unnamed = bool(table.names) and not table.names[column]
    return unnamed or bool((np.diff(values) == 1).all())


def _mostly_rises(values: Floats) -> bool:
    finite = values[np.isfinite(values)]
    rises = np.count_nonzero(finite[1:] > finite[:-1])
    return len(finite) > len(values) / 2 and bool(rises >= 0.9 * (len(finite) - 1) - 1)


def _mostly_hertz(values: Floats) -> bool:
    given = values[np.isfinite(values) & (values > 0)]
    return len(given) > 0 and bool(in_hertz(given).mean() > 0.5)


def _listed(names: Sequence[str]) -> str:
    return ", ".join(map(quoted, names[:8])) + (", …" if len(names) > 8 else "")
