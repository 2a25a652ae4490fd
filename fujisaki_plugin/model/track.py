"""An F0 track: what was measured, frame by frame."""

from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import FujisakiError
from .units import Flags, Floats, Hertz, Seconds

# Wider than any voice, since trackers halve and double. Values past these are in another unit.
LOWEST_F0: Hertz = 10.0
HIGHEST_F0: Hertz = 5000.0
USUAL_TIME_STEP: Seconds = 0.01


@dataclass(frozen=True, slots=True, init=False, eq=False)
class Track:
    """F0 in Hz at ascending times in seconds, evenly spaced or not. 0 or NaN is unvoiced.

    `voiced` tells measured frames from those whose F0 was only filled in; by default every frame
    with F0 is voiced. `trust`, from 0 to 1, is how far the tracker believes each frame.
    `variance` is that of ln F0, from a synthesiser. The arrays are read-only copies.

    >>> track = fp.Track([0.0, 0.01, 0.02], [110, 0, 112])
    >>> track.voiced.tolist(), track.time_step
    ([True, False, True], 0.01)
    """

    times: Floats
    hz: Floats
    voiced: Flags
    trust: Floats | None
    variance: Floats | None

    def __init__(
        self,
        times: ArrayLike,
        hz: ArrayLike,
        *,
        voiced: ArrayLike | None = None,
        trust: ArrayLike | None = None,
        variance: ArrayLike | None = None,
    ) -> None:
        seconds = _column(times, "times")
        _require(np.isfinite(seconds), seconds, "the time", "give finite seconds")
        ascending = np.diff(seconds, prepend=-np.inf) > 0
        _require(ascending, seconds, "the time", "each must be later than the one before")
        f0 = _column(hz, "hz", len(seconds))
        f0[np.isnan(f0)] = 0.0
        _require(
            (f0 == 0) | ((f0 >= LOWEST_F0) & (f0 <= HIGHEST_F0)),
            f0,
            "F0",
            f"give Hz from {LOWEST_F0:g} to {HIGHEST_F0:g} (not log F0), and 0 for unvoiced",
        )
        flags = f0 > 0
        if voiced is not None:
            flags &= _column(voiced, "voiced", len(seconds)) > 0
        trusts = None if trust is None else _column(trust, "trust", len(seconds))
        if trusts is not None:
            _require((trusts >= 0) & (trusts <= 1), trusts, "the trust", "give 0 to 1")
        spread = None if variance is None else _column(variance, "variance", len(seconds))
        if spread is not None:
            usable = np.isfinite(spread) & (spread >= 0)
            _require(usable, spread, "the variance", "give a finite number that is not negative")
        for name, array in zip(self.__slots__, (seconds, f0, flags, trusts, spread), strict=True):
            if array is not None:
                array.setflags(write=False)
            object.__setattr__(self, name, array)

    def __len__(self) -> int:
        return len(self.times)

    @property
    def time_step(self) -> Seconds:
        """The usual distance between frames."""
        return float(np.median(np.diff(self.times))) if len(self) > 1 else USUAL_TIME_STEP

    def between(self, start: Seconds, end: Seconds) -> "Track":
        """The frames from `start` to `end`, on their own times."""
        kept = slice(np.searchsorted(self.times, start), np.searchsorted(self.times, end, "right"))
        return Track(
            self.times[kept],
            self.hz[kept],
            voiced=self.voiced[kept],
            trust=None if self.trust is None else self.trust[kept],
            variance=None if self.variance is None else self.variance[kept],
        )


def _column(values: ArrayLike, name: str, length: int | None = None) -> Floats:
    try:
        column = np.array(values, dtype=np.float64)
    except (TypeError, ValueError) as error:
        raise FujisakiError(f"{name} holds something other than numbers ({error})") from None
    if column.ndim != 1:
        raise FujisakiError(f"{name} has the shape {column.shape}; give one value a frame")
    if length is not None and len(column) != length:
        raise FujisakiError(f"{name} has {len(column)} values for {length} times; give one a frame")
    return column


def _require(valid: Flags, values: NDArray[Any], what: str, fix: str) -> None:
    if not valid.all():
        frame = int(np.argmin(valid))
        raise FujisakiError(f"{what} of frame {frame + 1} is {values[frame]:g}; {fix}")
