"""The model's equations as kernels: commands in, components of ln F0 out."""

import math

import numpy as np

from .kernels import kernel, step
from .units import Flags, Floats

# After this many time constants a response is below 1e-14 of its size, so that cutting it off
# there keeps the cost linear in length and the result exact.
_TIME_CONSTANTS = 40.0


@step
def _step_response(elapsed: float, beta: float) -> float:
    if elapsed <= 0.0:
        return 0.0
    return 1.0 - (1.0 + beta * elapsed) * math.exp(-beta * elapsed)


@step
def _first_after(times: Floats, time: float) -> int:
    low, high = 0, len(times)
    while low < high:
        middle = (low + high) // 2
        if times[middle] <= time:
            low = middle + 1
        else:
            high = middle
    return low


@kernel
def components(
    times: Floats, phrases: Floats, accents: Floats, clips_pulse: Flags, gamma: float
) -> tuple[Floats, Floats]:
    """The phrase and the accent component at ascending `times`.

    A row of `phrases` is (T0, Ap, α), and a row of `accents` is (T1, T2, Aa, β).
    """
    phrase_sum = np.zeros(len(times))
    accent_sum = np.zeros(len(times))
    for i in range(len(phrases)):
        start, magnitude, alpha = phrases[i, 0], phrases[i, 1], phrases[i, 2]
        for n in range(
            _first_after(times, start), _first_after(times, start + _TIME_CONSTANTS / alpha)
        ):
            elapsed = times[n] - start
            phrase_sum[n] += magnitude * alpha * alpha * elapsed * math.exp(-alpha * elapsed)
    for j in range(len(accents)):
        onset, offset, amplitude, beta = accents[j, 0], accents[j, 1], accents[j, 2], accents[j, 3]
        for n in range(
            _first_after(times, onset), _first_after(times, offset + _TIME_CONSTANTS / beta)
        ):
            rise = _step_response(times[n] - onset, beta)
            fall = _step_response(times[n] - offset, beta)
            if clips_pulse[j]:
                accent_sum[n] += amplitude * min(rise - fall, gamma)
            elif fall < gamma:
                accent_sum[n] += amplitude * (min(rise, gamma) - fall)
            else:
                break
    return phrase_sum, accent_sum
