"""Objects of Parselmouth and `textgrid`, or paths, to and from the package's own data."""

import os
import sys
import tempfile
from collections.abc import Callable, Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

import numpy as np

from ..model.commands import Commands
from ..model.errors import FujisakiError, OptionError, warn
from ..model.grid import Grid, Interval, IntervalTier, Point, PointTier
from ..model.messages import option, quoted
from ..model.recording import Recording
from ..model.track import Track
from ..model.units import PathLike, path_of
from .audio import AUDIO_SUFFIXES, Block, mix_down, read_recording
from .command_grid import from_command_grid
from .commands import COMMAND_SUFFIXES, read_commands
from .praat_pitch import track_of_candidates, write_pitch_tier
from .text import opened
from .textgrid import read_grid, write_grid
from .tracks import TABLE_SUFFIXES, TRACK_SUFFIXES, read_track

Data = TypeVar("Data")
# Samples that are converted at once, so that a long sound is not copied whole.
_BLOCK = 2**16


def as_grid(source: Any, encoding: str | None = None) -> Grid:
    """From a path, a `Grid`, a `parselmouth.TextGrid` or a `textgrid.TextGrid`."""
    if isinstance(source, Grid):
        return source
    if isinstance(source, str | os.PathLike):
        return read_grid(source, encoding)
    if _praat_type(source) == "TextGrid":
        return _from_praat(source, read_grid)
    if _is_instance(source, "textgrid", "TextGrid"):
        return _from_textgrid(source)
    raise _wrong_type(source, "a path, a parselmouth.TextGrid or a textgrid.TextGrid")


def is_grid(source: Any) -> bool:
    """Whether `source` is a TextGrid file by its name, or a TextGrid object of any library."""
    if isinstance(source, str | os.PathLike):
        return Path(source).suffix.lower() == ".textgrid"
    theirs = _praat_type(source) == "TextGrid" or _is_instance(source, "textgrid", "TextGrid")
    return theirs or isinstance(source, Grid)


def as_speech(source: Any, *, encoding: str | None = None) -> Recording | Track:
    """From a path, a `Track`, a `Recording`, or Parselmouth's Sound, Pitch or PitchTier."""
    if isinstance(source, Recording | Track):
        return source
    if isinstance(source, str | os.PathLike):
        if Path(source).suffix.lower() in (".json", ".pac") and Path(source).is_file():
            raise FujisakiError(
                "this is no speech; give a recording or an F0 track, or if it holds commands, "
                f"use `fujisaki generate` or {option('start')}",
                source,
            )
        if _holds_audio(source):
            return read_recording(source)
        return read_track(source, encoding=encoding)
    kind = _praat_type(source)
    if kind == "Sound":
        return _recording_of_sound(source)
    if kind == "Pitch":
        return track_of_pitch(source)
    if kind == "PitchTier":
        return _from_praat(source, read_track)
    raise _wrong_type(source, "a path, a Track, or Parselmouth's Sound, Pitch or PitchTier")


def as_commands(source: Any, encoding: str | None = None) -> Commands:
    """From a path, `Commands`, or a TextGrid object with command tiers."""
    if isinstance(source, Commands):
        return source
    if isinstance(source, str | os.PathLike):
        return read_commands(source, encoding)
    try:
        return from_command_grid(as_grid(source))
    except OptionError:
        raise _wrong_type(source, "a path, Commands, or a TextGrid with command tiers") from None


def track_of_pitch(pitch: Any) -> Track:
    """The frames of a `parselmouth.Pitch`, each trusted as far as its strength says."""
    chosen = pitch.selected_array
    return track_of_candidates(pitch.xs(), chosen["frequency"], chosen["strength"], pitch.ceiling)


def to_sound(recording: Recording) -> Any:
    """A `parselmouth.Sound` on the recording's own times."""
    import parselmouth

    return parselmouth.Sound(recording.samples, recording.rate, recording.start)


def to_pitch_tier(track: Track) -> Any:
    """A Parselmouth PitchTier with a point for each frame that has F0."""
    return _to_praat(track, write_pitch_tier)


def to_praat_grid(grid: Grid) -> Any:
    """A `parselmouth.TextGrid`."""
    return _to_praat(_without_instants(grid), write_grid)


