"""Focus as users ask for it: by words, on speech or on commands, and in place of another."""

from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any, TypeAlias

from ..extraction.fitting import fit_track
from ..extraction.measure import measure, path_of
from ..extraction.options import FitOptions, PitchOptions, require_range, split_options
from ..formats.commands import COMMAND_SUFFIXES
from ..formats.labels import LabelOptions, labels_beside, read_utterance
from ..formats.objects import as_commands, is_grid
from ..languages.derived_phrases import derive_accent_phrases
from ..languages.focus_units import find_units, focus_units, listed_words, units_under
from ..model.commands import Commands
from ..model.errors import FujisakiError, OptionError, naming
from ..model.fit import Fit
from ..model.recording import Recording
from ..model.units import Seconds
from ..model.utterance import Utterance
from .focus_rules import STRONGEST, focus_commands
from .rendition import Rendition

Words: TypeAlias = str | int | Sequence[str | int]

_FARTHEST_MOVE: Seconds = 10.0  # a long recording keeps the focus of its other sentences


@dataclass(frozen=True, slots=True, kw_only=True)
class FocusOptions:
    word: Words = ()
    strength: float = 1.0
    unfocus: Words = ()
    """The words that have a focus now. By default, those that the labels mark."""
    keep_focus: bool = False
    """Leave the focus that the labels mark."""
    micro_prosody: bool = True
    model: Any = None
    """An adapter that was trained on focus, or its file, in place of the usual controls."""

    def __post_init__(self) -> None:
        require_range("strength", self.strength, 0, STRONGEST)
        if not listed_words(self.word) and not listed_words(self.unfocus):
            raise OptionError("no word is named; give --word a word's text or its number from 1")


def unit_strengths(utterance: Utterance, options: FocusOptions) -> dict[int, float]:
    """What `focus_commands` takes. The old focus goes as the new one comes, and is gone at 1."""
    new = find_units(utterance, listed_words(options.word))
    old = find_units(utterance, listed_words(options.unfocus))
    if set(new) & set(old):
        raise FujisakiError("one word is named both to gain and to lose the focus; drop one")
    if not old and not options.keep_focus:
        starts = [focus_units(utterance)[index].start for index in new]
        near = [
            m for m in utterance.focus if any(abs(m.start - t) < _FARTHEST_MOVE for t in starts)
        ]
        old = units_under(utterance, near)
    return dict.fromkeys(old, -min(options.strength, 1.0)) | dict.fromkeys(new, options.strength)


def refocus(
    said: Fit | Commands,
    utterance: Utterance | None,
    options: FocusOptions,
    *,
    recording: Recording | None = None,
    span: tuple[Seconds, Seconds] | None = None,
) -> Rendition:
    """The one way from fitted speech, or from commands alone, to the same with a focus."""
    if utterance is None:
        raise FujisakiError("it has no labels to find the word in; give its TextGrid with --labels")
    fit, commands = (said, said.commands) if isinstance(said, Fit) else (None, said)
    utterance = derive_accent_phrases(commands, utterance)
    stress = focus_commands
    if options.model is not None:
        from ..learning.adapter.model import Adapter
        from ..learning.loading import as_model

        stress = as_model(options.model, Adapter)._refocused
    focused = stress(commands, utterance, unit_strengths(utterance, options))
    whole = recording or utterance
    span = span or (whole.start, whole.end)
    return Rendition(focused, span, fit, recording, options.micro_prosody)


def focus(source: Any, word: Words = (), *, labels: Any = None, **options: Any) -> Rendition:
    """Put a focus on a word. The result has `.commands`, `.track`, `.sound` and `.save`.

    Parameters
    ----------
    source
        What `extract` takes, or a `Fit`, or commands in any form.
    word
        A word's text or its number from 1, or a list of them. In Japanese, an accent phrase's.
    labels
        As for `extract`. A `Fit` brings its own, and so can a command TextGrid. For the path of
        speech, by default those beside it.
    strength
        0 changes nothing, 1 is a usual focus, and 1.7 a strong one.
    unfocus
        Words to take the focus from. By default, those that the labels' focus tier marks.
    keep_focus
        Leave the focus that the labels mark.
    model
        An adapter that was trained on focus, or its file, to use in place of the usual controls.
    micro_prosody
        Keep what the fit leaves unexplained. Without it, F0 is the model's alone.
    **options
        Those of `extract`.
    """
    groups = FocusOptions, PitchOptions, FitOptions, LabelOptions
    wanted, pitch, fitting, reading = split_options({**options, "word": word}, *groups)
    with naming(path_of(source)):
        if isinstance(source, Fit):
            utterance = source.utterance if labels is None else read_utterance(labels, reading)
            return refocus(source, utterance, wanted)
        if holds_commands(source):
            commands = as_commands(source, reading.encoding)
            labels = source if labels is None and is_grid(source) else labels
            utterance = None if labels is None else read_utterance(labels, reading)
            return refocus(commands, utterance, wanted)
        labels = labels_beside(source) if labels is None else labels
        track, utterance, recording = measure(source, labels, pitch, reading)
        fit = fit_track(track, fitting, utterance=utterance)
        return refocus(fit, utterance, wanted, recording=recording)


def holds_commands(source: Any) -> bool:
    if (path := path_of(source)) is not None:
        return Path(path).suffix.lower() in COMMAND_SUFFIXES
    return isinstance(source, Commands) or is_grid(source)
