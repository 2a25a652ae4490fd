"""Japanese text: morphemes, accents and a voice from Open JTalk, and bunsetsu from GiNZA."""

import io
import sys
from bisect import bisect_right
from collections.abc import Sequence
from contextlib import redirect_stdout
from dataclasses import dataclass, replace
from difflib import SequenceMatcher
from functools import cache
from importlib import import_module
from importlib.util import find_spec
from itertools import accumulate, pairwise
from typing import Any

import numpy as np

from ..formats.hts import utterance_from_contexts
from ..languages.spans import index_at, middle, within
from ..learning.features import Bunsetsu, Morpheme
from ..model.errors import FujisakiError
from ..model.messages import quoted
from ..model.recording import Recording
from ..model.utterance import Span, Utterance, Word

INSTALL = 'install the extra "ja" of fujisaki-plugin'

# Set by hand. The first is a limit in characters, far over a real sentence.
_LONGEST_SENTENCE = 300
_LEAST_SHARED_MORAE = 0.6
_DEEPEST_BOUNDARY = 6
_NOMINAL_PHONE = 0.08
_SILENT = ("、", "？", "！")


def is_installed() -> bool:
    return all(find_spec(name) for name in ("pyopenjtalk", "ja_ginza"))


@cache
def _library(name: str) -> Any:
    try:
        with redirect_stdout(io.StringIO()):  # pyopenjtalk advertises an extra there
            return import_module(name)
    except ImportError as error:
        raise FujisakiError(f"Japanese text needs the ja extra ({error}); {INSTALL}") from None


@cache
def _parser() -> Any:
    return _library("ja_ginza").load(exclude=["ner"])


def load_front_end() -> None:
    _library("pyopenjtalk")
    _parser()


def spare_torch() -> None:
    """For a process of our own: spaCy would load PyTorch, which takes 3 s and is never used."""
    if "torch" not in sys.modules:
        sys.modules["torch"] = None  # type: ignore[assignment]
        try:
            _library("thinc.compat")
        finally:
            del sys.modules["torch"]


@dataclass(frozen=True, slots=True)
class Reading:
    """A sentence as the front end reads it."""

    nodes: tuple[dict[str, Any], ...]
    """Open JTalk's record of each morpheme."""
    depths: tuple[int, ...]
    """For each, the boundary depth code if it begins a bunsetsu, else 0."""

    @classmethod
    def of(cls, text: str) -> "Reading":
        nodes = _nodes(text)
        if not any(map(_is_spoken, nodes)):
            raise FujisakiError(f"{quoted(text)} has nothing to pronounce; give Japanese text")
        return cls(nodes, _depths([node["string"] for node in nodes]))

    def utterance(self, lengths: Sequence[float] | None = None) -> Utterance:
        """With its words and bunsetsu. Without the phones' `lengths`, its times are nominal."""
        labels = self._labels()
        edges = list(accumulate(lengths or [_NOMINAL_PHONE] * len(labels), initial=0.0))
        utterance = utterance_from_contexts(labels, list(pairwise(edges)))
        spoken = [pair for pair in zip(self.nodes, self.depths, strict=True) if _is_spoken(pair[0])]
        counts = list(accumulate((_morae(node) for node, _ in spoken), initial=0))
        morae, words, depths = utterance.syllables, [], []
        for (node, depth), first, last in zip(spoken, counts, counts[1:], strict=False):
            if own := morae[first:last]:
                # The labels' names for parts of speech, so that a model serves label files too.
                index = index_at(utterance.words, middle(own[0]))
                word = Word(0, 0) if index is None else utterance.words[index]
                tags = word.part_of_speech, word.conjugation_type, word.conjugation_form
                span = own[0].start, own[-1].end, node["string"]
                words.append(Morpheme(*span, *tags, begins_phrase=node["chain_flag"] != 1))
                depths.append(depth)
        return replace(utterance, words=tuple(words), bunsetsu=_bunsetsu(words, depths))

    def rephrased(self, starts: Sequence[bool]) -> "Reading":
        """With accent phrases that begin at these words. A phrase that changed gets a new type."""
        nodes = [dict(node) for node in self.nodes]
        spoken = [node for node in nodes if _is_spoken(node)]
        if len(starts) != len(spoken):
            return self
        old = [not i or node["chain_flag"] != 1 for i, node in enumerate(spoken)] + [True]
        firsts = [index for index, begins in enumerate(starts) if begins]
        for first, last in zip(firsts, [*firsts[1:], len(spoken)], strict=True):
            if old[first] and old[last] and not any(old[first + 1 : last]):
                continue
            phrase = spoken[first:last]
            phrase[0]["acc"] = _accent_type(phrase)
            for place, node in enumerate(phrase):
                node["chain_flag"] = int(place > 0)
        return replace(self, nodes=tuple(nodes))

    def spoken(self) -> tuple[Recording, Utterance]:
        """In the voice that Open JTalk ships. It tells no times, so each phone is timed alone."""
        synthesize, labels = _library("pyopenjtalk").synthesize, self._labels()
        samples, rate = synthesize(labels)
        lengths = np.array([len(synthesize([label])[0]) for label in labels], dtype=np.float64)
        lengths *= len(samples) / lengths.sum() / rate
        loudest = max(2.0**15, float(np.abs(samples).max()))
        sound = Recording((samples / loudest).astype(np.float32), rate)
        return sound, self.utterance(lengths.tolist())

    def _labels(self) -> list[str]:
        return list(_library("pyopenjtalk").make_label([dict(node) for node in self.nodes]))


