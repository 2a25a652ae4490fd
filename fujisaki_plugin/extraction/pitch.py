"""F0 from a recording, by the tracker that the options name."""

import numpy as np

from ..model.errors import FujisakiError, without_warnings
from ..model.recording import Recording
from ..model.track import Track
from ..model.units import Seconds
from .autocorrelation import track_autocorrelation
from .harmonic_tracker import track_harmonics
from .options import PitchOptions
from .world import track_pitch_with_world

_SHORTEST_RECORDING: Seconds = 0.1


def track_pitch(recording: Recording, options: PitchOptions) -> Track:
    """F0 and its trust, a time step apart.

    Except by WORLD, frames are counted from the centre of the sound's energy, not from the start of
    the file, so that the same speech gets the same frames however much silence surrounds it.
    """
    if recording.duration < _SHORTEST_RECORDING:
        raise FujisakiError(
            f"too short to analyse ({1000 * recording.duration:.0f} ms); "
            f"give at least {1000 * _SHORTEST_RECORDING:.0f} ms of speech"
        )
    if np.ptp(recording.samples) == 0:
        raise FujisakiError("silent throughout; check the recording and its channel")
    if options.tracker == "praat":
        return track_autocorrelation(recording, options, lambda: _hears_voice(recording))
    if options.tracker == "world":
        return track_pitch_with_world(recording, options)
    return track_harmonics(recording, options)


def _hears_voice(recording: Recording) -> bool:
    with without_warnings():
        return bool(track_harmonics(recording, PitchOptions()).voiced.any())
