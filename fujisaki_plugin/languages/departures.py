"""Japanese accent phrases in which the speaker departs from the accent that the labels give.

A fit under the labels follows them even where the speaker does not, so its commands alone cannot
show this. Each phrase's own F0 is compared with the contour of every accent type it could have.
"""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from ..model.commands import AccentCommand, Commands
from ..model.fit import Fit
from ..model.units import SEMITONES_PER_LN, Floats, Seconds, Semitones
from ..model.utterance import Span, Utterance
from .loading import get_language
from .membership import is_boundary_rise, unit_around
from .pitch_accent import high_morae
from .spans import within

# How long after its anchors an accent command usually begins and ends: if it is flat, of type 1,
# or of a later type. Then the leeway around that.
_USUAL_DELAYS = ((-0.08, -0.05), (-0.03, 0.08), (-0.08, 0.04))
_LEEWAY: Sequence[Seconds] = (-0.05, 0.0, 0.05)
_FEWEST_FRAMES = 8
_LONGEST_PHRASE = 30
_SMALLEST_ACCENT: Semitones = 1.0
# An error that micro-prosody alone would leave, so that two close fits never differ clearly.
_USUAL_ERROR: Semitones = 0.5
_CLEARLY_BETTER = 2.0
_OUTLYING_ERROR: Semitones = 2.0
# The fitted phrase component may be off in level, and at this cost (in s²) in slope.
_SLOPE_COST = 0.1


@dataclass(frozen=True, slots=True)
class AccentDeparture:
    number: int
    """Of the accent phrase, from 1."""
    start: Seconds
    end: Seconds
    text: str
    labelled_type: int
    heard_type: int | None
    """None where F0 shows no accent."""
    cause: Literal["no_accent", "other_type"]


def accent_departures(fit: Fit) -> list[AccentDeparture]:
    """Empty unless the fit has labels of a pitch-accent language, with morae and accent types."""
    utterance = fit.utterance
    if utterance is None or get_language(utterance.language).prosody != "pitch_accent":
        return []
    owned = _commands_by_phrase(fit.commands, utterance)
    times = fit.track.times
    usable = fit.track.voiced & (fit.weights > 0)
    model = fit.commands.contour(times)
    residual = SEMITONES_PER_LN * np.log(np.where(usable, fit.track.hz, model) / model)
    departures = []
    for index, phrase in enumerate(utterance.accent_phrases):
        morae = within(utterance.syllables, phrase)
        first, last = np.searchsorted(times, (phrase.start, phrase.end))
        frames = first + np.flatnonzero(usable[first:last])
        judged = 2 <= len(morae) <= _LONGEST_PHRASE and len(frames) >= _FEWEST_FRAMES
        if phrase.accent_type is None or phrase.accent_type > len(morae) or not judged:
            continue
        own = replace(fit.commands, phrases=(), accents=owned[index])
        accent = residual[frames] + SEMITONES_PER_LN * own.components(times[frames]).accent
        errors, heights = _try_types(times[frames], accent, fit.weights[frames], morae, own)
        # A nucleus on the last mora shows only after the phrase, so that type looks flat.
        labelled, best = phrase.accent_type % len(morae), int(np.argmin(errors))
        where = (index + 1, phrase.start, phrase.end, phrase.text, phrase.accent_type)
        if errors[labelled] > _CLEARLY_BETTER * errors[best]:
            departures.append(AccentDeparture(*where, best, "other_type"))
        elif heights[labelled] < _SMALLEST_ACCENT and _height(owned[index]) < _SMALLEST_ACCENT:
            departures.append(AccentDeparture(*where, None, "no_accent"))
    return departures


def _commands_by_phrase(commands: Commands, utterance: Utterance) -> list[list[AccentCommand]]:
    owned: list[list[AccentCommand]] = [[] for _ in utterance.accent_phrases]
    for command in commands.accents:
        index = unit_around(utterance.accent_phrases, command)
        if index is not None and not is_boundary_rise(command, utterance):
            owned[index].append(command)
    return owned


def _height(commands: Sequence[AccentCommand]) -> Semitones:
    return SEMITONES_PER_LN * max((command.amplitude for command in commands), default=0.0)


def _try_types(
    times: Floats, accent: Floats, weights: Floats, morae: Sequence[Span], constants: Commands
) -> tuple[Floats, Floats]:
    """For each accent type from 0, the least error that it leaves and the height that it needs."""
    highs = [high_morae(accent_type, len(morae)) for accent_type in range(len(morae))]
    anchors = np.array([(morae[high[0]].start, morae[high[-1]].end) for high in highs])
    usual = anchors + [_USUAL_DELAYS[min(accent_type, 2)] for accent_type in range(len(highs))]
    onsets, offsets = np.add.outer(usual.T, _LEEWAY)
    rises, falls = (_steps(times, edges, constants) for edges in (onsets, offsets))
    pulses = np.maximum(rises[:, :, None] - falls[:, None], 0).reshape(len(highs), -1, len(times))
    weights = weights / weights.sum()
    misses, _ = _regress(times, accent, weights, pulses)
    # Frames that even the best type misses by far are the tracker's errors.
    closest = misses.reshape(-1, len(times))[np.argmin(misses**2 @ weights)]
    weights = weights / (1 + (closest / _OUTLYING_ERROR) ** 4)
    misses, heights = _regress(times, accent, weights / weights.sum(), pulses)
    errors = misses**2 @ (weights / weights.sum()) + _USUAL_ERROR**2
    return errors.min(axis=1), heights[np.arange(len(highs)), errors.argmin(axis=1)]


def _steps(times: Floats, edges: Floats, constants: Commands) -> Floats:
    """The response to a unit step at each of `edges`, along a new last axis."""
    elapsed = times - edges[..., None]
    step = AccentCommand(0.0, max(float(elapsed.max()), 0.0) + 1.0, 1.0)
    return replace(constants, accents=[step]).components(elapsed).accent


def _regress(
    times: Floats, accent: Floats, weights: Floats, pulses: Floats
) -> tuple[Floats, Floats]:
    """What each pulse misses, and its height of 0 or more, with a free level and a damped slope."""
    ramp = times - times @ weights

    def levelled(curves: Floats) -> Floats:
        slopes = (curves * ramp) @ weights / (ramp**2 @ weights + _SLOPE_COST)
        return np.asarray(curves - (curves @ weights)[..., None] - slopes[..., None] * ramp)

    target, shapes = levelled(accent), levelled(pulses)
    heights = np.maximum((shapes * target) @ weights / (shapes**2 @ weights + 1e-4), 0)
    return target - heights[..., None] * shapes, heights
