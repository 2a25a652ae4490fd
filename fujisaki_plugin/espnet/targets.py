"""Continuous F0 in the form on which a synthesiser trains."""

from dataclasses import dataclass, replace
from typing import NamedTuple

import numpy as np

from ..cleaning.interpolate import continuous_f0
from ..cleaning.options import Contour
from ..extraction.fitting import fit_track
from ..extraction.options import FitOptions, PitchOptions
from ..extraction.pitch import track_pitch
from ..model.errors import FujisakiError, warn
from ..model.options import require_choice
from ..model.recording import Recording
from ..model.track import Track
from ..model.units import Flags, Floats, Ints, Seconds
from ..model.utterance import Utterance
from .framing import Framing

# A little over the shortest recording that the tracker takes.
_SHORTEST_TRACKED: Seconds = 0.12
# It keeps the harmonics up to 4 kHz, which show F0 as well as all do.
_ENOUGH_RATE = 8000


class FrameF0(NamedTuple):
    hz: Floats
    voiced: Flags
    model_hz: Floats


@dataclass(frozen=True, slots=True, kw_only=True)
class TargetOptions:
    """The first three have the names and meanings that ESPnet's Dio gives them."""

    use_token_averaged_f0: bool = True
    use_continuous_f0: bool = True
    use_log_f0: bool = True
    contour: Contour = "repaired"

    def __post_init__(self) -> None:
        require_choice("contour", self.contour, Contour)


def thinned(recording: Recording) -> Recording:
    """With only the band that shows F0, which is quicker to track."""
    factor = int(recording.rate // _ENOUGH_RATE)
    if factor < 2 or recording.duration < _SHORTEST_TRACKED:
        return recording
    from scipy.signal import resample_poly

    samples = resample_poly(recording.samples, 1, factor, padtype="edge")
    return replace(recording, samples=samples, rate=recording.rate / factor)


def track_any_clip(recording: Recording, pitch: PitchOptions) -> Track:
    """Unlike the trackers themselves, this takes a clip that is silent or very short."""
    samples = recording.samples
    if not len(samples) or not np.isfinite(samples).all() or np.ptp(samples) == 0:
        return Track([recording.start], [0.0])
    if (missing := round(_SHORTEST_TRACKED * recording.rate) - len(samples)) > 0:
        recording = replace(recording, samples=np.pad(samples, (0, missing)))
    return track_pitch(recording, pitch)


def frame_f0(
    track: Track,
    times: Floats,
    options: FitOptions,
    contour: Contour,
    *,
    utterance: Utterance | None = None,
    recording: Recording | None = None,
) -> FrameF0 | None:
    """None where no frame is voiced. Too few frames to fit are joined by lines."""
    if not track.voiced.any():
        return None
    try:
        fit = fit_track(track, options, utterance=utterance, contour_only=True)
    except FujisakiError as error:
        warn(f"{error.problem.partition(';')[0]}, so its F0 is used as measured")
        hz = np.interp(times, track.times[track.voiced], track.hz[track.voiced])
        return FrameF0(hz, np.interp(times, track.times, 1.0 * track.voiced) >= 0.5, hz)
    continuous = continuous_f0(fit, times=times, contour=contour, recording=recording)
    return FrameF0(continuous.hz, continuous.voiced, fit.commands.contour(times))


def level_f0(hz: float, frames: int) -> FrameF0:
    """What stands in for the F0 of a clip that has none."""
    return FrameF0(np.full(frames, hz), np.zeros(frames, dtype=np.bool_), np.full(frames, hz))


def pitch_target(
    f0: FrameF0, framing: Framing, options: TargetOptions, durations: Ints | None
) -> Floats:
    """A value a frame, or a token if there are durations, which must fill the frames."""
    values = np.log(f0.hz) if options.use_log_f0 else f0.hz
    counted = None if options.use_continuous_f0 else f0.voiced
    if options.use_token_averaged_f0 and durations is not None:
        return framing.token_means(values, durations, counted)
    return values if counted is None else values * counted
