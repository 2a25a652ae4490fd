"""Phrase commands, accent commands, and the contour that they generate."""

import math
from collections.abc import Sequence
from dataclasses import KW_ONLY, dataclass, field, replace
from typing import Any, Literal, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from .errors import FujisakiError
from .units import Floats, Hertz, PathLike, Seconds

DEFAULT_ALPHA = 3.0
DEFAULT_BETA = 20.0
DEFAULT_GAMMA = 0.9

# Far beyond any speech: a value past these is a slip, such as Hz typed for an amplitude.
_LARGEST_SIZE = 20.0
_LATEST_TIME = 1e7
_FASTEST_RATE = 1e3
_HIGHEST_BASE = 1e4


def _store_number(owner: object, name: str, what: str, low: float, high: float) -> None:
    given = getattr(owner, name)
    try:
        value = math.nan if isinstance(given, bool | str) else float(given)
    except (TypeError, ValueError, OverflowError):
        value = math.nan
    if not low <= value <= high:
        raise FujisakiError(f"{what} is {given!r}; give a number from {low:g} to {high:g}")
    object.__setattr__(owner, name, value)


def _store_uncertainty(command: object, name: str, *errors: str) -> None:
    for key, high in (("confidence", 1.0), *((error, _LATEST_TIME) for error in errors)):
        if getattr(command, key) is not None:
            _store_number(command, key, f"{key} of {name}", 0, high)


@dataclass(frozen=True, slots=True)
class PhraseCommand:
    """An impulse at `time` that lifts F0, which then falls slowly back to the base level.

    One of negative magnitude lowers F0 instead, as at the end of a statement.
    """

    time: Seconds
    magnitude: float
    _: KW_ONLY
    alpha: float | None = None
    """Its own α, where it differs from that of the whole set."""
    confidence: float | None = field(default=None, compare=False)
    """The chance that another recording of the utterance gives it again. None if not fitted."""
    time_error: Seconds | None = field(default=None, compare=False)
    magnitude_error: float | None = field(default=None, compare=False)
    """The standard errors of a fitted command."""

    def __post_init__(self) -> None:
        _store_number(self, "time", "a phrase command's time", -_LATEST_TIME, _LATEST_TIME)
        name = f"the phrase command at {self.time:g} s"
        _store_number(self, "magnitude", f"the magnitude of {name}", -_LARGEST_SIZE, _LARGEST_SIZE)
        if self.alpha is not None:
            _store_number(self, "alpha", f"alpha of {name}", 0.01, _FASTEST_RATE)
        _store_uncertainty(self, name, "time_error", "magnitude_error")


@dataclass(frozen=True, slots=True)
class AccentCommand:
    """A step that holds F0 up from `onset` to `offset`, or down if `amplitude` is negative."""

    onset: Seconds
    offset: Seconds
    amplitude: float
    _: KW_ONLY
    beta: float | None = None
    """Its own β, where it differs from that of the whole set."""
    ceiling: Literal["step", "pulse"] = "step"
    """What γ clips: each of the two steps, or their difference as in Mixdorff's programs."""
    confidence: float | None = field(default=None, compare=False)
    """The chance that another recording of the utterance gives it again. None if not fitted."""
    onset_error: Seconds | None = field(default=None, compare=False)
    offset_error: Seconds | None = field(default=None, compare=False)
    amplitude_error: float | None = field(default=None, compare=False)
    """The standard errors of a fitted command."""

    def __post_init__(self) -> None:
        _store_number(self, "onset", "an accent command's onset", -_LATEST_TIME, _LATEST_TIME)
        name = f"the accent command at {self.onset:g} s"
        _store_number(self, "offset", f"the offset of {name}", -_LATEST_TIME, _LATEST_TIME)
        _store_number(self, "amplitude", f"the amplitude of {name}", -_LARGEST_SIZE, _LARGEST_SIZE)
        if self.offset <= self.onset:
            raise FujisakiError(f"{name} ends at {self.offset:g} s; put its offset after its onset")
        if self.beta is not None:
            _store_number(self, "beta", f"beta of {name}", 0.01, _FASTEST_RATE)
        if self.ceiling not in ("step", "pulse"):
            raise FujisakiError(f'the ceiling of {name} is {self.ceiling!r}; use "step" or "pulse"')
        _store_uncertainty(self, name, "onset_error", "offset_error", "amplitude_error")


class Components(NamedTuple):
    """What the commands add to ln Fb."""

    phrase: Floats
    accent: Floats


@dataclass(frozen=True, slots=True)
class Commands:
    """A whole contour: the base level and the commands, which are kept in order of time.

    A fit never lets accent commands overlap or a phrase command stand inside one. Commands from
    elsewhere may, since the equations still hold.
    """

    base_hz: Hertz
    phrases: Sequence[PhraseCommand] = ()
    accents: Sequence[AccentCommand] = ()
    _: KW_ONLY
    alpha: float = DEFAULT_ALPHA
    beta: float = DEFAULT_BETA
    gamma: float = DEFAULT_GAMMA

    def __post_init__(self) -> None:
        _store_number(self, "base_hz", "base_hz", 1, _HIGHEST_BASE)
        _store_number(self, "alpha", "alpha", 0.01, _FASTEST_RATE)
        _store_number(self, "beta", "beta", 0.01, _FASTEST_RATE)
        _store_number(self, "gamma", "gamma", 0.01, 1)
        object.__setattr__(self, "phrases", tuple(sorted(self.phrases, key=lambda c: c.time)))
        object.__setattr__(self, "accents", tuple(sorted(self.accents, key=lambda c: c.onset)))

    def components(self, times: ArrayLike) -> Components:
        """The phrase and accent components, in ln F0, at any times in any order."""
        from . import generation

        instants = np.asarray(times, dtype=np.float64)
        if not np.isfinite(instants).all():
            raise FujisakiError("the times of a contour hold NaN or infinity; give finite seconds")
        flat = instants.ravel()
        order = np.argsort(flat, kind="stable")
        phrases = [(c.time, c.magnitude, c.alpha or self.alpha) for c in self.phrases]
        accents = [(c.onset, c.offset, c.amplitude, c.beta or self.beta) for c in self.accents]
        both = np.empty((2, len(flat)))
        both[0, order], both[1, order] = generation.components(
            flat[order],
            np.array(phrases, dtype=np.float64).reshape(-1, 3),
            np.array(accents, dtype=np.float64).reshape(-1, 4),
            np.array([c.ceiling == "pulse" for c in self.accents], dtype=np.bool_),
            self.gamma,
        )
        return Components(both[0].reshape(instants.shape), both[1].reshape(instants.shape))

    def contour(self, times: ArrayLike) -> Floats:
        """F0 in Hz at any times."""
        phrase, accent = self.components(times)
        return self.base_hz * np.exp(phrase + accent)

    def shifted(self, seconds: Seconds) -> "Commands":
        """A copy in which every command comes `seconds` later."""
        phrases = [replace(c, time=c.time + seconds) for c in self.phrases]
        accents = [
            replace(c, onset=c.onset + seconds, offset=c.offset + seconds) for c in self.accents
        ]
        return replace(self, phrases=phrases, accents=accents)

    # These two are the only places where the model reaches down to the formats.
    def save(self, path: PathLike) -> None:
        """Write a command file, a command TextGrid or a PAC file, by the extension."""
        from ..formats.commands import write_commands

        write_commands(self, path)

    @classmethod
    def load(cls, path: Any) -> "Commands":
        """Read a command file, a command TextGrid or a PAC file, or take a TextGrid object."""
        from ..formats.objects import as_commands

        return as_commands(path)
