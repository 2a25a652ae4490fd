"""Tells the language and the phone set from the labels themselves."""

import unicodedata
from collections import Counter
from collections.abc import Iterable, Sequence

from .language import Language, read_phone
from .loading import get_language, known_languages
from .phone_set import PhoneSet, spell

# Below this share of known labels, those that do match a set match it by chance.
LEAST_COVERAGE = 0.75
# So many different labels do not all fit a language's own small set by chance.
_TELLING_VARIETY = 12
_WORD_PUNCTUATION = ".,;:!?\"'“”„«»()、。，！？"


def count_phones(labels: Iterable[str], language: Language) -> Counter[str]:
    """How often each label occurs, but for silences and untranscribed speech."""
    counts = Counter(labels)
    for label in list(counts):
        if language.is_silence(label) or label.lower() in language.unknown_speech:
            del counts[label]
    return counts


def best_phone_set(counts: Counter[str], language: Language) -> tuple[PhoneSet, float]:
    """The language's set that knows most of the labels, and the share that it knows."""
    shares = [_coverage(counts, phone_set, language) for phone_set in language.phone_sets]
    return language.phone_sets[shares.index(max(shares))], max(shares)


def guess_language(phones: Iterable[str], texts: Sequence[Sequence[str]] = ()) -> str:
    """A code, or "" where nothing tells. `texts` holds the labels of each other layer."""
    languages = known_languages()
    counts = count_phones(phones, get_language(""))
    return _by_phones(counts, languages) or _by_spelling(texts, languages)


def _coverage(counts: Counter[str], phone_set: PhoneSet, language: Language) -> float:
    known = sum(n for label, n in counts.items() if read_phone(label, phone_set, language))
    return known / max(counts.total(), 1)


def _by_phones(counts: Counter[str], languages: Sequence[Language]) -> str:
    general = get_language("")
    # The IPA and SAMPA spell any language, so a language's own set must do at least as well.
    best = max(
        (_coverage(counts, s, general) for s in general.phone_sets if s.compounds), default=0
    )
    code, lead = "", (max(best, LEAST_COVERAGE), -1)
    for language in languages:
        for phone_set in language.phone_sets:
            if phone_set.name != language.own_phone_set:
                continue
            share = _coverage(counts, phone_set, language)
            telltale = phone_set.telltale
            signs = sum(1 for label in counts if telltale and telltale.fullmatch(spell(label)))
            telling = signs or (share == 1 and len(counts) >= _TELLING_VARIETY)
            sounds = [read_phone(label, phone_set, language) for label in counts]
            sonorous = any(s and s.manner == "vowel" and s.voiced for s in sounds)
            if telling and sonorous and (share, signs) > lead:
                code, lead = language.code, (share, signs)
    return code


def _by_spelling(texts: Sequence[Sequence[str]], languages: Sequence[Language]) -> str:
    general = get_language("")
    code, lead = "", 0.0
    for layer in texts:
        spoken = count_phones(layer, general).elements()
        bare = (
            unicodedata.normalize("NFC", text).lower().strip(_WORD_PUNCTUATION) for text in spoken
        )
        counts = Counter(filter(None, bare))
        for language in languages:
            for pattern, least in language.spellings:
                matches = sum(n for text, n in counts.items() if pattern.fullmatch(text))
                share = matches / max(counts.total(), 1)
                if share >= least and share > lead:
                    code, lead = language.code, share
    return code
