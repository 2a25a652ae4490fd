"""A synthesiser's contour, refitted under its own variances."""

from typing import Any

import numpy as np

from ..extraction.extract import measure, path_of
from ..extraction.fitting import fit_track
from ..extraction.frames import relative_precision
from ..extraction.options import (
    FitOptions,
    PitchOptions,
    split_options,
)
from ..formats.labels import LabelOptions
from ..model.errors import naming
from ..model.fit import Fit
from ..model.track import HIGHEST_F0, LOWEST_F0, Track
from ..model.units import SEMITONES_PER_LN, Floats
from ..model.utterance import Utterance
from .options import LARGEST_SCALE, Loss, ReshapeOptions


def reshape(source: Any, *, labels: Any = None, **options: Any) -> Track:
    """Replace a contour by the model's, fitted under the track's variances if it has any.

    Parameters
    ----------
    source, labels
        As for `extract`. Variances come in a `Track`, or in a file's `variance` column.
    loss
        "robust" also discounts frames that look wrong. "squares" is the paper's plain loss.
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
        track, utterance, _ = measure(source, labels, pitch, reading)
        return reshape_track(track, fitting, utterance=utterance, reshaping=own)


def reshape_track(
    track: Track,
    options: FitOptions,
    *,
    utterance: Utterance | None = None,
    reshaping: ReshapeOptions | None = None,
) -> Track:
    """The result has F0 and voicing on the same frames as `track`."""
    reshaping = reshaping or ReshapeOptions()
    return reshaped(fit_contour(track, options, utterance, reshaping.loss), reshaping)


def fit_contour(track: Track, options: FitOptions, utterance: Utterance | None, loss: Loss) -> Fit:
    if loss == "robust" or not track.voiced.any():  # the fit says what an unvoiced track lacks
        return fit_track(track, options, utterance=utterance)
    weights = relative_precision(track)
    return fit_track(track, options, utterance=utterance, weights=weights, robust=False)


def reshaped(fit: Fit, options: ReshapeOptions) -> Track:
    track, voiced = fit.track, fit.track.voiced
    phrase, accent = fit.commands.components(track.times)
    scale = options.accent_scale
    if options.spread is not None:
        scale = _scale_for(options.spread / SEMITONES_PER_LN, phrase[voiced], accent[voiced])
    change = phrase + accent + (scale - 1) * (accent - accent[voiced].mean())
    model = np.clip(fit.commands.base_hz * np.exp(change), LOWEST_F0, HIGHEST_F0)
    hz = np.clip(model ** (1 - options.blend) * track.hz**options.blend, LOWEST_F0, HIGHEST_F0)
    return Track(track.times, np.where(track.hz > 0, hz, 0.0), voiced=voiced)


def _scale_for(deviation: float, phrase: Floats, accent: Floats) -> float:
    """The scale from 1 up at which `phrase + scale * accent` has this deviation."""
    (of_phrase, shared), (_, of_accent) = np.cov(phrase, accent, bias=True)
    if of_accent < 1e-10 or of_phrase + 2 * shared + of_accent >= deviation**2:
        return 1.0
    root = np.sqrt(shared**2 + of_accent * (deviation**2 - of_phrase))
    return float(min((root - shared) / of_accent, LARGEST_SCALE))
