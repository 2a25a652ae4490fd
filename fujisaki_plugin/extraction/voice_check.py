"""Whether what was tracked is a voice: a signal tone is not, and whisper and creak have no F0.

All arrays hold a value for each frame of 10 ms.
"""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ..model.errors import warn
from ..model.units import Floats, Seconds
from ..model.utterance import Span
from .quantiles import weighted_quantiles

# A tone holds its F0 and its level, or dies away evenly, as no vowel does from start to end.
_TONE_EDGE_FRAMES = 4  # whose windows reach past the tone
_TONE_FRAMES = 6  # between its edges, at the least
_LONG_TONE_FRAMES = 35
_TONE_JUMP = 0.05  # in ln F0, from one tone to the next or to the voice
_TONE_WOBBLE = 0.0015  # the deviation of ln F0
_TONE_FLUTTER = 0.05  # the deviation of ln power from a straight line
_TONE_MARGIN: Seconds = 0.04
_MOST_CHIMES = 3

# The trusted share of loud frames is 0.3 or more in every clean recording of the corpora that was
# tried, and near 0 in whisper and creak.
_CLICK_SPAN = 9  # over twice the frames that a click reaches
_LOUD = 0.03  # of the usual power
_NO_VOICE_SHARE, _LITTLE_VOICE_SHARE = 0.08, 0.2
_STRAY_VOICE = 30.0  # frames of full trust; more are kept, however much else is loud


def signal_tones(times: Floats, hz: Floats, power: Floats) -> list[Span]:
    steady = list(_steady_runs(times, hz, power))
    voice = hz.copy()
    for first, end in steady:
        voice[first:end] = 0
    if len(steady) > _MOST_CHIMES and 2 * np.count_nonzero(voice) < np.count_nonzero(hz):
        return []  # a sung melody
    low, high = np.quantile(voice[voice > 0], (0.02, 0.98)) if voice.any() else (0, 0)
    tones = []
    for first, end in steady:
        # A synthetic voice can hold a short vowel as steady as that, within its own range.
        if end - first < _LONG_TONE_FRAMES and 0.8 * low < hz[(first + end) // 2] < 1.25 * high:
            continue
        last = end - 1
        while last + 1 < len(hz) and power[last + 1] < power[last] and not hz[last + 1]:
            last += 1  # a chime rings on after it is too faint to be tracked
        tones.append(Span(times[first] - _TONE_MARGIN, times[last] + _TONE_MARGIN))
    return tones


def _steady_runs(times: Floats, hz: Floats, power: Floats) -> Iterator[tuple[int, int]]:
    log_f0 = np.log(np.maximum(hz, 1))
    breaks = np.flatnonzero(np.abs(np.diff(log_f0)) > _TONE_JUMP) + 1
    for first, end in pairwise([0, *breaks.tolist(), len(hz)]):
        if not hz[first] or end - first < _TONE_FRAMES + 2 * _TONE_EDGE_FRAMES:
            continue
        inner = slice(first + _TONE_EDGE_FRAMES, end - _TONE_EDGE_FRAMES)
        if log_f0[inner].std() > _TONE_WOBBLE:
            continue
        elapsed, level = times[inner] - times[first], np.log(power[inner])
        if np.std(level - np.polyval(np.polyfit(elapsed, level, 1), elapsed)) < _TONE_FLUTTER:
            yield first, end


def has_voice(trust: Floats, power: Floats) -> bool:
    """False if the voiced frames are a few strays in much loud sound that has no F0."""
    return bool(trust.sum() > _STRAY_VOICE or _voiced_share(trust, power) > _NO_VOICE_SHARE)


def has_little_voice(trust: Floats, power: Floats) -> bool:
    return _voiced_share(trust, power) < _LITTLE_VOICE_SHARE


def doubt_the_voice(trust: Floats, power: Floats) -> None:
    if has_little_voice(trust, power):
        warn(
            f"little usable voice: {_voiced_share(trust, power):.0%} of the loud sound has a clear "
            "F0; it may be whispered, creaky or noisy, so check the track before you use the "
            "commands"
        )


def _voiced_share(trust: Floats, power: Floats) -> float:
    from scipy.ndimage import median_filter

    # The median takes off clicks, and weights of amplitude keep pauses from lowering the level.
    power = median_filter(power, _CLICK_SPAN)
    (usual,) = weighted_quantiles(power, np.sqrt(power), (0.5,))
    return float(trust[power >= _LOUD * usual].mean())
