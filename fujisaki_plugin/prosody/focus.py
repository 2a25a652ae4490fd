"""Focus by three controls: a phrase command before the word, its accent, and its neighbours'."""

from collections.abc import Iterable, Mapping, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median
from typing import NamedTuple

from ..extraction.options import require_range
from ..languages import get_language
from ..languages.language import Prosody
from ..languages.membership import RESPONSE_LAG, is_boundary_rise, unit_after, unit_around
from ..languages.spans import within
from ..model.commands import AccentCommand, Commands, PhraseCommand
from ..model.errors import FujisakiError
from ..model.units import Seconds
from ..model.utterance import Span, Utterance
from .focus_units import find_units as find_units
from .focus_units import focus_units as focus_units

STRONGEST = 5.0


class Controls(NamedTuple):
    """What a focus of strength 1 does. Sizes are in ln F0."""

    phrase: float
    """Added to the phrase command before the word."""
    lift: float
    """Added to the word's accent, away from zero."""
    gain: float
    """The share by which the word's accents grow besides."""
    before: float
    """The share that the accents of the word before it lose."""
    after: float
    """The share that all later accents lose."""
    phrases_after: float
    """The share that later phrase commands lose."""


# Stress languages drop the accents after a focus. Japanese accents and Mandarin tones tell words
# apart, so they only shrink, and Japanese leans on a new phrase instead.
CONTROLS: Mapping[Prosody, Controls] = {
    "stress": Controls(0.04, 0.14, 0.15, 0.25, 0.8, 0.6),
    "pitch_accent": Controls(0.15, 0.10, 0.2, 0.1, 0.45, 0.5),
    "tone": Controls(0.08, 0.04, 0.5, 0.05, 0.45, 0.5),
}

_SENTENCE_PAUSE: Seconds = 0.6  # a focus does not reach across a pause this long
_PHRASE_LEAD: Seconds = 0.2
_SHORTEST_PIECE: Seconds = 0.04
_SHORTEST_ACCENT: Seconds = 0.12
_ACCENT_LEAD: Seconds = 0.08
_SHORTEST_CONTENT_WORD: Seconds = 0.25
_PLAIN_ACCENT = 0.15


def focus_commands(
    commands: Commands, utterance: Utterance, strengths: Mapping[int, float]
) -> Commands:
    """Commands with a focus on units of `focus_units(utterance)`, which count from 0.

    Sizes change in proportion to a unit's strength, and stop at 0. A negative strength takes a
    focus away, wholly at -1, and does so before any is added.
    """
    units = focus_units(utterance)
    for index, strength in strengths.items():
        require_range("strength", strength, -STRONGEST, STRONGEST)
        if not 0 <= index < len(units):
            raise FujisakiError(f"there is no word {index + 1} among {len(units)}; choose another")
    taken = {index: -strength for index, strength in strengths.items() if strength < 0}
    given = {index: strength for index, strength in strengths.items() if strength > 0}
    if not taken and not given:
        return commands
    draft = _Draft(commands, utterance, [*taken, *given])
    for index, strength in sorted(taken.items()):
        _take_away(draft, index, strength, spared=strengths)
    _lower_neighbours(draft, given)
    for index, strength in sorted(given.items()):
        _raise(draft, index, strength, opens=index - 1 not in given)
    return draft.finished()


