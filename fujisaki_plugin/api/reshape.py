"""`fp.reshape`."""

from __future__ import annotations

from typing import Literal

from ..cleaning.options import ReshapeOptions
from ..cleaning.reshape import fit_contour, reshaped
from ..model.errors import naming
from ..model.track import Track
from ..model.units import path_of
from .inputs import LabelsLike, SpeechLike, take_speech
from .keywords import USUAL_DETAIL, ExtractKeywords, Unpack, also_named, given_options


@also_named(source="speech")
def reshape(
    speech: SpeechLike,
    *,
    labels: LabelsLike | bool | None = None,
    contour: Literal["repaired", "model"] = "repaired",
    loss: Literal["robust", "squares"] = "robust",
    accent_scale: float = 1.0,
    spread: float | None = None,
    blend: float = 0.0,
    language: str | None = None,
    pitch_floor: float | None = None,
    pitch_ceiling: float | None = None,
    base_hz: float | Literal["estimate"] | None = None,
    detail: float = USUAL_DETAIL,
    **options: Unpack[ExtractKeywords],
) -> Track:
    """Refit a synthesiser's contour under its variances, to remove false undulations.

    Parameters
    ----------
    speech, labels
        As for `extract`. By default no label file is read. The variances of ln F0 come in a
        `Track`, or in the `variance` column of a file.
    contour : "repaired" or "model", default "repaired"
        With "repaired", only the stretches of high variance change. "model" gives the commands'
        contour alone, as equal variances always do.
    loss : "robust" or "squares", default "robust"
        "robust" also discounts frames that look wrong. "squares" is the published loss, and gives
        the model alone.
    accent_scale : float, default 1
        A factor on the accent component, from 0 to 4. The mean of ln F0 is kept.
    spread : float, optional
        Instead, enlarge the accents until F0 has this standard deviation, in semitones.
    blend : float, default 0
        The input's share of the result, from 0 to 1.
    language, pitch_floor, pitch_ceiling, base_hz, detail, **options
        As for `extract`. By default the language is found from the labels, the pitch range and
        Fb (all in Hz) are found from the voice, and `detail` is 1.

    Returns
    -------
    Track
        F0 in Hz on the frames of the input, with its voicing.

    Examples
    --------
    >>> times = np.arange(0, 2, 0.01)
    >>> smooth = fp.Commands(110, [fp.PhraseCommand(-0.1, 0.4)]).contour(times)
    >>> bump = np.exp(-(((times - 1) / 0.04) ** 2))
    >>> bumpy = fp.Track(times, smooth + 20 * bump, variance=1 + 30 * bump)
    >>> bool(abs(fp.reshape(bumpy).hz - smooth).max() < 3)
    True
    """
    own = ReshapeOptions(
        contour=contour, loss=loss, accent_scale=accent_scale, spread=spread, blend=blend
    )
    given = given_options(options, language, pitch_floor, pitch_ceiling, base_hz, detail)
    measured, analysis = take_speech(speech, labels, given)
    with naming(path_of(speech)):
        return reshaped(fit_contour(measured, analysis.fit, own.loss), own)
