"""From one style, voice or focus to another, by learnt differences in the commands' sizes."""

import math
from collections.abc import Collection, Mapping, Sequence
from dataclasses import dataclass, replace
from typing import Any, ClassVar, NamedTuple

import numpy as np

from ...editing.focus_rules import STRONGEST
from ...editing.micro_prosody import Spoken, revoice, with_micro_prosody
from ...editing.rendition import commands_of
from ...extraction.fitting import fit_track
from ...extraction.measure import measure, path_of
from ...extraction.options import FitOptions, PitchOptions, require_range, split_options
from ...formats.labels import LabelOptions, labels_beside, read_utterance
from ...languages.focus_units import find_units, listed_words
from ...model.commands import Commands
from ...model.errors import FujisakiError, OptionError, naming
from ...model.fit import Fit
from ...model.recording import Recording
from ...model.track import HIGHEST_F0, LOWEST_F0, Track
from ...model.units import Floats, Hertz
from ...model.utterance import Utterance
from ..durations import Timing, lengths_of, segment_rows, segments_of
from ..features import best_layer, focused_units, pauses_before, units_of
from ..frames import spoken_frames
from ..model_file import Model, shared_members
from ..options import LINEAR_KNOWS_NO_WORDS
from ..trees import Row, damaged, number
from .sites import Sites, commanded_frames, described_units

_SAME_BASE = 0.03
_FEWEST_FRAMES = 10
_LARGEST_STRETCH = math.log(2.5)
_LONGEST_PAUSE = 3.0
_NOT_OF_FOCUS = "this adapter was not trained on focus; train one on targets with a focus tier"


