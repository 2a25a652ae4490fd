"""What speaks for or against each voiced frame, as named numbers of about unit size.

Every feature is defined in seconds, not in frames, so that one scorer serves every time step.
"""

import math

import numpy as np
from numpy.typing import NDArray

from ..extraction.quantiles import weighted_quantiles
from ..extraction.weights import agreement, octave_slips, steadiness
from ..model.kernels import kernel
from ..model.recording import Recording
from ..model.units import Floats, Seconds
from .stretches import breaks, leaps, run_limits, window_means

# Tracker studies count an error of 20% as gross. The rest are set by hand, and the networks in
# suspicion.json were trained with them.
_APART = math.log(1.2)
_LONGEST_GAP: Seconds = 0.5
_PERIODICITY_WINDOW: Seconds = 0.02
_LAG_SLACK = (0.97, 0.985, 1.0, 1.015, 1.03)
_ENOUGH_RATE = 8000.0


def track_features(
    times: Floats, log_f0: Floats, model: Floats, step: Seconds
) -> dict[str, Floats]:
    """From the voiced frames alone, and the model's ln F0 at them."""
    steady = steadiness(times, log_f0, step)
    (median,) = weighted_quantiles(log_f0, steady, (0.5,))
    slips = octave_slips(times, log_f0, median, step)
    agreeing = agreement(times, log_f0, steady * (slips == 0), step)
    reliable = steady * agreeing * (slips == 0) + 1e-3
    low, middle, high = weighted_quantiles(log_f0, reliable, (0.1, 0.5, 0.9))
    height, residual = log_f0 - middle, log_f0 - model

    def around(values: Floats, weights: Floats, before: Seconds, after: Seconds) -> Floats:
        return window_means(times, values, weights, times - before, times + after)

    features = {
        "steadiness": steady,
        "agreement": agreeing,
        "slipped_down": 1.0 * (slips < 0),
        "slipped_up": 1.0 * (slips > 0),
        # A long slip draws the median towards it, and is too dear to undo at the usual price.
        "long_slip_down": 2.0 * (octave_slips(times, log_f0, median + 0.15, step / 5) < 0),
        "long_slip_up": 2.0 * (octave_slips(times, log_f0, median - 0.2, step / 5) > 0),
        "range": np.full(len(times), min(high - low, 1.0)),
        "below_range": _squashed(np.maximum(low - log_f0, 0)),
        "above_range": _squashed(np.maximum(log_f0 - high, 0)),
        "difference": 3 * np.minimum(np.abs(residual), 1.5),
        "an_octave_off": 2 * _near_an_octave(residual),
        "misfit_nearby": _squashed(2 * around(np.abs(residual), np.ones(len(times)), 0.06, 0.06)),
    }
    for name, distance in (
        ("model", residual),
        ("median", height),
        ("before", height - around(height, reliable, 0.12, 0.0)),
        ("after", height - around(height, reliable, 0.0, 0.12)),
        ("phrase", height - around(height, reliable, 0.5, 0.5)),
    ):
        features[f"over_{name}"] = _squashed(np.maximum(distance, 0))
        features[f"under_{name}"] = _squashed(np.maximum(-distance, 0))
    for name, reach in (("near", 0.06), ("syllable", 0.2), ("far", 0.7)):
        higher, lower = _outvoted(times, log_f0, reach, max(1, round(reach / 12 / step)))
        features[f"higher_{name}"], features[f"lower_{name}"] = 2 * higher, 2 * lower
    return features | _stretch_features(times, log_f0, residual, step)


