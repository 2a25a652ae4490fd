"""Accent commands refitted to Mixdorff's form, which clips the pulse and not each step.

With the same numbers his form falls later and has a longer tail. Each command is refitted alone
and stays within its own onset and offset, so that none comes to overlap its neighbour.
"""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..model.commands import AccentCommand, Commands
from ..model.units import Floats

PULSE_GAMMA = 0.9
# Times are in units of 1/β, in which a step is over after this long.
_SETTLED = 10.0
_SAMPLES = np.linspace(0.0, 1.0, 160)
# How much of the longest sensible shift to try, at the onset and at the offset.
_SHIFTS = np.linspace(0.0, 1.0, 9)
_ZOOMS = 3
_BATCH = 256


def to_pulse_form(commands: Commands) -> Commands:
    """Commands of the pulse form with γ = 0.9 that draw nearly the same contour."""
    accents = list(commands.accents)
    if commands.gamma != PULSE_GAMMA or any(accent.ceiling == "step" for accent in accents):
        batches = (accents[first : first + _BATCH] for first in range(0, len(accents), _BATCH))
        accents = [accent for batch in batches for accent in _refit(batch, commands)]
    return replace(commands, accents=accents, gamma=PULSE_GAMMA)


def _step(elapsed: Floats) -> Floats:
    after = np.maximum(elapsed, 0.0)
    return 1.0 - (1.0 + after) * np.exp(-after)


def _refit(accents: Sequence[AccentCommand], commands: Commands) -> list[AccentCommand]:
    """Least squares: a search for the two shifts, with the best amplitude for each pair."""
    betas = np.array([accent.beta or commands.beta for accent in accents])
    durations = np.array([accent.offset - accent.onset for accent in accents])
    # A longer plateau adds nothing to learn from, and this keeps the samples dense.
    lengths = np.minimum(betas * durations, 2 * _SETTLED)[:, None]
    times = (lengths + _SETTLED) * _SAMPLES
    rise, fall = _step(times), _step(times - lengths)
    target = np.where(
        np.array([accent.ceiling == "pulse" for accent in accents])[:, None],
        np.minimum(rise - fall, commands.gamma),
        np.minimum(rise, commands.gamma) - np.minimum(fall, commands.gamma),
    )
    rows = np.arange(len(accents))
    longest = np.minimum(0.4 * lengths, 2.0)
    late, early, width = np.zeros_like(longest), np.zeros_like(longest), longest
    for _ in range(_ZOOMS):
        lates, earlies = (
            np.clip(shift - width / 2, 0, longest - width) + width * _SHIFTS
            for shift in (late, early)
        )
        rises = _step(times[:, None] - lates[..., None])
        falls = _step(times[:, None] - (lengths - earlies)[..., None])
        shapes = np.minimum(rises[:, :, None] - falls[:, None], PULSE_GAMMA)
        shapes = shapes.reshape(len(accents), -1, len(_SAMPLES))
        overlap = np.einsum("akt,at->ak", shapes, target)
        scales = overlap / np.maximum(np.einsum("akt,akt->ak", shapes, shapes), 1e-300)
        best = np.argmax(overlap * scales, axis=1)
        late = lates[rows, best // len(_SHIFTS), None]
        early = earlies[rows, best % len(_SHIFTS), None]
        width = width / 4
    return [
        accent
        if accent.ceiling == "pulse" and commands.gamma == PULSE_GAMMA
        else replace(
            accent,
            onset=accent.onset + late[row, 0] / betas[row],
            offset=accent.offset - early[row, 0] / betas[row],
            amplitude=accent.amplitude * scales[row, best[row]],
            ceiling="pulse",
        )
        for row, accent in enumerate(accents)
    ]
