"""`fp.focus`."""

from typing import Any

from ..editing.focus import FocusOptions, Words, refocus
from ..editing.rendition import Rendition
from ..extraction.measure import fit_speech, measure
from ..extraction.options import FitOptions, PitchOptions
from ..formats.labels import LabelOptions, labels_beside, read_utterance
from ..formats.objects import as_commands, holds_commands, is_grid
from ..learning.loading import optional_adapter
from ..model.errors import naming
from ..model.fit import Fit
from ..model.options import split_options
from ..model.units import path_of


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
    options["model"] = optional_adapter(options.get("model"))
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
        speech = measure(source, labels, pitch, reading)
        fit = fit_speech(speech, fitting)
        return refocus(fit, speech.utterance, wanted, recording=speech.recording)
