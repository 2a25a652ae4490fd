"""What labels say about the frames to fit, and about where commands may stand."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ..languages import Language, accent_anchors
from ..languages.spans import within
from ..model.units import Floats, Seconds
from ..model.utterance import AccentPhrase, Span, Syllable, Utterance
from . import priors
from .frames import inside
from .options import FitOptions
from .priors import ACCENT_COST, DURATION, PHRASE_COST, Voice
from .problem import ACCENT_SLOT, BEAM_WIDTH, FREE, PHRASE_SITE, Places, Prior

# The values of this file were chosen on the corpora of `benchmarks/labels.py`.
_ALIGNMENT_SLACK: Seconds = 0.03
_VOICELESS_WEIGHT = 0.15
_OBSTRUENT_WEIGHT = 0.5
# A voiced consonant has little but its lowest harmonics, which noise and telephones take first.
# Where no tone needs them they count still less. This value and the next two repeated best.
_CONSONANT_FADE = 0.5
_SYLLABLE_DURATION: Prior = (0.075, 2.0, 0.25, 0.12)
_PHRASE_COST_WITH_STRESS = 48.0
_LABELLED_PAUSE: Seconds = 0.08
_WIDE_BEAM = 160

# A site is as wide as the gap between phrase commands, so that it takes only one.
_SITE_WIDTH: Seconds = 0.44
_LEAD_IN_SPEECH: Seconds = 0.15

# A command that the language calls for is free, and leaving it out is dear.
_SKIP_COST = 45.0
_SMALLEST_REQUIRED = 0.02
_TONE_DURATION: Prior = (0.04, 1.0, 0.15, 0.2)
_ANCHORED_DURATION: Prior = (0.06, 4.0, 0.3, 1.0)
_LONG_WORD: Seconds = 0.45
# How long the onset leads its anchor and the offset follows its own, for two special accent types.
_ANCHOR_TIMING: dict[int | None, tuple[Seconds, Seconds]] = {0: (0.08, -0.05), 1: (0.03, 0.08)}


class _PhraseCosts(NamedTuple):
    in_speech: float
    after_pause: float
    skipped_after_pause: float


_BEFORE_WORDS = _PhraseCosts(PHRASE_COST, priors.PHRASE_COST_AFTER_PAUSE, 0.0)
_BEFORE_STRESSED_WORDS = _BEFORE_WORDS._replace(in_speech=_PHRASE_COST_WITH_STRESS)
_BEFORE_ACCENT_PHRASES = _PhraseCosts(10.0, 0.0, 10.0)


class _Slot(NamedTuple):
    onset: Prior
    offset: Prior
    duration: Prior
    amplitude: Prior
    cost: float = 0.0
    skip_cost: float = 0.0
    repeats: bool = False


def label_weights(times: Floats, utterance: Utterance, language: Language) -> Floats:
    """1 where the labels promise undisturbed voicing, less in consonants, and 0 in pauses."""
    weights = 1.0 - inside(times, utterance.pauses, -_ALIGNMENT_SLACK)
    weights *= (times >= utterance.start) & (times <= utterance.end + _ALIGNMENT_SLACK)
    phones = utterance.phones
    if language.prosody == "pitch_accent" and any(phone.syllabic for phone in phones):
        vowels = [p for p in phones if p.voiced is None or (p.syllabic and p.voiced)]
        return np.asarray(weights * inside(times, vowels))
    obstruents = [p for p in phones if p.manner in ("stop", "affricate", "fricative")]
    weights[inside(times, obstruents)] *= _OBSTRUENT_WEIGHT
    voiceless = inside(times, [p for p in obstruents if p.voiced is False], -_ALIGNMENT_SLACK / 2)
    weights[voiceless] *= _VOICELESS_WEIGHT / _OBSTRUENT_WEIGHT
    if language.prosody == "stress":
        faint = [p for p in phones if p.manner in ("stop", "affricate", "fricative", "nasal")]
        weights[inside(times, faint) & ~voiceless] *= _CONSONANT_FADE
    return np.asarray(weights)


def label_places(
    utterance: Utterance, language: Language, voice: Voice, options: FitOptions
) -> Places | None:
    """None if the labels have no unit that a command could belong to."""
    units: Sequence[Span]
    if language.prosody == "tone" and utterance.syllables:
        units = utterance.words or utterance.syllables
        slots = list(_tone_slots(utterance.syllables, language, voice))
    elif utterance.accent_phrases:
        units, slots = utterance.accent_phrases, list(_accent_phrase_slots(utterance, voice))
    else:
        units = utterance.bunsetsu or utterance.words or utterance.syllables
        signs = (1, -1) if options.negative_accents or language.prosody == "tone" else (1,)
        if utterance.syllables and language.prosody == "stress":
            slots = list(_syllable_slots(utterance.syllables, voice, signs))
        else:
            slots = [_word_slot(unit, voice, sign) for unit in units for sign in signs]
    if not slots:
        return None
    costs = _BEFORE_STRESSED_WORDS if language.prosody == "stress" else _BEFORE_WORDS
    costs = _BEFORE_ACCENT_PHRASES if utterance.accent_phrases else costs
    sites = np.array(list(_phrase_sites(units, voice, costs)), PHRASE_SITE)
    width = _WIDE_BEAM if language.prosody == "stress" else BEAM_WIDTH
    centre = (units[0].start + units[-1].end) / 2
    return Places(sites, np.array(list(_linked(slots)), ACCENT_SLOT), _SITE_WIDTH, width, centre)


def _linked(slots: Sequence[_Slot]) -> Iterator[tuple[object, ...]]:
    """Neighbours with one onset window are alternatives: one is filled, or all of them repeat."""
    first = 0
    for end in range(1, len(slots) + 1):
        if end == len(slots) or slots[end].onset != slots[first].onset:
            for slot in slots[first:end]:
                yield (*slot[:-1], first if slot.repeats else end)
            first = end


def _phrase_sites(
    units: Sequence[Span], voice: Voice, costs: _PhraseCosts
) -> Iterator[tuple[Prior, Prior, float, float]]:
    """Just before each unit."""
    for before, unit in zip([None, *units], units, strict=False):
        window = (unit.start - _SITE_WIDTH, unit.start, unit.start - priors.PHRASE_LEAD, 0.12)
        if before is None:
            yield window, voice.magnitude(), 0.0, _SKIP_COST
        elif unit.start - before.end >= _LABELLED_PAUSE:
            yield window, voice.magnitude(), costs.after_pause, costs.skipped_after_pause
        else:
            window = (unit.start - 0.3, unit.start, unit.start - _LEAD_IN_SPEECH, 0.08)
            yield window, voice.magnitude(), costs.in_speech, 0.0


def _accent_phrase_slots(utterance: Utterance, voice: Voice) -> Iterator[_Slot]:
    """One command from the first high mora to the nucleus, and a rise at a question's end."""
    amplitude = voice.amplitude(smallest=_SMALLEST_REQUIRED)
    for phrase, anchors in zip(utterance.accent_phrases, accent_anchors(utterance), strict=True):
        rise, fall = anchors or (phrase.start + 0.05, (phrase.start + phrase.end) / 2)
        slack = 1.0 if anchors else 3.0
        lead, delay = _ANCHOR_TIMING.get(phrase.accent_type, (0.08, 0.04))
        middle = (phrase.start + phrase.end) / 2
        # Speakers depart from the dictionary, so the offset may lie anywhere in the phrase.
        onset = (phrase.start - 0.2, min(rise + 0.2 * slack, middle), rise - lead, 0.06 * slack)
        offset = (phrase.start + 0.06, phrase.end + 0.08, fall + delay, 0.09 * slack)
        yield _Slot(onset, offset, _ANCHORED_DURATION, amplitude, skip_cost=_SKIP_COST)
        if phrase.question:
            yield _rise_slot(_last_mora(phrase, utterance), voice, ACCENT_COST / 2)


