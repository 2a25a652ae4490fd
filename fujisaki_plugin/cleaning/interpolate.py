"""F0 for every frame: what was measured where it can be trusted, and the model in between."""

import numpy as np
from numpy.typing import ArrayLike

from ..extraction.frames import SPARSE_STEP, inside
from ..model.fit import Fit
from ..model.recording import Recording
from ..model.track import HIGHEST_F0, LOWEST_F0, Track
from ..model.units import Flags, Floats, Ints, Seconds
from .options import Contour, Voicing
from .stretches import breaks, leaps, run_limits, window_means
from .suspicion import DOUBLED, HALVED, SUSPECT, FrameScores, score_frames

# The values below were chosen on the hidden stretches of `benchmarks/cleaning.py`.
# An edge of voicing is disturbed where it leaves the residual further in by more than is usual.
_VOICING_EDGE: Seconds = 0.03
_LEAST_DISTURBANCE, _DISTURBANCE_IN_MISFITS = 0.04, 7.0
# The model's shape counts fully in a gap where it fits the speech around, and less where not.
_MISFIT_REACH: Seconds = 0.9
_SMOOTHING: Seconds = 0.025
_GOOD_MISFIT = 0.01
_LEAST_MODEL_WEIGHT = 0.2
_GAP_AS_PAUSE: tuple[Seconds, Seconds] = (0.25, 0.6)
# Where the model is doubted, F0 coasts on for a moment as it was moving.
_SLOPE_WINDOW: Seconds = 0.01
_COASTING: Seconds = 0.08
_STEEPEST = 3.0  # ln F0 per second
# The last frame's own error fades fast in a gap, and that of the stretch before it slowly.
_EDGE_WINDOW: Seconds = 0.05
_FAST_FADE: Seconds = 0.02
_SLOW_FADE: Seconds = 0.2


def continuous_f0(
    fit: Fit,
    *,
    times: ArrayLike | None = None,
    contour: Contour = "repaired",
    voicing: Voicing = "labels",
    recording: Recording | None = None,
    scores: FrameScores | None = None,
) -> Track:
    """F0 on the fitted track's frames, or at `times`. The sound helps to tell wrong frames."""
    track = fit.track
    wanted = track.times if times is None else Track(times, np.zeros(np.shape(times))).times
    hz = fit.commands.contour(wanted)
    if contour == "repaired":
        scores = scores or score_frames(fit, recording)
        anchors, anchor_hz = _trusted(fit, scores)
        if len(anchors):
            hz = filled(track.times[anchors], anchor_hz, scores.model[anchors], wanted, hz)
    flags = _voicing(fit, wanted, voicing)
    return Track(wanted, np.clip(hz, LOWEST_F0, HIGHEST_F0), voiced=flags)


def streams(fit: Fit, continuous: Track) -> dict[str, Floats]:
    """The parts of ln F0, which add up to it."""
    phrase, accent = fit.commands.components(continuous.times)
    base = np.full(len(continuous), np.log(fit.commands.base_hz))
    residual = np.log(continuous.hz) - base - phrase - accent
    return {"base": base, "phrase": phrase, "accent": accent, "residual": residual}


def _trusted(fit: Fit, scores: FrameScores) -> tuple[Ints, Floats]:
    """The frames that the result passes through, and their F0 with octave errors undone."""
    track, step = fit.track, fit.track.time_step
    octaves = 1.0 * (scores.cause == HALVED) - (scores.cause == DOUBLED)
    hz = track.hz * 2.0**octaves
    frames = np.flatnonzero(track.voiced & ((scores.suspicion < SUSPECT) | (octaves != 0)))
    if len(frames) and step <= SPARSE_STEP:
        residual = np.log(hz[frames] / scores.model[frames])
        frames = frames[~_disturbed(track.times[frames], residual, step)]
    return frames, hz[frames]


