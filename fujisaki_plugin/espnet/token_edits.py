"""Edits to a synthesiser's pitch, which has one value a token."""

from collections.abc import Collection, Mapping
from dataclasses import dataclass
from itertools import pairwise
from typing import Protocol

import numpy as np

from ..editing.focus_rules import STRONGEST, focus_commands
from ..extraction.fitting import fit_track
from ..extraction.frames import inside
from ..extraction.options import FitOptions, require_range
from ..model.commands import Commands
from ..model.errors import FujisakiError, OptionError, warn
from ..model.track import Track
from ..model.units import SEMITONES_PER_LN, Flags, Floats, Seconds, Semitones
from ..model.utterance import Utterance

# A model that was trained on Dio predicts 0 for some tokens. Such a value is a sign, not a pitch.
_PITCHES = np.log([40.0, 1500.0])
_TIME_STEP: Seconds = 0.02
_PLACES_IN_A_TOKEN = (np.arange(5) + 0.5) / 5


class Predicts(Protocol):
    def predict(self, labels: Utterance, /) -> Commands: ...


class Adapts(Protocol):
    @property
    def moves_focus(self) -> bool: ...

    def adapt(
        self,
        commands: Commands,
        utterance: Utterance,
        /,
        *,
        strength: float,
        focus: Collection[int] | None = None,
    ) -> Commands: ...


@dataclass(frozen=True, slots=True, kw_only=True)
class Edits:
    reshape: bool = False
    """Drop what the model's contour does not explain."""
    strength: float = 1.0
    """That of a focus which states none."""
    shift: Semitones = 0.0
    phrase_scale: float = 1.0
    accent_scale: float = 1.0
    predictor: Predicts | None = None
    adapter: Adapts | None = None
    adapter_strength: float = 1.0

    def __post_init__(self) -> None:
        if not isinstance(self.reshape, bool):
            raise OptionError(f"reshape is {self.reshape!r}; give true or false")
        require_range("shift", self.shift, -24, 24, " (semitones)")
        for name in ("strength", "adapter_strength"):
            require_range(name, getattr(self, name), -STRONGEST, STRONGEST)
        for name in ("phrase_scale", "accent_scale"):
            require_range(name, getattr(self, name), 0, 4)

    @property
    def restyles(self) -> bool:
        return bool(self.adapter and not self.adapter.moves_focus and self.adapter_strength)

    @property
    def need_commands(self) -> bool:
        scaled = (self.phrase_scale, self.accent_scale) != (1, 1)
        return self.reshape or scaled or self.restyles or self.predictor is not None


def edit_commands(
    commands: Commands, utterance: Utterance, edits: Edits, strengths: Mapping[int, float]
) -> Commands:
    """A style first, and then the focus, by a trained adapter if there is one for it."""
    if edits.adapter is not None and edits.restyles:
        commands = edits.adapter.adapt(commands, utterance, strength=edits.adapter_strength)
    if edits.adapter is None or not edits.adapter.moves_focus:
        return focus_commands(commands, utterance, strengths)
    # The words get the strength that they share at once. In turns, each would lower the others.
    for sign in (-1, 1):
        sizes = {index: sign * own for index, own in strengths.items() if sign * own > 0}
        for reached, size in pairwise([0.0, *sorted(set(sizes.values()))]):
            units = [index for index in sizes if sizes[index] >= size]
            step = sign * (size - reached) * edits.adapter_strength
            commands = edits.adapter.adapt(commands, utterance, strength=step, focus=units)
    return commands


def shifted(log_f0: Floats, shift: Semitones) -> Floats:
    return np.where(_is_pitch(log_f0), log_f0 + shift / SEMITONES_PER_LN, log_f0)


def edit_token_pitch(
    log_f0: Floats,
    edges: Floats,
    utterance: Utterance,
    edits: Edits,
    strengths: Mapping[int, float],
    options: FitOptions,
) -> Floats:
    """New ln F0 for tokens with these edges. `strengths` is as for `focus_commands`.

    Unless the contour is replaced, only the change of the commands is added, so that the
    synthesiser's own detail stays.
    """
    starts, lengths = edges[:-1], np.diff(edges)
    middles, pitched = starts + lengths / 2, _is_pitch(log_f0)
    voiced = pitched & (lengths > 0) & _is_voiced(middles, utterance)
    if edits.predictor is not None:
        commands = edits.predictor.predict(utterance)
    else:
        try:
            commands = _fit(middles[voiced], log_f0[voiced], utterance, options)
        except FujisakiError:
            warn("a sentence has too little voiced speech to fit, so only a shift applies to it")
            return shifted(log_f0, edits.shift)
    times = starts[:, None] + lengths[:, None] * _PLACES_IN_A_TOKEN
    edited = edit_commands(commands, utterance, edits, strengths)
    contour = np.full(len(log_f0), np.log(edited.base_hz))
    scales = edits.phrase_scale, edits.accent_scale
    for component, scale in zip(edited.components(times), scales, strict=True):
        means = component.mean(axis=1)
        level = np.average(means, weights=lengths * voiced) if voiced.any() else 0.0
        contour += level + scale * (means - level)
    result = log_f0 + contour - np.log(commands.contour(times)).mean(axis=1)
    if edits.predictor is not None:
        result = contour
    elif edits.reshape:  # no frame of a pause was fitted
        result = np.where(inside(middles, utterance.pauses), result, contour)
    return np.where(pitched, result + edits.shift / SEMITONES_PER_LN, log_f0)


def _fit(times: Floats, log_f0: Floats, utterance: Utterance, options: FitOptions) -> Commands:
    if not len(times):
        raise FujisakiError("no token is voiced")
    frames = np.arange(utterance.start, utterance.end, _TIME_STEP)
    hz = np.exp(np.interp(frames, times, log_f0)) * _is_voiced(frames, utterance)
    # No tracker made these frames, so none is weighed for a tracker's errors.
    return fit_track(Track(frames, hz), options, utterance=utterance, weights=np.sign(hz)).commands


def _is_voiced(times: Floats, utterance: Utterance) -> Flags:
    voiceless = [phone for phone in utterance.phones if phone.voiced is False]
    return ~inside(times, utterance.pauses) & ~inside(times, voiceless)


def _is_pitch(log_f0: Floats) -> Flags:
    return np.asarray((log_f0 > _PITCHES[0]) & (log_f0 < _PITCHES[1]))
