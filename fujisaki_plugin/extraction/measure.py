"""From a recording or a track, and its labels, to speech that is ready to be fitted."""

from typing import Any

from ..formats.labels import LabelOptions, read_utterance
from ..formats.objects import as_speech
from ..model.commands import Commands
from ..model.errors import naming
from ..model.fit import Fit
from ..model.recording import Recording
from ..model.speech import Speech
from ..model.units import path_of
from .fitting import fit_track
from .label_check import check_labels_belong
from .options import FitOptions, PitchOptions
from .pitch import track_pitch


def measure(
    source: Any,
    labels: Any,
    pitch: PitchOptions,
    reading: LabelOptions,
    *,
    sound: Recording | None = None,
) -> Speech:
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
    return Speech(track, recording=recording, utterance=utterance)


def fit_speech(speech: Speech, options: FitOptions, *, start: Commands | None = None) -> Fit:
    return fit_track(speech.track, options, utterance=speech.utterance, start=start)
