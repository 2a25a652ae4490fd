"""One sentence for the post-processor: its tokens, its words, and where its focus lies."""

from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, field
from functools import lru_cache
from typing import Any

from ..languages import get_language
from ..languages.focus_units import find_units, listed_words, units_under
from ..model.errors import FujisakiError
from ..model.messages import quoted
from ..model.units import Floats
from ..model.utterance import Utterance
from .marked_text import Mark, locate, split_marks
from .text import TokenOptions
from .tokens import TokenRun, has_word_breaks, span_of_run, token_spans, utterance_of_tokens


@dataclass(frozen=True, slots=True)
class Sentence:
    tokens: Sequence[str]
    words: Sequence[TokenRun] = ()
    marked: Mapping[TokenRun, float] = field(default_factory=dict)
    named: Mapping[str | int, float] = field(default_factory=dict)
    """Words by their text or number, which can be found only once the tokens have times."""

    @property
    def focused(self) -> bool:
        return any(self.marked.values()) or any(self.named.values())


class Reader:
    """Reads sentences as one model does."""

    def __init__(
        self, tokenize: Callable[[str], Sequence[str]], options: TokenOptions, language: str
    ) -> None:
        self._tokenize, self._tokenize_word = tokenize, lru_cache(maxsize=8192)(tokenize)
        self._options, self._language = options, language
        self._spaced = get_language(language).prosody == "stress"

    def read(self, text: str, word: Any, strength: float) -> Sentence:
        plain, marks = split_marks(text)
        named = strengths_of(word, strength)
        # Japanese and Mandarin tokens do not spell their words, so those are found in the text.
        for name in list(named) if self._options.converts and not self._spaced else ():
            if isinstance(name, str) and not name.isdecimal() and (count := plain.count(name)):
                if count > 1:
                    problem = f"{quoted(name)} is said {count} times; put stars round the one meant"
                    raise FujisakiError(problem)
                marks.append(
                    Mark(plain.index(name), plain.index(name) + len(name), named.pop(name))
                )
        tokens, spaced = self._tokenize(plain), self._spaced and self._options.converts
        words, runs = locate(
            plain, marks, tokens, self._tokenize_word, language=self._language, spaced=spaced
        )
        own = (strength if mark.strength is None else mark.strength for mark in marks)
        if not words and not has_word_breaks(tokens):
            words = _apart(runs)
        return Sentence(tokens, words, dict(zip(runs, own, strict=False)), named)

    def timed(self, sentence: Sentence, edges: Floats) -> tuple[Utterance, dict[int, float]]:
        """The labels, and the strength of each focused unit."""
        tokens, times = sentence.tokens, edges[: len(sentence.tokens) + 1].tolist()
        utterance = utterance_of_tokens(
            tokens,
            times,
            language=self._language,
            words=sentence.words,
            letters=self._options.letters,
            tone_sandhi=self._options.tone_sandhi,
        )
        strengths: dict[int, float] = {}
        for run, strength in sentence.marked.items():
            if span := span_of_run(run, token_spans(tokens, times, self._language)):
                strengths |= dict.fromkeys(units_under(utterance, [span]), strength)
        for name, strength in sentence.named.items():
            strengths |= dict.fromkeys(find_units(utterance, [name]), strength)
        return utterance, strengths


def strengths_of(word: Any, strength: float) -> dict[str | int, float]:
    """From one word, several, or a mapping from words to their strengths or None."""
    if isinstance(word, Mapping):
        return {name: strength if own is None else own for name, own in word.items()}
    return {} if word is None else dict.fromkeys(listed_words(word), strength)


def _apart(runs: Sequence[TokenRun]) -> list[TokenRun]:
    """In order, and without any that overlaps the one before."""
    kept: list[TokenRun] = []
    for run in sorted(runs):
        if not kept or run.first >= kept[-1].end:
            kept.append(run)
    return kept
