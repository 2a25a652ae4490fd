"""From a track to the weighted frames that the fit sees."""

from collections.abc import Sequence

import numpy as np

from ..model.errors import FujisakiError
from ..model.track import USUAL_TIME_STEP, Track
from ..model.units import Flags, Floats, Seconds
from ..model.utterance import Span
from .problem import Frames
from .quantiles import weighted_quantiles
from .weights import agreement, octave_slips, steadiness

# Points further apart than this are a stylised contour, which Praat too joins with lines.
SPARSE_STEP: Seconds = 0.025
_LEAST_VOICING: Seconds = 0.045
_NEGLIGIBLE = 0.005
_MOST_PRECISE = 4.0

# Faint frames on the straight line across a short gap keep the model from soaring inside it.
_BRIDGE_WEIGHT = 0.05
_BRIDGE_STEP: Seconds = 0.02
_LONGEST_BRIDGE: Seconds = 0.4


def frame_weights(track: Track) -> Floats:
    """How much each frame counts: 0 if unvoiced or an octave off, and 1 if sound."""
    voiced, step = track.voiced, track.time_step
    if not voiced.any():
        raise FujisakiError(
            "no voiced frame; it may be silent or whispered, or lie outside the pitch range"
        )
    times, log_f0 = track.times[voiced], np.log(track.hz[voiced])
    weights = np.ones(len(times))
    if track.trust is not None and track.trust[voiced].any():
        weights *= track.trust[voiced]
    if step <= SPARSE_STEP:
        weights *= steadiness(times, log_f0, step)
    (median,) = weighted_quantiles(log_f0, weights, (0.5,))
    weights *= octave_slips(times, log_f0, median, step) == 0
    weights *= agreement(times, log_f0, weights, step)
    result = np.zeros(len(track))
    result[voiced] = weights
    if track.variance is not None:
        result *= np.minimum(relative_precision(track), _MOST_PRECISE)
    return result


def relative_precision(track: Track) -> Floats:
    """The inverse of each frame's variance, scaled so that the median voiced frame has 1."""
    if track.variance is None:
        return np.ones(len(track))
    variance = np.maximum(track.variance, 1e-6 * track.variance.max() or 1.0)
    return np.asarray(np.median(variance[track.voiced]) / variance)


def inside(times: Floats, spans: Sequence[Span], margin: Seconds = 0.0) -> Flags:
    """Which times fall in one of the spans, which are in order."""
    starts = np.array([span.start for span in spans]) - margin
    ends = np.array([-np.inf, *(span.end for span in spans)]) + margin
    return np.asarray(times < ends[np.searchsorted(starts, times, "right")])


def fitted_frames(track: Track, weights: Floats, *, bridge: bool = True) -> Frames:
    step = track.time_step
    used = np.flatnonzero(track.voiced & (weights > _NEGLIGIBLE))
    if len(used) * step < _LEAST_VOICING or len(used) < 2:
        raise FujisakiError(
            f"too little voiced speech to fit (usable frames: {len(used)}); "
            "give at least a syllable, or check the pitch range"
        )
    times, log_f0, weights = track.times[used], np.log(track.hz[used]), weights[used]
    if step > SPARSE_STEP:
        joined = (np.diff(used) == 1) & (np.diff(times) < 3 * step)
        added, _ = _between(times, joined, USUAL_TIME_STEP)
        dense = np.sort(np.concatenate([times, added]))
        log_f0, weights = np.interp(dense, times, log_f0), np.interp(dense, times, weights)
        times = dense
    else:
        weights = weights * (step / USUAL_TIME_STEP)
    frames = Frames(times, log_f0, weights, weights)
    return _bridged(frames) if bridge else frames


def _between(times: Floats, chosen: Flags, step: Seconds) -> tuple[Floats, Floats]:
    """Times about a step apart inside the chosen gaps, and the length of each one's gap."""
    gaps = np.diff(times)
    counts = np.where(chosen, np.maximum(np.round(gaps / step) - 1, 0), 0).astype(np.int64)
    gap = np.repeat(np.arange(len(gaps)), counts)
    place = np.arange(len(gap)) - (np.cumsum(counts) - counts)[gap] + 1
    return times[gap] + gaps[gap] * place / (counts[gap] + 1), gaps[gap]


def _bridged(frames: Frames) -> Frames:
    times, log_f0, weights = frames.times, frames.log_f0, frames.weights
    # The step is a little off the frames' own, so that rounding cannot decide a count.
    added, gaps = _between(times, np.diff(times) < _LONGEST_BRIDGE, _BRIDGE_STEP * 1.01)
    mass = np.concatenate([[0.0], np.cumsum(weights)])
    moment = np.concatenate([[0.0], np.cumsum(weights * log_f0)])
    right = np.searchsorted(times, added)
    # The banks are the 20 ms of sound speech on each side, not the doubtful last frames.
    reaches = np.clip(mass[right] + [[-2.0], [2.0]], 0.0, mass[-1])
    left_bank, right_bank = (np.interp(reaches, mass, moment) - moment[right]) / (
        reaches - mass[right]
    )
    share = (added - times[right - 1]) / gaps
    faint = 2 * _BRIDGE_WEIGHT * np.minimum(2 * (1 - gaps / _LONGEST_BRIDGE), 1)
    order = np.argsort(np.concatenate([times, added]), kind="stable")
    columns = (
        (times, added),
        (log_f0, left_bank + share * (right_bank - left_bank)),
        (weights, faint),
        (weights, np.zeros(len(added))),
    )
    return Frames(*(np.concatenate(column)[order] for column in columns))
