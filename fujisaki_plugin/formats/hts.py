"""Japanese HTS full-context labels, as Open JTalk, JSUT and the HTS demo write them."""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby, pairwise
from typing import NamedTuple

from ..languages.assemble import Layers, assemble_utterance
from ..model.errors import FujisakiError, naming
from ..model.messages import quoted
from ..model.units import PathLike, Seconds
from ..model.utterance import AccentPhrase, Span, Utterance, Word

_LABEL = re.compile(
    r"[^^]+\^[^-]+-(?P<phone>[^+]+)\+(?P<next>[^=]+)=[^/]+"
    r"/A:[^+]+\+(?P<mora>\w+)\+\w+"
    r"(?P<word>/B:[^/]+/C:(?P<pos>\w\w?)_(?P<type>\w+)\+(?P<form>\w+)/D:[^/]+)/E:[^/]+"
    r"/F:(?P<phrase>(?P<morae>\d{1,3}|xx)_(?P<accent>\d{1,3}|xx)#(?P<question>[^_]+)_[^/]+)"
    r"/G:[^/]+/H:[^/]+/I:(?P<group>[^/]+)/J:[^/]+/K:\w+\+\w+-\w+\S*",
    re.ASCII,
)
_JAPANESE = re.compile(r"/A:(-?\d+|xx)\+\w+\+\w+/B:")
_ABSENT = "xx"
_SILENCES = ("sil", "pau")
# The format writes any greater count as this.
_LARGEST_COUNT = 49

_PARTS_OF_SPEECH = {
    **{"01": "adjective", "02": "noun", "03": "verbal noun", "04": "pronoun", "05": "numeral"},
    **{"06": "adverb", "07": "adnominal", "08": "conjunction", "09": "interjection"},
    **{"10": "auxiliary verb", "11": "adverbial particle", "12": "conjunctive particle"},
    **{"13": "case particle", "14": "final particle", "15": "suffix", "16": "prefix"},
    **{"17": "dependent verb", "18": "proper noun", "19": "adjectival noun", "20": "verb"},
    **{"22": "dependent noun", "23": "other particle", "24": "binding particle", "25": "filler"},
}
_CONJUGATION_TYPES = {
    **{"1": "godan", "3": "ichidan", "4": "suru", "5": "kuru", "6": "other", "7": "adjectival"},
}
_CONJUGATION_FORMS = {
    **{"0": "irrealis", "1": "continuative", "2": "terminal", "3": "attributive"},
    **{"4": "conditional", "5": "imperative", "6": "other"},
}


class _Line(NamedTuple):
    phone: Span
    context: re.Match[str]


def is_japanese_context(label: str) -> bool:
    return _JAPANESE.search(label) is not None


def utterance_from_contexts(
    labels: Sequence[str],
    times: Sequence[tuple[Seconds, Seconds]],
    *,
    language: PathLike | None = None,
    source: PathLike | None = None,
) -> Utterance:
    """From full-context strings, such as pyopenjtalk's, and the start and end of each."""
    with naming(source):
        if len(labels) != len(times):
            raise FujisakiError(f"{len(labels)} labels have {len(times)} times; give one each")
        lines = _parse(labels, times)
        phrases = list(_accent_phrases([n for n in lines if n.phone.text not in _SILENCES]))
        layers = Layers(
            phones=[line.phone for line in lines],
            words=[word for phrase in phrases for word in _words(phrase)],
            accent_phrases=[_accent_phrase(phrase) for phrase in phrases],
        )
    return assemble_utterance(layers, language=language or "ja", source=source)


def _parse(labels: Sequence[str], times: Sequence[tuple[Seconds, Seconds]]) -> list[_Line]:
    lines = []
    for number, (label, (start, end)) in enumerate(zip(labels, times, strict=True), 1):
        context = _LABEL.fullmatch(label.strip().partition(" ")[0])
        if context is None and number == len(labels):
            raise FujisakiError(f"it is cut off in its last label, at {start:g} s; save it again")
        if context is None:
            raise FujisakiError(
                f"label {number}, {quoted(label)}, lacks some of the contexts A to K; "
                "write the labels again"
            )
        lines.append(_Line(Span(start, end, context["phone"]), context))
    # The last silence is often trimmed on purpose.
    if lines and (missing := lines[-1].context["next"]) not in (_ABSENT, "sil"):
        raise FujisakiError(
            f"it is cut off at {lines[-1].phone.end:g} s, where {quoted(missing)} should follow; "
            "save it again"
        )
    return lines


def _accent_phrases(speech: Sequence[_Line]) -> Iterator[Sequence[_Line]]:
    def begins(before: re.Match[str], here: re.Match[str]) -> bool:
        moves_back = here["mora"] == "1" and before["mora"] != "1"
        return moves_back or before.group("phrase", "group") != here.group("phrase", "group")

    starts = [i for i in range(1, len(speech)) if begins(speech[i - 1].context, speech[i].context)]
    return (speech[first:last] for first, last in pairwise([0, *starts, len(speech)]) if speech)


def _accent_phrase(lines: Sequence[_Line]) -> AccentPhrase:
    context = lines[0].context
    accent_type = None
    if _ABSENT not in context.group("morae", "accent"):
        morae, accent = int(context["morae"]), int(context["accent"])
        _require_morae(lines, morae)
        accent_type = 0 if accent >= morae else accent
    span = _joined(lines)
    return AccentPhrase(span.start, span.end, span.text, accent_type, context["question"] == "1")


def _require_morae(lines: Sequence[_Line], count: int) -> None:
    found = len({line.context["mora"] for line in lines})
    if found != count and count < _LARGEST_COUNT:
        raise FujisakiError(
            f"the accent phrase at {lines[0].phone.start:g} s has {found} of its {count} morae; "
            "restore the missing lines"
        )


def _words(phrase: Sequence[_Line]) -> Iterator[Word]:
    """The format tells words apart only by their own and their neighbours' parts of speech."""
    if all(line.context["word"].count(_ABSENT) == 9 for line in phrase):
        return
    for _, group in groupby(phrase, lambda line: line.context["word"]):
        lines = list(group)
        span, context = _joined(lines), lines[0].context
        yield Word(
            span.start,
            span.end,
            span.text,
            _name(context["pos"], _PARTS_OF_SPEECH),
            _name(context["type"], _CONJUGATION_TYPES),
            _name(context["form"], _CONJUGATION_FORMS),
        )


def _name(code: str, names: dict[str, str]) -> str:
    return "" if code == _ABSENT else names.get(code, code)


def _joined(lines: Sequence[_Line]) -> Span:
    text = "".join(line.phone.text for line in lines)
    return Span(lines[0].phone.start, lines[-1].phone.end, text)