class Voices(NamedTuple):
    """What training measured of ln F0 on the two sides."""

    source_mean: float
    source_deviation: float
    target_mean: float
    target_deviation: float
    source_median: float
    """The median of the files' medians."""
    tolerance: float
    """How far from it a file's median may lie for the file to count as the same speaker's."""

    def linear(self, log_f0: Floats) -> Floats:
        """The papers' baseline."""
        scale = self.target_deviation / self.source_deviation
        return (log_f0 - self.source_mean) * scale + self.target_mean


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Adapter(Model):
    """Changes commands as its training pairs differ. Get one from `load_model`."""

    moves_focus: bool = False
    """Whether it was trained on focus, and so must be told where the focus goes."""
    _voices: Voices
    _base_shift: float = 0.0
    """Added to ln Fb."""
    _gain: float = 1.0
    """Widens the adapted contour, since the likeliest one is flatter than any real one."""

    kind: ClassVar[str] = "adapter"

    def adapt(
        self,
        commands: Any,
        utterance: Any = None,
        *,
        strength: float = 1.0,
        word: str | int | Sequence[str | int] | None = None,
        focus: Collection[int] | None = None,
    ) -> Commands:
        """Commands for the same speech on the same times. Some may be added and removed.

        Commands and their labels may have any form, and a `Fit` brings both. `strength` scales
        every difference. `word` is the text, or the number from 1, of what a model of focus is to
        stress, and `focus` the same as indices from 0; by default what the labels mark.
        """
        require_range("strength", strength, -STRONGEST, STRONGEST)
        if utterance is None and isinstance(commands, Fit):
            utterance = commands.utterance
        commands = commands_of(commands)
        utterance = None if utterance is None else read_utterance(utterance)
        if word is not None:
            focus = find_units(utterance, listed_words(word)) if utterance else ()
        self._checked(utterance, focus)
        return self._resized(
            self._rebased(commands, utterance) if strength else commands, utterance, strength, focus
        )

    def _rebased(self, commands: Commands, utterance: Utterance | None) -> Commands:
        """The same contour above the Fb that the trees expect, since sizes depend on Fb."""
        times = spoken_frames(utterance)[0] if utterance else commanded_frames(commands)
        if self.moves_focus or len(times) < _FEWEST_FRAMES:
            return commands
        track = Track(times, np.clip(commands.contour(times), LOWEST_F0, HIGHEST_F0))
        if (
            abs(math.log((self._base_for(track) or commands.base_hz) / commands.base_hz))
            < _SAME_BASE
        ):
            return commands
        return self._fit(track, utterance, FitOptions()).commands

    def _resized(
        self,
        commands: Commands,
        utterance: Utterance | None,
        strength: float,
        focus: Collection[int] | None,
    ) -> Commands:
        utterance, focus = self._checked(utterance, focus)
        if not strength:
            return commands
        sites = Sites(commands, utterance, self._layer, focus)
        magnitudes = sites.new_magnitudes(self._forests["phrase_change"])
        change = self._forests["accent_change"](sites.accent_rows(magnitudes)) * sites.open_accents
        amplitudes = sites.signs * np.maximum(np.abs(sites.amplitudes) + change, 0)
        adapted = sites.resized(
            sites.magnitudes + strength * (self._gain * magnitudes - sites.magnitudes),
            sites.amplitudes + strength * (self._gain * amplitudes - sites.amplitudes),
        )
        if not (shift := strength * self._base_shift):
            return adapted
        return replace(adapted, base_hz=round(commands.base_hz * math.exp(shift), 4))

    def convert(
        self,
        source: Any,
        *,
        labels: Any = None,
        strength: float = 1.0,
        word: str | int | Sequence[str | int] | None = None,
        keep_timing: bool = False,
        linear: bool = False,
        **options: Any,
    ) -> Spoken:
        """Adapt a recording or an F0 track, keeping its micro-prosody.

        `source`, `labels` and the other options are those of `extract`. `word` is the text, or the
        number from 1, of what a model of focus is to stress. With `keep_timing`, durations stay.
        `linear` gives the baseline. If the model needs labels, those beside a path are the default.
        """
        pitch, fitting, reading = split_options(options, PitchOptions, FitOptions, LabelOptions)
        if labels is None and self._layer and not linear:
            labels = labels_beside(source)
        with naming(path_of(source)):
            track, utterance, recording = measure(source, labels, pitch, reading)
            words = [] if word is None else listed_words(word)
            said = track, utterance, recording
            return convert_speech(self, *said, fitting, strength, words, keep_timing, linear)

    def _refocused(
        self, commands: Commands, utterance: Utterance, strengths: Mapping[int, float]
    ) -> Commands:
        """In place of `focus_commands`. It learnt to move a focus, not to take one away alone."""
        new = {index: strength for index, strength in strengths.items() if strength >= 0}
        if not new:
            raise OptionError("a model only puts a focus; name a --word, or drop --model")
        units = units_of(utterance, self._layer) if self.moves_focus else ()
        old = tuple(unit for index, unit in enumerate(units) if strengths.get(index, 0) < 0)
        marked = replace(utterance, focus=old)
        return self.adapt(commands, marked, strength=max(new.values()), focus=list(new))

    def _fit(self, track: Track, utterance: Utterance | None, options: FitOptions) -> Fit:
        """As the training pairs were fitted, unless the options say otherwise."""
        if utterance is not None:
            self._check_language(utterance)
        known = {name: getattr(self._constants, name) for name in ("alpha", "beta", "gamma")}
        known["base_hz"] = self._base_for(track)
        given = {name: getattr(options, name) or value for name, value in known.items()}
        return fit_track(
            track, replace(options, **given), utterance=utterance if self._layer else None
        )

    def _base_for(self, track: Track) -> Hertz | None:
        """The training speaker's Fb, moved to the level of any other voice."""
        if self.moves_focus or not track.voiced.any():
            return None
        apart = math.log(np.median(track.hz[track.voiced])) - self._voices.source_median
        moved = 0.0 if abs(apart) <= self._voices.tolerance else apart
        return float(np.clip(self._constants.base_hz * math.exp(moved), 20, 1000))

    def _checked(
        self, utterance: Utterance | None, focus: Collection[int] | None
    ) -> tuple[Utterance | None, Collection[int] | None]:
        if focus is not None and not self.moves_focus:
            raise OptionError(_NOT_OF_FOCUS)
        if not self._layer:
            return None, None
        if utterance is None:
            raise FujisakiError(
                "this adapter was trained with labels, and there are none; add a TextGrid or "
                ".lab, or train one with --no-labels"
            )
        self._check_language(utterance)
        units = units_of(utterance, self._layer)
        if not self.moves_focus:
            return utterance, None
        if best_layer(utterance) != self._layer:
            raise FujisakiError(
                f"the model counts {self._layer.replace('_', ' ')}, and in these labels a focus "
                "goes on other units; train it on labels like these"
            )
        if focus is None:  # the marks then say where it is to be, not where it is
            focus, utterance = focused_units(utterance, units), replace(utterance, focus=())
        if not focus:
            raise FujisakiError("this adapter moves a focus; say where to with --word")
        if outside := [index for index in focus if not 0 <= index < len(units)]:
            raise FujisakiError(
                f"there is no word {outside[0] + 1} among {len(units)}; choose another"
            )
        return utterance, focus

    def _timing(
        self, utterance: Utterance | None, strength: float, focus: Collection[int] | None = None
    ) -> Timing | None:
        """The new durations and pauses. None where they stay as they are."""
        utterance, focus = self._checked(utterance, focus)
        if utterance is None or not strength or "segment_stretch" not in self._forests:
            return None
        units = units_of(utterance, self._layer)
        segments, boundaries = duration_rows(utterance, self._layer, focus)
        stretch = strength * self._forests["segment_stretch"](segments)
        lengths = lengths_of(segments_of(utterance))
        lengths *= np.exp(np.clip(stretch, -_LARGEST_STRETCH, _LARGEST_STRETCH))
        pauses = np.array(pauses_before(units)[1:-1])
        if "pause_change" in self._forests:
            change = strength * self._forests["pause_change"](boundaries)
            pauses = np.maximum(pauses + np.minimum(change, _LONGEST_PAUSE), 0)
        return Timing.of(utterance, lengths, units, pauses)

    def _own(self) -> dict[str, Any]:
        return {
            "moves_focus": self.moves_focus,
            "base_shift": self._base_shift,
            "gain": self._gain,
            "voices": self._voices._asdict(),
        }

    @classmethod
    def _from_document(cls, document: Mapping[str, Any]) -> "Adapter":
        members = shared_members(document, ("phrase_change", "accent_change"))
        moves_focus, voices = document.get("moves_focus"), document.get("voices")
        if not isinstance(moves_focus, bool) or not isinstance(voices, dict):
            raise damaged('it lacks "moves_focus" or "voices"')
        if moves_focus and not members["_layer"]:
            raise damaged('it moves a focus, but has no "units"')
        levels = [
            number(voices.get(name), f'"{name}"', 1e-4 if "deviation" in name else 0, 9)
            for name in Voices._fields
        ]
        return cls(
            **members,
            moves_focus=moves_focus,
            _voices=Voices(*levels),
            _base_shift=number(document.get("base_shift"), '"base_shift"', -4, 4),
            _gain=number(document.get("gain"), '"gain"', 0.1, 10),
        )