def _stretch_features(
    times: Floats, log_f0: Floats, residual: Floats, step: Seconds
) -> dict[str, Floats]:
    """A tracker errs for a whole piece: a stretch of voicing, or its part between two jumps."""
    gaps, jumps = np.diff(times, prepend=-np.inf), np.diff(log_f0, prepend=log_f0[0])
    voicing_starts = breaks(times, step)
    piece_starts = voicing_starts | leaps(log_f0, step)
    features = {}
    for name, starts in (("voicing", voicing_starts), ("piece", piece_starts)):
        first, last = run_limits(starts)
        features[f"{name}_begins"] = np.exp((times[first] - times - step / 2) / 0.025)
        features[f"{name}_ends"] = np.exp((times - times[last] - step / 2) / 0.025)
        features[f"{name}_short"] = np.exp((times[first] - times[last] - step) / 0.1)
    ones = np.ones(len(times))
    offset = window_means(times, residual, ones, times[first], times[last])
    features["piece_off_model"] = _squashed(np.abs(offset))
    gaps, jumps = np.append(gaps, np.inf), np.append(jumps, 0.0)
    for name, edge, sign in (("entry", first, 1), ("exit", last + 1, -1)):
        nearness = np.exp(-np.minimum(gaps[edge] - step, _LONGEST_GAP) / 0.1)
        features[f"{name}_near"] = nearness
        features[f"{name}_above"] = _squashed(np.maximum(sign * jumps[edge], 0))
        features[f"{name}_below"] = _squashed(np.maximum(-sign * jumps[edge], 0))
        # Of two pieces that meet in a jump, the one further from the model is the stray one.
        beyond = np.clip(edge - (sign > 0), 0, len(times) - 1)
        stray = np.tanh(5 * (np.abs(offset) - np.abs(offset[beyond]))) * nearness
        features[f"{name}_strays"] = 2 * stray * np.tanh(3 * np.abs(jumps[edge]))
        features[f"{name}_by_an_octave"] = 2 * stray * _near_an_octave(jumps[edge])
    earlier = np.interp(np.maximum(times - 0.01, times[first]), times, log_f0)
    later = np.interp(np.minimum(times + 0.01, times[last]), times, log_f0)
    features["slope"] = _squashed(3 * (later - earlier))
    bend = np.abs(later + earlier - 2 * log_f0)
    features["roughness"] = _squashed(
        10 * window_means(times, bend, ones, times - 0.03, times + 0.03)
    )
    return features


def sound_features(
    recording: Recording, times: Floats, log_f0: Floats, model: Floats
) -> dict[str, Floats]:
    """How well the sound repeats itself at the measured period, and at its rivals."""
    centres = (times - recording.start) * recording.rate
    stride, width = max(1, int(recording.rate / _ENOUGH_RATE)), _PERIODICITY_WINDOW * recording.rate
    period = recording.rate * np.exp(-log_f0)
    rivals = period, period / 2, 2 * period, recording.rate * np.exp(-model)
    (own, power), (half, _), (double, _), (modelled, _) = (
        _periodicity(recording.samples, centres, lags, width, stride) for lags in rivals
    )
    loud = window_means(times, power, np.ones(len(times)), times - 4, times + 4)
    return {
        "periodicity": own,
        "at_half_the_period": np.maximum(half, 0),
        "gain_at_twice_the_period": np.maximum(double - own, 0),
        "gain_at_the_models_period": np.maximum(modelled - own, 0),
        "loudness": np.log10(np.clip(power / (loud + 1e-20), 1e-3, 1)),
    }


def _near_an_octave(distance: Floats) -> Floats:
    return np.asarray(np.exp(-(((np.abs(distance) - math.log(2)) / 0.15) ** 2)))


def _squashed(distance: Floats) -> Floats:
    return np.asarray(2 * np.tanh(distance / 0.6))


@kernel
def _outvoted(times: Floats, log_f0: Floats, reach: float, stride: int) -> Floats:
    """The shares of the frames within `reach` that lie 20% higher, and 20% lower."""
    shares = np.zeros((2, len(times)), np.float64)
    first = 0
    for n in range(len(times)):
        while times[n] - times[first] > reach:
            first += 1
        total = 1e-9
        for other in range(first + (n - first) % stride, len(times), stride):
            weight = 1.0 - ((times[other] - times[n]) / reach) ** 2
            if other > n and weight <= 0.0:
                break
            distance = log_f0[other] - log_f0[n]
            total += weight
            vote = min(max(abs(distance) / _APART - 0.5, 0.0), 1.0)
            shares[0 if distance > 0 else 1, n] += weight * vote
        shares[0, n] /= total
        shares[1, n] /= total
    return shares


@kernel
def _periodicity(
    samples: NDArray[np.float32], centres: Floats, lags: Floats, width: float, stride: int
) -> Floats:
    """Rows of the best correlation near each lag, and of the power."""
    rows = np.zeros((2, len(centres)), np.float64)
    for n in range(len(centres)):
        rows[0, n] = -1.0
        for slack in _LAG_SLACK:
            lag = int(lags[n] * slack + 0.5)
            first = max(int(centres[n] - (width + lag) / 2), 0)
            count = sum_a = sum_b = squares = product = 0.0
            for at in range(first, min(first + int(width), len(samples) - lag), stride):
                a, b = float(samples[at]), float(samples[at + lag])
                count, sum_a, sum_b = count + 1.0, sum_a + a, sum_b + b
                squares, product = squares + (a * a + b * b) / 2, product + a * b
            count = max(count, 1.0)
            power = squares - (sum_a * sum_a + sum_b * sum_b) / (2 * count)
            rows[0, n] = max(rows[0, n], (product - sum_a * sum_b / count) / (power + 1e-20))
            rows[1, n] = max(power, 0.0) / count
    return rows
