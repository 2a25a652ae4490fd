"""What can be focused in an utterance, and how a user names it."""

import unicodedata
from collections.abc import Iterable, Sequence
from numbers import Integral
from typing import Any

from ..model.errors import FujisakiError, OptionError, warn
from ..model.messages import option, quoted
from ..model.utterance import Span, Utterance
from . import get_language
from .spans import index_at, indices_within, middle

# As many words as fit in a one-line message.
_LISTED = 12


def focus_units(utterance: Utterance) -> Sequence[Span]:
    """Words, or accent phrases for Japanese, or else whatever the labels have."""
    phrases = utterance.accent_phrases or utterance.bunsetsu
    if get_language(utterance.language).prosody == "pitch_accent":
        return phrases or utterance.words or utterance.syllables
    return utterance.words or phrases or utterance.syllables


def listed_words(words: Any) -> list[str | int]:
    """One word, or any collection of them."""
    return list(words) if isinstance(words, Iterable) and not isinstance(words, str) else [words]


def find_units(utterance: Utterance, words: Sequence[str | int]) -> list[int]:
    """The indices, from 0, of units that are named by their text or by their number from 1.

    Case and punctuation do not count. A text may cover several units, or be a word inside one.
    """
    units = focus_units(utterance)
    if words and not units:
        raise FujisakiError(f"the labels have no words; name their tier with {option('word_tier')}")
    return sorted({index for word in words for index in _named(word, units, utterance)})


def units_under(utterance: Utterance, spans: Sequence[Span]) -> list[int]:
    """The units that stretches of time stand for, such as the marks of a focus tier."""
    units = focus_units(utterance)
    found: set[int | None] = set()
    for span in spans:
        found.update(indices_within(units, span) or [index_at(units, middle(span))])
    return sorted(index for index in found if index is not None)


def _named(word: str | int, units: Sequence[Span], utterance: Utterance) -> Sequence[int]:
    if isinstance(word, bool) or not isinstance(word, str | Integral):
        raise OptionError(f"{option('word')} is {word!r}; give a word's text, or its number from 1")
    text = str(word).strip()
    if text.removeprefix("-").isdecimal() and len(text) < 10:
        number, spelt = int(text), _runs(text, units)
        if 1 <= number <= len(units):
            if spelt and [number - 1] not in spelt:
                warn(f"{text} is taken as a number; the word {quoted(text)} is {spelt[0][0] + 1}")
            return [number - 1]
        if not spelt:
            raise FujisakiError(f"there is no word {number}; choose among {_listing(units)}")
    places = _runs(text, units)
    for layer in (utterance.words, utterance.bunsetsu, utterance.syllables):
        places = places or [
            units_under(utterance, [layer[i] for i in run]) for run in _runs(text, layer)
        ]
    if not places or not places[0]:
        raise FujisakiError(f"there is no word {quoted(text)}; choose among {_listing(units)}")
    if any(place != places[0] for place in places):
        numbers = ", ".join(str(place[0] + 1) for place in places[:_LISTED] if place)
        raise FujisakiError(
            f"{quoted(text)} is said {len(places)} times; give its number instead: {numbers}"
        )
    return places[0]


def _runs(text: str, spans: Sequence[Span]) -> list[list[int]]:
    """Neighbouring spans that spell the text. A single span comes before a run."""
    loose = [_plain(span.text) for span in spans]
    wanted = _plain(text)
    single = [[i] for i, label in enumerate(loose) if wanted and label == wanted]
    if single:
        return single
    runs = []
    for first in range(len(spans)):
        spelt, last = loose[first], first
        while spelt and wanted.startswith(spelt) and spelt != wanted and last + 1 < len(spans):
            last += 1
            spelt += loose[last]
        if wanted and spelt == wanted:
            runs.append(list(range(first, last + 1)))
    return runs


def _plain(text: str) -> str:
    folded = unicodedata.normalize("NFKC", text).casefold()
    return "".join(c for c in folded if unicodedata.category(c)[0] not in "PZC")


def _listing(units: Sequence[Span]) -> str:
    named = ", ".join(f"{n} {quoted(unit.text)}" for n, unit in enumerate(units[:_LISTED], 1))
    return named + (f" and so on to {len(units)}" if len(units) > _LISTED else "")
