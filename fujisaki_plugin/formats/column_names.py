"""What the name above a column says: its role in a track, and its unit."""

import math
import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass

from ..model.units import SEMITONES_PER_LN, Hertz


def _words(name: str) -> list[str]:
    """Lower case, without accents, and split where it is run together: `TimeMs` is `time ms`."""
    spaced = re.sub(r"(?<=[a-z0-9])(?=[A-Z])|(?<=[Ff]0)(?=[A-Za-z])", " ", name)
    spaced = re.sub("semitones?", r" \g<0> ", spaced, flags=re.IGNORECASE)
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced.casefold()))
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFC", plain))


def _vocabulary(words: str) -> frozenset[str]:
    return frozenset(_words(words))


# In this order, so that `f0_variance` is a variance and `voiced_time` is not the times.
_ROLES = {
    "variance": _vocabulary("variance variances var varianz varianza 分散 方差"),
    "confidence": _vocabulary(
        "confidence conf periodicity probability probabilities prob probs strength salience "
        "clarity certainty reliability trust harmonicity pov nccf unclipped konfidenz confiance "
        "confianza 信頼度 置信度 신뢰도"
    ),
    "voiced": _vocabulary("voiced voicing vuv stimmhaft voisé sonoro 有声 浊音"),
    "f0": _vocabulary(
        "f0 fo pitch frequency freq fundamental grundfrequenz frequenz tonhöhe fréquence hauteur "
        "frecuencia tono frequenza frequência frequentie toonhoogte frekvens frekvence taajuus "
        "częstotliwość частота чот 基本周波数 周波数 ピッチ 基频 基頻 音高 频率 頻率 "
        "기본주파수 주파수 피치"
    ),
    "time": _vocabulary(
        "time times t start timestamp zeit zeitpunkt temps tiempo tempo tijd tid aika czas čas idő "
        "zaman время 時間 時刻 时间 时刻 시간"
    ),
}
_UNITS = {
    "ms": _vocabulary(
        "ms msec msecs millis millisecond milliseconds millisekunden millisecondes milisegundos "
        "мс ミリ秒 毫秒 밀리초"
    ),
    "s": _vocabulary("s sec secs second seconds sek sekunden secondes segundos с сек 秒 초"),
    "Hz": _vocabulary("hz hertz гц ヘルツ 赫兹"),
    # Another scale or another quantity, which must never pass for seconds or F0 in Hz.
    "other": _vocabulary(
        "st semitone semitones halbtöne 半音 mel mels erb bark cent cents midi khz log log2 log10 "
        "ln lf0 "
        "logf0 lnf0 z zscore norm normalized normalised percent db intensity intensität energy rms "
        "f1 f2 f3 f4 f5 formant duration dur hnr "
        "min minutes μs us samples sample frame frames index"
    ),
}
_FILLERS = _vocabulary("in en flag is value values")
_SEMITONES = _vocabulary("st semitone semitones halbtöne 半音")
# In speech synthesis a plain "log" is the natural one. Another base gives F0 that is refused.
_LOGARITHMS = dict.fromkeys(("ln", "log", "lf0", "lnf0", "logf0"), 1.0)
_LOGARITHMS |= {"log2": 1 / math.log(2), "log10": 1 / math.log(10)}
_SCALE_WORDS = _vocabulary("re from above rel sma sma3 sma3nz smanz nz")


@dataclass(frozen=True, slots=True)
class ColumnName:
    role: str | None
    unit: str | None
    exact: bool
    """Whether the name says nothing more than its role and unit."""


def interpret(name: str) -> ColumnName:
    words = set(_words(name[:200]))
    role = next((role for role, known in _ROLES.items() if words & known), None)
    if role == "time":
        words -= {"frame"}  # a frame's time; frame numbers would show in the values
    if role == "confidence":  # of voicing or of F0, and not of anything else
        words -= _ROLES["voiced"] | _ROLES["f0"] | _SCALE_WORDS | {"voice", "final"}
    units = [unit for unit, known in _UNITS.items() if words & known]
    if role == "variance":
        units = ["Hz"] if "Hz" in units else []  # "log" is welcome here
    unit = "other" if "other" in units else next(iter(units), None)
    rest = words.difference(_FILLERS, _ROLES.get(role or "", ()), *_UNITS.values())
    if role is None and unit in ("s", "ms", "Hz"):
        return ColumnName("f0" if unit == "Hz" else "time", unit, not rest)
    return ColumnName(role, unit, not rest)


def names_a_track(names: Sequence[str]) -> bool:
    """Whether these name the times and F0, and are more than a row of units below the names."""
    words = {word for name in names for word in _words(name[:200])}
    roles = {"f0" if logarithmic_scale(name) else interpret(name).role for name in names}
    return {"time", "f0"} <= roles and bool(words & (_ROLES["time"] | _ROLES["f0"]))


@dataclass(frozen=True, slots=True)
class Scale:
    """F0 in Hz is `reference` × exp(value / `per_ln`)."""

    reference: Hertz
    per_ln: float


def logarithmic_scale(name: str) -> Scale | None:
    """That of a column of F0, where its name says all that it takes to get back to Hz."""
    stated = re.search(r"(?<![Ff0-9.,])([0-9]+(?:[.,][0-9]+)?)[ _]?hz", name[:200], re.IGNORECASE)
    words = set(_words(name[:200].replace(stated[0], " ") if stated else name[:200]))
    kind = "".join(words - _ROLES["f0"] - _FILLERS - _SCALE_WORDS - _UNITS["Hz"])
    if stated and (reference := float(stated[1].replace(",", "."))):
        per_octave = 12 if kind in _SEMITONES else 1200 if kind in ("cent", "cents") else 0
        return Scale(reference, per_octave / math.log(2)) if per_octave else None
    if kind == "midi":  # note 69 is 440 Hz
        return Scale(440 * 2 ** (-69 / 12), SEMITONES_PER_LN)
    if kind in ("lf0", "lnf0", "logf0") or words & _ROLES["f0"]:
        return Scale(1.0, _LOGARITHMS[kind]) if kind in _LOGARITHMS else None
    return None
