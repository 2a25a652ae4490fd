"""The TextGrid objects of the packages textgrid, praatio and tgt, to and from a `Grid`."""

import sys
from typing import Any

from ..model.grid import Grid, Interval, IntervalTier, Point, PointTier, filled_tier
from ..model.units import Seconds

# The module and the class of each. Whoever holds such an object has imported its module.
_GRID_CLASSES = {
    "textgrid": ("textgrid", "TextGrid"),
    "praatio": ("praatio.data_classes.textgrid", "Textgrid"),
    "tgt": ("tgt.core", "TextGrid"),
}


def grid_library(source: object) -> str | None:
    """The package whose TextGrid this is."""
    for library, (module, name) in _GRID_CLASSES.items():
        if isinstance(source, getattr(sys.modules.get(module), name, ())):
            return library
    return None


def from_library(source: Any) -> Grid:
    """An object that a script built may have no end time, or numbers for labels."""
    library = grid_library(source)
    start, end = _domain(source) if source.tiers or library != "tgt" else (0.0, None)
    tiers: list[IntervalTier | PointTier] = []
    for tier in source.tiers:
        name, (first, last) = _label(tier.name), _domain(tier)
        if type(tier).__name__ == "IntervalTier" or hasattr(tier, "intervals"):
            entries = tier.entries if library == "praatio" else tier.intervals
            intervals = [_interval(each, library) for each in entries]
            last = last or end or max((each.end for each in intervals), default=first)
            # praatio and tgt leave out the empty intervals, which are the pauses.
            tiers.append(filled_tier(name, first, last, intervals))
        else:
            entries = tier.entries if library == "praatio" else tier.points
            points = tuple(Point(float(each.time), _text(each)) for each in entries)
            last = last or end or max((point.time for point in points), default=first)
            tiers.append(PointTier(name, first, last, points))
    return Grid(start, end or max((tier.end for tier in tiers), default=start), tuple(tiers))


def to_library(grid: Grid, library: str) -> Any:
    return {"textgrid": _to_textgrid, "praatio": _to_praatio, "tgt": _to_tgt}[library](grid)


def _first_of(holder: Any, *names: str) -> Any:
    return next(getattr(holder, name) for name in names if hasattr(holder, name))


def _domain(holder: Any) -> tuple[Seconds, Seconds | None]:
    start = _first_of(holder, "minTime", "minTimestamp", "start_time")
    end = _first_of(holder, "maxTime", "maxTimestamp", "end_time")
    return float(start or 0), float(end) if end else None


def _interval(entry: Any, library: str | None) -> Interval:
    start, end = (entry.start, entry.end) if library == "praatio" else _domain(entry)
    return Interval(float(start), float(end or 0), _text(entry))


def _text(entry: Any) -> str:
    return _label(_first_of(entry, "mark", "label", "text"))


def _label(mark: object) -> str:
    return "" if mark is None else str(mark)


def _to_textgrid(grid: Grid) -> Any:
    import textgrid

    # Its `add` methods take quadratic time and refuse overlaps, so the lists are filled directly.
    result = textgrid.TextGrid(minTime=grid.start, maxTime=grid.end)
    for tier in grid.tiers:
        if isinstance(tier, IntervalTier):
            made = textgrid.IntervalTier(tier.name, tier.start, tier.end)
            made.intervals = [textgrid.Interval(i.start, i.end, i.text) for i in tier.intervals]
        else:
            made = textgrid.PointTier(tier.name, tier.start, tier.end)
            made.points = [textgrid.Point(point.time, point.text) for point in tier.points]
        result.tiers.append(made)
    return result


def _to_praatio(grid: Grid) -> Any:
    from praatio import textgrid

    result = textgrid.Textgrid(grid.start, grid.end)
    for tier in grid.tiers:  # praatio wants all tiers as long as the TextGrid
        if isinstance(tier, IntervalTier):
            entries = [(each.start, each.end, each.text) for each in tier.intervals if each.text]
            result.addTier(textgrid.IntervalTier(tier.name, entries, grid.start, grid.end))
        else:
            points = [(point.time, point.text) for point in tier.points]
            result.addTier(textgrid.PointTier(tier.name, points, grid.start, grid.end))
    return result


def _to_tgt(grid: Grid) -> Any:
    import tgt

    result = tgt.TextGrid()
    for tier in grid.tiers:
        if isinstance(tier, IntervalTier):
            entries = [tgt.Interval(i.start, i.end, i.text) for i in tier.intervals if i.text]
            result.add_tier(tgt.IntervalTier(tier.start, tier.end, tier.name, entries))
        else:
            points = [tgt.Point(point.time, point.text) for point in tier.points]
            result.add_tier(tgt.PointTier(tier.start, tier.end, tier.name, points))
    return result
