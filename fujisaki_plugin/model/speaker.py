"""What stays the same over a speaker's recordings."""

from dataclasses import dataclass

from .units import Hertz


@dataclass(frozen=True, slots=True)
class SpeakerProfile:
    """The fields but the last are options of the same names."""

    pitch_floor: Hertz
    pitch_ceiling: Hertz
    base_hz: Hertz
    alpha: float
    beta: float
    files: int
    """How many files it was found from."""
