"""The classic figure for Praat's Picture window, laid out between heights of 0 and 1.

From the top: F0 on a logarithmic scale, the words, the phrase commands and the accent commands.
"""

import math
import re
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ..editing.contour import model_track
from ..figures.figure import whole_span
from ..languages.focus_units import focus_units
from ..model.commands import Commands
from ..model.errors import OptionError
from ..model.options import require_range
from ..model.track import Track
from ..model.units import Floats, Hertz, Seconds
from ..model.utterance import Utterance

_ACCENT_BAND, _PHRASE_BAND, _WORD_BAND, _CONTOUR_BAND = (
    0.0,
    0.19,
    0.37,
    0.45,
)  # where each band begins
# Chosen by eye, for Praat's usual viewport.
_CURVE_POINTS = 1500
_MOST_WORDS = 60
_TEXT_STYLES = re.compile(r"[%#^_]")


@dataclass(frozen=True, slots=True, kw_only=True)
class View:
    """As everywhere in Praat, a range from 0 to 0 is all."""

    start_time: Seconds = 0.0
    end_time: Seconds = 0.0
    lowest_hz: Hertz = 0.0
    highest_hz: Hertz = 0.0

    def __post_init__(self) -> None:
        require_range("the lowest frequency", self.lowest_hz, 0, 1e4)
        require_range("the highest frequency", self.highest_hz, 0, 1e4)
        if 0 < self.highest_hz <= self.lowest_hz or self.end_time < self.start_time:
            raise OptionError("a range ends before it begins; swap its two numbers")


class Figure(NamedTuple):
    span: tuple[Seconds, Seconds]
    curves: list[tuple[Floats, Floats]]
    """The times and heights of measured F0, the phrase component and the model."""
    shapes: list[dict[str, Any]]


def lay_out(
    commands: Commands,
    span: tuple[Seconds, Seconds],
    view: View,
    track: Track | None,
    utterance: Utterance | None,
    title: str,
) -> Figure:
    start, end = view.start_time, view.end_time
    if end == start:
        start, end = whole_span(commands, speech=span)
    times = np.linspace(start, end, _CURVE_POINTS)
    model = model_track(commands, times).hz
    phrase = commands.base_hz * np.exp(commands.components(times).phrase)
    seen = (track or Track([], [])).between(start, end)
    measured = seen.hz[seen.voiced]
    extremes = [commands.base_hz, model.min(), model.max()]
    extremes += [*np.quantile(measured, (0.01, 0.99))] if len(measured) else []
    high = view.highest_hz or max(1.1 * max(extremes), 2 * view.lowest_hz)
    low = view.lowest_hz or min(min(extremes) / 1.1, high / 1.2)

    def height(hz: Any) -> Floats:
        return np.asarray(
            _CONTOUR_BAND + (1 - _CONTOUR_BAND) * np.log(hz / low) / math.log(high / low)
        )

    inside = (measured >= low) & (measured <= high)
    curves = [(seen.times[seen.voiced][inside], height(measured[inside]))]
    curves += [(times, height(hz.clip(low, high))) for hz in (phrase, model)]
    shapes = [_shape("frame", start, 0, end, 1), _shape("title", text=title)]
    shapes += [_shape("line", start, y, end, y) for y in (_PHRASE_BAND, _WORD_BAND, _CONTOUR_BAND)]
    if low < commands.base_hz < high:
        base = float(height(commands.base_hz))
        shapes += [_shape("dotted", start, base, end, base), _shape("name", 0, base, text="Fb")]
    shapes += [_shape("mark", 0, float(height(hz)), text=f"{hz:g}") for hz in _ticks(low, high)]
    shapes += [_shape("name", 0, 0.95, text="F0 (Hz)")]
    shapes += [_shape("time", time, text=f"{time:g}") for time in _ticks(start, end)]
    shapes += _words(utterance, start, end) + _commands(commands, start, end)
    return Figure((start, end), curves, shapes)


def _words(utterance: Utterance | None, start: Seconds, end: Seconds) -> list[dict[str, Any]]:
    units = [] if utterance is None else focus_units(utterance)
    shown = [unit for unit in units if unit.end > start and unit.start < end]
    shapes = []
    for unit in shown if len(shown) <= _MOST_WORDS else ():
        left, right = max(unit.start, start), min(unit.end, end)
        shapes += [_shape("line", x, _WORD_BAND, x, _CONTOUR_BAND) for x in (left, right)]
        shapes += [
            _shape("label", (left + right) / 2, (_WORD_BAND + _CONTOUR_BAND) / 2, text=unit.text)
        ]
    return shapes


def _commands(commands: Commands, start: Seconds, end: Seconds) -> list[dict[str, Any]]:
    phrases = [c for c in commands.phrases if start <= c.time <= end and c.magnitude]
    accents = [c for c in commands.accents if c.offset > start and c.onset < end]
    largest = _rounded_up(max((c.magnitude for c in phrases), default=0.0))
    depth = max([0.0, *(-c.magnitude for c in phrases)])
    scale = 0.75 * (_WORD_BAND - _PHRASE_BAND) / (largest + depth)
    zero = _PHRASE_BAND + (0.01 + scale * depth if depth else 0.0)
    shapes = [_shape("impulse", c.time, zero, c.time, zero + scale * c.magnitude) for c in phrases]
    shapes += [_shape("line", start, zero, end, zero)] * bool(depth)
    shapes += [_shape("mark", 0, zero + scale * largest, text=f"{largest:g}")]
    shapes += [_shape("name", 0, (_PHRASE_BAND + _WORD_BAND) / 2, text="Ap")]

    top = _rounded_up(max((c.amplitude for c in accents), default=0.0))
    depth = max([0.0, *(-c.amplitude for c in accents)])
    scale = 0.75 * (_PHRASE_BAND - _ACCENT_BAND) / (top + depth)
    zero = _ACCENT_BAND + (0.01 + scale * depth if depth else 0.0)
    for c in accents:
        left, right = max(c.onset, start), min(c.offset, end)
        shapes.append(_shape("step", left, zero, right, zero + scale * c.amplitude))
    shapes += [_shape("line", start, zero, end, zero), _shape("mark", 0, zero, text="0")]
    shapes += [_shape("mark", 0, zero + scale * top, text=f"{top:g}")]
    return [*shapes, _shape("name", 0, (_ACCENT_BAND + _PHRASE_BAND) / 2, text="Aa")]


def _shape(
    shape: str, x1: float = 0, y1: float = 0, x2: float = 0, y2: float = 0, text: str = ""
) -> dict[str, Any]:
    plain = _TEXT_STYLES.sub(r"\\\g<0> ", " ".join(text.split()))
    return {"shape": shape, "x1": x1, "y1": y1, "x2": x2, "y2": y2, "text": plain}


def _rounded_up(size: float) -> float:
    return max(math.ceil(10 * size), 1) / 10


def _ticks(low: float, high: float) -> list[float]:
    """At most seven round numbers."""
    power = 10.0 ** math.floor(math.log10((high - low) / 7))
    step = next(power * factor for factor in (1, 2, 5, 10, 20) if power * factor > (high - low) / 7)
    return [round(n * step, 9) for n in range(math.ceil(low / step), math.floor(high / step) + 1)]
