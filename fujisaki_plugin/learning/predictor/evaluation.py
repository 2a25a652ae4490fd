"""How good a predictor is on sentences that it did not see."""

from collections import defaultdict
from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ...languages.spans import LEAST_SILENCE, lengths_of, pauses_before, segments_of
from ...model.units import Floats
from ..features import lacking_features
from ..scoring import THIS_MODEL, frame_boosting, laid_out
from .model import Predictor, chances
from .phrasing import boundary_rows, labelled_starts
from .training_data import TrainingUtterance, frame_table

_MEAN_BASELINE, _FRAME_BASELINE = "The speaker's mean", "Frame-level boosting"
CART = "One CART, method D"
_HEADS = {
    "f0": "F0 MSE",
    "flag": "Phrase flag",
    "boundary": "Boundary",
    "segment": "Segments, ms",
    "pause": "Pauses, ms",
}


class Errors:
    """Of each method, for each measure: squared errors, or whether a choice was right."""

    def __init__(self) -> None:
        self.found: dict[str, dict[str, list[float]]] = defaultdict(lambda: defaultdict(list))

    def add_baselines(
        self, training: Sequence[TrainingUtterance], tested: Sequence[TrainingUtterance]
    ) -> None:
        table, goal, _ = frame_table(training)
        mean, booster = (
            self.found[_MEAN_BASELINE],
            frame_boosting(table, goal) if table.usual else None,
        )
        usual = {name: np.mean(v) for name, v in _truths(training).items() if len(v)}
        for name, truth in _truths(tested).items():
            if name in usual:
                choice = name in ("flag", "boundary")
                mean[name] += list(
                    truth == (usual[name] >= 0.5) if choice else (truth - usual[name]) ** 2
                )
        for sample in tested:
            levels = booster(sample.frames.table(table.usual)) if booster else goal.mean()
            self.found[_FRAME_BASELINE]["f0"] += list((levels - sample.goal) ** 2)

    def add_model(self, name: str, model: Predictor, tested: Sequence[TrainingUtterance]) -> None:
        for sample in tested:
            utterance, truths = sample.utterance, _truths([sample])
            flag = model.chain(utterance)["phrase_flag"]
            lengths, pauses = model.lengths(utterance)
            guesses = {
                "f0": np.add(*model.predict(utterance).components(sample.times)),
                "flag": chances(sample.units.flagged(flag))[1:] >= 0.5,
                "segment": lengths,
                "pause": pauses[np.array(pauses_before(sample.units.spans)[1:-1]) >= LEAST_SILENCE],
            }
            if len(truths["boundary"]) and (starts := model.phrase_starts(utterance)):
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


def predictor_report(corpus: Sequence[TrainingUtterance], sentences: int, errors: Errors) -> str:
    heading = f"{len(corpus)} files of {sentences} sentences, tested on unseen sentences:"
    return "\n".join([heading, *errors.table(), *_notes(corpus, errors)])


def _truths(corpus: Sequence[TrainingUtterance]) -> dict[str, Floats]:
    def boundaries(sample: TrainingUtterance) -> list[bool]:
        if sample.layer != "accent_phrases":
            return []
        starts = labelled_starts(sample.utterance)
        return [starts[index] for index in boundary_rows(sample.utterance)]

    measures: dict[str, Callable[[TrainingUtterance], Sequence[float] | Floats]] = {
        "f0": lambda sample: sample.goal,
        "flag": lambda sample: list(sample.magnitudes[1:] > 0),
        "boundary": boundaries,
        "segment": lambda sample: lengths_of(segments_of(sample.utterance)),
        "pause": lambda sample: [
            p for p in pauses_before(sample.units.spans)[1:-1] if p >= LEAST_SILENCE
        ],
    }
    return {name: np.concatenate([of(each) for each in corpus]) for name, of in measures.items()}


def _notes(corpus: Sequence[TrainingUtterance], errors: Errors) -> Iterator[str]:
    yield "The phrase flag is measured against extracted commands, which nobody has checked."
    if errors.mean(THIS_MODEL, "boundary") is None:
        yield "Accent-phrase boundaries cannot be measured: that takes accent phrases and words."
    elif any(phrase.derived for phrase in corpus[0].utterance.accent_phrases):
        yield "The labels have no accent phrases, so the extracted commands set the boundaries."
    if lacking := lacking_features([row for sample in corpus for row in sample.units.rows]):
        yield f"Left out, since the corpus lacks them: {lacking}."
    if (errors.mean(THIS_MODEL, "f0") or 0) > 0.95 * (errors.mean(_MEAN_BASELINE, "f0") or 0):
        yield "It is no better than the mean: give it more speech, all in one style."
