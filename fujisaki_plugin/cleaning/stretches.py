"""Runs of frames, and means over a moving window, on times that need not be evenly spaced."""

import numpy as np

from ..model.units import Flags, Floats, Ints, Seconds

# Under two frames of 10 ms, so that one missing frame breaks a run.
_LONGEST_JOIN: Seconds = 0.0175
_LEAP, _LEAP_PER_SECOND = 0.1, 5.0  # in ln F0


def breaks(times: Floats, step: Seconds) -> Flags:
    """Which of some frames are the first of a run of neighbours."""
    return np.asarray(np.diff(times, prepend=-np.inf) > max(1.5 * step, _LONGEST_JOIN))


def leaps(log_f0: Floats, step: Seconds) -> Flags:
    """Which frames lie further from the one before than a voice moves in a step."""
    return np.asarray(np.abs(np.diff(log_f0, prepend=log_f0[0])) > _LEAP + _LEAP_PER_SECOND * step)


def run_limits(starts: Flags) -> tuple[Ints, Ints]:
    """For each frame, the first and the last frame of its run."""
    firsts, run = np.flatnonzero(starts), np.cumsum(starts) - 1
    return firsts[run], np.append(firsts[1:], len(starts))[run] - 1


def window_means(
    times: Floats, values: Floats, weights: Floats, starts: Floats, ends: Floats, empty: float = 0.0
) -> Floats:
    """The weighted mean of `values` in each window. It fades to `empty` as the weight runs out."""
    first, end = np.searchsorted(times, starts - 1e-6), np.searchsorted(times, ends + 1e-6)
    sums = np.zeros((2, len(times) + 1))
    np.cumsum([weights * values, weights], axis=1, out=sums[:, 1:])
    moment, mass = sums[:, end] - sums[:, first]
    return np.asarray((moment + 1e-4 * empty) / (mass + 1e-4))
