"""`fp.interpolate`."""

from typing import Any

from numpy.typing import ArrayLike

from ..cleaning.interpolate import continuous_f0
from ..cleaning.options import InterpolateOptions
from ..extraction.measure import fit_speech, measure
from ..extraction.options import FitOptions, PitchOptions
from ..formats.labels import LabelOptions
from ..model.errors import OptionError, naming
from ..model.fit import Fit
from ..model.options import split_options
from ..model.track import Track
from ..model.units import path_of


def interpolate(
    source: Any, *, labels: Any = None, times: ArrayLike | None = None, **options: Any
) -> Track:
    """F0 on every frame of a recording or track. The result's `voiced` is the voicing flag.

    Parameters
    ----------
    source, labels
        As for `extract`. The source may also be a `Fit`, which is then used as it is.
    times
        Where F0 is wanted, if not on the track's own frames.
    contour
        "repaired" keeps trusted frames as measured, and "model" is the commands' contour alone.
    voicing
        "labels" takes the flag from the phones where there are any, and "tracker" never does.
    **options
        Those of `extract`.
    """
    own, pitch, fitting, reading = split_options(
        options, InterpolateOptions, PitchOptions, FitOptions, LabelOptions
    )
    if isinstance(source, Fit) and (labels is not None or set(options) - {"contour", "voicing"}):
        raise OptionError("a Fit is already fitted; give labels and such options to extract")
    with naming(path_of(source)):
        fit, recording = source, None
        if not isinstance(source, Fit):
            speech = measure(source, labels, pitch, reading)
            fit, recording = fit_speech(speech, fitting), speech.recording
        return continuous_f0(
            fit, times=times, contour=own.contour, voicing=own.voicing, recording=recording
        )
