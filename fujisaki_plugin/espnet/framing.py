"""A synthesiser's frames, and the tokens that last a whole number of them."""

from collections.abc import Sequence
from dataclasses import dataclass
from numbers import Integral

import numpy as np
from numpy.typing import ArrayLike

from ..model.errors import FujisakiError, OptionError
from ..model.options import require_range
from ..model.units import Flags, Floats, Ints, Seconds

# Aligners round to frames of their own, and often end a little before or after the file.
_ALIGNER_SLACK: Seconds = 0.05


@dataclass(frozen=True, slots=True, kw_only=True)
class Framing:
    """Frame n is centred on sample n × `hop_length`. Durations count `reduction_factor` frames."""

    fs: int = 22050
    hop_length: int = 256
    reduction_factor: int = 1

    def __post_init__(self) -> None:
        ranges = {"fs": (4000, 384000), "hop_length": (1, 16384), "reduction_factor": (1, 100)}
        for name, limits in ranges.items():
            require_range(name, value := getattr(self, name), *limits)
            if not isinstance(value, Integral):
                raise OptionError(f"{name} is {value!r}; give a whole number")

    @property
    def step(self) -> Seconds:
        return self.hop_length / self.fs

    def count(self, samples: int) -> int:
        return samples // self.hop_length + 1

    def times(self, frames: int) -> Floats:
        return np.arange(frames, dtype=np.float64) * self.step

    def edges(self, durations: ArrayLike) -> Floats:
        """The times between tokens, with the first one's start and the last one's end."""
        frames = np.concatenate([[0], np.cumsum(durations)]) * self.reduction_factor
        return np.asarray(np.maximum((frames - 0.5) * self.step, 0.0))

    def durations(self, edges: Sequence[Seconds], frames: int) -> Ints:
        """Of tokens with these edges, of which the first and the last stretch to the file's."""
        total = frames // self.reduction_factor
        steps = np.round((np.asarray(edges) / self.step + 0.5) / self.reduction_factor)
        return np.diff([0, *np.clip(steps[1:-1], 0, total), total]).astype(np.int64)

    def matched(self, durations: ArrayLike, frames: int) -> Ints:
        """Durations that fill the frames. The last tokens make up a small difference."""
        mended = np.array(durations, dtype=np.int64)
        if not len(mended) or mended.min() < 0:
            raise FujisakiError("its durations are missing or negative; give frames from 0 up")
        short = frames // self.reduction_factor - int(mended.sum())
        if abs(short) > max(2, _ALIGNER_SLACK / self.step / self.reduction_factor):
            raise FujisakiError(
                f"its durations add up to {mended.sum() * self.reduction_factor} frames, and its "
                f"sound has {frames}; make the durations with fs {self.fs}, hop_length "
                f"{self.hop_length} and reduction_factor {self.reduction_factor}"
            )
        for index in np.flatnonzero(mended)[::-1] if mended.any() else [0]:
            change = max(short, -mended[index])
            mended[index] += change
            short -= change
        return mended

    def token_means(self, values: Floats, durations: Ints, counted: Flags | None = None) -> Floats:
        """Each token's mean over its `counted` frames, or 0 if none of its frames counts.

        A token that has no frame gets the contour's value at its instant.
        """
        bounds = np.concatenate([[0], np.cumsum(durations)]) * self.reduction_factor
        weights = np.ones(len(values)) if counted is None else counted.astype(np.float64)
        running = np.pad(np.cumsum([values * weights, weights], axis=1), ((0, 0), (1, 0)))
        sums, counts = np.diff(running[:, bounds], axis=1)
        instants = np.interp(bounds[:-1] - 0.5, np.arange(len(values)), values)
        return np.asarray(np.where(durations == 0, instants, sums / np.maximum(counts, 1)))


def require_token_count(tokens: int, durations: int) -> None:
    """FastSpeech2 has a last duration for the end of the sentence, and JETS has none."""
    if durations - tokens not in (0, 1):
        raise FujisakiError(
            f"its text has {tokens} tokens for {durations} durations; "
            "use the token type, cleaner and g2p that the durations were made with"
        )
