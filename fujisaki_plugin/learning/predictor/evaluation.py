"""Training a predictor, and the table that says how good it is on sentences that it did not see."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...languages import get_language
from ...model.errors import FujisakiError
from ...model.units import Floats
from ..durations import lengths_of, segments_of
from ..examples import Example, Steps, common_labels, folds, require_enough, sentence_numbers
from ..features import PAUSE, lacking_features, pauses_before
from ..options import PredictorOptions
from ..scoring import frame_boosting, laid_out
from .model import Predictor, chances
from .phrasing import boundary_rows, labelled_starts
from .training import Lesson, frame_table, grow_predictor

_PAPERS_OWN = PredictorOptions(learner="cart", features="D")
_MEAN, _FRAMES = "The speaker's mean", "Frame-level boosting"
_OURS, _CART = "This model", "One CART, method D"
_HEADS = {
    "f0": "F0 MSE",
    "flag": "Phrase flag",
    "boundary": "Boundary",
    "segment": "Segments, ms",
    "pause": "Pauses, ms",
}


def lessons_of(examples: Sequence[Example], options: PredictorOptions) -> list[Lesson]:
    examples, layer = common_labels(examples)
    rises = options.learner == "boosting"
    lessons = [Lesson(each, each.labels, layer, rises=rises) for each in examples]
    if lessons and get_language(lessons[0].utterance.language).prosody == "tone":
        raise FujisakiError("a predictor has no tone commands; for this language train an adapter")
    return lessons


def trained_predictor(
    examples: Sequence[Example], options: PredictorOptions, steps: Steps = iter
) -> Predictor:
    """With its report. `steps` may show the progress through what it is given."""
    lessons = lessons_of(examples, options)
    sentences = sentence_numbers([[lesson.example] for lesson in lessons])
    require_enough(sentences, "labelled files")
    errors = Errors()
    parts = folds(sentences)
    for trained, tested in steps([*parts, (list(range(len(lessons))), [])]):
        taught = [lessons[index] for index in trained]
        model = grow_predictor(taught, options, stand_ins=not tested)
        if tested:
            errors.add_fold(model, options, taught, [lessons[index] for index in tested])
    heading = f"{len(lessons)} files of {max(sentences) + 1} sentences, tested on unseen sentences:"
    return replace(model, report="\n".join([heading, *errors.table(), *_notes(lessons, errors)]))


class Errors:
    """Of each method, for each measure: squared errors, or whether a choice was right."""

    def __init__(self) -> None:
        self.found: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))

    def add_fold(
        self,
        model: Predictor,
        options: PredictorOptions,
        taught: Sequence[Lesson],
        tested: Sequence[Lesson],
    ) -> None:
        self.add_baselines(taught, tested)
        if options != _PAPERS_OWN:
            plain = lessons_of([lesson.example for lesson in taught], _PAPERS_OWN)
            self.add_model(_CART, grow_predictor(plain, _PAPERS_OWN, stand_ins=False), tested)
        self.add_model(_OURS, model, tested)

    def add_baselines(self, taught: Sequence[Lesson], tested: Sequence[Lesson]) -> None:
        table, goal, _ = frame_table(taught)
        mean, booster = self.found[_MEAN], frame_boosting(table, goal) if table.usual else None
        usual = {name: np.mean(v) for name, v in _truths(taught).items() if len(v)}
        for name, truth in _truths(tested).items():
            if name in usual:
                choice = name in ("flag", "boundary")
                mean[name] += list(
                    truth == (usual[name] >= 0.5) if choice else (truth - usual[name]) ** 2
                )
        for lesson in tested:
            levels = booster(lesson.frames.table(table.usual)) if booster else goal.mean()
            self.found[_FRAMES]["f0"] += list((levels - lesson.goal) ** 2)

    def add_model(self, name: str, model: Predictor, tested: Sequence[Lesson]) -> None:
        for lesson in tested:
            utterance, truths = lesson.utterance, _truths([lesson])
            flag = model._chain(utterance)["phrase_flag"]
            lengths, pauses = model._lengths(utterance)
            guesses = {
                "f0": np.add(*model.predict(utterance).components(lesson.times)),
                "flag": chances(lesson.units.flagged(flag))[1:] >= 0.5,
                "segment": lengths,
                "pause": pauses[np.array(pauses_before(lesson.units.spans)[1:-1]) >= PAUSE],
            }
            if len(truths["boundary"]) and (starts := model._phrase_starts(utterance)):
                guesses["boundary"] = np.array(starts)[list(boundary_rows(utterance))]
            for measure, guess in guesses.items():
                truth = truths[measure]
                errors = guess == truth if guess.dtype == bool else (guess - truth) ** 2
                self.found[name][measure] += errors.tolist()

    def mean(self, method: str, measure: str) -> float | None:
        values = self.found[method][measure]
        return float(np.mean(values)) if values else None

    def table(self) -> list[str]:
        def cell(method: str, measure: str) -> str:
            if (mean := self.mean(method, measure)) is None:
                return "-"
            if measure in ("flag", "boundary"):
                return f"{mean:.1%}"
            return f"{mean:.4f}" if measure == "f0" else f"{1000 * mean**0.5:.0f}"

        rows = [[method, *(cell(method, name) for name in _HEADS)] for method in list(self.found)]
        rows.append(["The papers, on their own speech", "0.048", "83%", "93%", "-", "-"])
        return laid_out(["", *_HEADS.values()], rows)


def _truths(lessons: Sequence[Lesson]) -> dict[str, Floats]:
    def boundaries(lesson: Lesson) -> list[bool]:
        if lesson.layer != "accent_phrases":
            return []
        starts = labelled_starts(lesson.utterance)
        return [starts[index] for index in boundary_rows(lesson.utterance)]

    measures: dict[str, Callable[[Lesson], Sequence[float] | Floats]] = {
        "f0": lambda lesson: lesson.goal,
        "flag": lambda lesson: list(lesson.magnitudes[1:] > 0),
        "boundary": boundaries,
        "segment": lambda lesson: lengths_of(segments_of(lesson.utterance)),
        "pause": lambda lesson: [p for p in pauses_before(lesson.units.spans)[1:-1] if p >= PAUSE],
    }
    return {name: np.concatenate([of(each) for each in lessons]) for name, of in measures.items()}


def _notes(lessons: Sequence[Lesson], errors: Errors) -> Iterator[str]:
    yield "The phrase flag is measured against extracted commands, which nobody has checked."
    if errors.mean(_OURS, "boundary") is None:
        yield "Accent-phrase boundaries cannot be measured: that takes accent phrases and words."
    elif any(phrase.derived for phrase in lessons[0].utterance.accent_phrases):
        yield "The labels have no accent phrases, so the extracted commands set the boundaries."
    if lacking := lacking_features([row for lesson in lessons for row in lesson.units.rows]):
        yield f"Left out, since the corpus lacks them: {lacking}."
    if (errors.mean(_OURS, "f0") or 0) > 0.95 * (errors.mean(_MEAN, "f0") or 0):
        yield "It is no better than the mean: give it more speech, all in one style."
