"""Selection as Python calls it: in this process, with nothing written."""

import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import asdict, dataclass
from functools import partial
from pathlib import Path
from typing import Any, TypeAlias

from ..cleaning.options import SelectOptions
from ..cleaning.suspicion import Judgement
from ..corpus.inputs import find_inputs
from ..corpus.options import InputOptions
from ..corpus.source import Source
from ..extraction.fitting import fit_track
from ..extraction.measure import measure, path_of
from ..extraction.options import FitOptions, PitchOptions, split_options
from ..formats.labels import LabelOptions
from ..model.errors import FujisakiError, OptionError, naming
from ..model.recording import Recording
from ..model.track import Track
from ..model.utterance import Utterance
from ..selection.assessment import assess, replacement_f0, without_isolated_outliers
from ..selection.decision import Selector, repaired

_Measured: TypeAlias = tuple[Track, Utterance | None, Recording | None]


@dataclass(frozen=True, slots=True, eq=False)
class Selection:
    """What `select` found."""

    keep: list[str]
    drop: dict[str, str]
    """The cause, by id."""
    phones: list[dict[str, Any]]
    """A row a phone, as in `phones.csv` and ready for `pandas.DataFrame`."""
    frames: dict[str, Judgement]
    """By id, the arrays `model`, `difference`, `suspicion` and `cause`, if they were asked for."""
    repaired: dict[str, Track]
    """By id, if repair was asked for."""


def select(inputs: Any, *, labels: Any = None, frames: bool = False, **options: Any) -> Selection:
    """Find the utterances and the phones that should not be trained on.

    Parameters
    ----------
    inputs
        A path or a list of paths, which are searched as by `fujisaki select`. Or a dictionary
        from ids to any sources that `extract` takes.
    labels
        With paths, the folder of the labels, if they are not beside the inputs. With a dictionary,
        another from ids to labels.
    frames
        Keep each frame's judgement too.
    rule
        "suspicion", or "difference" for the paper's scores and its rule for sentences.
    share, threshold, phone_thresholds
        Exclude this share of the voiced phones, those over a score, or by label those over theirs.
    sentence_limit
        Drop an utterance with more than this share of suspect frames.
    repair
        Mend the F0 of the bad phones, and keep their utterances.
    **options
        Those of `extract`.
    """
    own, pitch, fitting, reading = split_options(
        options, SelectOptions, PitchOptions, FitOptions, LabelOptions
    )
    result, assessments, failures, spares = Selection([], {}, [], {}, {}), {}, {}, {}
    loaders = dict(_loaders(inputs, labels, pitch, reading))
    for name, load in loaders.items():
        try:
            track, utterance, recording = load()
            fit = without_isolated_outliers(fit_track(track, fitting, utterance=utterance), fitting)
        except OptionError:
            raise
        except FujisakiError as error:
            failures[name] = str(error)
            continue
        assessments[name], judgement = assess(fit, recording)
        if frames:
            result.frames[name] = judgement
        if own.repair:
            spares[name] = track, replacement_f0(fit, judgement, by_model=own.rule == "difference")

    selector = Selector(own)
    selector.survey(assessments.values())
    for name in loaders:
        if reason := failures.get(name) or selector.reason_to_drop(assessments[name]):
            result.drop[name] = reason
        else:
            result.keep.append(name)
    for name, assessment in assessments.items():
        verdicts = list(zip(assessment.phones, selector.excluded(assessment), strict=True))
        for number, (phone, out) in enumerate(verdicts, 1):
            result.phones.append({"id": name, "number": number, **asdict(phone), "excluded": out})
        if own.repair:
            result.repaired[name] = repaired(*spares[name], [p for p, out in verdicts if out])
    return result


def _loaders(
    inputs: Any, labels: Any, pitch: PitchOptions, reading: LabelOptions
) -> Iterator[tuple[str, Callable[[], _Measured]]]:
    def load_given(source: Any, own_labels: Any) -> _Measured:
        with naming(path_of(source)):
            return measure(source, own_labels, pitch, reading)

    def load_found(source: Source) -> _Measured:
        with naming(source.name):
            if source.problem:
                raise FujisakiError(source.problem)
            speech = source.load(pitch, reading)
        return speech.track, speech.utterance, speech.recording

    if isinstance(inputs, Mapping):
        labels = {} if labels is None else labels
        if not isinstance(labels, Mapping) or not set(labels) <= set(inputs):
            raise OptionError("labels must be a dictionary with the ids of the inputs")
        for name, source in inputs.items():
            yield name, partial(load_given, source, labels.get(name))
        return
    paths = inputs if isinstance(inputs, list | tuple | Iterator) else [inputs]
    paths = [path_of(each) for each in paths]
    if None in paths or not isinstance(labels, str | os.PathLike | None):
        raise OptionError('objects need ids; give dictionaries, as in select({"a": track})')
    finding = InputOptions(labels=None if labels is None else Path(labels))
    for source in find_inputs([Path(path) for path in paths if path], finding).sources:
        yield source.id, partial(load_found, source)