class _Draft:
    """Commands under change, with the unit that each belongs to."""

    def __init__(self, commands: Commands, utterance: Utterance, named: Iterable[int]) -> None:
        self.original, self.utterance, self.units = commands, utterance, focus_units(utterance)
        self.prosody = get_language(utterance.language).prosody
        self.controls = CONTROLS[self.prosody]
        self.phrases = list(commands.phrases)
        self.leads = [unit_after(self.units, phrase.time) for phrase in self.phrases]
        # Under None are those that no focus touches, such as the rise of a question.
        self.accents: dict[int | None, list[AccentCommand]] = {None: []}
        # One accent can span several words, which must now part. Lexical accents stay whole.
        parted = [self.units[index] for index in named] if self.prosody == "stress" else []
        edges = [time - RESPONSE_LAG for unit in parted for time in (unit.start, unit.end)]
        for accent in commands.accents:
            if self.prosody != "tone" and is_boundary_rise(accent, utterance):
                self.accents[None].append(accent)
                continue
            for piece in _split(accent, edges, 1.5 * _SHORTEST_PIECE):
                self.accents.setdefault(unit_around(self.units, piece), []).append(piece)

    def reach(self, index: int, step: int) -> range:
        """The units after this one in its sentence, or with a step of -1 those before."""
        last = index
        while 0 <= last + step < len(self.units):
            one, other = (self.units[i] for i in sorted((last, last + step)))
            if other.start - one.end >= _SENTENCE_PAUSE:
                break
            last += step
        return range(index + step, last + step, step)

    def peak(self, index: int) -> float:
        return max((abs(accent.amplitude) for accent in self.accents.get(index, ())), default=0.0)

    def scale_accents(self, index: int, factor: float, away: float = 0.0) -> None:
        """Multiply a unit's amplitudes, then move them `away` from zero. None changes its sign."""
        sized = [(c, abs(c.amplitude) * factor + away) for c in self.accents.get(index, ())]
        self.accents[index] = [
            replace(c, amplitude=size if c.amplitude > 0 else -size)
            for c, size in sized
            if size > 0
        ]

    def scale_phrases(self, factors: Mapping[int, float]) -> None:
        for place, (phrase, lead) in enumerate(zip(self.phrases, self.leads, strict=True)):
            if lead in factors:
                magnitude = phrase.magnitude * max(factors[lead], 0.0)
                self.phrases[place] = replace(phrase, magnitude=magnitude)

    def add_phrase(self, index: int, magnitude: float) -> None:
        if index in self.leads:
            place = len(self.leads) - 1 - self.leads[::-1].index(index)
            phrase = self.phrases[place]
            self.phrases[place] = replace(phrase, magnitude=phrase.magnitude + magnitude)
            return
        time = self.units[index].start - _PHRASE_LEAD
        for accent in self.everything():
            if accent.onset < time < accent.offset:
                nearer = min(accent.onset, accent.offset, key=lambda edge: abs(edge - time))
                time = nearer if abs(nearer - time) < _PHRASE_LEAD * 0.75 else time
        self.phrases.append(PhraseCommand(round(time, 4), magnitude))
        self.leads.append(index)

    def add_accent(self, index: int, amplitude: float) -> None:
        """Raise the unit's main accent. Where it has none, or only the edge of one, make one."""
        own = self.accents.setdefault(index, [])
        rising = [c for c in own if c.amplitude > 0]
        main = max(rising, key=lambda c: c.amplitude * (c.offset - c.onset), default=None)
        if main is not None and main.offset - main.onset >= _SHORTEST_ACCENT:
            window = Span(main.onset, main.offset)
        else:
            window = self._accent_place(self.units[index])
        for place, accent in enumerate(own):
            if accent.amplitude > 0 and accent.onset < window.end and accent.offset > window.start:
                own[place] = replace(accent, amplitude=accent.amplitude + amplitude)
        reached = window.start
        taken = sorted((c.onset, c.offset) for c in self.everything() if c.offset > window.start)
        for onset, offset in [*taken, (window.end, window.end)]:
            if min(onset, window.end) - reached >= _SHORTEST_PIECE:
                own.append(AccentCommand(reached, min(onset, window.end), amplitude))
            reached = max(reached, offset)

    def _accent_place(self, unit: Span) -> Span:
        """Over the stressed syllable. Where stress is unknown, over the one of the longest vowel."""
        syllables = within(self.utterance.syllables, unit)
        stressed: Span = unit
        if syllables and self.prosody == "stress":
            vowels = [phone for phone in within(self.utterance.phones, unit) if phone.syllabic]

            def weight(syllable: Span) -> float:
                length = sum(v.end - v.start for v in within(vowels, syllable) or [syllable])
                # A last syllable is long whether it is stressed or not.
                return length * (0.6 if syllable is syllables[-1] else 1.0)

            stressed = max([s for s in syllables if s.stressed] or syllables, key=weight)
        onset = stressed.start - _ACCENT_LEAD / 2
        offset = max(stressed.end - _ACCENT_LEAD, onset + _SHORTEST_ACCENT)
        return Span(round(onset, 4), round(offset, 4))

    def everything(self) -> list[AccentCommand]:
        return [accent for own in self.accents.values() for accent in own]

    def finished(self) -> Commands:
        """With no phrase command inside an accent, and no cut that changed nothing."""
        kept = {*self.original.phrases, *self.original.accents}
        phrases = [c for c in self.phrases if c.magnitude > 0 or c in kept]
        joined: list[AccentCommand] = []
        for accent in sorted(self.everything(), key=lambda c: c.onset):
            last = joined[-1] if joined and accent not in kept else None
            if last and (last.offset, last.amplitude) == (accent.onset, accent.amplitude):
                joined[-1] = replace(last, offset=accent.offset)
            else:
                joined.append(accent)
        times = [phrase.time for phrase in phrases]
        new_times = sorted(set(times) - {phrase.time for phrase in self.original.phrases})
        accents = [
            piece for c in joined for piece in _split(c, new_times if c in kept else times, 1e-9)
        ]
        return replace(self.original, phrases=phrases, accents=accents)


