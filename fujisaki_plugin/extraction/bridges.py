"""Faint frames on the straight line across each short gap.

They keep the model from soaring where nothing was measured, and weigh too little to bend it where
something was.
"""

import numpy as np

from ..model.kernels import kernel, step
from ..model.units import Floats

_WEIGHT_PER_SECOND = 5.0  # a twentieth of reliable speech
_BRIDGE_STEP = (
    0.0202  # seconds; a little off any frame step, so that rounding cannot decide a count
)
_LONGEST_BRIDGE = 0.4
_EDGE_WEIGHT = 2.0  # frames of weight 1


@step
def _edge_level(log_f0: Floats, weights: Floats, edge: int, direction: int) -> float:
    """The level of the nearest 20 ms of reliable speech, rather than of the doubtful last frame."""
    mass = moment = 0.0
    while 0 <= edge < len(weights) and mass < _EDGE_WEIGHT:
        share = min(weights[edge], _EDGE_WEIGHT - mass)
        mass, moment, edge = mass + share, moment + share * log_f0[edge], edge + direction
    return moment / mass


@kernel
def bridged(times: Floats, log_f0: Floats, weights: Floats) -> Floats:
    """Rows of times, ln F0, weights and evidence, with the bridges' frames among the others."""
    rows = np.zeros((4, len(times) + int((times[-1] - times[0]) / _BRIDGE_STEP) + 1), np.float64)
    used = 0
    for n in range(len(times)):
        gap = times[n] - times[max(n - 1, 0)]
        parts = int(gap / _BRIDGE_STEP + 0.5)
        if parts > 1 and gap < _LONGEST_BRIDGE:
            left, right = (
                _edge_level(log_f0, weights, n - 1, -1),
                _edge_level(log_f0, weights, n, 1),
            )
            fade = min(2.0 * (1.0 - gap / _LONGEST_BRIDGE), 1.0)
            for part in range(1, parts):
                rows[0, used] = times[n - 1] + gap * part / parts
                rows[1, used] = left + (right - left) * part / parts
                rows[2, used] = _WEIGHT_PER_SECOND * _BRIDGE_STEP * fade
                used += 1
        rows[0, used], rows[1, used] = times[n], log_f0[n]
        rows[2, used] = rows[3, used] = weights[n]
        used += 1
    return rows[:, :used]
