"""`fp.reshape`."""

from typing import Any

from ..cleaning.options import ReshapeOptions
from ..cleaning.reshape import fit_contour, reshaped
from ..extraction.measure import measure
from ..extraction.options import FitOptions, PitchOptions
from ..formats.labels import LabelOptions
from ..model.errors import naming
from ..model.options import split_options
from ..model.track import Track
from ..model.units import path_of


def reshape(source: Any, *, labels: Any = None, **options: Any) -> Track:
    """Refit a synthesiser's contour, under the track's variances if it has any.

    Parameters
    ----------
    source, labels
        As for `extract`. Variances come in a `Track`, or in a file's `variance` column.
    contour
        With "repaired", variances that single out some stretches leave the others as they are.
        "model" gives the commands' contour alone, as equal variances always do.
    loss
        "robust" also discounts frames that look wrong. "squares" is the paper's plain loss, and
        gives the model alone.
    accent_scale
        Above 1 restores over-smoothed accents. The mean of ln F0 is kept.
    spread
        Instead, enlarge the accents until F0 has this standard deviation, in semitones.
    blend
        The input's share of the result, from 0 to 1.
    **options
        Those of `extract`.
    """
    own, pitch, fitting, reading = split_options(
        options, ReshapeOptions, PitchOptions, FitOptions, LabelOptions
    )
    with naming(path_of(source)):
        return reshaped(
            fit_contour(measure(source, labels, pitch, reading), fitting, own.loss), own
        )
