"""Commands that a refinement leaves without reason to exist."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ..languages.spans import index_near
from ..model.units import Seconds
from ..model.utterance import Span
from .priors import SMALLEST_SIZE
from .problem import Problem, Solution
from .search import EVIDENCE_LAG, LEAST_EVIDENCE

# Set by hand: a quarter of a semitone, and lengths well under a syllable's.
_NEGLIGIBLE_SIZE = 0.015
BRIEFEST: Seconds = 0.035
_CLOSE: Seconds = 0.08
_SIMILAR = 0.75  # the smaller amplitude over the larger


def without_unfounded(
    solution: Solution, problem: Problem, briefest: Seconds = BRIEFEST
) -> Solution:
    """Drop what has shrunk to nothing, and accent commands that have slid into a gap."""
    commands = solution.commands
    edges = np.array([commands["start"], commands["end"]])
    before, after = problem.frames.evidence_until(edges + EVIDENCE_LAG)
    heard = (after - before >= LEAST_EVIDENCE / 2) & (edges[1] - edges[0] >= briefest)
    kept = (heard | ~commands["is_accent"]) & (np.abs(commands["size"]) >= _NEGLIGIBLE_SIZE)
    # A phrase command that costs something, and would be smaller if it could, is not worth it.
    phrases = np.flatnonzero(~commands["is_accent"])
    sites = problem.places.sites[commands["place"][phrases]]
    kept[phrases] &= (sites["cost"] <= 0) | (np.abs(commands["size"][phrases]) > SMALLEST_SIZE)
    return replace(solution, commands=commands[kept])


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
