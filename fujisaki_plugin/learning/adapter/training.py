"""Growing an adapter from aligned pairs."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...editing.micro_prosody import micro_prosody
from ...languages.spans import index_near, middle
from ...model.units import Floats
from ..boosting import Boosting, Quantity, SquaredError, Table, boost, learn
from ..durations import lengths_of, segments_of
from ..examples import mean_constants
from ..features import focused_units, pauses_before, units_of
from ..model_file import language_code
from ..options import AdapterOptions
from ..trees import Forest, Row
from .alignment import Pair
from .model import Adapter, Voices, duration_rows
from .sites import Sites

_LEAF_SIZE = 20
_SIZES = Boosting(100, rate=0.05, shrink=20)
_FOCUS = Boosting(70, rate=0.12, shrink=30)
_PEAK_QUANTILE, _OFF_PEAK_WEIGHT = 0.6, 0.15
_FULLY_GROWN = 4000  # commands, from which on all rounds pay
_DURATIONS = Boosting(30, rate=0.15, shrink=30)
_SLOPES = ("size", "added", "height")
_RESTRAINT = 0.5
_LEAST_TOLERANCE = 0.12  # two semitones


class Lesson:
    """One pair, as the change that the source's commands would have to make to its frames."""

    def __init__(self, pair: Pair, layer: str, *, focusing: bool, hide_focus: bool = False) -> None:
        self.pair, self.layer = pair, layer
        fit = pair.source.fit
        self.utterance = fit.utterance if layer else None
        self.focus = wanted_focus(pair, layer) if focusing else None
        if hide_focus and self.utterance:
            self.utterance = replace(self.utterance, focus=())
        self.sites = Sites(fit.commands, self.utterance, layer, self.focus)
        phrases, accents = self.sites.layout.responses(pair.times, fit.commands)
        sites = self.sites
        self.responses = phrases * sites.open_phrases, accents * sites.signs * sites.open_accents
        before = np.log(fit.commands.contour(pair.times)) + micro_prosody(fit)[pair.source_frames]
        self.base_shift = float(np.log(pair.target.fit.commands.base_hz / fit.commands.base_hz))
        # A focus leaves Fb alone, so the target's own must not be taken away.
        self.goal = pair.goal - before - (0 if focusing else self.base_shift)
        self.weights = pair.target.weights[pair.target_frames]
        if focusing:  # a focus is heard in the peaks, which the mean of many takes would flatten
            hosts = np.searchsorted([unit.start for unit in sites.units], pair.times, "right")
            for own in (hosts == host for host in np.unique(hosts)):
                low = pair.goal[own] < np.quantile(pair.goal[own], _PEAK_QUANTILE)
                self.weights[own] *= np.where(low, _OFF_PEAK_WEIGHT, 1)

    def differences(self) -> list[Floats]:
        """This pair's own best changes. The papers subtract commands that match one to one."""
        design = np.hstack(self.responses)
        weighted = design.T * self.weights
        normal = weighted @ design + _RESTRAINT * np.eye(design.shape[1])
        return np.split(np.linalg.solve(normal, weighted @ self.goal), [len(self.sites.phrases)])


def wanted_focus(pair: Pair, layer: str) -> list[int]:
    """The source's units that are said with focus in the target."""
    source, target = pair.source.labels, pair.target.labels
    units, theirs = units_of(source, layer), units_of(target, layer)
    marked = set(focused_units(target, theirs))
    ours, others = segments_of(source), segments_of(target)
    hosts = (
        index_near(units, middle(ours[i]), np.inf) or 0
        for i, j in pair.segments
        if index_near(theirs, middle(others[j]), 0.0) in marked
    )
    return sorted(set(hosts))


def grow_adapter(lessons: Sequence[Lesson], options: AdapterOptions) -> Adapter:
    """Without its gain, which only held-out pairs can tell."""
    first, pairs = lessons[0], [lesson.pair for lesson in lessons]
    focusing = first.focus is not None
    if options.learner == "cart":
        forests, shift = _from_differences(lessons, int(options.leaf_size or _LEAF_SIZE)), 0.0
    else:
        forests, shift = _from_frames(lessons, focusing=focusing)
    if first.layer:
        forests |= _durations(lessons, options)
    shift += 0.0 if focusing else float(np.mean([lesson.base_shift for lesson in lessons]))
    return Adapter(
        language=language_code(first.utterance) if first.utterance else "",
        moves_focus=focusing,
        _layer=first.layer,
        _constants=mean_constants([pair.source for pair in pairs]),
        _forests=forests,
        _voices=voices_of(pairs),
        _base_shift=round(shift, 5),
    )