def _disturbed(times: Floats, residual: Floats, step: Seconds) -> Flags:
    """The frames at edges that leave both the model and the speech further in."""
    voicing_starts = breaks(times, step)
    first, last = run_limits(voicing_starts | leaps(residual, step))
    begin, end = times[first] + _VOICING_EDGE - step / 2, times[last] - _VOICING_EDGE + step / 2
    inner = (times > begin) & (times < end)
    nearest, weights = np.clip(times, begin, end), inner.astype(float)
    level = window_means(times, residual, weights, nearest - _VOICING_EDGE, nearest + _VOICING_EDGE)
    usual = _LEAST_DISTURBANCE + _DISTURBANCE_IN_MISFITS * _misfit(
        times, residual, weights, times, times
    )
    # An island with no inner frames is all that is known of its syllable.
    island = (
        (end - begin < step) & voicing_starts[first] & np.append(voicing_starts, True)[last + 1]
    )
    stray = np.minimum(np.abs(residual - level), np.abs(residual)) > usual
    return np.asarray(stray & ~inner & ~island)


def _misfit(
    times: Floats, residual: Floats, weights: Floats, starts: Floats, ends: Floats
) -> Floats:
    """How far the model's shape is from the speech around each stretch, jitter aside."""
    smooth = window_means(times, residual, weights, times - _SMOOTHING, times + _SMOOTHING)
    return window_means(
        times, np.abs(smooth), weights, starts - _MISFIT_REACH, ends + _MISFIT_REACH, 0.05
    )


def filled(times: Floats, hz: Floats, model_hz: Floats, wanted: Floats, at: Floats) -> Floats:
    """The curve through the trusted frames, where the model has `at` on the `wanted` times.

    It is the model plus the residual carried across, drawn towards a plain smooth curve as far as
    the model is doubted.
    """
    model, log_at = np.log(model_hz), np.log(at)
    residual, ones = np.log(hz) - model, np.ones(len(times))
    after = np.searchsorted(times, wanted, "right")
    left, right = np.maximum(after - 1, 0), np.minimum(after, len(times) - 1)
    since, until = np.abs(wanted - times[left]), np.abs(times[right] - wanted)
    outside = left == right
    gap = np.where(outside, np.inf, since + until)
    progress = since / gap

    misfit = _misfit(times, residual, ones, times[left], times[right])
    fits = 1 / (1 + (misfit / _GOOD_MISFIT) ** 4)
    paused = np.interp(gap, _GAP_AS_PAUSE, (0, 1))
    smooth_weight = (1 - _LEAST_MODEL_WEIGHT) * (1 - fits) * (1 - paused)
    shape = log_at - model[left] - progress * (model[right] - model[left])

    edge_level = window_means(times, residual, ones, times - _EDGE_WINDOW, times + _EDGE_WINDOW)
    carried = np.zeros(len(wanted))
    edges = (left, -1, since, 1 - progress), (right, 1, until, progress)
    for edge, _, distance, share in edges:
        jitter = fits * (residual[edge] - edge_level[edge]) * -np.expm1(-distance / _FAST_FADE)
        lasting = 1 + np.maximum(paused, fits) * np.expm1(-distance / _SLOW_FADE)
        carried += share * (residual[edge] - jitter) * lasting
    momentum = np.zeros(len(wanted))
    log_f0 = np.log(hz)
    chord = (log_f0[right] - log_f0[left]) / gap
    for edge, away, distance, share in edges:
        behind = np.interp(times[edge] + away * _SLOPE_WINDOW, times, log_f0)
        slope = np.clip(
            (log_f0[edge] - behind) / _SLOPE_WINDOW + away * chord, -_STEEPEST, _STEEPEST
        )
        momentum += share * slope * distance * np.exp(-distance / _COASTING)
    return np.where(
        since == 0, hz[left], np.exp(log_at + carried + smooth_weight * (momentum - shape))
    )


def _voicing(fit: Fit, times: Floats, voicing: Voicing) -> Flags:
    track = fit.track
    nearest = np.searchsorted((track.times[1:] + track.times[:-1]) / 2, times)
    measured = track.voiced[nearest] & (np.abs(track.times[nearest] - times) <= track.time_step)
    phones = fit.utterance.phones if fit.utterance and voicing == "labels" else ()
    if not phones:
        return np.asarray(measured)
    unknown = inside(times, [phone for phone in phones if phone.voiced is None])
    return np.asarray(inside(times, [p for p in phones if p.voiced]) | (unknown & measured))
