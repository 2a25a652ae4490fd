"""The contour of commands as a track."""

import math

import numpy as np

from ..extraction.options import PitchOptions
from ..formats.limits import MOST_FRAMES
from ..model.commands import Commands
from ..model.errors import FujisakiError, OptionError
from ..model.messages import option
from ..model.track import HIGHEST_F0, LOWEST_F0, Track
from ..model.units import Floats, Seconds

CONTOUR_SUFFIXES = (".f0", ".f0_ascii", ".pitchtier", ".csv", ".tsv")


def model_track(commands: Commands, times: Floats) -> Track:
    with np.errstate(over="ignore"):
        return checked_track(times, commands.contour(times))


def checked_track(times: Floats, hz: Floats) -> Track:
    if (wild := ~((hz >= LOWEST_F0) & (hz <= HIGHEST_F0))).any():
        raise FujisakiError(
            f"the commands give {hz[wild][0]:.3g} Hz at {times[wild][0]:g} s; check their sizes "
            "there, which are in ln F0 and mostly below 1"
        )
    return Track(times, hz)


def frames_between(first: Seconds, last: Seconds, pitch: PitchOptions) -> Floats:
    count = math.floor((last - first) / pitch.time_step + 1e-6) + 1
    if count > MOST_FRAMES:
        raise OptionError(
            f"that would be {count:,} frames; shorten it, or raise {option('time_step')}"
        )
    return np.round(first + pitch.time_step * np.arange(count, dtype=np.float64), 9)
