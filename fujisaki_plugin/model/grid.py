"""What a TextGrid says, exactly: no tier, interval or digit is dropped or tidied."""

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