def _split(accent: AccentCommand, times: Sequence[Seconds], margin: Seconds) -> list[AccentCommand]:
    """Pieces that add up to the same contour, which those of Mixdorff's form would not."""
    cuts = [accent.onset]
    for time in sorted(t for t in times if accent.onset < t <= accent.offset - margin):
        if time - cuts[-1] >= margin and accent.ceiling == "step":
            cuts.append(time)
    return [replace(accent, onset=a, offset=b) for a, b in pairwise([*cuts, accent.offset])]


def _raise(draft: _Draft, index: int, strength: float, *, opens: bool) -> None:
    controls = draft.controls
    if opens:
        draft.add_phrase(index, strength * controls.phrase)
    if draft.prosody == "tone" and draft.accents.get(index):
        draft.scale_accents(index, 1 + strength * controls.gain, strength * controls.lift)
    else:
        draft.scale_accents(index, 1 + strength * controls.gain)
        draft.add_accent(index, strength * controls.lift)


def _lower_neighbours(draft: _Draft, given: Mapping[int, float]) -> None:
    """A word between two foci is lowered once, and a focused word never."""
    controls = draft.controls
    losses: dict[int, float] = {}
    phrase_factors: dict[int, float] = {}
    for index, strength in given.items():
        for distance, other in enumerate(draft.reach(index, -1)[:3], 1):
            losses[other] = max(losses.get(other, 0.0), strength * controls.before / distance)
        for other in draft.reach(index, 1):
            losses[other] = max(losses.get(other, 0.0), strength * controls.after)
            factor = min(phrase_factors.get(other, 1.0), 1 - strength * controls.phrases_after)
            phrase_factors[other] = 1.0 if other in given else factor
    for other in losses.keys() - given.keys():
        draft.scale_accents(other, 1 - losses[other])
    draft.scale_phrases(phrase_factors)


def _take_away(draft: _Draft, index: int, strength: float, spared: Mapping[int, float]) -> None:
    """Bring the word down to the level of the words before it, and give those after it theirs."""
    controls = draft.controls
    before, after = draft.reach(index, -1), draft.reach(index, 1)
    plain = median([peak for i in before if (peak := draft.peak(i))] or [_PLAIN_ACCENT])
    if peak := draft.peak(index):
        undone = (peak - controls.lift) / (1 + controls.gain)
        neutral = min(max(min(undone, plain), plain / 2), 0.8 * peak)
        draft.scale_accents(index, 1 - strength * (1 - neutral / peak))
    if before:
        draft.scale_phrases({index: 1 - strength * controls.phrases_after})
    for other in after:
        if spared.get(other, 0.0) < 0:
            continue
        unit, peak = draft.units[other], draft.peak(other)
        if draft.prosody != "stress":
            restored = min(peak / (1 - controls.after), max(peak, plain))
            draft.scale_accents(other, 1 + strength * (restored / peak - 1) if peak else 1.0)
        elif unit.end - unit.start >= _SHORTEST_CONTENT_WORD and peak < plain / 2:
            draft.add_accent(other, strength * (plain / 2 - peak))
