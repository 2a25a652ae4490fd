"""The confidence and the standard errors of commands, in their panels."""

from collections.abc import Sequence

from matplotlib.axes import Axes
from matplotlib.collections import LineCollection

from ..model.commands import AccentCommand, Commands, PhraseCommand, certainty_of
from ..model.units import Seconds

_INK = "#333333"
_MOST_NUMBERS = 40  # more would run into each other, even in the widest row


def shade(accent: AccentCommand) -> float:
    """The opacity of its fill: a doubtful command is paler."""
    return 0.25 if accent.confidence is None else 0.03 + 0.3 * accent.confidence**2


def draw_certainty(
    panel: Axes, commands: Sequence[PhraseCommand | AccentCommand], span: tuple[Seconds, Seconds]
) -> None:
    """The confidence as a number, and a whisker of one standard error on each side of a value."""
    whiskers, numbers = [], []
    for command in commands:
        confidence, onset_error, offset_error, size_error = certainty_of(command)
        if isinstance(command, PhraseCommand):
            onset, offset, size = command.time, command.time, command.magnitude
        else:
            onset, offset, size = command.onset, command.offset, command.amplitude
        middle, reach = (onset + offset) / 2, size_error or 0.0
        if confidence is None or not span[0] <= middle <= span[1]:
            continue
        for time, error in ((onset, onset_error), (offset, offset_error)):
            if error:
                whiskers.append([(time - error, size / 2), (time + error, size / 2)])
        whiskers.append([(middle, size - reach), (middle, size + reach)])
        top = min(max(size + reach, 0), 0.75 * panel.get_ylim()[1])
        numbers.append((f"{confidence:.0%}", (middle, top), "center" if offset > onset else "left"))
    if whiskers:
        panel.add_collection(LineCollection(whiskers, colors=_INK, linewidths=0.6), autolim=False)
    for text, place, side in numbers if len(numbers) <= _MOST_NUMBERS else ():
        panel.annotate(text, place, (0, 2), textcoords="offset points", ha=side, size=6, color=_INK)


def explain_certainty(panel: Axes, commands: Commands) -> None:
    if any(c.confidence is not None for c in (*commands.phrases, *commands.accents)):
        key = "Confidence in %, whiskers ±1 standard error"
        panel.text(
            1, 1.03, key, transform=panel.transAxes, ha="right", va="top", size=6, color=_INK
        )
