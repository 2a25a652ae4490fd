"""Extraction as Python calls it."""

import os
from typing import Any

from ..formats.labels import LabelOptions, read_utterance
from ..formats.objects import as_commands, as_speech
from ..model.errors import naming
from ..model.fit import Fit
from ..model.recording import Recording
from ..model.track import Track
from ..model.units import PathLike
from ..model.utterance import Utterance
from .fitting import fit_track
from .label_check import check_labels_belong
from .options import FitOptions, PitchOptions, split_options
from .pitch import track_pitch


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
        track, utterance, _ = measure(source, labels, pitch, reading)
        return fit_track(track, fit, utterance=utterance, start=first)


def measure(
    source: Any,
    labels: Any,
    pitch: PitchOptions,
    reading: LabelOptions,
    *,
    sound: Recording | None = None,
) -> tuple[Track, Utterance | None, Recording | None]:
    """The track of any source, with its labels checked against it, and its sound if it has any.

    `sound` is the recording of a source that is a track.
    """
    utterance = None if labels is None else read_utterance(labels, reading)
    speech = as_speech(source, encoding=reading.encoding)
    recording = speech if isinstance(speech, Recording) else sound
    track = track_pitch(speech, pitch) if isinstance(speech, Recording) else speech
    if utterance is not None:
        with naming(path_of(labels)):
            check_labels_belong(utterance, track, recording)
    return track, utterance, recording


def path_of(source: Any) -> PathLike | None:
    return source if isinstance(source, str | os.PathLike) else None
