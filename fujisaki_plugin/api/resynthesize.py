"""`fp.resynthesize`."""

from typing import Any

from ..editing.rendition import Rendition
from ..editing.resynthesize import render_commands
from ..extraction.measure import measure
from ..extraction.options import FitOptions, PitchOptions
from ..formats.labels import LabelOptions
from ..model.errors import naming
from ..model.options import split_options
from ..model.units import path_of
from .inputs import commands_of


def resynthesize(
    sound: Any, commands: Any, *, labels: Any = None, micro_prosody: bool = True, **options: Any
) -> Rendition:
    """Impose commands on a recording by overlap-add. The result has `.sound` and `.save`.

    Parameters
    ----------
    sound
        A path or a `parselmouth.Sound`.
    commands
        `Commands`, their file, a command TextGrid, or a fit or a rendition.
    micro_prosody
        Keep what a fit leaves unexplained in the recording. Without it, F0 is the model's alone.
    labels, **options
        As for `extract`. Give those that the commands were fitted with.
    """
    pitch, fit, reading = split_options(options, PitchOptions, FitOptions, LabelOptions)
    wanted = commands_of(commands, reading.encoding)
    with naming(path_of(sound)):
        speech = measure(sound, labels, pitch, reading)
        return render_commands(wanted, speech, fit, micro_prosody=micro_prosody)
