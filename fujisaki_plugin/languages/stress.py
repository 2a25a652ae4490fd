"""Which syllable of a word bears its stress."""

from collections.abc import Callable

from ..model.utterance import Span, Syllable, Utterance
from .spans import within

# A word's last syllable is about twice as long for being last.
_FINAL_LENGTHENING = 2.0


def stressed_syllable(
    unit: Span, utterance: Utterance, prominence: Callable[[Syllable, bool], float] | None = None
) -> Syllable | None:
    """The one that the labels mark. Where they mark none, or several, the most prominent.

    `prominence` gets a syllable and whether it is the unit's last. By default, length decides.
    """
    syllables, measure = within(utterance.syllables, unit), prominence or _length
    candidates = [syllable for syllable in syllables if syllable.stressed] or syllables
    return max(candidates, key=lambda each: measure(each, each is syllables[-1]), default=None)


def _length(syllable: Syllable, last: bool) -> float:
    return (syllable.end - syllable.start) / (_FINAL_LENGTHENING if last else 1)
