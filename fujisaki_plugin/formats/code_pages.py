"""Recognises the two legacy code pages that give themselves away.

A statistical detector always has an answer, and for a few labels it is often wrong. These rules
answer only where the text is well formed in one language, and otherwise leave it to the user.
"""

import re
from contextlib import suppress

# Kept narrow: Czech or Polish read as Western European mixes letters from several of these.
_ALPHABETS = (
    "äöüßé",  # German
    "àâçéèêëîïôùûüœ",  # French
    "áéíóúüñ",  # Spanish
    "áàâãçéêíóôõú",  # Portuguese
    "àèéìòù",  # Italian
    "äåöé",  # Swedish, Finnish
    "æøåé",  # Danish, Norwegian
    "éèëïöü",  # Dutch
)
_LATIN_SIGNS = "‘’‚“”„«»–—…¡¿°±×µ²€£§©·´\xa0"
_WORD = re.compile(r"[A-Za-z\x80-\U0010ffff]+")
_INSIDE_A_WORD = re.compile(r"[’´–—…·\xa0]")
# Hardly a Western word has these; they are how č, ě, ň, ř, ć, ę, ń and ś of cp1250 come out.
_MISPLACED = re.compile(
    r"^è(?!re|ve|che).|è[aeiouyíák]|[ìò].|ø[aeií]|[aeiy]æ$|ê[bdgkz]|(?<!oc|qu)(?<!\b[dlv])\Bê$"
    r"|ñ(?![aeiouáéíóú])|œ[^uid]|\Bœ$|[^\0-\x7f]{3}"
)
_TOKEN = re.compile(r"[^\0-?]+")
# No evidence either way: byte pairs as in Shift-JIS or Big5, and Mac Roman's ó and ñ as dashes.
_UNTELLING = re.compile(r"(?!(?:[Çç]a|[Éé]l|[äå]r)$)(?:[^\0-\x7f].)+|[A-Za-z]+[–—][A-Za-z]*")
_LOST_LETTER = re.compile(r"(?<!tiers)\?")  # every long TextGrid has "tiers?"
_KANA_LETTER = re.compile("[ぁ-ヶ]")
_JAPANESE_LETTER = re.compile("[\0-\x7f‐-⌒■-♯\u3000-ヿ一-鿿！-～]*")


def evident_reading(data: bytes) -> str | None:
    """The text, if it is plainly Western European or plainly Japanese in Shift-JIS."""
    with suppress(UnicodeError):
        if _is_western(text := data.decode("cp1252")):
            return text
    with suppress(UnicodeError):
        if _is_japanese(text := data.decode("cp932")):
            return text
    return None


def _is_western(text: str) -> bool:
    letters = {c.lower() for c in set(text) if not c.isascii() and c not in _LATIN_SIGNS}
    if not any(letters <= set(alphabet) for alphabet in _ALPHABETS):
        return False
    tokens = {token for found in _TOKEN.finditer(text) if not (token := found[0]).isascii()}
    if all(map(_UNTELLING.fullmatch, tokens)) or ("¿" in text and not _LOST_LETTER.search(text)):
        return False
    words = {word for found in _WORD.finditer(text) if not (word := found[0]).isascii()}
    return all(map(_is_western_word, words))


def _is_western_word(word: str) -> bool:
    if len(word) > 1 and not any(c.isascii() for c in word):
        return False  # more likely the two bytes of a Chinese or Japanese character
    if word[-1] in "‚„¡¿" and len(word) > 1:
        return False  # these only open
    for part in _INSIDE_A_WORD.split(word.strip(_LATIN_SIGNS)):
        if part.isascii():
            continue
        cased = part.replace("ß", "")
        evenly_cased = cased.isupper() or cased[1:] == cased[1:].lower()
        if set(part) & set(_LATIN_SIGNS) or _MISPLACED.search(part.lower()) or not evenly_cased:
            return False
    return True


def _is_japanese(text: str) -> bool:
    kana = len(_KANA_LETTER.findall(text))
    wide = len(text) - len(text.encode("ascii", "ignore"))
    return kana >= max(3, wide / 4) and _JAPANESE_LETTER.fullmatch(text) is not None
