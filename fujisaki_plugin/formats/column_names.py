"""What the name above a column says: its role in a track, and its unit."""

import re
import unicodedata
from collections.abc import Sequence
from dataclasses import dataclass


def _words(name: str) -> list[str]:
    """Lower case, without accents, and split at capitals too: `TimeMs` is `time ms`."""
    spaced = re.sub(r"(?<=[a-z0-9])(?=[A-Z])", " ", name)
    plain = re.sub("[\u0300-\u036f]", "", unicodedata.normalize("NFKD", spaced.casefold()))
    return re.findall(r"[^\W_]+", unicodedata.normalize("NFC", plain))


def _vocabulary(words: str) -> frozenset[str]:
    return frozenset(_words(words))


# In this order, so that `f0_variance` is a variance and `voiced_time` is not the times.
_ROLES = {
    "variance": _vocabulary("variance variances var varianz varianza 分散 方差"),
    "voiced": _vocabulary("voiced voicing vuv stimmhaft voisé sonoro 有声 浊音"),
    "f0": _vocabulary(
        "f0 fo pitch frequency freq fundamental grundfrequenz frequenz tonhöhe fréquence hauteur "
        "frecuencia tono frequenza frequência frequentie toonhoogte frekvens frekvence taajuus "
        "częstotliwość частота чот 基本周波数 周波数 ピッチ 基频 基頻 音高 频率 頻率 "
        "기본주파수 주파수 피치"
    ),
    "time": _vocabulary(
        "time times t timestamp zeit zeitpunkt temps tiempo tempo tijd tid aika czas čas idő "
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
        "st semitone semitones halbtöne 半音 mel mels erb bark cent cents midi khz log ln lf0 "
        "logf0 lnf0 z zscore norm normalized normalised percent db intensity intensität energy rms "
        "f1 f2 f3 f4 f5 formant duration dur hnr strength confidence prob probability "
        "min minutes μs us samples sample frame frames index"
    ),
}
_FILLERS = _vocabulary("in en flag is value values")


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
    roles = {interpret(name).role for name in names}
    return {"time", "f0"} <= roles and bool(words & (_ROLES["time"] | _ROLES["f0"]))
