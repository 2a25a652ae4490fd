"""Speech through an adapter: its commands, its contour, its timing and its sound."""

from dataclasses import dataclass, replace

import numpy as np

from ...editing.edits import Edits, apply_edits
from ...editing.focus import NOT_OF_FOCUS, Words
from ...editing.focus_rules import STRONGEST
from ...editing.micro_prosody import with_micro_prosody
from ...editing.overlap_add import revoice
from ...editing.rendition import Rendition
from ...extraction.fitting import fit_track
from ...extraction.options import FitOptions
from ...languages.focus_units import find_units, listed_words
from ...model.errors import OptionError
from ...model.messages import option, switch
from ...model.options import require_range
from ...model.speech import Speech
from ...model.track import HIGHEST_F0, LOWEST_F0, Track
from .model import Adapter


@dataclass(frozen=True, slots=True, kw_only=True)
class AdaptOptions:
    strength: float = 1.0
    word: Words = ()
    """What a model of focus is to stress. By default, what the labels mark."""
    keep_timing: bool = False
    linear: bool = False
    """The papers' baseline, in place of the trees."""

    def __post_init__(self) -> None:
        require_range("strength", self.strength, -STRONGEST, STRONGEST)
        if self.linear and listed_words(self.word):
            raise OptionError(
                f"linear conversion knows no words; drop {option('word')} or {switch('linear')}"
            )


def convert_speech(
    adapter: Adapter, speech: Speech, fitting: FitOptions, options: AdaptOptions
) -> Rendition:
    strength, words = options.strength, listed_words(options.word)
    if options.linear:
        return _linearly(adapter, speech, fitting, strength)
    if words and not adapter.moves_focus:
        raise OptionError(NOT_OF_FOCUS)
    fit = adapter.fit(speech.track, speech.utterance, fitting)
    named = find_units(fit.utterance, words) if words and fit.utterance else None
    labels, focus = adapter.checked(fit.utterance, named)
    edits = Edits(adapter=adapter, adapter_strength=strength)
    commands = apply_edits(fit.commands, labels, edits, dict.fromkeys(focus or (), 1), rebase=False)
    new, utterance = with_micro_prosody(fit, commands, min(abs(strength), 1)), speech.utterance
    timing = None if options.keep_timing else adapter.timing(labels, strength, focus)
    if timing is not None and utterance is not None:
        commands, new = timing.refitted(commands, new.times[new.voiced]), timing.track(new)
        utterance = timing.utterance(utterance)
    recording = speech.recording and revoice(speech.recording, speech.track, new, timing)
    return Rendition._of_speech(commands, Speech(new, recording=recording, utterance=utterance))


def _linearly(adapter: Adapter, speech: Speech, options: FitOptions, strength: float) -> Rendition:
    """ln F0 with the target's mean and deviation."""
    track = speech.track
    old = np.log(np.maximum(track.hz, LOWEST_F0))
    hz = np.clip(np.exp(old + strength * (adapter.voices.linear(old) - old)), LOWEST_F0, HIGHEST_F0)
    new = Track(track.times, hz * (track.hz > 0), voiced=track.voiced)
    commands = fit_track(new, replace(options, base_hz=None), contour_only=True).commands
    recording = speech.recording and revoice(speech.recording, track, new, None)
    return Rendition._of_speech(commands, Speech(new, recording=recording))