def to_textgrid(grid: Grid) -> Any:
    """A `textgrid.TextGrid`."""
    import textgrid

    # Its `add` methods take quadratic time and refuse overlaps, so the lists are filled directly.
    result = textgrid.TextGrid(minTime=grid.start, maxTime=grid.end)
    for tier in _without_instants(grid).tiers:
        if isinstance(tier, IntervalTier):
            made = textgrid.IntervalTier(tier.name, tier.start, tier.end)
            made.intervals = [textgrid.Interval(i.start, i.end, i.text) for i in tier.intervals]
        else:
            made = textgrid.PointTier(tier.name, tier.start, tier.end)
            made.points = [textgrid.Point(point.time, point.text) for point in tier.points]
        result.tiers.append(made)
    return result


def _is_instance(source: Any, module: str, name: str) -> bool:
    """Whoever holds such an object has imported its module, so this need not."""
    return isinstance(source, getattr(sys.modules.get(module), name, ()))


def _praat_type(source: Any) -> str | None:
    return str(source.class_name) if _is_instance(source, "parselmouth", "Data") else None


def _wrong_type(source: Any, wanted: str) -> OptionError:
    kind = _praat_type(source) or type(source).__name__
    return OptionError(f"an object of the type {quoted(kind)} cannot be used here; give {wanted}")


def _holds_audio(path: PathLike) -> bool:
    suffix = Path(path).suffix.lower()
    if suffix in AUDIO_SUFFIXES + TRACK_SUFFIXES + TABLE_SUFFIXES:
        return suffix in AUDIO_SUFFIXES
    with opened(path) as file:
        head = file.read(512) if file.seekable() else b""
    # Text has no control characters but white space, and the zeros of UTF-16.
    binary = any(0 < byte < 9 or 13 < byte < 26 for byte in head[:128])
    return head.startswith(b"NIST_1A") or (binary and not head.startswith(b"ooBinaryFile"))


def _recording_of_sound(sound: Any) -> Recording:
    values = sound.values

    def blocks() -> Iterator[Block]:
        for first in range(0, values.shape[1], _BLOCK):
            with np.errstate(over="ignore"):
                block = values[:, first : first + _BLOCK].T.astype(np.float32)
            yield block

    # Praat stores the sampling period, whose inverse can miss a whole rate in the last digit.
    rate = round(sound.sampling_frequency, 6)
    return mix_down(blocks, len(values), rate, round(sound.x1 - sound.dx / 2, 12) + 0.0)


def _from_praat(thing: Any, read: Callable[[Path], Data]) -> Data:
    """Through a file, which is exact, and far faster than a call for each label."""
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "object"
        thing.save_as_binary_file(str(path))
        try:
            return read(path)
        except FujisakiError as error:
            raise FujisakiError(error.problem) from None


def _to_praat(data: Data, write: Callable[[Data, Path], None]) -> Any:
    import parselmouth

    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder) / "fujisaki"
        write(data, path)
        return parselmouth.read(str(path))


def _without_instants(grid: Grid) -> Grid:
    """Neither library can hold an interval of no length: Praat would drop the next one for it."""
    tiers = []
    for tier in grid.tiers:
        if isinstance(tier, IntervalTier):
            if lost := [i for i in tier.intervals if i.start == i.end and i.text.strip()]:
                warn(
                    f"tier {quoted(tier.name)}: {len(lost)} labelled interval(s) of no length, the "
                    f"first at {lost[0].start:g} s, cannot be held by the object and are left out"
                )
            tier = replace(tier, intervals=tuple(i for i in tier.intervals if i.start < i.end))
        tiers.append(tier)
    return replace(grid, tiers=tuple(tiers))


def _from_textgrid(source: Any) -> Grid:
    """An object that a script built may have no end time, or numbers for labels."""

    def label(mark: Any) -> str:
        return "" if mark is None else str(mark)

    tiers: list[IntervalTier | PointTier] = []
    for tier in source.tiers:
        name, start = label(tier.name), float(tier.minTime or 0)
        given_end = tier.maxTime or source.maxTime
        if hasattr(tier, "intervals"):
            intervals = tuple(
                Interval(float(i.minTime), float(i.maxTime), label(i.mark)) for i in tier.intervals
            )
            end = given_end or max((interval.end for interval in intervals), default=start)
            tiers.append(IntervalTier(name, start, float(end), intervals))
        else:
            points = tuple(Point(float(point.time), label(point.mark)) for point in tier.points)
            end = given_end or max((point.time for point in points), default=start)
            tiers.append(PointTier(name, start, float(end), points))
    start = float(source.minTime or 0)
    end = source.maxTime or max((tier.end for tier in tiers), default=start)
    return Grid(start, float(end), tuple(tiers))


def holds_commands(source: Any) -> bool:
    if (path := path_of(source)) is not None:
        return Path(path).suffix.lower() in COMMAND_SUFFIXES
    return isinstance(source, Commands) or is_grid(source)
