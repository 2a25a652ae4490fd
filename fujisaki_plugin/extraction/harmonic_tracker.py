"""F0 from a recording: the likeliest smooth path through the pitch network's candidates.

No range is chosen for the file, so a word far above the rest is tracked like any other, and a
frame's F0 depends on about a second of sound on each side of it.
"""

import math
from collections.abc import Sequence
from functools import cache
from typing import Any, NamedTuple

import numpy as np

from ..model.errors import FujisakiError, warn
from ..model.kernels import kernel
from ..model.messages import option
from ..model.recording import Recording
from ..model.track import USUAL_TIME_STEP, Track
from ..model.units import Floats, Ints, Seconds
from ..model.utterance import Span
from .autocorrelation import CUT_OFF_SHARE, LEAST_TRUST, decibels_nearby, outline
from .frames import inside
from .harmonics import CANDIDATES, CANDIDATES_PER_OCTAVE, LONG_WINDOW, Harmonics, harmonics
from .network import weigh
from .options import PitchOptions
from .voice_check import doubt_the_voice, has_voice, signal_tones

# A long recording is taken in pieces, so that memory stays flat. The margin covers all that the
# levels and the network look at.
_PIECE_FRAMES = 1200
_MARGIN_FRAMES = 130
_LOWEST_TRACKED_RATE = 2000  # below it a high voice has not even one harmonic left

_MOVE_COST = 0.35  # in ln chance per candidate: an octave costs what a few clear frames gain
_LEAST_PEAK_CHANCE = (
    0.02  # of the path's peak, where a floor or ceiling has forced it off the voice
)
_PEAK_REACH = 2  # candidates on each side that share a peak's chance
_RULED_OUT = -1e3
# The network judges loudness within a second, so in a long pause it would trust a distant voice.
_BACKGROUND_DECIBELS = (-42.0, -30.0)
# The network's middling trust is what a channel changes most, so it is squared. Of the powers from
# 0.5 to 2.5 the higher repeated better, and past 2 the fit loses too many frames.
_FULL_TRUST = 0.83  # gives recordings as many accent commands as Praat's tracker does


class _Heard(NamedTuple):
    hz: Floats
    trust: Floats
    power: Floats
    unbounded_hz: Floats
    """The F0 of sure frames, had no floor or ceiling been given."""


def track_harmonics(recording: Recording, options: PitchOptions) -> Track:
    if recording.rate < _LOWEST_TRACKED_RATE:
        raise FujisakiError(
            f"cannot track pitch at {recording.rate:g} samples a second; "
            "use a recording at 8,000 or more"
        )
    mean, peak, centre = outline(recording)
    times = _frame_times(recording, centre, USUAL_TIME_STEP)
    heard = _listen(recording, times, mean, peak, options, [])
    if tones := signal_tones(times, heard.hz, heard.power):
        # Beside a loud tone the voice would seem faint, so it is measured again without the tone.
        rest = _listen(recording, times, mean, peak, options, tones)
        heard = rest if has_voice(rest.trust, rest.power) else heard
    _doubt_the_range(heard.unbounded_hz[heard.unbounded_hz > 0], options)
    decibels = decibels_nearby(heard.hz > 0, heard.power, USUAL_TIME_STEP)
    voiced = (heard.hz > 0) & (decibels > _BACKGROUND_DECIBELS[0])
    voiced &= has_voice(heard.trust, heard.power)
    if voiced.any() and not (options.pitch_floor or options.pitch_ceiling):
        doubt_the_voice(heard.trust, heard.power)
    trust = heard.trust * np.interp(decibels, _BACKGROUND_DECIBELS, (0, 1))
    track = Track(times, heard.hz * voiced, trust=np.maximum(trust, LEAST_TRUST) * voiced)
    if options.time_step == USUAL_TIME_STEP:
        return track
    return _on_times(track, _frame_times(recording, centre, options.time_step))


def _listen(
    recording: Recording,
    times: Floats,
    mean: float,
    peak: float,
    options: PitchOptions,
    muted: Sequence[Span],
) -> _Heard:
    rows = np.zeros((len(_Heard._fields), len(times)))
    rate, reach = recording.rate, math.ceil(LONG_WINDOW * recording.rate)
    for start in range(0, len(times), _PIECE_FRAMES):
        lead = min(start, _MARGIN_FRAMES)
        wanted = times[start - lead : start + _PIECE_FRAMES + _MARGIN_FRAMES]
        centres = np.round((wanted - recording.start) * rate).astype(np.int64)
        begin, end = centres[0] - reach, centres[-1] + reach
        samples = np.zeros(end - begin, np.float32)
        own = recording.samples[max(begin, 0) : end]
        samples[max(-begin, 0) :][: len(own)] = (own - mean) / peak
        if muted:
            samples[inside(recording.start + np.arange(begin, end) / rate, muted)] = 0
        # The matrices are small: more threads would only spin, and fight a corpus run's workers.
        with _thread_pools().limit(limits=1, user_api="blas"):
            piece = np.array(_track_piece(harmonics(samples, rate, centres - begin), options))
        rows[:, start : start + _PIECE_FRAMES] = piece[:, lead : lead + _PIECE_FRAMES]
    return _Heard(*rows)


