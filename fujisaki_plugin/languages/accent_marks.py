"""How phoneticians write a Japanese accent in a label: a mark after the nucleus, or a number."""

import re
import unicodedata
from typing import NamedTuple

# In Hepburn, "kin'youbi" has an apostrophe that is no accent. The moraic nasal never bears one.
_NUCLEUS = re.compile(r"(?<!n)['’ʼ′´＇]|(?<=n)['’](?![aiueoy])|[\]］ꜜ↓＼┐˺]")
_FLAT = re.compile(r"[=￣‾]$")
_RISE_MARK = re.compile(r"[\[［ꜛ↑┌]")
_FINAL_QUESTION_MARK = re.compile(r"\s*[?？]$")
_ACCENT_TYPE = re.compile(
    r"(?:^|\s*[/:_(\[（]\s*|\s+)(\d{1,2})型?[)\]）]?$|\s*([⓪①-⑳])$",
)
_KANA = re.compile(r"[ぁ-ゖァ-ヺー]")
_SMALL_KANA = "ぁぃぅぇぉゃゅょゎァィゥェォャュョヮ"
# A vowel, a sign of length, a moraic nasal, or the first half of a long consonant.
_ROMAN_MORA = re.compile(
    r"[aiueoAIUEO:ː\u0302\u0304NQq]|cl|(?<=[aiueo])H|n(?![aiueoy])|m(?=[bmp])|t(?=ch)"
    r"|([bdfghjkprstz])(?=\1)"
)


class MarkedText(NamedTuple):
    text: str
    """The label without its marks."""
    number: int | None
    """The accent type, where the label gives it as a number or marks itself as flat."""
    before_nucleus: str | None
    """The text up to the mark of the nucleus, where there is one."""
    question: bool


def read_marks(label: str) -> MarkedText:
    text, question = _FINAL_QUESTION_MARK.subn("", label)
    number = None
    if written := _ACCENT_TYPE.search(text):
        number = int(written[1]) if written[1] else int(unicodedata.numeric(written[2]))
        text = text[: written.start()]
    text, asked = _FINAL_QUESTION_MARK.subn("", text)
    text, flat = _FLAT.subn("", _RISE_MARK.sub("", text))
    nucleus = _NUCLEUS.search(text)
    return MarkedText(
        text=_NUCLEUS.sub("", text).strip(),
        number=0 if flat and number is None else number,
        before_nucleus=text[: nucleus.start()] if nucleus else None,
        question=bool(question or asked),
    )


def without_marks(label: str) -> str:
    """A mora or a word without its marks of rise and fall. Its numbers are not accent types."""
    return _NUCLEUS.sub("", _RISE_MARK.sub("", label))


def count_morae(text: str) -> int | None:
    """Of kana or romaji. None where the spelling does not tell, as with kanji."""
    text = unicodedata.normalize("NFKC", text)
    kana = sum(sign not in _SMALL_KANA for sign in _KANA.findall(text))
    rest = unicodedata.normalize("NFD", _KANA.sub("", text))
    if any(
        sign.isdigit() or (sign.isalpha() and not sign.isascii()) for sign in rest.replace("ː", "")
    ):
        return None
    # Capitals that only begin a word, or make up all of it, are not the N, Q and H of phonemics.
    rest = rest.lower() if rest.isupper() else re.sub(r"\bN(?=[aiueoy])", "n", rest)
    return kana + sum(1 for _ in _ROMAN_MORA.finditer(rest))
