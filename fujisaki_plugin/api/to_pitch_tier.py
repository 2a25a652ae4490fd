"""`fp.to_pitch_tier`."""

from __future__ import annotations

from typing import TYPE_CHECKING

from .inputs import CommandsLike, SpeechLike, take_track
from .keywords import also_named

if TYPE_CHECKING:
    import parselmouth

from ..formats import objects


@also_named(x="source")
def to_pitch_tier(source: CommandsLike | SpeechLike) -> parselmouth.Data:
    """Give a contour as Praat's PitchTier.

    Parameters
    ----------
    source : Fit, commands in any form, rendition, Track or other speech
        A fit or commands give the model's contour. A rendition or speech gives its own F0.

    Returns
    -------
    parselmouth.Data
        A PitchTier with a point, in seconds and Hz, for each frame that has F0.

    Examples
    --------
    >>> from parselmouth.praat import call
    >>> call(fp.to_pitch_tier(fp.Commands(110)), "Get value at time", 0.5)
    110.0
    """
    return objects.to_pitch_tier(take_track(source))
