"""Accent commands refitted to Mixdorff's form, which clips the pulse and not each step.

With the same numbers his form falls later and has a longer tail. Each command gets its own times,
amplitude and β by least squares, within bounds that keep it clear of its neighbours. Times here
are in units of 1/β from the onset, and amplitudes are relative to the command's own.
"""

import math
from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..model.commands import AccentCommand, Commands
from ..model.units import Floats

# Fixed in Mixdorff's programs.
PULSE_GAMMA = 0.9
# The settings of the least squares, set by hand.
_SETTLED = 10.0
_SAMPLES = np.linspace(0.0, 1.0, 160)
_LARGEST_SHIFT = 2.0
_LARGEST_RATE_CHANGE = 1.5
_ROUNDS = 12
_NUDGE = 1e-5
_COMMANDS_AT_ONCE = 256


def to_pulse_form(commands: Commands) -> Commands:
    """Commands of the pulse form with γ = 0.9 that draw nearly the same contour."""
    accents = list(commands.accents)
    starts = np.sort([c.time for c in commands.phrases] + [c.onset for c in accents] + [math.inf])
    due = [n for n, c in enumerate(accents) if c.ceiling == "step" or commands.gamma != PULSE_GAMMA]
    for first in range(0, len(due), _COMMANDS_AT_ONCE):
        batch = due[first : first + _COMMANDS_AT_ONCE]
        refitted = _refit([accents[index] for index in batch], starts, commands)
        for index, accent in zip(batch, refitted, strict=True):
            accents[index] = accent
    return replace(commands, accents=accents, gamma=PULSE_GAMMA)


def _step(elapsed: Floats) -> Floats:
    after = np.maximum(elapsed, 0.0)
    return 1.0 - (1.0 + after) * np.exp(-after)


def _pulses(values: Floats, times: Floats) -> Floats:
    """A row of `values` is (onset, offset, amplitude, rate)."""
    onset, offset, amplitude, rate = values.T[..., None]
    pulse = _step(rate * (times - onset)) - _step(rate * (times - offset))
    return np.asarray(amplitude * np.minimum(pulse, PULSE_GAMMA))


def _refit(
    accents: Sequence[AccentCommand], starts: Floats, commands: Commands
) -> list[AccentCommand]:
    betas = np.array([accent.beta or commands.beta for accent in accents])
    onsets, offsets = np.array([(accent.onset, accent.offset) for accent in accents]).T
    # A longer plateau adds nothing to learn from, and this keeps the samples dense.
    lengths = np.minimum(betas * (offsets - onsets), 2 * _SETTLED)
    times = (lengths[:, None] + _SETTLED) * _SAMPLES
    rise, fall = _step(times), _step(times - lengths[:, None])
    target = np.where(
        np.array([accent.ceiling == "pulse" for accent in accents])[:, None],
        np.minimum(rise - fall, commands.gamma),
        np.minimum(rise, commands.gamma) - np.minimum(fall, commands.gamma),
    )
    following = starts[np.searchsorted(starts, offsets)]
    shift, ones = np.minimum(0.4 * lengths, _LARGEST_SHIFT), np.ones(len(accents))
    latest = lengths + np.minimum(shift, betas * (following - offsets))
    low = np.column_stack([0 * ones, lengths - shift, 0 * ones, ones / _LARGEST_RATE_CHANGE])
    high = np.column_stack([shift, latest, 2 * ones, ones * _LARGEST_RATE_CHANGE])
    start = np.column_stack([0 * ones, lengths, ones, ones])
    late, end, scale, rate = _least_squares(start, low, high, times, target).T
    return [
        AccentCommand(
            accent.onset + late[n] / betas[n],
            min(accent.offset + (end[n] - lengths[n]) / betas[n], following[n]),
            accent.amplitude * scale[n],
            beta=round(betas[n] * rate[n], 4),
            ceiling="pulse",
        )
        for n, accent in enumerate(accents)
    ]


def _least_squares(
    values: Floats, low: Floats, high: Floats, times: Floats, target: Floats
) -> Floats:
    """Levenberg–Marquardt on all rows at once: SciPy, a row at a time, would outlast the fit."""
    errors = _pulses(values, times) - target
    damping = np.full(len(values), 1e-3)
    for _ in range(_ROUNDS):
        nudged = [_pulses(values + _NUDGE * unit, times) - target for unit in np.eye(4)]
        slopes = (np.stack(nudged, axis=1) - errors[:, None]) / _NUDGE
        gradient = (slopes @ errors[..., None])[..., 0]
        free = ~(((values <= low) & (gradient > 0)) | ((values >= high) & (gradient < 0)))
        slopes *= free[..., None]
        normal = slopes @ slopes.transpose(0, 2, 1) + damping[:, None, None] * np.eye(4)
        change = np.linalg.solve(normal, (gradient * free)[..., None])[..., 0]
        tried = np.clip(values - change, low, high)
        tried_errors = _pulses(tried, times) - target
        better = (tried_errors**2).sum(axis=1) < (errors**2).sum(axis=1)
        values[better], errors[better] = tried[better], tried_errors[better]
        damping *= np.where(better, 0.3, 10.0)
    return values
