"""A synthesiser's contour, refitted under its own variances."""

from typing import Any

import numpy as np

from ..extraction.fitting import fit_track
from ..extraction.frames import relative_precision
from ..extraction.measure import measure, path_of
from ..extraction.options import FitOptions, PitchOptions, split_options
from ..formats.labels import LabelOptions
from ..model.errors import naming
from ..model.fit import Fit
from ..model.track import HIGHEST_F0, LOWEST_F0, Track
from ..model.units import SEMITONES_PER_LN, Floats
from ..model.utterance import Utterance
from .options import LARGEST_SCALE, Loss, ReshapeOptions
from .undulations import frame_doubts, without_undulations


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
        track, utterance, _ = measure(source, labels, pitch, reading)
        return reshaped(fit_contour(track, fitting, utterance, own.loss), own)


def fit_contour(track: Track, options: FitOptions, utterance: Utterance | None, loss: Loss) -> Fit:
    if loss == "robust" or not track.voiced.any():  # the fit says what an unvoiced track lacks
        return fit_track(track, options, utterance=utterance)
    weights = relative_precision(track)
    return fit_track(track, options, utterance=utterance, weights=weights, robust=False)


def reshaped(fit: Fit, options: ReshapeOptions) -> Track:
    track, has_f0 = fit.track, fit.track.hz > 0
    hz, voiced = track.hz[has_f0], track.voiced[has_f0]
    phrase, accent = fit.commands.components(track.times[has_f0])
    log_f0 = np.log(fit.commands.base_hz) + phrase + accent
    # Equal variances vouch for no frame above another, so then the model alone decides.
    contrast = frame_doubts(track)[track.voiced].max()
    if contrast and options.contour == "repaired" and options.loss == "robust":
        log_f0 += contrast * (np.log(without_undulations(fit)[has_f0]) - log_f0)
    scale = options.accent_scale
    if options.spread is not None:
        rest = (log_f0 - accent)[voiced]
        scale = _scale_for(options.spread / SEMITONES_PER_LN, rest, accent[voiced])
    log_f0 += (scale - 1) * (accent - accent[voiced].mean())
    result = np.zeros(len(track))
    blended = hz * np.exp((1 - options.blend) * (log_f0 - np.log(hz)))
    result[has_f0] = np.clip(blended, LOWEST_F0, HIGHEST_F0)
    return Track(track.times, result, voiced=track.voiced)


def _scale_for(deviation: float, rest: Floats, accent: Floats) -> float:
    """The scale from 1 up at which `rest + scale * accent` has this deviation."""
    (of_rest, shared), (_, of_accent) = np.cov(rest, accent, bias=True)
    if of_accent < 1e-10 or of_rest + 2 * shared + of_accent >= deviation**2:
        return 1.0
    root = np.sqrt(shared**2 + of_accent * (deviation**2 - of_rest))
    return float(min((root - shared) / of_accent, LARGEST_SCALE))
