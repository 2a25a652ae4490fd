"""The papers' own first commands (Narusawa and others, 2002).

The contour is smoothed by piecewise cubics. An accent command lies between a peak of the slope and
the next trough, and phrase commands explain, from left to right, what the accents leave.
"""

import math
from dataclasses import replace

import numpy as np

from ..model.commands import AccentCommand, Commands, PhraseCommand
from ..model.track import USUAL_TIME_STEP
from ..model.units import Floats, Seconds
from .priors import DURATION, PHRASE_GAP, SMALLEST_SIZE
from .problem import Frames, Records

# Chosen on the tracks of `benchmarks/extraction.py`.
_CUBIC_PIECE: Seconds = 0.12
_LEAST_SLOPE = 0.35  # ln F0 per second
_LEAST_MAGNITUDE = 0.1


def smoothing_start(frames: Frames, empty: Commands, sites: Records, detail: float) -> Commands:
    """`empty` with commands added, the phrase commands within the windows of `sites`."""
    times = np.arange(frames.times[0], frames.times[-1] + USUAL_TIME_STEP, USUAL_TIME_STEP)
    contour, slope = _piecewise_cubic(frames, times)
    accents = _accents(times, slope, empty, _LEAST_SLOPE / math.sqrt(detail))
    commands = replace(empty, accents=accents)
    residual = contour - np.log(commands.contour(times))
    return replace(commands, phrases=_phrases(times, residual, empty.alpha, sites["time"]))


def _piecewise_cubic(frames: Frames, times: Floats) -> tuple[Floats, Floats]:
    from scipy.interpolate import make_lsq_spline

    filled = np.interp(times, frames.times, frames.log_f0)
    if len(times) < 8:
        return filled, np.zeros(len(times))
    nearest = np.searchsorted(frames.times, times).clip(max=len(frames.times) - 1)
    measured = np.abs(frames.times[nearest] - times) <= USUAL_TIME_STEP
    weights = np.maximum(measured * frames.weights[nearest], 0.05)
    joints = np.linspace(times[0], times[-1], max(round(np.ptp(times) / _CUBIC_PIECE), 1) + 1)
    spline = make_lsq_spline(times, filled, np.pad(joints, 3, "edge"), w=np.sqrt(weights))
    return spline(times), spline(times, 1)


def _accents(times: Floats, slope: Floats, empty: Commands, least: float) -> list[AccentCommand]:
    """The step response is steepest 1/β after its step, with a slope of Aa·β/e."""
    lag = 1 / empty.beta
    runs = np.split(np.arange(len(times)), np.flatnonzero(np.diff(slope > 0)) + 1)
    extremes = [run[np.argmax(np.abs(slope[run]))] for run in runs]
    accents, onset, rise = [], None, 0.0
    for index in extremes:
        time = float(times[index]) - lag
        if slope[index] > least:
            if onset is not None:
                accents.append((onset, time, rise))
            onset, rise = time, slope[index]
        elif slope[index] < -least and (onset is not None or index == extremes[0]):
            # A contour that begins by falling was raised before the voice began.
            begun = float(times[0]) - 2 * lag if onset is None else onset
            accents.append((begun, time, ((rise or -slope[index]) - slope[index]) / 2))
            onset, rise = None, 0.0
    if onset is not None:
        accents.append((onset, min(float(times[-1]) + lag, onset + 1), rise))
    return [
        AccentCommand(start, end, min(max(steepness * math.e * lag, SMALLEST_SIZE), 1.5))
        for start, end, steepness in accents
        if end - start >= DURATION[0]
    ]


def _phrases(
    times: Floats, residual: Floats, alpha: float, windows: Records
) -> list[PhraseCommand]:
    """Where the residual stays high, the command before it that explains the most of it."""
    phrases: list[PhraseCommand] = []
    residual = residual.copy()
    span, reach = round(2 / alpha / USUAL_TIME_STEP), round(10 / alpha / USUAL_TIME_STEP)
    height = _LEAST_MAGNITUDE * alpha / math.e
    for index in range(0, len(times), 4):
        ahead = slice(index, index + span)
        if residual[index] < height / 2 or residual[ahead].mean() < height:
            continue
        starts = times[index] + np.arange(-0.5, 0.2, 2 * USUAL_TIME_STEP)[:, None]
        allowed = ((starts >= windows["low"]) & (starts <= windows["high"])).any(axis=1)
        starts = starts[
            allowed & (starts[:, 0] >= (phrases[-1].time if phrases else -1e9) + PHRASE_GAP)
        ]
        if not len(starts):
            continue
        around = slice(max(index - span, 0), index + span)
        shapes = _response(times[around] - starts, alpha)
        overlap, energy = (shapes * residual[around]).sum(axis=1), (shapes**2).sum(axis=1) + 0.1
        best = int(np.argmax(overlap / np.sqrt(energy)))
        magnitude, start = min(overlap[best] / energy[best], 3.0), float(starts[best, 0])
        if magnitude >= _LEAST_MAGNITUDE:
            phrases.append(PhraseCommand(start, magnitude))
            after = slice(around.start, index + reach)
            residual[after] -= magnitude * _response(times[after] - start, alpha)
    return phrases


def _response(elapsed: Floats, alpha: float) -> Floats:
    elapsed = np.maximum(elapsed, 0)
    return np.asarray(alpha**2 * elapsed * np.exp(-alpha * elapsed))
