"""Commands that a refinement leaves without reason to exist."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..languages.spans import index_near
from ..model.units import Seconds
from ..model.utterance import Span
from .problem import Frames, Solution
from .search import EVIDENCE_LAG, LEAST_EVIDENCE

_NEGLIGIBLE = 0.015
_CLOSE: Seconds = 0.08
_SIMILAR = 0.75  # the smaller amplitude over the larger


def without_unfounded(solution: Solution, frames: Frames) -> Solution:
    """Drop what has shrunk to nothing, and accent commands that have slid into a gap."""
    commands = solution.commands
    before, after = frames.evidence_until(
        np.array([commands["start"], commands["end"]]) + EVIDENCE_LAG
    )
    heard = ~commands["is_accent"] | (after - before >= LEAST_EVIDENCE / 2)
    return replace(solution, commands=commands[heard & (np.abs(commands["size"]) >= _NEGLIGIBLE)])


def with_close_accents_merged(solution: Solution, units: Sequence[Span]) -> Solution:
    """Join neighbours of like amplitude, with no phrase command between, that begin in one unit."""
    commands = solution.commands.copy()
    kept = np.ones(len(commands), np.bool_)
    hosts = [index_near(units, start + EVIDENCE_LAG, np.inf) for start in commands["start"]]
    last = 0
    for index in range(1, len(commands)):
        first, second = commands[last], commands[index]
        smaller, larger = sorted([first["size"], second["size"]])
        alike = first["is_accent"] and second["is_accent"] and smaller >= _SIMILAR * larger > 0
        if alike and hosts[last] == hosts[index] and second["start"] - first["end"] <= _CLOSE:
            first["end"], first["size"] = second["end"], (smaller + larger) / 2
            kept[index] = False
        else:
            last = index
    return replace(solution, commands=commands[kept])