def is_pronounced(text: str) -> bool:
    return any(map(_is_spoken, _nodes(text)))


def _nodes(text: str) -> tuple[dict[str, Any], ...]:
    if len(text) > _LONGEST_SENTENCE:
        raise FujisakiError(
            f"the sentence {quoted(text)} has over {_LONGEST_SENTENCE} characters; part it with 。"
        )
    clean = "".join(letter if letter.isprintable() else " " for letter in text)
    return tuple(_library("pyopenjtalk").run_frontend(clean))


def _is_spoken(node: dict[str, Any]) -> bool:
    return node["pron"] not in _SILENT and _morae(node) > 0


def _morae(node: dict[str, Any]) -> int:
    return int(node["mora_size"])


def _accent_type(phrase: Sequence[dict[str, Any]]) -> int:
    """The dictionary's rules on these words alone. Of several nuclei the first survives."""
    count = sum(map(_morae, phrase))
    alone = _library("pyopenjtalk").run_frontend("".join(node["string"] for node in phrase))
    nodes = alone if sum(map(_morae, alone)) == count else phrase
    before = accumulate(map(_morae, nodes), initial=0)
    heads = (pair for pair in zip(nodes, before, strict=False) if pair[0]["chain_flag"] != 1)
    return min(next((morae + node["acc"] for node, morae in heads if node["acc"]), 0), count)


def _depths(words: Sequence[str]) -> tuple[int, ...]:
    """The code is the distance from the bunsetsu before the boundary to the one it modifies."""
    parsed = _parser()("".join(words))
    spans = [span for sent in parsed.sents for span in _library("ginza").bunsetu_spans(sent)]
    firsts = [span.start for span in spans]
    codes = {}
    for index, (before, span) in enumerate(pairwise(spans)):
        distance = bisect_right(firsts, before.root.head.i) - 1 - index
        codes[span.start_char] = (
            min(distance, _DEEPEST_BOUNDARY) if distance > 0 else _DEEPEST_BOUNDARY
        )
    codes[0] = _DEEPEST_BOUNDARY
    return tuple(codes.get(at, 0) for at in accumulate(map(len, words[:-1]), initial=0))


def _bunsetsu(words: Sequence[Span], depths: Sequence[int]) -> tuple[Bunsetsu, ...]:
    found: list[Bunsetsu] = []
    for word, depth in zip(words, depths, strict=True):
        if depth or not found:
            found.append(Bunsetsu(word.start, word.end, word.text, depth or _DEEPEST_BOUNDARY))
        else:
            found[-1] = replace(found[-1], end=word.end, text=found[-1].text + word.text)
    return tuple(found)


def with_text(utterance: Utterance, read: Utterance) -> Utterance:
    """The labels, with the words and bunsetsu of their text's reading, aligned mora by mora."""
    said = utterance.syllables
    ours, theirs = ([mora.text.casefold() for mora in take] for take in (read.syllables, said))
    matcher = SequenceMatcher(None, ours, theirs, autojunk=False)
    if matcher.ratio() < _LEAST_SHARED_MORAE:
        text = "".join(word.text for word in read.words)
        raise FujisakiError(f"its text, {quoted(text)}, does not read as its labels do; correct it")
    # Where the readings differ, the morae between two matches are shared out evenly.
    knots = np.array([(0, 0), *((a, b) for _, _, a, _, b in matcher.get_opcodes())])
    counts = list(accumulate((len(within(read.syllables, w)) for w in read.words), initial=0))
    edges = np.round(np.interp(counts, *knots.T)).astype(int)
    edges[0], edges[-1] = 0, len(said)
    words, depths = [], []
    for word, first, last in zip(read.words, edges, edges[1:], strict=False):
        if first < last:
            words.append(replace(word, start=said[first].start, end=said[last - 1].end))
            host = read.bunsetsu[index_at(read.bunsetsu, middle(word)) or 0]
            depths.append(getattr(host, "depth", 0) if host.start == word.start else 0)
    return replace(utterance, words=tuple(words), bunsetsu=_bunsetsu(words, depths))
