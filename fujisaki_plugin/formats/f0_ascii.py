"""Mixdorff's `.f0_ascii`: a row per 10 ms from 0, with Hz, voiced, energy, degree of voicing."""

import numpy as np

from ..model.errors import FujisakiError, warn
from ..model.track import Track
from ..model.units import PathLike
from .atomic import writing_text
from .limits import MOST_FRAMES, require_at_most
from .table import parse_table
from .text import numbered_lines
from .track_table import f0_column, voicing_column

# Fixed by Mixdorff's format.
FRAMES_PER_SECOND = 100


def parse_f0_ascii(text: str) -> Track:
    table = parse_table(text, lambda names: False)
    # A row's place is its time, so a damaged first row must not pass for a title.
    for number, line in numbered_lines(text):
        if number == table.lines[0]:
            break
        if not line.lstrip().startswith("#") and any(word[0].isdigit() for word in line.split()):
            raise FujisakiError(f"line {number} is not a row of numbers; correct or delete it")
    hz = f0_column(table, 0)
    return Track(np.arange(len(hz)) / FRAMES_PER_SECOND, hz, voiced=voicing_column(table, 1))


def write_f0_ascii(track: Track, path: PathLike) -> None:
    """Resample to the format's frames. A track has no energy, so that column is 1."""
    if not len(track) or track.times[-1] < 0:
        raise FujisakiError("the track has no frame from 0 s on, where .f0_ascii starts; use .f0")
    count = round(track.times[-1] * FRAMES_PER_SECOND) + 1
    require_at_most(count, MOST_FRAMES, "frames")
    if (track.voiced & (track.times < -0.5 / FRAMES_PER_SECOND)).any():
        warn("frames before 0 s are left out, since .f0_ascii starts there", path)
    times = np.arange(count) / FRAMES_PER_SECOND
    after = np.minimum(np.searchsorted(track.times, times), len(track) - 1)
    before = np.maximum(after - 1, 0)
    nearest = np.where(times - track.times[before] < track.times[after] - times, before, after)
    reach = 0.51 * max(track.time_step, 1 / FRAMES_PER_SECOND)
    hz = np.where(np.abs(track.times[nearest] - times) <= reach, track.hz[nearest], 0.0)
    no_gap = track.times[after] - track.times[before] <= 3 * reach
    between = no_gap & (track.hz[before] > 0) & (track.hz[after] > 0)
    between &= (track.times[before] < times) & (times < track.times[after])
    hz[between] = np.interp(times[between], track.times, track.hz)
    voiced = track.voiced[nearest] & (hz > 0)
    with writing_text(path) as file:
        for value, flag in zip(hz.tolist(), voiced.tolist(), strict=True):
            file.write(f"{value:.6f} {flag:.6f} 1.000000 {flag:.6f}\n")
