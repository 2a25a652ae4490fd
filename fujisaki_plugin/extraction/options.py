"""The options of pitch tracking and of the fit. Each has this one name at every door."""

from collections.abc import Mapping
from dataclasses import dataclass, fields
from difflib import get_close_matches
from typing import Any, Literal, TypeAlias, get_args

from ..model.errors import OptionError
from ..model.track import USUAL_TIME_STEP
from ..model.units import Hertz, Seconds

Estimated: TypeAlias = Literal["estimate"]
Method: TypeAlias = Literal["search", "smoothing"]
Tracker: TypeAlias = Literal["harmonic", "praat", "world"]

BASE_RANGE: tuple[Hertz, Hertz] = (20, 1000)


def require_range(name: str, value: object, low: float, high: float, other: str = "") -> None:
    """Refuse an option that is not a number from `low` to `high`."""
    try:
        valid = not isinstance(value, bool | str) and low <= float(value) <= high  # type: ignore[arg-type]
    except TypeError:
        valid = False
    if not valid:
        raise OptionError(f"{name} is {value!r}; give a number from {low:g} to {high:g}{other}")


@dataclass(frozen=True, slots=True, kw_only=True)
class PitchOptions:
    """How F0 is measured. A floor or ceiling that is None is found from the voice."""

    time_step: Seconds = USUAL_TIME_STEP
    pitch_floor: Hertz | None = None
    pitch_ceiling: Hertz | None = None
    tracker: Tracker = "harmonic"
    """A small network on the harmonics, Praat's autocorrelation, or WORLD's DIO."""

    def __post_init__(self) -> None:
        if self.tracker not in get_args(Tracker):
            raise OptionError(f'tracker is {self.tracker!r}; use "harmonic", "praat" or "world"')
        require_range("time_step", self.time_step, 0.001, 0.05)
        if self.pitch_floor is not None:
            require_range("pitch_floor", self.pitch_floor, 20, 1000)
        if self.pitch_ceiling is not None:
            require_range("pitch_ceiling", self.pitch_ceiling, 50, 2000)
        if self.pitch_floor and self.pitch_ceiling and self.pitch_floor >= self.pitch_ceiling:
            raise OptionError(
                f"pitch_floor ({self.pitch_floor:g}) is not below pitch_ceiling "
                f"({self.pitch_ceiling:g}); swap them"
            )


@dataclass(frozen=True, slots=True, kw_only=True)
class FitOptions:
    """How commands are fitted.

    Where they are None, Fb is estimated, and α, β and γ are those of the commands to refine or
    else the usual ones.
    """

    base_hz: Hertz | Estimated | None = None
    alpha: float | Estimated | None = None
    beta: float | Estimated | None = None
    gamma: float | None = None
    detail: float = 1.0
    """Above 1 gives more commands and a closer fit, below 1 fewer."""
    method: Method = "search"
    """Where the first commands come from: a global search, or the papers' cubic smoothing."""
    negative_accents: bool = False

    def __post_init__(self) -> None:
        for name, low, high in (("base_hz", *BASE_RANGE), ("alpha", 0.5, 10), ("beta", 5, 60)):
            value = getattr(self, name)
            if value is not None and value != "estimate":
                require_range(name, value, low, high, ', or "estimate"')
        if self.gamma is not None:
            require_range("gamma", self.gamma, 0.5, 1)
        require_range("detail", self.detail, 0.05, 20)
        if self.method not in ("search", "smoothing"):
            raise OptionError(f'method is {self.method!r}; use "search" or "smoothing"')


def split_options(given: Mapping[str, Any], *groups: type) -> list[Any]:
    """One object of each group of options, from keywords that may belong to any of them."""
    names = [[field.name for field in fields(group)] for group in groups]
    known = [name for group in names for name in group]
    for name in given:
        if name not in known:
            near = get_close_matches(name, known, n=1)
            fix = f"did you mean {near[0]}?" if near else f"choose among {', '.join(known)}"
            raise TypeError(f"there is no option {name!r}; {fix}")
    return [
        group(**{name: given[name] for name in own if name in given})
        for group, own in zip(groups, names, strict=True)
    ]
