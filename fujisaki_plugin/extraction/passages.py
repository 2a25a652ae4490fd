"""Stretches of speech between long pauses, each of which gets its commands as if it stood alone.

Which commands fit best turns on Fb, on how lively the voice is and on where the search's grid
falls. Taken from the whole file, these would let one sentence change the commands of the next.
"""

from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ..languages.spans import within
from ..model.units import Seconds
from ..model.utterance import Span, Utterance
from .problem import Frames, Places, Solution

# No voiceless sound or hesitation is this long, and a phrase command needs about this much lead.
_LONG_PAUSE: Seconds = 0.8
_STRAY_FRAMES = 1.0  # of weight 1: so little voicing does not end a pause
_LEAST_PASSAGE = 25.0  # frames of weight 1, about two syllables: fewer say nothing of Fb


def passages(frames: Frames) -> list[Span]:
    """Spans that meet in the middle of each long pause, and together cover all time."""
    times, mass = frames.times, np.cumsum(frames.evidence)
    resumes = times[np.searchsorted(mass, mass + _STRAY_FRAMES).clip(max=len(mass) - 1)]
    lengths = resumes - times
    cuts: list[Seconds] = []
    used = 0.0
    quiet = np.flatnonzero(lengths > _LONG_PAUSE)
    for pause in np.split(quiet, np.flatnonzero(np.diff(quiet) > 1) + 1) if len(quiet) else []:
        last = pause[np.argmax(lengths[pause])]
        if min(mass[last] - used, mass[-1] - mass[last]) >= _LEAST_PASSAGE:
            cuts.append(float(times[last] + lengths[last] / 2))
            used = mass[last]
    return [Span(start, end) for start, end in pairwise([-np.inf, *cuts, np.inf])]


def frames_within(frames: Frames, span: Span) -> Frames:
    kept = slice(*np.searchsorted(frames.times, (span.start, span.end)))
    columns = frames.times, frames.log_f0, frames.weights, frames.evidence
    times, log_f0, weights, evidence = (column[kept] for column in columns)
    return Frames(times, log_f0, weights, evidence, frames.full_weight)


def labels_within(utterance: Utterance, span: Span) -> Utterance:
    return replace(
        utterance,
        phones=tuple(within(utterance.phones, span)),
        syllables=tuple(within(utterance.syllables, span)),
        words=tuple(within(utterance.words, span)),
        bunsetsu=tuple(within(utterance.bunsetsu, span)),
        accent_phrases=tuple(within(utterance.accent_phrases, span)),
    )


def joined(parts: Sequence[Places], solutions: Sequence[Solution]) -> tuple[Places, Solution]:
    """The places and commands of all passages as one set, with the constants of the first."""
    rows, sites, slots = [], 0, 0
    for places, solution in zip(parts, solutions, strict=True):
        commands = solution.commands.copy()
        commands["place"] += np.where(commands["is_accent"], slots, sites)
        rows.append(commands)
        sites, slots = sites + len(places.sites), slots + len(places.slots)
    commands = np.concatenate(rows, dtype=rows[0].dtype)
    places = replace(
        parts[0],
        sites=np.concatenate([places.sites for places in parts]),
        slots=np.concatenate([places.slots for places in parts]),
    )
    in_order = commands[np.argsort(commands["start"], kind="stable")]
    return places, Solution(in_order, solutions[0].constants)
