"""Speech with a new contour and a new timing, in which pauses may be added."""

from dataclasses import dataclass, field, replace

import numpy as np

from ..learning.durations import Timing
from ..model.commands import Commands
from ..model.errors import FujisakiError
from ..model.fit import Fit
from ..model.recording import Recording
from ..model.track import HIGHEST_F0, LOWEST_F0, Track
from ..model.units import Floats, Seconds
from ..model.utterance import Utterance
from .contour import track_span
from .overlap_add import impose
from .rendition import Speakable

_FADE: Seconds = 0.01
_LARGEST_MICRO_PROSODY = 0.12  # two semitones


@dataclass(frozen=True, slots=True, eq=False)
class Spoken(Speakable):
    """Adapted or synthesised speech, all on its new times."""

    commands: Commands
    track: Track = field(repr=False)
    recording: Recording | None = field(repr=False)
    utterance: Utterance | None = field(repr=False)
    _span: tuple[Seconds, Seconds] = field(init=False, repr=False)

    def __post_init__(self) -> None:
        whole = self.recording or self.utterance
        span = (whole.start, whole.end) if whole else track_span(self.track)
        object.__setattr__(self, "_span", span)

    def _audible(self) -> Recording:
        if self.recording is None:
            raise FujisakiError(
                "an F0 track has no sound; give the recording, or ask for a contour"
            )
        return self.recording


def revoice(
    recording: Recording, measured: Track, target: Track, timing: Timing | None
) -> Recording:
    """`target` is on the new times. Overlap-add can only stretch, so new pauses are cut in."""
    if timing is None:
        return impose(recording, measured, target)
    stretching, sounding = timing.without_added_pauses(), target.hz > 0
    times, first = np.unique(stretching(timing.back(target.times[sounding])), return_index=True)
    contour = Track(times, target.hz[sounding][first])
    old = np.union1d(stretching.old, (recording.start, recording.end))
    sound = impose(recording, measured, contour, warp=(old, np.maximum.accumulate(stretching(old))))
    if not timing.added_pauses:
        return sound
    moments, lengths = np.array(timing.added_pauses).T
    cuts = np.round((stretching(moments) - sound.start) * sound.rate).astype(int)
    pieces = np.split(sound.samples.copy(), cuts)
    ramp = np.linspace(0, 1, round(_FADE * sound.rate), dtype=np.float32)
    joined = [pieces[0]]
    for before, after, length in zip(pieces, pieces[1:], lengths, strict=False):
        before[::-1][: len(ramp)] *= ramp[: len(before)]
        after[: len(ramp)] *= ramp[: len(after)]
        joined += [np.zeros(round(length * sound.rate), np.float32), after]
    return replace(sound, samples=np.concatenate(joined))


def micro_prosody(fit: Fit, cleaning: float = 1.0) -> Floats:
    """What the fit left of ln F0 on each frame. `cleaning` takes the tracker's slips out."""
    track = fit.track
    with np.errstate(divide="ignore"):
        rest = np.where(track.hz > 0, np.log(track.hz / fit.commands.contour(track.times)), 0.0)
    # Whatever lies far beyond any consonant's effect fades out, and an octave is gone.
    limit = np.interp(np.abs(rest), (0.25, 0.5), (_LARGEST_MICRO_PROSODY, 0))
    return np.asarray(rest + cleaning * (np.clip(rest, -limit, limit) - rest))


def with_micro_prosody(fit: Fit, commands: Commands, cleaning: float = 1.0) -> Track:
    track = fit.track
    with np.errstate(over="ignore"):
        hz = commands.contour(track.times) * np.exp(micro_prosody(fit, cleaning))
    hz = np.where(track.hz > 0, np.clip(hz, LOWEST_F0, HIGHEST_F0), 0.0)
    return Track(track.times, hz, voiced=track.voiced)
