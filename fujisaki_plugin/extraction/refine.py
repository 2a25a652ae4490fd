"""The best times and sizes near those of a given solution."""

import math
from functools import cache

import numpy as np

from ..model.units import Floats, Ints, Seconds
from .problem import FREE, UNBOUNDED, Prior, Problem, Solution
from .refine_kernel import PHRASE_REACH, UNKNOWN, least_squares

# How far one refinement may move a time. Bounding it fixes which commands can ever meet.
_ROAM: Seconds = 0.15
_ITERATIONS = 20
_TOLERANCE_PER_UNKNOWN = 3e-3

# The most that an unknown moves in one iteration. Set by hand.
_TIME_STRIDE: Seconds = 0.04
_SIZE_STRIDE = 0.2
_CONSTANT_STRIDES = (0.1, 0.5, 3.0)
_UNTIED = (-1, *FREE)
_IN_ORDER = (0.0, UNBOUNDED, 0.0, UNBOUNDED)


def refine(problem: Problem, solution: Solution, roam: Seconds = _ROAM) -> Solution:
    """No time moves further than `roam`, unless it must to keep its order."""
    values, _, heads = _optimise(problem, solution, roam, with_variances=False)
    commands = solution.commands.copy()
    commands["start"], commands["end"], commands["size"] = values[_by_command(heads)]
    return Solution(commands, values[-3:])


def variances(problem: Problem, solution: Solution) -> Floats:
    """Rows for the commands' starts, ends and sizes, were each frame's error its own `noise`."""
    _, diagonal, heads = _optimise(problem, solution, _ROAM, with_variances=True)
    return diagonal[_by_command(heads)]


def _by_command(heads: Ints) -> Ints:
    return np.array([heads[:-1], heads[1:] - 2, heads[1:] - 1])


def _optimise(
    problem: Problem, solution: Solution, roam: Seconds, *, with_variances: bool
) -> tuple[Floats, Floats, Ints]:
    """The unknowns' best values or else their variances, and each command's first unknown."""
    constants = problem.constants.tolist()
    slowest_alpha, slowest_beta = constants[1][0], constants[2][0]
    saturation = _saturation(problem.gamma)
    unknowns: list[tuple[float, ...]] = []
    values: list[float] = []
    heads, ends, latest = [0], [], -1
    for is_accent, place, start, end, size in solution.commands.tolist():
        head = heads[-1]
        if is_accent:
            onset, offset, duration, amplitude, *_ = problem.places.slots[place].item()
            unknowns.append((*_near(onset, start, roam), latest, *_IN_ORDER))
            unknowns.append((*_near(offset, end, roam), head, *duration))
            unknowns.append((*amplitude, _SIZE_STRIDE, *_UNTIED))
            values += [start, end, size]
            ends.append(end + _ROAM + saturation / slowest_beta)
        else:
            time, magnitude, *_ = problem.places.sites[place].item()
            unknowns.append((*_near(time, start, roam), latest, *_IN_ORDER))
            unknowns.append((*magnitude, _SIZE_STRIDE, *_UNTIED))
            values += [start, size]
            ends.append(start + PHRASE_REACH / slowest_alpha)
        heads.append(len(values))
        latest = len(values) - 2
    unknowns += [
        (*prior, stride, *_UNTIED)
        for prior, stride in zip(constants, _CONSTANT_STRIDES, strict=True)
    ]
    layout, reach = np.array(heads, np.int64), np.array(ends, np.float64)
    result = np.array([*values, *solution.constants])
    frames, diagonal = problem.frames, np.zeros(len(result) if with_variances else 0)
    least_squares(
        result, np.array(unknowns, UNKNOWN), layout, reach,
        _skyline(layout, solution.commands["start"], reach),
        frames.times, frames.log_f0, frames.weights / problem.noise**2,
        problem.gamma, saturation, problem.knee, problem.cap,
        1 if with_variances else _ITERATIONS, _TOLERANCE_PER_UNKNOWN * len(result), diagonal,
    )  # fmt: skip
    return result, diagonal, layout


def _near(prior: Prior, time: Seconds, roam: Seconds) -> tuple[float, ...]:
    low, high, at, spread = prior
    low, high = min(max(low, time - roam), time), max(min(high, time + roam), time)
    return low, high, at, spread, _TIME_STRIDE


def _skyline(heads: Ints, starts: Floats, ends: Floats) -> Ints:
    """For each unknown, the first that it can meet: in a frame, or as its neighbour in time."""
    # Keeping order can push a time past its own bound, hence the double allowance.
    oldest = np.searchsorted(np.maximum.accumulate(ends), starts - 2 * _ROAM)
    oldest = np.minimum(oldest, np.maximum(np.arange(len(ends)) - 1, 0))
    return np.concatenate([np.repeat(heads[oldest], np.diff(heads)), [0, 0, 0]])


@cache
def _saturation(gamma: float) -> float:
    """The β·t at which the step response reaches γ."""
    x = 4.0
    for _ in range(100):
        x = math.log((1 + x) / max(1 - gamma, 1e-6))
    return x
