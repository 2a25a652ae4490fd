"""The work of `fujisaki generate`: one command file in, one file of any other kind out."""

import math
from pathlib import Path

import numpy as np

from ..extraction.options import PitchOptions
from ..formats.atomic import refuse_overwrite
from ..formats.commands import (
    COMMAND_SUFFIXES,
    default_span,
    read_commands,
    read_span,
    write_commands,
)
from ..formats.labels import LabelOptions, read_utterance
from ..formats.limits import LONGEST_RECORDING_HOURS, MOST_FRAMES
from ..formats.tracks import write_track
from ..model.commands import Commands
from ..model.errors import FujisakiError, OptionError, naming
from ..model.track import HIGHEST_F0, LOWEST_F0, Track
from ..model.units import Floats, Seconds
from ..reports.figure import FIGURE_SUFFIXES, save_figure, whole_span
from .source import Source

_CONTOUR_SUFFIXES = (".f0", ".f0_ascii", ".pitchtier", ".csv", ".tsv")
_LONGEST: Seconds = 3600.0 * LONGEST_RECORDING_HOURS


def generate_file(
    path: Path,
    output: Path,
    *,
    start_time: Seconds | None = None,
    end_time: Seconds | None = None,
    over: Path | None = None,
    labels: Path | None = None,
    title: str | None = None,
    pitch: PitchOptions | None = None,
    labelling: LabelOptions | None = None,
) -> None:
    """Write the commands in `path` as what the extension of `output` stands for."""
    pitch, labelling = pitch or PitchOptions(), labelling or LabelOptions()
    suffix, known = output.suffix.lower(), _CONTOUR_SUFFIXES + FIGURE_SUFFIXES + COMMAND_SUFFIXES
    if suffix not in known:
        raise OptionError(f"its extension names no format; use one of {', '.join(known)}", output)
    refuse_overwrite(output, (path, over, labels))
    commands = read_commands(path, labelling.encoding)
    if over is None:
        utterance = None if labels is None else read_utterance(labels, labelling)
        track, span = None, read_span(path, labelling.encoding)
    else:
        with naming(over):
            speech = Source(id=over.stem, path=over, labels=labels).load(pitch, labelling)
        track, span, utterance = speech.track, speech.span, speech.utterance
    first, last = span or default_span(commands)
    if suffix in FIGURE_SUFFIXES:  # a phrase command often stands before the sound begins
        first = whole_span(commands, speech=(first, last))[0]
    first, last = (
        first if start_time is None else start_time,
        last if end_time is None else end_time,
    )
    if not 0 < last - first <= _LONGEST:
        raise OptionError(
            f"the output would run from {first:g} to {last:g} s; give an --end-time after the "
            "--start-time, and within a day of it"
        )

    if suffix in FIGURE_SUFFIXES:
        save_figure(
            output, commands, track=track, utterance=utterance, title=title, span=(first, last)
        )
    elif suffix in COMMAND_SUFFIXES:
        write_commands(commands, output, span=(first, last))
    else:
        frames = _frames(first, last, pitch) if track is None else track.between(first, last).times
        with naming(path):
            write_track(model_track(commands, frames), output)


def model_track(commands: Commands, times: Floats) -> Track:
    with np.errstate(over="ignore"):
        hz = commands.contour(times)
    if (wild := (hz < LOWEST_F0) | (hz > HIGHEST_F0)).any():
        raise FujisakiError(
            f"the commands give {hz[wild][0]:.3g} Hz at {times[wild][0]:g} s; check their sizes "
            "there, which are in ln F0 and mostly below 1"
        )
    return Track(times, hz)


def _frames(first: Seconds, last: Seconds, pitch: PitchOptions) -> Floats:
    count = math.floor((last - first) / pitch.time_step + 1e-6) + 1
    if count > MOST_FRAMES:
        raise OptionError(f"that would be {count:,} frames; shorten it, or raise --time-step")
    return np.round(first + pitch.time_step * np.arange(count, dtype=np.float64), 9)
