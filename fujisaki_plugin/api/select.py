"""Selection as Python calls it: in this process, with nothing written."""

import os
from collections.abc import Callable, Iterator, Mapping
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Any

from ..cleaning.suspicion import FrameScores
from ..corpus.inputs import find_inputs
from ..corpus.options import InputOptions
from ..corpus.source import Source
from ..extraction.measure import measure
from ..extraction.options import FitOptions, PitchOptions
from ..formats.labels import LabelOptions
from ..model.errors import FujisakiError, OptionError, naming
from ..model.options import split_options
from ..model.speech import Speech
from ..model.track import Track
from ..model.units import path_of
from ..selection.assessment import (
    Assessment,
    examine,
)
from ..selection.decision import Selector, repaired
from ..selection.options import SelectOptions


@dataclass(frozen=True, slots=True, eq=False)
class Selection:
    """What `select` found."""

    keep: list[str]
    drop: dict[str, str]
    """The cause, by id."""
    phones: list[dict[str, Any]]
    """A row a phone, as in `phones.csv` and ready for `pandas.DataFrame`."""
    frames: dict[str, FrameScores]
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
        Keep each frame's scores too.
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
    result, assessments, spares = Selection([], {}, [], {}, {}), {}, {}
    for name, load in dict(_loaders(inputs, labels, pitch, reading)).items():
        try:
            speech = load()
            assessments[name], scores, replacement = examine(speech, fitting, own)
        except OptionError:
            raise
        except FujisakiError as error:
            assessments[name] = Assessment([], 0.0, "", str(error))
            continue
        if frames:
            result.frames[name] = scores
        if replacement is not None:
            spares[name] = speech.track, replacement
    selector = Selector(own, assessments.values())
    for name, assessment in assessments.items():
        verdict = selector.decide(assessment)
        if verdict.reason:
            result.drop[name] = verdict.reason
        else:
            result.keep.append(name)
        result.phones.extend({"id": name, **row} for row in verdict.phone_rows())
        if name in spares:
            result.repaired[name] = repaired(*spares[name], verdict.bad)
    return result


def _loaders(
    inputs: Any, labels: Any, pitch: PitchOptions, reading: LabelOptions
) -> Iterator[tuple[str, Callable[[], Speech]]]:
    def load_given(source: Any, own_labels: Any) -> Speech:
        with naming(path_of(source)):
            return measure(source, own_labels, pitch, reading)

    def load_found(source: Source) -> Speech:
        with naming(source.name):
            if source.problem:
                raise FujisakiError(source.problem)
            return source.load(pitch, reading)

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
