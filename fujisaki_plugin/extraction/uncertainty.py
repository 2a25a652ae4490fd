"""How sure each fitted command is: its standard errors, and the chance of finding it again.

The standard errors hold if the commands are the right ones. The confidence says whether they are.
"""

from collections.abc import Sequence

import numpy as np

from ..model.units import Floats, Seconds
from .problem import Problem, Solution
from .refine import variances
from .restarts import found_in, residuals
from .search import EVIDENCE_LAG

# Within these, the benchmarks take two commands for the same.
_ACCENT_TOLERANCE: Seconds = 0.1
_PHRASE_TOLERANCE: Seconds = 0.2

_CORRELATION_REACH: Seconds = 0.1  # about a vowel, which one consonant can disturb throughout
_FAINTEST_RESIDUAL = 0.1  # in units of the noise: no tracker measures F0 more finely than this

# Log odds per unit of each of `clues`, by logistic regression in `benchmarks/_train_confidence.py`.
_ACCENT_ODDS = (-1.41, 1.97, 0.93, -0.05, 0.54, -0.19, 0.1)
_PHRASE_ODDS = (1.49, 0.92, 1.59, 0.51, 0.95, -0.71, 0.0)


def standard_errors(problem: Problem, solution: Solution) -> Floats:
    """Rows for the commands' starts, ends and sizes.

    Neighbouring frames err together, so the curvature of the cost alone would promise too much.
    It is scaled by the residual's long-run variance, as Newey and West estimate it.
    """
    frames = problem.frames
    measured = frames.evidence > 0
    error = residuals(problem, solution)
    pull = error.clip(-problem.knee, problem.knee) * (np.abs(error) < problem.cap) / problem.noise
    times, weights = frames.times[measured], frames.weights[measured]
    sums = np.concatenate([[0], np.cumsum(weights * pull[measured])])
    ahead = sums[np.searchsorted(times, times + _CORRELATION_REACH)] - sums[:-1]
    weight_sums = np.concatenate([[0], np.cumsum(weights)])
    mass = weight_sums[np.searchsorted(times, times + _CORRELATION_REACH)] - weight_sums[:-1]
    long_run = max(np.sum(ahead**2) / np.sum(mass), _FAINTEST_RESIDUAL**2)
    return np.asarray(np.sqrt(long_run * np.maximum(variances(problem, solution), 0)))


def clues(problem: Problem, solution: Solution, rivals: Sequence[Solution]) -> Floats:
    """A row per command, of what tells whether it will be found again."""
    rows, frames = solution.commands, problem.frames
    as_accents, as_phrases = (
        np.array([found_in(rows, rival.commands, tolerance) for rival in rivals]).mean(axis=0)
        for tolerance in (_ACCENT_TOLERANCE, _PHRASE_TOLERANCE)
    )
    votes = np.where(rows["is_accent"], as_accents, as_phrases)
    # The plain curvature says what it would cost to move a command, which is what a rival must pay.
    start, end, size = np.sqrt(np.maximum(variances(problem, solution), 1e-8))
    before, after = frames.evidence_until(np.array([rows["start"], rows["end"]]) + EVIDENCE_LAG)
    return np.column_stack(
        [
            np.ones(len(rows)),
            votes,
            votes == 1,
            np.log(np.maximum(start, end)),
            np.log(np.abs(rows["size"]) / size + 1),
            np.log(np.abs(rows["size"]) / problem.noise + 1),
            np.log(after - before + 1),
        ]
    )


def confidences(problem: Problem, solution: Solution, rivals: Sequence[Solution]) -> Floats:
    odds = np.where(solution.commands["is_accent"][:, None], _ACCENT_ODDS, _PHRASE_ODDS)
    return np.asarray((1 + np.tanh((clues(problem, solution, rivals) * odds).sum(axis=1) / 2)) / 2)