@cache
def _thread_pools() -> Any:
    from threadpoolctl import ThreadpoolController

    return ThreadpoolController()


def _frame_times(recording: Recording, centre: Seconds, step: Seconds) -> Floats:
    first = math.ceil((recording.start - centre) / step)
    return np.round(centre + step * np.arange(first, (recording.end - centre) / step), 6)


def _track_piece(spectrum: Harmonics, options: PitchOptions) -> _Heard:
    log_chances, voicing, trust = weigh(spectrum)
    floor, ceiling = options.pitch_floor or 0.0, options.pitch_ceiling or math.inf
    slack = 2 ** (1 / CANDIDATES_PER_OCTAVE)
    allowed = (floor < CANDIDATES * slack) & (ceiling > CANDIDATES / slack)
    path = _likeliest_path(np.where(allowed, (voicing * log_chances).T, _RULED_OUT).astype(float))
    around = path + np.arange(-_PEAK_REACH, _PEAK_REACH + 1)[:, None]
    padded = np.pad(np.exp(log_chances), ((_PEAK_REACH, _PEAK_REACH), (0, 0)))
    chances = np.take_along_axis(padded, around + _PEAK_REACH, axis=0).astype(float)
    chance = chances.sum(axis=0)
    hz = CANDIDATES[0] * 2 ** ((chances * around).sum(axis=0) / chance / CANDIDATES_PER_OCTAVE)
    unbounded_hz = CANDIDATES[log_chances.argmax(axis=0)] * (trust > 0.5)
    voiced = (voicing > 0.5) & (chance > _LEAST_PEAK_CHANCE) & (hz >= floor) & (hz <= ceiling)
    sureness = np.minimum((trust * np.minimum(2 * chance, 1) / _FULL_TRUST) ** 2, 1)
    return _Heard(hz * voiced, sureness * voiced, spectrum.power, unbounded_hz)


@kernel
def _likeliest_path(scores: Floats) -> Ints:
    """Viterbi. A move costs in proportion to its size, so two sweeps find each best origin."""
    frames, count = scores.shape
    origins, totals = np.zeros((frames, count), np.int64), np.zeros(count, np.float64)
    for n in range(frames):
        for c in range(count):
            origins[n, c] = c
        for sweep in range(2):
            for k in range(1, count):
                c, other = (k, k - 1) if sweep == 0 else (count - 1 - k, count - k)
                if totals[other] - _MOVE_COST > totals[c]:
                    totals[c], origins[n, c] = totals[other] - _MOVE_COST, origins[n, other]
        for c in range(count):
            totals[c] += scores[n, c]
    path, best = np.zeros(frames, np.int64), 0
    for c in range(count):
        if totals[c] > totals[best]:
            best = c
    for n in range(frames - 1, -1, -1):
        path[n], best = best, origins[n, best]
    return path


def _doubt_the_range(hz: Floats, options: PitchOptions) -> None:
    for name, limit, outside in (
        ("pitch_floor", options.pitch_floor, np.less),
        ("pitch_ceiling", options.pitch_ceiling, np.greater),
    ):
        if limit and len(hz) and (share := np.mean(outside(hz, limit))) > CUT_OFF_SHARE:
            warn(
                f"{option(name)} {limit:g} Hz cuts off {share:.0%} of the voiced frames; "
                "leave it out "
                f"to use the voice's own range, {hz.min():.0f} to {hz.max():.0f} Hz"
            )


def _on_times(track: Track, times: Floats) -> Track:
    """The same track at another time step, with each frame voiced if the nearest one is."""
    voiced = np.interp(times, track.times, 1.0 * track.voiced) > 0.5
    if not voiced.any() or track.trust is None:
        return Track(times, np.zeros(len(times)), trust=np.zeros(len(times)))
    known = track.times[track.voiced]
    hz = np.exp(np.interp(times, known, np.log(track.hz[track.voiced])))
    trust = np.interp(times, known, track.trust[track.voiced])
    return Track(times, hz * voiced, trust=trust * voiced)
