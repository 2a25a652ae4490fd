"""F0 as trackers write it: their scales, their marks for no voice, and their confidences."""

import numpy as np

from ..model.track import HIGHEST_F0, LOWEST_F0, Track
from ..model.units import Flags, Floats
from .column_names import Scale

# REAPER writes -1 for an unvoiced frame, and HTS and SPTK write -1e10.
_REAPER_MARK, HTS_MARK = -1.0, -1e9
# Confidences are judged against the file's surest frames, since each tracker has its own scale.
# At half of those, CREPE's usual threshold of 0.5 comes out. The rest is set by hand.
_SUREST_QUANTILE, _LEAST_SUREST, _VOICED_FROM = 0.98, 0.3, 0.5
# A tracker that gives F0 on more of its frames than this has not decided on voicing.
_UNDECIDED_SHARE = 0.97


def in_hertz(values: Floats) -> Flags:
    return (values >= LOWEST_F0) & (values <= HIGHEST_F0)


def to_hertz(values: Floats, scale: Scale | None = None) -> Floats:
    """With 0 for every mark of no voice. What is neither a mark nor F0 is left to be refused."""
    unvoiced = np.isnan(values) | (values <= HTS_MARK)
    if scale is None:  # melody trackers negate their guess where there is no voice
        return np.where(unvoiced | (values == _REAPER_MARK) | in_hertz(-values), 0.0, values)
    # 0 is a mark too, unless it is a value that the voice passes through now and then.
    zeros = values == 0
    unvoiced |= zeros & (scale.reference < 50 or zeros.mean() > 1 - _UNDECIDED_SHARE)
    with np.errstate(over="ignore"):
        return np.where(unvoiced, 0.0, scale.reference * np.exp(values / scale.per_ln))


def with_confidence(track: Track, confidence: Floats, *, flagged: bool) -> Track:
    """`confidence` is from 0 to 1. It gives the trust, and the voicing if nothing else has."""
    if not track.voiced.any():
        return track
    surest = max(float(np.quantile(confidence[track.voiced], _SUREST_QUANTILE)), _LEAST_SUREST)
    trust, hz = np.minimum(confidence / surest, 1.0), track.hz
    if not flagged and track.voiced.mean() > _UNDECIDED_SHARE:
        hz = np.where(trust >= _VOICED_FROM, hz, 0.0)
    return Track(
        track.times, hz, voiced=track.voiced, trust=trust * (hz > 0), variance=track.variance
    )