def convert_speech(
    adapter: Adapter,
    track: Track,
    utterance: Utterance | None,
    recording: Recording | None,
    options: FitOptions,
    strength: float,
    words: Sequence[str | int] | None,
    keep_timing: bool,
    linear: bool,
) -> Spoken:
    """The one way from measured speech to adapted speech, for Python, the shell and Praat."""
    require_range("strength", strength, -STRONGEST, STRONGEST)
    if linear and words:
        raise OptionError(LINEAR_KNOWS_NO_WORDS)
    if linear:
        return _linearly(adapter, track, recording, options, strength)
    if words and not adapter.moves_focus:
        raise OptionError(_NOT_OF_FOCUS)
    fit = adapter._fit(track, utterance, options)
    focus = find_units(fit.utterance, words) if words and fit.utterance else None
    commands = adapter._resized(fit.commands, fit.utterance, strength, focus)
    new = with_micro_prosody(fit, commands, cleaning=min(abs(strength), 1))
    timing = None if keep_timing else adapter._timing(fit.utterance, strength, focus)
    if timing is not None and utterance is not None:
        commands, new = timing.refitted(commands, new.times[new.voiced]), timing.track(new)
        utterance = timing.utterance(utterance)
    if recording is not None:
        recording = revoice(recording, track, new, timing)
    return Spoken(commands, new, recording, utterance)


def _linearly(
    adapter: Adapter,
    track: Track,
    recording: Recording | None,
    options: FitOptions,
    strength: float,
) -> Spoken:
    """The baseline in place of the trees: ln F0 with the target's mean and deviation."""
    old = np.log(np.maximum(track.hz, LOWEST_F0))
    hz = np.clip(
        np.exp(old + strength * (adapter._voices.linear(old) - old)), LOWEST_F0, HIGHEST_F0
    )
    new = Track(track.times, hz * (track.hz > 0), voiced=track.voiced)
    commands = fit_track(new, replace(options, base_hz=None)).commands
    return Spoken(commands, new, recording and revoice(recording, track, new, None), None)


def duration_rows(
    utterance: Utterance, layer: str, focus: Collection[int] | None
) -> tuple[list[Row], list[Row]]:
    """The rows of the segments, and of the boundaries between units."""
    rows = described_units(utterance, layer, focus)
    segments = segment_rows(utterance, units_of(utterance, layer), rows)
    lengths = np.log(lengths_of(segments_of(utterance))).tolist()
    return [row | {"log_length": n} for row, n in zip(segments, lengths, strict=True)], rows[1:]
