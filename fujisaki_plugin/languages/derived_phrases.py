"""Accent phrases found from the commands, for labels that give only bunsetsu or words."""

from bisect import bisect_right
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

from ..model.commands import AccentCommand, Commands
from ..model.units import Seconds
from ..model.utterance import AccentPhrase, Span, Syllable, Utterance
from .loading import get_language
from .membership import REACH, RESPONSE_LAG, heard, is_boundary_rise
from .spans import index_near, middle, touches, within


def derive_accent_phrases(commands: Commands, utterance: Utterance) -> Utterance:
    """Begin an accent phrase at each bunsetsu in which an accent command begins, and after a pause.

    Words stand in where there are no bunsetsu. Two commands in one bunsetsu split it at the last
    word boundary between them. An utterance that has accent phrases, or whose language has none,
    comes back as it is.
    """
    units = utterance.bunsetsu or utterance.words
    japanese = utterance.bunsetsu or get_language(utterance.language).prosody == "pitch_accent"
    if utterance.accent_phrases or not units or not japanese:
        return utterance
    accents = [
        c for c in commands.accents if c.amplitude > 0 and not is_boundary_rise(c, utterance)
    ]
    hosts = [index_near(units, _beginning(command), REACH) for command in accents]
    splits = [
        time
        for (before, after), (one, other) in zip(pairwise(accents), pairwise(hosts), strict=True)
        if one == other and (time := _word_boundary(before, after, utterance.words)) is not None
    ]
    starts = {*splits, *(units[host].start for host in hosts if host is not None)}
    groups: list[list[Span]] = []
    waiting = False
    for piece in (piece for unit in units for piece in _pieces(unit, splits, utterance.words)):
        after_pause = not groups or not touches(groups[-1][-1], piece)
        # Words that come before the first command after a pause join its phrase.
        if after_pause or (piece.start in starts and not waiting):
            groups.append([])
        waiting = (after_pause or waiting) and piece.start not in starts
        groups[-1].append(piece)
    return replace(utterance, accent_phrases=tuple(_phrase(group, utterance) for group in groups))


def _beginning(command: AccentCommand) -> Seconds:
    """A time in the first mora that is raised, even if the command starts well before it."""
    return min(heard(command).start + RESPONSE_LAG, middle(heard(command)))


def _word_boundary(
    before: AccentCommand, after: AccentCommand, words: Sequence[Span]
) -> Seconds | None:
    index = bisect_right(words, _beginning(after), key=lambda word: word.start) - 1
    between = index >= 0 and words[index].start > middle(heard(before))
    return words[index].start if between else None


def _pieces(unit: Span, splits: Sequence[Seconds], words: Sequence[Span]) -> list[Span]:
    inside = splits[bisect_right(splits, unit.start) : bisect_right(splits, unit.end - 1e-6)]
    if not inside:
        return [unit]
    pieces = [Span(start, end) for start, end in pairwise([unit.start, *inside, unit.end])]
    return [replace(p, text="".join(word.text for word in within(words, p))) for p in pieces]


def marked_type(morae: Sequence[Syllable]) -> int | None:
    """A phrase's accent type, where the labels mark nuclei. The first one in it counts."""
    marks = [mora.stressed for mora in morae]
    if not marks or None in marks:
        return None
    return marks.index(True) + 1 if True in marks else 0


def _phrase(pieces: Sequence[Span], utterance: Utterance) -> AccentPhrase:
    span = Span(pieces[0].start, pieces[-1].end)
    accent_type = marked_type(within(utterance.syllables, span))
    joint = " " if all(piece.text.isascii() for piece in pieces) else ""
    text = joint.join(piece.text for piece in pieces)
    question = text.endswith(("?", "？"))
    return AccentPhrase(span.start, span.end, text, accent_type, question, derived=True)
