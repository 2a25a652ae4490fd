"""`fp.interpolate`."""

from __future__ import annotations

from dataclasses import asdict
from typing import Literal

from numpy.typing import ArrayLike

from ..cleaning.interpolate import continuous_f0
from ..cleaning.options import InterpolateOptions
from ..model.errors import naming
from ..model.track import Track
from ..model.units import path_of
from .inputs import LabelsLike, SpeechLike, take_fit
from .keywords import USUAL_DETAIL, ExtractKeywords, Unpack, also_named, given_options


@also_named(source="speech")
def interpolate(
    speech: SpeechLike,
    *,
    labels: LabelsLike | bool | None = None,
    times: ArrayLike | None = None,
    contour: Literal["repaired", "model"] = "repaired",
    voicing: Literal["labels", "tracker"] = "labels",
    language: str | None = None,
    pitch_floor: float | None = None,
    pitch_ceiling: float | None = None,
    base_hz: float | Literal["estimate"] | None = None,
    detail: float = USUAL_DETAIL,
    **options: Unpack[ExtractKeywords],
) -> Track:
    """Give F0 for every frame, also where there is no voice, and mend the tracker's errors.

    Parameters
    ----------
    speech, labels
        As for `extract`. By default no label file is read. A `Fit` keeps its commands, unless an
        option asks for others.
    times : array, optional
        Where F0 is wanted, in seconds. By default, on the frames of the measured F0.
    contour : "repaired" or "model", default "repaired"
        "repaired" keeps the reliable frames as measured. "model" is the commands' contour alone.
    voicing : "labels" or "tracker", default "labels"
        Where the voicing flag comes from. Without phone labels it is always the tracker's.
    language, pitch_floor, pitch_ceiling, base_hz, detail, **options
        As for `extract`. By default the language is found from the labels, the pitch range and
        Fb (all in Hz) are found from the voice, and `detail` is 1.

    Returns
    -------
    Track
        Its `hz` is never 0, and its `voiced` is the voicing flag.

    Examples
    --------
    The files in `demo/` are those that the command `fujisaki demo` writes.

    >>> track = fp.interpolate("demo/synthetic-demo.wav", labels=True)
    >>> bool((track.hz > 0).all()), bool(track.voiced.all())
    (True, False)
    """
    own = InterpolateOptions(contour=contour, voicing=voicing)
    given = given_options(options, language, pitch_floor, pitch_ceiling, base_hz, detail)
    measured, fit = take_fit(speech, labels, given)
    with naming(path_of(speech)):
        return continuous_f0(fit, times=times, recording=measured.recording, **asdict(own))
