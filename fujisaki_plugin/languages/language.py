"""One language, as its table describes it."""

import re
import unicodedata
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import Literal, NamedTuple, TypeAlias

from .phone_set import PhoneSet, Sound, spell

Prosody: TypeAlias = Literal["stress", "pitch_accent", "tone"]

_BRACKETED = re.compile(r"<.*>|\[.+\]|\{.+\}|#.+#|\(\W*\d*[.,]?\d*\W*\)", re.DOTALL)
# In full width these are never phones, as "?" is in SAMPA.
_PUNCTUATION = frozenset("！？；：")
_TONE_NUMBER = re.compile(r"(.*?[^\d_])_?(\d)", re.DOTALL)


class Spelling(NamedTuple):
    """The language is likely if `share` of the words or syllables match `pattern`."""

    pattern: re.Pattern[str]
    share: float


class Sandhi(NamedTuple):
    tone: int
    before: int
    becomes: int


@dataclass(frozen=True, slots=True, eq=False, kw_only=True)
class Language:
    code: str
    """Such as "ja"; "" for the general table."""
    name: str
    aliases: frozenset[str]
    prosody: Prosody
    unit: Literal["syllable", "mora"]
    phone_sets: tuple[PhoneSet, ...]
    own_phone_set: str
    """The set whose use suggests this language, or ""."""
    spellings: tuple[Spelling, ...]
    silences: frozenset[str]
    unknown_speech: frozenset[str]
    """What aligners write for speech that they could not transcribe."""
    tone_commands: Mapping[int, tuple[int, ...]]
    """The signs of each tone's commands, in order. 0 is either sign."""
    tone_marks: tuple[tuple[str, int], ...]
    """Ways to write a tone other than its number, the longest first."""
    unmarked_tone: int | None
    sandhi: tuple[Sandhi, ...]
    sandhi_signs: re.Pattern[str] | None
    """Syllables that exist only after sandhi, and so show that the labels have it already."""

    def is_silence(self, label: str) -> bool:
        name = spell(label, ignore_case=True)
        if not name or name in self.silences or label in _PUNCTUATION:
            return True
        return name not in self.unknown_speech and _BRACKETED.fullmatch(name) is not None

    def split_tone(self, label: str) -> tuple[str, int | None]:
        """A label without its tone, and the tone if it has one of this language's."""
        if not self.tone_commands:
            return label, None
        numbered = _TONE_NUMBER.fullmatch(unicodedata.normalize("NFKC", label))
        if numbered and int(numbered[2]) in self.tone_commands:
            return numbered[1], int(numbered[2])
        spelt = spell(label)
        for mark, tone in self.tone_marks:
            if mark in spelt:
                return spelt.replace(mark, "", 1), tone
        return label, None


@lru_cache(maxsize=16384)
def read_phone(label: str, phone_set: PhoneSet, language: Language) -> Sound | None:
    """What a phone label says, with its tone. None where it is not of the set."""
    bare, tone = language.split_tone(label)
    sound = phone_set.look_up(bare)
    if sound is None or tone is None:
        return sound or phone_set.look_up(label)
    return replace(sound, tone=tone, syllabic=True)
