"""TextGrid files: long, short, binary and chronological in; the long form in UTF-8 out."""

from collections.abc import Iterator
from dataclasses import dataclass, field

from ..model.errors import FujisakiError, naming, warn
from ..model.grid import Grid, Interval, IntervalTier, Point, PointTier
from ..model.messages import quoted
from ..model.units import PathLike, Seconds
from .atomic import writing_text
from .limits import MOST_LABELS, MOST_TIERS, require_at_most
from .praat_file import (
    CHRONOLOGICAL,
    PraatValues,
    praat_header,
    praat_number,
    praat_values_or_text,
)
from .text import read_bytes


def read_grid(path: PathLike, encoding: str | None = None) -> Grid:
    """Every tier and label as the file has them, in order of time."""
    with naming(path):
        values = praat_values_or_text(read_bytes(path), encoding)
        if isinstance(values, str):
            raise FujisakiError(
                f"this is not a TextGrid: it begins with {quoted(values.lstrip())}; "
                "save it from Praat as a text file"
            )
        return parse_grid(values, path)


def parse_grid(values: PraatValues, path: PathLike) -> Grid:
    values.require_kind("TextGrid")
    start, end = values.number("the start time"), values.number("the end time")
    if end < start:
        raise values.damage(f"the TextGrid ends at {end:g} s, before its start at {start:g} s")
    if values.version == CHRONOLOGICAL:
        tiers = _read_by_time(values, path)
    else:
        tiers = _read_by_tier(values)
        if not values.at_end():
            warn(
                f"what follows {values.place()} is left out, as Praat leaves it out; "
                "if it holds labels, correct the numbers of tiers and intervals",
                path,
            )
    return Grid(start, end, tuple(tier.finished() for tier in tiers))


@dataclass(slots=True)
class _GrowingTier:
    holds_intervals: bool
    name: str
    start: Seconds
    end: Seconds
    intervals: list[Interval] = field(default_factory=list)
    points: list[Point] = field(default_factory=list)

    @classmethod
    def read(cls, values: PraatValues, number: int) -> "_GrowingTier":
        kind = values.text(f"the class of tier {number}", short=True)
        if kind not in ("IntervalTier", "TextTier"):
            raise values.damage(f"tier {number} is a {quoted(kind)}, not IntervalTier or TextTier")
        name = values.text(f"the name of tier {number}")
        start = values.number(f"the start of tier {quoted(name)}")
        end = values.number(f"the end of tier {quoted(name)}")
        if end < start:
            raise values.damage(f"tier {quoted(name)} ends at {end:g} s, before its start")
        return cls(kind == "IntervalTier", name, start, end)

    def read_items(self, values: PraatValues, count: int) -> None:
        tier = f"of tier {quoted(self.name)}"
        for _ in range(count):
            if not self.holds_intervals:
                item = f"point {len(self.points) + 1} {tier}"
                time = values.number(f"the time of {item}")
                self.points.append(Point(time, values.text(f"the label of {item}")))
                continue
            item = f"interval {len(self.intervals) + 1} {tier}"
            start, end = values.number(f"the start of {item}"), values.number(f"the end of {item}")
            if end < start:
                raise values.damage(f"{item} ends at {end:g} s, before its start at {start:g} s")
            self.intervals.append(Interval(start, end, values.text(f"the label of {item}")))

    def finished(self) -> IntervalTier | PointTier:
        if self.holds_intervals:
            intervals = sorted(self.intervals, key=lambda interval: interval.start)
            intervals = intervals or [Interval(self.start, self.end, "")]  # as Praat does
            return IntervalTier(self.name, self.start, self.end, tuple(intervals))
        points = sorted(self.points, key=lambda point: point.time)
        return PointTier(self.name, self.start, self.end, tuple(points))


def _read_by_tier(values: PraatValues) -> list[_GrowingTier]:
    if not values.flag("<exists>"):
        return []
    tiers, labels = [], 0
    for number in range(1, values.count("tiers", MOST_TIERS) + 1):
        tier = _GrowingTier.read(values, number)
        count = values.count(f"labels in tier {quoted(tier.name)}", MOST_LABELS)
        labels += count
        require_at_most(labels, MOST_LABELS, "labels")
        tier.read_items(values, count)
        tiers.append(tier)
    return tiers


def _read_by_time(values: PraatValues, path: PathLike) -> list[_GrowingTier]:
    count = values.count("tiers", MOST_TIERS)
    tiers = [_GrowingTier.read(values, number) for number in range(1, count + 1)]
    labels = 0
    while not values.at_end():
        number = values.number("a tier's number")
        if number != int(number) or not 1 <= number <= count:
            raise values.damage(f"there is no tier {number:g}")
        labels += 1
        require_at_most(labels, MOST_LABELS, "labels")
        tiers[int(number) - 1].read_items(values, 1)
    # This form has no counts, so only the times can show that its end is missing.
    short = [
        not tier.intervals or tier.intervals[-1].end < tier.end
        for tier in tiers
        if tier.holds_intervals
    ]
    if short and all(short):
        warn("no tier's intervals reach its end, so the file may be cut off", path)
    return tiers


def write_grid(grid: Grid, path: PathLike) -> None:
    with writing_text(path) as file:
        file.write(praat_header("TextGrid"))
        file.writelines(f"{line}\n" for line in _long_form(grid))


def _long_form(grid: Grid) -> Iterator[str]:
    # The layout is Praat's own to the space, since other programs read it line by line.
    yield from _domain("", grid)
    yield "tiers? <exists> "
    yield f"size = {len(grid.tiers)} "
    yield "item []: "
    for number, tier in enumerate(grid.tiers, 1):
        kind = "IntervalTier" if isinstance(tier, IntervalTier) else "TextTier"
        yield f"    item [{number}]:"
        yield f'        class = "{kind}" '
        yield f"        name = {_string(tier.name)} "
        yield from _domain(" " * 8, tier)
        if isinstance(tier, IntervalTier):
            yield f"        intervals: size = {len(tier.intervals)} "
            for index, interval in enumerate(tier.intervals, 1):
                yield f"        intervals [{index}]:"
                yield from _domain(" " * 12, interval)
                yield f"            text = {_string(interval.text)} "
        else:
            yield f"        points: size = {len(tier.points)} "
            for index, point in enumerate(tier.points, 1):
                yield f"        points [{index}]:"
                yield f"            number = {praat_number(point.time)} "
                yield f"            mark = {_string(point.text)} "


def _domain(indent: str, part: Grid | IntervalTier | PointTier | Interval) -> Iterator[str]:
    yield f"{indent}xmin = {praat_number(part.start)} "
    yield f"{indent}xmax = {praat_number(part.end)} "


def _string(text: str) -> str:
    return '"' + text.replace('"', '""') + '"'
