"""One bad phone in its surroundings, as an inline picture and an inline sound."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from html import escape
from typing import Any

import numpy as np

from ..cleaning.suspicion import SUSPECT, FrameScores
from ..figures.notebook import audio_element
from ..model.errors import FujisakiError, without_warnings
from ..model.track import Track
from ..model.units import Seconds
from .assessment import PhoneScore

# Chosen by eye, and to keep the page under about 0.5 MB.
_SHOWN_REACH: Seconds = 0.8
_MOST_POINTS = 170
_PLAYER_RATE = 8000
_WIDTH, _HEIGHT, _AXIS_X, _TOP, _FLOOR = 540, 210, 44, 18, 165
_TICKS = (25, 35, 50, 70, 100, 140, 200, 280, 400, 560, 800, 1100, 1600, 2200, 3200)
_LETTER = 7  # about how wide one is


def excerpt(track: Track, scores: FrameScores, phone: PhoneScore) -> dict[str, Any]:
    """The frames around a phone's worst one, as JSON can hold them."""
    own = slice(*np.searchsorted(track.times, (phone.start, phone.end)))
    badness = scores.suspicion[own] + scores.difference[own]
    middle = float(track.times[own][badness.argmax()]) if len(badness) else phone.start
    first, end = np.searchsorted(
        track.times, (middle - _SHOWN_REACH, middle + _SHOWN_REACH)
    ).tolist()
    shown = slice(first, end, max(1, math.ceil((end - first) / _MOST_POINTS)))
    return {
        "milliseconds": np.rint(1000 * track.times[shown]).astype(int).tolist(),
        "hz": np.rint(track.hz * track.voiced)[shown].astype(int).tolist(),
        "model": np.round(scores.model[shown], 1).tolist(),
        "suspects": np.flatnonzero(scores.suspicion[shown] >= SUSPECT).tolist(),
    }


@dataclass(frozen=True, slots=True)
class Case:
    id: str
    worst: PhoneScore
    phones: Sequence[PhoneScore]
    excluded: Sequence[PhoneScore]
    reason: str
    """Why the utterance is dropped, if it is."""
    frames: Mapping[str, Any]
    sound: str | None
    segment_start: Seconds

    @classmethod
    def of(
        cls,
        row: Mapping[str, Any],
        worst: PhoneScore,
        phones: Sequence[PhoneScore],
        excluded: Sequence[PhoneScore],
        reason: str,
    ) -> "Case":
        place = row["excerpt"], row["sound"], row["segment_start"]
        return cls(row["id"], worst, phones, excluded, reason, *place)

    @property
    def span(self) -> tuple[Seconds, Seconds]:
        times = self.frames["milliseconds"] or [1000 * self.worst.start]
        return times[0] / 1000 - 0.005, times[-1] / 1000 + 0.005

    def picture(self) -> str:
        (start, end), hz, model = self.span, self.frames["hz"], self.frames["model"]
        levels = [value for value in (*hz, *model) if value > 0] or [100]
        low, high = math.log(min(levels)) - 0.1, math.log(max(levels)) + 0.1

        def x(time: float) -> float:
            return round(
                _AXIS_X + (_WIDTH - _AXIS_X - 8) * np.interp(time, (start, end), (0, 1)), 1
            )

        def y(value: float) -> float:
            return round(_FLOOR - (_FLOOR - _TOP) * (math.log(value) - low) / (high - low), 1)

        parts = [text(_AXIS_X - 6, 11, "Hz", "end")]
        for phone in self.phones:
            left, right = x(phone.start), x(phone.end)
            if right > left and (phone.phone or phone in self.excluded):
                kind, top = ("out", _TOP) if phone in self.excluded else ("phone", _FLOOR)
                parts.append(box(left, top, right - left, _FLOOR + 22 - top, kind))
                if len(phone.phone) * _LETTER <= right - left + 2:
                    parts.append(text((left + right) / 2, _FLOOR + 15, phone.phone))
        for tick in (tick for tick in _TICKS if low < math.log(tick) < high):
            parts.append(f'<path class="grid" d="M{_AXIS_X} {y(tick)}H{x(end)}"/>')
            parts.append(text(_AXIS_X - 6, y(tick) + 4, str(tick), "end"))
        for fifth in range(math.ceil(5 * start), math.floor(5 * end - 0.2) + 1):
            parts.append(text(x(fifth / 5), _HEIGHT - 6, f"{fifth / 5:.1f} s"))
        across = [x(time / 1000) for time in self.frames["milliseconds"]]
        line = " ".join(f"{at},{y(max(f0, 1))}" for at, f0 in zip(across, model, strict=True))
        parts.append(f'<polyline class="model" points="{line}"/>')
        suspects = set(self.frames["suspects"])
        for kind in ("measured", "suspect"):
            dots = "".join(
                f"M{at} {y(f0) if f0 else _FLOOR - 4}h0"
                for frame, (at, f0) in enumerate(zip(across, hz, strict=True))
                if (frame in suspects if kind == "suspect" else f0 and frame not in suspects)
            )
            parts.append(f'<path class="{kind}" d="{dots}"/>')
        return drawing(_WIDTH, _HEIGHT, f"F0 and the model in {self.id}", parts)

    def player(self) -> str:
        """Nothing if there is no recording, and a note if it can no longer be read."""
        if not self.sound:
            return ""
        from ..formats.audio import read_recording

        start, end = (self.segment_start + max(time, 0) for time in self.span)
        try:
            with without_warnings():  # they were given when it was analysed
                recording = read_recording(self.sound, start=start, end=end)
        except FujisakiError as error:
            return f'<p class="note">No sound: {escape(error.problem)}</p>'
        count = max(2, round(recording.duration * _PLAYER_RATE))
        samples = np.fft.irfft(np.fft.rfft(recording.samples), count)
        return audio_element(0.8 * samples / (np.abs(samples).max() or 1), _PLAYER_RATE)


def drawing(width: int, height: int, title: str, parts: Sequence[str]) -> str:
    opening = f'<svg viewBox="0 0 {width} {height}" role="img" aria-label="{escape(title)}">'
    return f"{opening}{''.join(parts)}</svg>"


def text(x: float, y: float, words: str, anchor: str = "middle") -> str:
    return f'<text x="{x:.1f}" y="{y:.1f}" text-anchor="{anchor}">{escape(words)}</text>'


def box(x: float, y: float, width: float, height: float, kind: str) -> str:
    size = f'width="{width:.1f}" height="{height:.1f}"'
    return f'<rect class="{kind}" x="{x:.1f}" y="{y:.1f}" {size}/>'
