"""Parallel takes as an adapter learns from them."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np

from ...editing.micro_prosody import micro_prosody
from ...extraction.options import FitOptions
from ...languages.spans import index_near, middle, pauses_before, segments_of
from ...model.errors import FujisakiError, warn
from ...model.messages import option
from ...model.units import Floats
from ..examples import Example, common_labels, with_one_base
from ..features import focused_units, units_of
from .alignment import Pair, align
from .model import Voices
from .sites import Sites

# Chosen on the pairs of `benchmarks/adapter.py`.
_PEAK_QUANTILE, _OFF_PEAK_WEIGHT = 0.6, 0.15
_RESTRAINT = 0.5
_LEAST_TOLERANCE = 0.12  # two semitones


class TrainingPair:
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


def training_pairs(
    takes: Sequence[tuple[Example, Example]], fitting: FitOptions
) -> list[TrainingPair]:
    """Those that align. If any pair lacks labels, none are used."""
    layer = ""
    if takes and all(source.utterance and target.utterance for source, target in takes):
        kept, layer = common_labels([take for pair in takes for take in pair])
        usable = set(map(id, kept))
        takes = [pair for pair in takes if usable.issuperset(map(id, pair))]
    pairs, refusals = [], []
    for source, target in takes:
        try:
            pairs.append(align(source, target))
        except FujisakiError as error:
            refusals.append(f"{source.name} and {target.name}: {error.problem}")
    if len(refusals) > len(pairs):
        raise FujisakiError(
            f"{len(refusals)} of {len(takes)} pairs do not align, such as {refusals[0]}; "
            f"give takes of one sentence the same id, or list them in {option('pairs')}"
        )
    for refusal in refusals:
        warn(f"left out the pair {refusal}")
    marked = [pair for pair in pairs if layer and pair.target.labels.focus]
    moved = (TrainingPair(pair, layer, focusing=True) for pair in marked)
    # A style may be recorded with the same focus on both sides.
    corpus = [each for each in moved if each.focus and each.focus != old_focus(each)]
    if 2 * len(corpus) <= len(pairs):
        return [
            TrainingPair(pair, layer, focusing=False) for pair in _with_one_base(pairs, fitting)
        ]
    if len(corpus) < len(pairs):
        warn(f"left out {len(pairs) - len(corpus)} of the pairs, whose target marks no new focus")
    return corpus


def _with_one_base(pairs: Sequence[Pair], fitting: FitOptions) -> list[Pair]:
    """Not for a focus, which is put on fits that each have their own Fb."""
    sources = with_one_base([pair.source for pair in pairs], fitting)
    targets = with_one_base([pair.target for pair in pairs], fitting)
    both = zip(pairs, sources, targets, strict=True)
    return [replace(pair, source=source, target=target) for pair, source, target in both]


def old_focus(sample: TrainingPair) -> list[int]:
    labels = sample.pair.source.labels
    return focused_units(labels, units_of(labels, sample.layer))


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


def paired_pauses(pair: Pair, layer: str) -> dict[int, float]:
    """The target's pause before each unit of the source but the first, where that can be told."""
    source, theirs = pair.source.labels, segments_of(pair.target.labels)
    ours, pauses = segments_of(source), pauses_before(theirs)
    partners = {round(ours[i].start, 3): j for i, j in pair.segments if j}
    starts = [round(unit.start, 3) for unit in units_of(source, layer)]
    return {n: pauses[partners[at]] for n, at in enumerate(starts) if n and at in partners}
