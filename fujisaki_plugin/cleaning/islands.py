"""Short stretches of voicing that lie far from the speech around them, and are real all the same.

A tracker's slip shows as a jump. A low tone, a focus peak or a final fall between two gaps is just
as far from its neighbours, but the voice had the time to get there.
"""

from itertools import pairwise

import numpy as np

from ..model.units import Flags, Floats, Seconds
from .stretches import breaks, leaps

# Chosen on hidden stretches of Mandarin, English and German, against laryngograph and made-up
# tracks. Across a gap the voice may move by a step, plus a speed, up to a limit, all in ln F0.
_ISLAND_LENGTHS: tuple[Seconds, Seconds] = (0.02, 0.3)
_STEP_OVER_A_CONSONANT, _FASTEST_GLIDE, _FARTHEST_GLIDE = 0.3, 5.0, 1.0


def reachable_islands(
    times: Floats, log_f0: Floats, step: Seconds, suspect: Flags, refuted: Flags
) -> Flags:
    """Which voiced frames are in such a stretch. Other evidence speaks against the `refuted`."""
    real, jumps = np.zeros(len(times), np.bool_), leaps(log_f0, step)
    sure = np.flatnonzero(~suspect)
    for first, end in pairwise([*np.flatnonzero(breaks(times, step)).tolist(), len(times)]):
        if not suspect[first:end].any() or jumps[first + 1 : end].any():
            continue
        length = (end - first) * step
        if (
            refuted[first:end].mean() > 0.5
            or not _ISLAND_LENGTHS[0] <= length <= _ISLAND_LENGTHS[1]
        ):
            continue
        before, after = np.searchsorted(sure, (first, end))
        sides = [(first, other) for other in sure[max(before - 1, 0) : before]]
        sides += [(end - 1, other) for other in sure[after : after + 1]]
        real[first:end] = all(
            abs(log_f0[own] - log_f0[other]) <= _reach(abs(times[own] - times[other]))
            for own, other in sides
        )
    return real


def _reach(gap: Seconds) -> float:
    return min(_STEP_OVER_A_CONSONANT + _FASTEST_GLIDE * gap, _FARTHEST_GLIDE)
