"""F0 tracks in every format: the way in and the way out."""

from collections.abc import Mapping
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from ..model.errors import FujisakiError, OptionError, naming
from ..model.messages import quoted
from ..model.track import Track
from ..model.units import PathLike
from .atomic import writing_text
from .f0_ascii import parse_f0_ascii, write_f0_ascii
from .praat_file import praat_values_or_text
from .praat_pitch import parse_praat_track, write_pitch_tier
from .text import read_bytes
from .track_table import parse_track_table

TRACK_SUFFIXES = (".f0", ".f0_ascii", ".pitch", ".pitchtier")
TABLE_SUFFIXES = (".csv", ".tsv", ".txt")
_DELIMITERS = {".f0": " ", ".csv": ",", ".tsv": "\t", ".txt": "\t"}


def read_track(path: PathLike, *, encoding: str | None = None) -> Track:
    """Read a Praat Pitch or PitchTier under any name, an `.f0_ascii` file, or a table."""
    suffix = Path(path).suffix.lower()
    with naming(path):
        content = praat_values_or_text(read_bytes(path), encoding)
        if not isinstance(content, str):
            return parse_praat_track(content)
        if suffix == ".f0_ascii":
            return parse_f0_ascii(content)
        return parse_track_table(content, path, in_seconds=suffix == ".pitchtier")


def write_track(
    track: Track, path: PathLike, *, columns: Mapping[str, ArrayLike] | None = None
) -> None:
    """Write a track in the format that the extension names.

    `.f0` files and tables get `voiced` if some F0 is only filled in, `variance` if there is one,
    and then `columns`, each with a number a frame. The other formats have no room for these.
    """
    suffix = Path(path).suffix.lower()
    with naming(path):
        if suffix in _DELIMITERS:
            _write_table(track, path, suffix, columns or {})
        elif suffix == ".pitchtier":
            write_pitch_tier(track, path)
        elif suffix == ".f0_ascii":
            write_f0_ascii(track, path)
        else:
            raise OptionError(
                f"a track cannot be written as {quoted(suffix)}; "
                "use .f0, .f0_ascii, .PitchTier, .csv or .tsv",
                path,
            )


def _write_table(track: Track, path: PathLike, suffix: str, extra: Mapping[str, ArrayLike]) -> None:
    # Where frames are far apart, the reader asks for the unit.
    columns: dict[str, ArrayLike] = {"time_s" if track.time_step > 0.5 else "time": track.times}
    columns["f0"] = track.hz
    if (track.voiced != (track.hz > 0)).any():
        columns["voiced"] = track.voiced
    if track.variance is not None:
        columns["variance"] = track.variance
    for name, values in extra.items():
        if not name.isidentifier() or np.shape(values) != (len(track),):
            raise FujisakiError(f"the column {quoted(name)} needs a plain name and a value a frame")
        columns[name] = values
    delimiter = _DELIMITERS[suffix]
    header = ("# " if suffix == ".f0" else "") + delimiter.join(columns)
    table = np.column_stack([np.asarray(values, np.float64) for values in columns.values()])
    with writing_text(path) as file:
        # Twelve digits keep a microsecond in a day, and drop the noise of 0.1 + 0.2.
        np.savetxt(file, table, fmt="%.12g", delimiter=delimiter, header=header, comments="")
