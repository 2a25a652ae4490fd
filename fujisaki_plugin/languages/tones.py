"""Lexical tones: from wherever the labels give them, to the tones as spoken."""

import re
from collections.abc import Sequence
from dataclasses import replace

from ..model.errors import FujisakiError
from ..model.messages import quoted
from ..model.utterance import Span, Syllable
from .language import Language
from .spans import index_at, indices_within, middle, touches

_NUMBERED_SYLLABLE = re.compile(r"[^\W\d_]+\d")


def are_syllables(words: Sequence[Span], language: Language) -> bool:
    """As when an aligner's dictionary is in pinyin: most words have one tone, and none has two."""
    splits = [language.split_tone(word.text) for word in words]
    toned = [bare for bare, tone in splits if tone is not None]
    return 2 * len(toned) > len(words) and not any(
        language.split_tone(bare)[1] is not None or re.search(r"\d", bare) for bare in toned
    )


def written_tones(
    syllables: Sequence[Syllable], words: Sequence[Span], tones: Sequence[Span], language: Language
) -> list[Syllable]:
    """`tones` are numbers laid over the syllables, and outrank the syllables' own."""
    found = [syllable.tone for syllable in syllables]
    for word in words:
        inside = indices_within(syllables, word)
        parts = _NUMBERED_SYLLABLE.findall(word.text) or [word.text]
        if len(parts) == len(inside):
            for index, part in zip(inside, parts, strict=True):
                if found[index] is None:
                    found[index] = language.split_tone(part)[1]
    for span in tones:
        if (host := index_at(syllables, middle(span))) is not None:
            found[host] = _tone_of(span, language)
    if any(tone is not None for tone in found):
        # A number that is no tone of this language is unknown, not neutral.
        found = [
            language.unmarked_tone if tone is None and not syllable.text[-1:].isdigit() else tone
            for tone, syllable in zip(found, syllables, strict=True)
        ]
    return [
        syllable if tone == syllable.tone else replace(syllable, tone=tone)
        for syllable, tone in zip(syllables, found, strict=True)
    ]


def _tone_of(span: Span, language: Language) -> int:
    tone = language.split_tone(f"T{span.text}")[1]
    if tone is None:
        raise FujisakiError(
            f"the tone at {span.start:g} s is {quoted(span.text)}; {language.name} has the tones "
            + ", ".join(map(str, language.tone_commands))
        )
    return tone


def shows_sandhi(syllables: Sequence[Syllable], language: Language) -> bool:
    signs = language.sandhi_signs
    spelt = (f"{language.split_tone(s.text)[0].lower()}{s.tone}" for s in syllables)
    return signs is not None and any(map(signs.fullmatch, spelt))


def with_sandhi(
    syllables: Sequence[Syllable], words: Sequence[Span], language: Language
) -> list[Syllable]:
    """Inside words first, then between them, and never across a pause."""
    changes = {(rule.tone, rule.before): rule.becomes for rule in language.sandhi}
    owners = [index_at(words, middle(syllable)) for syllable in syllables]
    spoken = list(syllables)
    for inside_word in (True, False):
        for i in range(len(spoken) - 1):
            here, following = spoken[i : i + 2]
            if here.tone is None or following.tone is None or not touches(here, following):
                continue
            changed = changes.get((here.tone, following.tone))
            if changed is not None and (owners[i] == owners[i + 1]) == inside_word:
                spoken[i] = replace(here, tone=changed, written_tone=here.tone)
    return spoken