def voices_of(pairs: Sequence[Pair]) -> Voices:
    source, target = (
        np.log(np.concatenate([each.fit.track.hz[each.scored] for each in side]))
        for side in ([pair.source for pair in pairs], [pair.target for pair in pairs])
    )
    medians = np.log([pair.source.median_hz for pair in pairs])
    alone = len({pair.source.speaker for pair in pairs}) == 1
    tolerance = max(3 * medians.std(), _LEAST_TOLERANCE) if alone else 0.0
    deviations = [max(side.std(), 1e-3) for side in (source, target)]
    levels = source.mean(), deviations[0], target.mean(), deviations[1], np.median(medians)
    return Voices(*np.round([*levels, tolerance], 5).tolist())


def _accent_rows(
    lessons: Sequence[Lesson], phrase_change: Forest
) -> tuple[list[Row], list[Floats]]:
    """The accents' rows given the new phrases, and each pair's changes of magnitude."""
    rows, changes = [], []
    for sites in (lesson.sites for lesson in lessons):
        magnitudes = sites.new_magnitudes(phrase_change)
        rows += sites.accent_rows(magnitudes)
        changes.append(magnitudes - sites.magnitudes)
    return rows, changes


def _from_differences(lessons: Sequence[Lesson], leaf_size: int) -> dict[str, Forest]:
    phrases, accents = map(
        np.concatenate, zip(*(each.differences() for each in lessons), strict=True)
    )
    rows = [row for lesson in lessons for row in lesson.sites.phrase_rows]
    phrase_change = learn(Table.of(rows), phrases, leaf_size)
    accent_change = learn(Table.of(_accent_rows(lessons, phrase_change)[0]), accents, leaf_size)
    return {"phrase_change": phrase_change, "accent_change": accent_change}


def _from_frames(lessons: Sequence[Lesson], *, focusing: bool) -> tuple[dict[str, Forest], float]:
    """Phrases are learnt beside provisional accents, and the accents then again given them."""
    sites = [lesson.sites for lesson in lessons]
    lowest_accents = -np.abs(np.concatenate([each.amplitudes for each in sites]))
    lowest_phrases = -np.concatenate([each.magnitudes for each in sites])
    growth = min(len(lowest_accents) / _FULLY_GROWN, 4) ** 0.5
    how = _FOCUS if focusing else _SIZES._replace(rounds=round(_SIZES.rounds * growth))
    slopes, free_base = () if focusing else _SLOPES, not focusing
    error = SquaredError.of_frames(
        ([*each.responses, np.ones((len(each.goal), int(free_base)))], each.goal, each.weights)
        for each in lessons
    )
    quantities = [
        Quantity(
            Table.of([row for each in sites for row in each.phrase_rows]), lowest_phrases, slopes
        ),
        Quantity(
            Table.of([row for each in sites for row in each.accent_rows()]), lowest_accents, slopes
        ),
        Quantity(Table.of([{}] * (len(lessons) * free_base))),
    ]
    phrase_change, _, base = boost(quantities, error, how)
    rows, changes = _accent_rows(lessons, phrase_change)
    error = SquaredError.of_frames(
        (each.responses[1:], each.goal - base.start - each.responses[0] @ change, each.weights)
        for each, change in zip(lessons, changes, strict=True)
    )
    (accent_change,) = boost([Quantity(Table.of(rows), lowest_accents, slopes)], error, how)
    return {"phrase_change": phrase_change, "accent_change": accent_change}, base.start


def paired_pauses(pair: Pair, layer: str) -> dict[int, float]:
    """The target's pause before each unit of the source but the first, where that can be told."""
    source, theirs = pair.source.labels, segments_of(pair.target.labels)
    ours, pauses = segments_of(source), pauses_before(theirs)
    partners = {round(ours[i].start, 3): j for i, j in pair.segments if j}
    starts = [round(unit.start, 3) for unit in units_of(source, layer)]
    return {n: pauses[partners[at]] for n, at in enumerate(starts) if n and at in partners}


def _durations(lessons: Sequence[Lesson], options: AdapterOptions) -> dict[str, Forest]:
    segments, stretches, weights, boundaries, changes = [], [], [], [], []
    for lesson in lessons:
        pair, utterance = lesson.pair, lesson.utterance or lesson.pair.source.labels
        rows, between = duration_rows(utterance, lesson.layer, lesson.focus)
        ours, theirs = (lengths_of(segments_of(each.labels)) for each in (pair.source, pair.target))
        for i, j in pair.segments:
            segments.append(rows[i])
            stretches.append(np.log(theirs[j] / ours[i]))
            weights.append(ours[i] + theirs[j])  # so that the sentence's length comes out right
        for index, pause in paired_pauses(pair, lesson.layer).items():
            boundaries.append(between[index - 1])
            changes.append(pause - float(between[index - 1]["pause_before"]))
    how = _DURATIONS if options.learner == "boosting" else int(options.leaf_size or _LEAF_SIZE)
    return {
        "segment_stretch": learn(
            Table.of(segments), stretches, how, weights=weights, slopes=["log_length"]
        ),
        "pause_change": learn(Table.of(boundaries), changes, how, slopes=["pause_before"]),
    }
