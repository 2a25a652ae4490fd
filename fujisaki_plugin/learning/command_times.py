"""Commands as arrays of times without sizes, on which ln F0 is linear in the sizes."""

from dataclasses import dataclass, replace
from functools import lru_cache

import numpy as np

from ..model.commands import AccentCommand, Commands, PhraseCommand
from ..model.units import Floats, Seconds

SMALLEST_LEARNT_SIZE = 0.03
"""Half a semitone. A smaller command is left out."""
# Limits against what a tree may say of speech unlike its own, set by hand.
LARGEST_LEARNT_SIZE = 2.0
SHORTEST_ACCENT: Seconds = 0.05

# Fine where an accent's response moves, and coarse in a phrase's long decay.
_ELAPSED = np.concatenate([np.arange(0, 0.6, 0.004), np.arange(0.6, 12, 0.04)])
_DECIMALS = 4


@dataclass(frozen=True, slots=True, eq=False)
class Layout:
    phrase_times: Floats
    onsets: Floats
    offsets: Floats

    def responses(self, times: Floats, constants: Commands) -> tuple[Floats, Floats]:
        """What each phrase and each accent command of size 1 adds at `times`: frames × commands."""
        impulse, step = _tables(constants.alpha, constants.beta, constants.gamma)
        rises, falls = _at(times, self.onsets, step), _at(times, self.offsets, step)
        return _at(times, self.phrase_times, impulse), rises - falls

    def delays(self, times: Floats, constants: Commands) -> tuple[Floats, Floats, Floats]:
        """What delaying each phrase command, onset and offset adds, a second and a unit of size."""
        impulse, step = (
            np.gradient(table, _ELAPSED)
            for table in _tables(constants.alpha, constants.beta, constants.gamma)
        )
        phrases = -_at(times, self.phrase_times, impulse)
        return phrases, -_at(times, self.onsets, step), _at(times, self.offsets, step)

    def commands(self, constants: Commands, magnitudes: Floats, amplitudes: Floats) -> Commands:
        """Without those that are too small, and with accents that continue each other joined."""
        magnitudes, amplitudes = (
            np.minimum(s, LARGEST_LEARNT_SIZE) for s in (magnitudes, amplitudes)
        )
        phrases = [
            PhraseCommand(time, size)
            for time, size in _rounded(self.phrase_times, magnitudes)
            if size >= SMALLEST_LEARNT_SIZE
        ]
        parting = {phrase.time for phrase in phrases}
        accents: list[AccentCommand] = []
        for onset, offset, size in sorted(_rounded(self.onsets, self.offsets, amplitudes)):
            if size < SMALLEST_LEARNT_SIZE or offset <= onset:
                continue
            joins = accents and accents[-1].offset == onset and onset not in parting
            if joins and abs(accents[-1].amplitude - size) < SMALLEST_LEARNT_SIZE:
                accents[-1] = replace(accents[-1], offset=offset)
            else:
                accents.append(AccentCommand(onset, offset, size))
        return replace(constants, phrases=phrases, accents=accents)


def _rounded(*columns: Floats) -> list[list[float]]:
    return list(np.round(np.column_stack(columns), _DECIMALS).tolist())


@lru_cache(maxsize=8)
def _tables(alpha: float, beta: float, gamma: float) -> tuple[Floats, Floats]:
    phrase, accent = PhraseCommand(0, 1), AccentCommand(0, 2 * _ELAPSED[-1], 1)
    return Commands(1, [phrase], [accent], alpha=alpha, beta=beta, gamma=gamma).components(_ELAPSED)


def _at(times: Floats, starts: Floats, table: Floats) -> Floats:
    return np.asarray(np.interp(times[None, :] - starts[:, None], _ELAPSED, table, left=0.0).T)
