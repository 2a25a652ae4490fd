"""`fp.to_pitch`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from ..editing.overlap_add import as_pitch
from ..model.errors import FujisakiError
from ..model.speech import Speech
from ..model.track import Track
from .inputs import CommandsLike, SpeechLike, take_track
from .keywords import also_named

if TYPE_CHECKING:
    import parselmouth


@also_named(x="source")
def to_pitch(source: CommandsLike | SpeechLike) -> parselmouth.Pitch:
    """Give a contour as Praat's Pitch, which keeps unvoiced frames unvoiced.

    Parameters
    ----------
    source : Fit, commands in any form, rendition, Track or other speech
        A fit or commands give the model's contour. A rendition or speech gives its own F0.

    Returns
    -------
    parselmouth.Pitch
        F0 in Hz, on frames that are at most 0.01 s apart.

    Examples
    --------
    >>> round(fp.to_pitch(fp.Commands(110)).get_value_at_time(0.5))
    110
    """
    track = take_track(source)
    if not (track.hz > 0).any():
        raise FujisakiError("the track has no F0; make it from voiced speech")
    return as_pitch(Track(track.times, track.hz), *Speech(track).span)