def _last_mora(phrase: AccentPhrase, utterance: Utterance) -> Span:
    morae = within(utterance.syllables, phrase)
    return morae[-1] if morae else Span(max(phrase.start, phrase.end - 0.2), phrase.end)


def _rise_slot(last: Span, voice: Voice, cost: float) -> _Slot:
    """A rise that begins in the last syllable and lasts to its end."""
    onset = (last.start - 0.06, last.end - 0.04, max(last.start, last.end - 0.18), 0.1)
    offset = (last.end - 0.04, last.end + 0.2, last.end + 0.03, 0.06)
    return _Slot(onset, offset, DURATION, voice.amplitude(), cost)


def _tone_slots(syllables: Sequence[Syllable], language: Language, voice: Voice) -> Iterator[_Slot]:
    """A tone's commands share its syllable's rhyme, and lead it by the response's delay."""
    for syllable in syllables:
        signs = language.tone_commands.get(syllable.tone or 0, (0,))
        length = syllable.end - syllable.start
        rhyme = (
            syllable.start + length / 4 if syllable.rhyme_start is None else syllable.rhyme_start
        )
        start, end = max(rhyme - 0.08, syllable.start - 0.05), syllable.end - 0.04
        share = max(end - start, 0.02) / max(len(signs), 1)
        for place, sign in enumerate(signs):
            begins, ends = start + place * share, start + (place + 1) * share
            onset = (min(begins - 0.1, syllable.start - 0.06), ends - 0.01, begins, 0.05)
            offset = (begins + 0.01, min(ends + 0.12, syllable.end + 0.05), ends, 0.05)
            amplitude = voice.amplitude(sign, _SMALLEST_REQUIRED)
            cost, skip_cost = (0.0, _SKIP_COST / len(signs)) if sign else (ACCENT_COST / 4, 0.0)
            # Where sandhi changed the tone, the speaker may not have.
            if syllable.written_tone is not None and place > 0:
                skip_cost = 0.0
            yield _Slot(onset, offset, _TONE_DURATION, amplitude, cost, skip_cost)


def _syllable_slots(
    syllables: Sequence[Syllable], voice: Voice, signs: Sequence[int]
) -> Iterator[_Slot]:
    """An accent may begin on any syllable not known to be unstressed, and a rise before a pause."""
    cost = 0.72 * ACCENT_COST
    for syllable, after in zip(syllables, [*syllables[1:], None], strict=True):
        if syllable.stressed is not False:
            rhyme = syllable.rhyme_start or syllable.start + (syllable.end - syllable.start) / 3
            onset = (syllable.start - 0.14, max(rhyme, syllable.end - 0.06), rhyme - 0.07, 0.07)
            for sign in signs:
                yield _Slot(onset, FREE, _SYLLABLE_DURATION, voice.amplitude(sign), cost)
        if after is None or after.start - syllable.end >= _LABELLED_PAUSE:
            yield _rise_slot(syllable, voice, ACCENT_COST)


def _word_slot(word: Span, voice: Voice, sign: int) -> _Slot:
    """Without syllables an accent may begin anywhere in its word, and a long word may have more."""
    length = word.end - word.start
    onset = (word.start - 0.14, max(word.start, word.end - 0.06), word.start, 0.08 + length / 2)
    cost = 0.9 * ACCENT_COST
    return _Slot(onset, FREE, DURATION, voice.amplitude(sign), cost, repeats=length > _LONG_WORD)
