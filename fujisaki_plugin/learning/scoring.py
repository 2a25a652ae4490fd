"""The measures and the baselines by which models are judged on sentences that they did not see."""

from collections.abc import Callable, Sequence
from typing import NamedTuple

import numpy as np

from ..model.units import SEMITONES_PER_LN, Floats, Semitones
from .boosting import Table

THIS_MODEL = "This model"


def frame_boosting(table: Table, goal: Floats) -> Callable[[Floats], Floats]:
    """The baseline that knows no commands: scikit-learn's boosting from labels to frames."""
    from sklearn.ensemble import HistGradientBoostingRegressor

    booster = HistGradientBoostingRegressor(max_bins=63, early_stopping=False, random_state=0)
    booster.fit(table.cells, goal)
    return lambda cells: np.asarray(booster.predict(cells))


class Closeness(NamedTuple):
    rmse: Semitones
    spread: float
    """The output's deviation of ln F0 over the target's."""


def closeness(
    outputs: Sequence[Floats], goals: Sequence[Floats], speakers: Sequence[str]
) -> Closeness:
    """Over all aligned frames. Deviations are from each speaker's own mean."""
    output, goal = np.concatenate(outputs), np.concatenate(goals)
    owners = np.repeat(np.unique(speakers, return_inverse=True)[1], [len(each) for each in goals])

    def deviation(values: Floats) -> float:
        return float(np.std(values - (np.bincount(owners, values) / np.bincount(owners))[owners]))

    error = SEMITONES_PER_LN * float(np.sqrt(np.mean((output - goal) ** 2)))
    return Closeness(error, deviation(output) / max(deviation(goal), 1e-9))


def laid_out(heads: Sequence[str], rows: Sequence[Sequence[str]]) -> list[str]:
    """Lines of text, with the first column to the left and the others to the right."""
    widths = [max(map(len, column)) for column in zip(heads, *rows, strict=True)]
    return [
        "  ".join([row[0].ljust(widths[0]), *map(str.rjust, row[1:], widths[1:])]).rstrip()
        for row in (heads, *rows)
    ]
