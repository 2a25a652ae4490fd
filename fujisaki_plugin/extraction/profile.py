"""A speaker's pitch range, Fb, α and β, from their recordings or tracks."""

import math
from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import replace
from typing import NamedTuple, TypeVar

import numpy as np

from ..model.commands import Commands
from ..model.errors import FujisakiError, naming, warn
from ..model.recording import Recording
from ..model.speaker import SpeakerProfile
from ..model.speech import Speech
from ..model.track import Track
from ..model.units import Floats, Hertz
from .autocorrelation import voice_range
from .frames import frame_weights
from .measure import fit_speech
from .options import FitOptions, PitchOptions, Tracker
from .pitch import track_pitch
from .quantiles import weighted_quantiles

Result = TypeVar("Result")

_MOST_FILES = 200  # more would change nothing but the wait
_SHARES = tuple(np.linspace(0.01, 0.99, 50))


class Take(NamedTuple):
    """One file. It is read twice, since its F0 can be measured only once the range is known."""

    read: Callable[[], Recording | Track]
    measure: Callable[[PitchOptions], Speech]


def profile_speaker(
    sources: Mapping[str, Take], pitch: PitchOptions, fit: FitOptions
) -> tuple[SpeakerProfile, int]:
    """The profile, and how many of the named sources it left out with a warning.

    Values that the options fix are kept.
    """
    sample = list(sources.items())[:: math.ceil(len(sources) / _MOST_FILES) or 1]
    usable = dict(sample)
    levels = np.concatenate(list(_each(usable, lambda take: _levels(take, pitch.tracker))))
    floor, ceiling = voice_range(levels, np.ones(len(levels)))
    floor = pitch.pitch_floor or min(floor, (pitch.pitch_ceiling or np.inf) / 2)
    ceiling = pitch.pitch_ceiling or max(ceiling, 2 * floor)
    pitch = replace(pitch, pitch_floor=round(floor, 1), pitch_ceiling=round(ceiling, 1))
    fit = replace(fit, alpha=fit.alpha or "estimate", beta=fit.beta or "estimate")

    def analyse(take: Take) -> Commands:
        return fit_speech(take.measure(pitch), fit).commands

    found = [(c.base_hz, c.alpha, c.beta) for c in _each(usable, analyse)]
    bases, alphas, betas = np.array(found).T
    profile = SpeakerProfile(
        pitch_floor=round(floor, 1),
        pitch_ceiling=round(ceiling, 1),
        base_hz=shared_base(bases),
        alpha=round(float(np.median(alphas)), 2),
        beta=round(float(np.median(betas)), 2),
        files=len(found),
    )
    return profile, len(sample) - len(found)


def _levels(take: Take, tracker: Tracker) -> Floats:
    """The distribution of one file's F0, as evenly spaced quantiles."""
    speech = take.read()
    track = (
        track_pitch(speech, PitchOptions(tracker=tracker))
        if isinstance(speech, Recording)
        else speech
    )
    return np.array(
        weighted_quantiles(track.hz[track.voiced], frame_weights(track)[track.voiced], _SHARES)
    )


def _each(usable: dict[str, Take], work: Callable[[Take], Result]) -> Iterator[Result]:
    """The work's result for each source. Those that fail are taken out of `usable`."""
    for name, take in list(usable.items()):
        try:
            with naming(name):
                result = work(take)
        except FujisakiError as error:
            del usable[name]
            warn(f"left out of the profile: {error}")
        else:
            yield result
    if not usable:
        raise FujisakiError("none of its files could be used; give recordings of voiced speech")


def shared_base(bases: Sequence[Hertz]) -> Hertz:
    """Most commands only lift F0, so one Fb has to lie under that of most of the files."""
    return round(float(np.quantile(bases, 0.25)), 2)
