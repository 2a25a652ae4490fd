"""Commands from outside the search, a user's or the smoothing's, as a problem to refine."""

import numpy as np

from ..model.commands import Commands
from ..model.units import Seconds
from .priors import SMALLEST_SIZE
from .problem import ACCENT_SLOT, COMMAND, FREE, PHRASE_SITE, UNBOUNDED, Places, Prior, Records

# Set by hand, and loosely: the commands are the user's, so the frames decide.
_SHORTEST_GIVEN: Seconds = 0.02
_TIME_SPREAD: Seconds = 0.12
_SIZE_SPREAD = 0.4


def given_commands(commands: Commands) -> tuple[Places, Records]:
    """A place for each command, which holds it only loosely, and the commands in a legal order.

    None is added or lost. Overlaps are shared out, and a phrase command inside an accent command
    moves to the nearer end of it.
    """
    onsets = np.array([c.onset for c in commands.accents])
    offsets = np.array([max(c.offset, c.onset + _SHORTEST_GIVEN) for c in commands.accents])
    for i in range(1, len(onsets)):
        if onsets[i] < offsets[i - 1]:
            meeting = (onsets[i] + min(offsets[i - 1], offsets[i])) / 2
            onsets[i] = offsets[i - 1] = max(meeting, onsets[i - 1] + _SHORTEST_GIVEN)
            offsets[i] = max(offsets[i], onsets[i] + _SHORTEST_GIVEN)
    rows, sites, slots = [], [], []
    for place, phrase in enumerate(commands.phrases):
        time, host = phrase.time, np.searchsorted(onsets, phrase.time) - 1
        if host >= 0 and time < offsets[host]:
            time = min(onsets[host], offsets[host], key=lambda edge: abs(edge - phrase.time))
        rows.append((False, place, time, time, phrase.magnitude))
        bounds = (-UNBOUNDED, 0.0) if phrase.magnitude < 0 else (0.0, UNBOUNDED)
        sites.append((_around(time), (*bounds, phrase.magnitude, _SIZE_SPREAD), 0.0, 0.0))
    for place, accent in enumerate(commands.accents):
        onset, offset, size = onsets[place], offsets[place], accent.amplitude
        least = SMALLEST_SIZE / 40
        bounds = (-UNBOUNDED, -least) if size < 0 else (least, UNBOUNDED)
        duration = (_SHORTEST_GIVEN, *FREE[1:])
        rows.append((True, place, onset, offset, size))
        slots.append(
            (_around(onset), _around(offset), duration, (*bounds, size, _SIZE_SPREAD), 0.0, 0.0, 0)
        )
    rows.sort(key=lambda row: (row[2], row[0]))
    places = Places(np.array(sites, PHRASE_SITE), np.array(slots, ACCENT_SLOT), 0.0)
    return places, np.array(rows, COMMAND)


def _around(time: Seconds) -> Prior:
    return -UNBOUNDED, UNBOUNDED, time, _TIME_SPREAD
