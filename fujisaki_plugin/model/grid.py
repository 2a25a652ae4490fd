"""What a TextGrid says, exactly: no tier, interval or digit is dropped or tidied."""

from collections.abc import Sequence
from dataclasses import dataclass

from .units import Seconds


@dataclass(frozen=True, slots=True)
class Interval:
    start: Seconds
    end: Seconds
    text: str


@dataclass(frozen=True, slots=True)
class Point:
    time: Seconds
    text: str


@dataclass(frozen=True, slots=True)
class IntervalTier:
    name: str
    start: Seconds
    end: Seconds
    intervals: tuple[Interval, ...]


@dataclass(frozen=True, slots=True)
class PointTier:
    name: str
    start: Seconds
    end: Seconds
    points: tuple[Point, ...]


@dataclass(frozen=True, slots=True)
class Grid:
    start: Seconds
    end: Seconds
    tiers: tuple[IntervalTier | PointTier, ...]


def filled_tier(
    name: str, start: Seconds, end: Seconds, labelled: Sequence[Interval]
) -> IntervalTier:
    """A tier of these intervals, which are in order, with empty ones between them."""
    intervals, reached = [], start
    for interval in labelled:
        if interval.start > reached:
            intervals.append(Interval(reached, interval.start, ""))
        intervals.append(interval)
        reached = interval.end
    if reached < end:
        intervals.append(Interval(reached, end, ""))
    return IntervalTier(name, start, end, tuple(intervals))
