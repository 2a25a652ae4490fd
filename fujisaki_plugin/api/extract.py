"""`fp.extract`."""

from typing import Any

from ..extraction.measure import fit_speech, measure
from ..extraction.options import FitOptions, PitchOptions
from ..formats.labels import LabelOptions
from ..formats.objects import as_commands
from ..model.errors import naming
from ..model.fit import Fit
from ..model.options import split_options
from ..model.units import path_of


def extract(source: Any, *, labels: Any = None, start: Any = None, **options: Any) -> Fit:
    """Fit Fujisaki commands to a recording or an F0 track.

    Parameters
    ----------
    source
        A path, a `Track`, or Parselmouth's Sound, Pitch or PitchTier.
    labels
        A TextGrid or label file, a `parselmouth.TextGrid` or a `textgrid.TextGrid`. Commands are
        then tied to its words, accents and tones.
    start
        Commands to refine, or their file or command TextGrid. None is added or removed.
    time_step, pitch_floor, pitch_ceiling
        For pitch tracking. By default the range is found from the voice.
    base_hz, alpha, beta
        A number fixes the constant, and "estimate" fits it. By default only Fb is fitted.
    gamma
        The ceiling of the accent response.
    detail
        Above 1 gives more commands and a closer fit, below 1 fewer.
    method
        "search", or "smoothing" for the papers' own first commands.
    negative_accents
        Let accent commands lower F0 too.
    language, word_tier, phone_tier, syllable_tier, encoding, ...
        How the labels are read, where they do not tell.

    Raises
    ------
    FujisakiError
        With the file, the cause and the fix.
    """
    pitch, fit, reading = split_options(options, PitchOptions, FitOptions, LabelOptions)
    first = None if start is None else as_commands(start, reading.encoding)
    with naming(path_of(source)):
        return fit_speech(measure(source, labels, pitch, reading), fit, start=first)
