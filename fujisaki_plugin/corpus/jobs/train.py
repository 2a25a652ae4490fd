"""The work of `fujisaki train`: from folders of speech to a model."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from ...extraction.fitting import compile_kernels
from ...extraction.options import FitOptions, PitchOptions, split_options
from ...formats.id_lists import read_pairs
from ...formats.labels import LabelOptions, read_utterance
from ...learning.adapter.alignment import spectra_of
from ...learning.adapter.model import Adapter
from ...learning.examples import Example, Fold, with_one_base
from ...learning.model_file import language_code
from ...learning.options import AdapterOptions, PredictorOptions
from ...learning.predictor.model import Predictor
from ...model.errors import FujisakiError, OptionError, naming, quoted, warn
from ...model.units import PathLike, Seconds
from ...model.utterance import Utterance
from ...speaking.japanese import Reading, spare_torch, with_text
from ..analysis import Analysis
from ..attempts import attempt, attempt_each
from ..inputs import find_inputs
from ..options import InputOptions, RunOptions
from ..progress import Progress, counted
from ..source import Source
from ..texts import can_read_text, find_texts

_LONGEST: Seconds = 120.0


class _Text(NamedTuple):
    name: str


@dataclass
class Training:
    """One run, which counts the inputs that it had to leave out."""

    analysis: Analysis
    finding: InputOptions
    run: RunOptions
    in_process: bool = False
    """Start no workers, as a library should not unasked."""
    failures: int = 0

    def sides(
        self, source: PathLike, target: PathLike, target_labels: PathLike | None
    ) -> tuple[list[Source], list[Source]]:
        """The source's labels are the target's too only where both are one folder."""
        labels = self.finding.labels if Path(source) == Path(target) else None
        finding = replace(self.finding, labels=Path(target_labels) if target_labels else labels)
        return self.sources(source), replace(self, finding=finding).sources(target)

    def sources(self, place: PathLike) -> list[Source]:
        sources = find_inputs([place], self.finding).sources
        if len(sources) == 1 and sources[0].problem:
            raise FujisakiError(sources[0].problem, sources[0].path)
        return sources

    def predictor(
        self, sources: list[Source], options: PredictorOptions, text: PathLike | None, no_text: bool
    ) -> Predictor:
        if not any(source.labels for source in sources):
            raise FujisakiError(
                "no recording has labels; put a TextGrid or .lab beside each, or give --labels"
            )
        # First, while this process is small: the parser takes most of the memory.
        readings = self._readings(sources, text, no_text)
        examples = self._examples(sources, labelled=True)
        examples = [_with_reading(each, readings.get(each.name)) for each in examples]
        from ...learning.predictor.evaluation import trained_predictor

        return trained_predictor(with_one_base(examples, self.analysis.fit), options, self._steps)

    def adapter(
        self,
        sources: list[Source],
        targets: list[Source],
        options: AdapterOptions,
        pairs: PathLike | None,
    ) -> Adapter:
        listed = _listed(sources, targets, pairs, self.analysis.labels.encoding)
        with_labels = sum(bool(source.labels and target.labels) for source, target in listed)
        labelled = 2 * with_labels > len(listed)
        if not labelled and any(each.labels for pair in listed for each in pair):
            warn(f"only {with_labels} of {len(listed)} pairs have labels, so none are used")
        sides = []
        for side in (0, 1):
            wanted = list({pair[side].id: pair[side] for pair in listed}.values())
            examples = self._examples(wanted, labelled=labelled)
            sides.append({example.name: example for example in examples})
        takes = [
            (sides[0][a.id], sides[1][b.id])
            for a, b in listed
            if a.id in sides[0] and b.id in sides[1]
        ]
        from ...learning.adapter.evaluation import trained_adapter

        return trained_adapter(takes, options, self.analysis.fit, self._steps)

    def _examples(self, sources: list[Source], *, labelled: bool) -> list[Example]:
        work = partial(_example, self.analysis, labelled)
        done = dict(
            attempt_each(
                "fit", work, sources, self.run, compile_kernels, in_process=self.in_process
            )
        )
        examples = [each for index in sorted(done) if (each := done[index].value)]
        self.failures += len(sources) - len(examples)
        return examples

    def _readings(
        self, sources: list[Source], text: PathLike | None, no_text: bool
    ) -> dict[str, Utterance]:
        labels = self.analysis.labels
        read = (
            attempt(lambda s: read_utterance(s.labels, labels), s).value
            for s in sources
            if s.labels
        )
        first = next(filter(None, read), None)
        if first is None or language_code(first) != "ja":
            if text is not None:
                raise OptionError("text is read for Japanese alone; drop --text", text)
            return {}
        texts = find_texts(sources, text, no_text, labels.encoding)
        if not texts or not can_read_text(asked_for=text is not None):
            return {}
        distinct = [_Text(each) for each in dict.fromkeys(texts.values())]
        work, alone = partial(_reading, not self.in_process), replace(self.run, jobs=1)
        done = attempt_each("text", work, distinct, alone, lambda: None, in_process=self.in_process)
        found = {distinct[index].name: each.value for index, each in done}
        return {name: reading for name, text in texts.items() if (reading := found[text])}

    def _steps(self, folds: list[Fold]) -> Iterator[Fold]:
        with Progress("train", len(folds), quiet=self.run.quiet) as progress:
            for fold in folds:
                yield fold
                progress.advance()
                progress.refresh()


def _reading(own_process: bool, text: _Text) -> Utterance:
    if own_process:
        spare_torch()
    return Reading.of(text.name).utterance()


def _with_reading(example: Example, reading: Utterance | None) -> Example:
    if reading is None or example.utterance is None:
        return example
    try:
        return replace(example, utterance=with_text(example.utterance, reading))
    except FujisakiError as error:
        warn(error.problem, example.name)
        return example


def _example(analysis: Analysis, labelled: bool, source: Source) -> Example:
    if source.problem:
        raise FujisakiError(source.problem)
    if labelled and source.labels is None:
        raise FujisakiError("it has no labels, so it is left out; add a TextGrid or a .lab")
    speech, fit = analysis.run(source if labelled else replace(source, labels=None))
    if speech.span[1] - speech.span[0] > _LONGEST:
        raise FujisakiError(f"it is over {_LONGEST:g} s long; cut it into sentences to train on")
    spectra = spectra_of(speech.recording) if speech.recording and not labelled else None
    return Example(source.id, source.speaker, fit, speech.utterance, spectra)


def _listed(
    sources: Sequence[Source],
    targets: Sequence[Source],
    pairs: PathLike | None,
    encoding: str | None,
) -> list[tuple[Source, Source]]:
    ours, theirs = ({each.id: each for each in reversed(side)} for side in (sources, targets))
    if pairs is None:
        names = [(name, name) for name in sorted(ours) if name in theirs]
        alone = len(ours) + len(theirs) - 2 * len(names)
        if not names:
            raise FujisakiError(
                f"no id is on both sides (the source has {quoted(sources[0].id)}, the target "
                f"{quoted(targets[0].id)}); name parallel takes alike, or list them in --pairs"
            )
        if alone:
            warn(f"left out {counted(alone, 'file')} with no take of the same id on the other side")
    else:
        rows = list(dict.fromkeys(read_pairs(pairs, encoding)))
        rows = [(_id(a, ours), _id(b, theirs)) for a, b in rows]
        rows = rows[1:] if rows and rows[0][0] not in ours and rows[0][1] not in theirs else rows
        names = [(a, b) for a, b in rows if a in ours and b in theirs]
        unknown = [a if a not in ours else b for a, b in rows if a not in ours or b not in theirs]
        if not names:
            raise FujisakiError(
                f"it lists no pair of inputs; give ids such as {quoted(sources[0].id)}", pairs
            )
        if unknown:
            warn(
                f"left out {counted(len(unknown), 'pair')}: there is no {quoted(unknown[0])}",
                pairs,
            )
    listed = [(ours[a], theirs[b]) for a, b in names]
    if all(
        a.path.resolve() == b.path.resolve() and a.segment == b.segment and a.pipe == b.pipe
        for a, b in listed
    ):
        raise OptionError("each file is paired with itself; give another TARGET, or --pairs")
    return listed


def _id(written: str, known: dict[str, Source]) -> str:
    """A list may give file names."""
    stem = written.rpartition(".")[0]
    return stem if written not in known and stem in known else written


def _from_python(options: dict[str, Any], kind: type) -> tuple[Training, Any]:
    if options.get("labels") is not None:
        options["labels"] = Path(options["labels"])
    own, finding, pitch, fit, labels = split_options(
        options, kind, InputOptions, PitchOptions, FitOptions, LabelOptions
    )
    analysis = Analysis(pitch=pitch, fit=fit, labels=labels)
    return Training(analysis, finding, RunOptions(quiet=True), in_process=True), own


def train_predictor(
    corpus: PathLike, *, text: PathLike | None = None, no_text: bool = False, **options: Any
) -> Predictor:
    """Learn to predict commands from a folder of speech and labels in one style.

    The options are the flags of `fujisaki train predictor`, such as `learner` and `features`.
    The result has `.predict`, `.save`, `.rules` and the cross-validated table as `.report`.
    """
    training, own = _from_python(options, PredictorOptions)
    with naming(corpus):
        return training.predictor(training.sources(corpus), own, text, no_text)


def train_adapter(
    source: PathLike,
    target: PathLike,
    *,
    pairs: PathLike | None = None,
    target_labels: PathLike | None = None,
    **options: Any,
) -> Adapter:
    """Learn how the takes in the folder `target` differ from those in `source`.

    The options are the flags of `fujisaki train adapter`. The result has `.convert`, `.adapt`,
    `.save`, `.rules` and the cross-validated table as `.report`.
    """
    training, own = _from_python(options, AdapterOptions)
    sources, targets = training.sides(source, target, target_labels)
    return training.adapter(sources, targets, own, pairs)
