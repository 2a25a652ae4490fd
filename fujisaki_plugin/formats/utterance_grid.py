"""An utterance as a TextGrid, for labels whose times have changed."""

from ..model.grid import Grid, Interval, filled_tier
from ..model.utterance import AccentPhrase, Span, Utterance

_WRITTEN_LAYERS = ("accent_phrases", "bunsetsu", "words", "syllables", "phones", "focus")


def utterance_grid(utterance: Utterance) -> Grid:
    """A tier for each layer. Syllables that follow from the phones are left to be built again."""
    start, end = utterance.start, utterance.end
    tiers = [
        filled_tier(name, start, end, [Interval(s.start, s.end, _label(s)) for s in layer])
        for name in _WRITTEN_LAYERS
        if (layer := getattr(utterance, name)) and not (name == "syllables" and utterance.phones)
    ]
    return Grid(start, end, tuple(tiers))


def _label(span: Span) -> str:
    if not isinstance(span, AccentPhrase):
        return span.text
    kind = "" if span.accent_type is None else f"/{span.accent_type}"
    return f"{span.text}{kind}{'?' * span.question}"
