"""Accent phrases and their nuclei, and the times to which the papers anchor accent commands."""

from collections.abc import Sequence

from ..model.errors import warn
from ..model.messages import quoted
from ..model.units import PathLike, Seconds
from ..model.utterance import AccentPhrase, Span, Utterance
from .accent_marks import count_morae, read_marks
from .spans import index_at, indices_within, middle, within


def accent_anchors(utterance: Utterance) -> list[tuple[Seconds, Seconds] | None]:
    """For each accent phrase, the start of its first high mora and the end of its nucleus.

    A flat phrase stays high to its end. None stands where the morae or the type are unknown.
    """
    anchors: list[tuple[Seconds, Seconds] | None] = []
    for phrase in utterance.accent_phrases:
        morae = within(utterance.syllables, phrase)
        if phrase.accent_type is None or not morae or phrase.accent_type > len(morae):
            anchors.append(None)
        else:
            high = high_morae(phrase.accent_type, len(morae))
            anchors.append((morae[high[0]].start, morae[high[-1]].end))
    return anchors


def high_morae(accent_type: int, count: int) -> range:
    """Which of a phrase's morae are high, counted from 0."""
    return range(0 if accent_type == 1 or count == 1 else 1, accent_type or count)


def marked_nuclei(
    layer: Sequence[Span], morae: Sequence[Span], source: PathLike | None
) -> list[Seconds]:
    """A time inside each mora that the labels of `layer` mark as a nucleus."""
    times = []
    for span in layer:
        before = read_marks(span.text).before_nucleus
        inside = within(morae, span)
        if before is None or not inside:
            continue
        place = 1 if len(inside) == 1 else count_morae(before)
        if place and place <= len(inside):
            times.append(middle(inside[place - 1]))
        else:
            _warn_unplaced(span, source)
    return times


def read_accent_phrases(
    spans: Sequence[Span],
    morae: Sequence[Span],
    nuclei: Sequence[Seconds] | None,
    source: PathLike | None,
) -> list[AccentPhrase]:
    """`nuclei` is None unless other layers mark them. An AccentPhrase keeps the type it has."""
    marks = [read_marks(span.text) for span in spans]
    if len(spans) > 2 and [span.text for span in spans] == [str(n + 1) for n in range(len(spans))]:
        warn("the accent phrases are labelled 1, 2, 3…, which is not read as accent types", source)
        marks = [mark._replace(number=None) for mark in marks]
    accented = {index_at(morae, time) for time in nuclei or ()}
    unmarked_is_flat = (nuclei is not None and bool(morae)) or any(
        mark.before_nucleus is not None for mark in marks
    )
    phrases = []
    for span, mark in zip(spans, marks, strict=True):
        inside = indices_within(morae, span)
        text, kind, question = mark.text, mark.number, mark.question
        if isinstance(span, AccentPhrase):
            text, kind, question = span.text, span.accent_type, span.question
        elif kind is None and mark.before_nucleus is not None:
            kind = count_morae(mark.before_nucleus) or None
            if kind is None:
                _warn_unplaced(span, source)
        elif kind is None and unmarked_is_flat:
            kind = next((n for n, index in enumerate(inside, 1) if index in accented), 0)
        if kind is not None and inside and kind > len(inside):
            warn(
                f"the accent phrase {quoted(span.text)} at {span.start:g} s has type {kind} but "
                f"{len(inside)} morae, so its type is taken as unknown",
                source,
            )
            kind = None
        text = text or "".join(morae[index].text for index in inside)
        phrases.append(AccentPhrase(span.start, span.end, text, kind, question))
    return phrases


def _warn_unplaced(span: Span, source: PathLike | None) -> None:
    warn(
        f"cannot tell which mora {quoted(span.text)} at {span.start:g} s marks as the nucleus; "
        "write it in kana or romaji, or give the type as a number",
        source,
    )
