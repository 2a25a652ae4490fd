import subprocess
import sys
from functools import partial

import numpy as np
import parselmouth
import pytest
import textgrid
import tgt
from praatio.textgrid import Textgrid

from fujisaki_plugin.formats import objects
from fujisaki_plugin.formats.audio import write_recording
from fujisaki_plugin.formats.tracks import write_track
from fujisaki_plugin.model.errors import FujisakiError, FujisakiWarning, OptionError
from fujisaki_plugin.model.grid import Grid, Interval, IntervalTier, Point, PointTier
from fujisaki_plugin.model.recording import Recording
from fujisaki_plugin.model.track import Track

TONE = (0.5 * np.sin(2 * np.pi * 150 * np.arange(22050) / 22050)).astype(np.float32)
WORDS = IntervalTier("語", -0.5, 2, (Interval(-0.5, 1 / 3, 'a "b"'), Interval(1 / 3, 2, "")))
GRID = Grid(-0.5, 2, (WORDS, PointTier("tones", -0.5, 2, (Point(-0.2, "H*"),))))


@pytest.mark.parametrize("like", [None, textgrid.TextGrid(), Textgrid(0, 1), tgt.TextGrid()])
def test_grids_go_there_and_back(like):
    convert = partial(objects.to_grid_object, like=like)
    assert like is None or type(convert(GRID)) is type(like)
    assert objects.as_grid(convert(GRID)) == GRID
    instant = Interval(-0.5, -0.5, "z")
    tier = IntervalTier("語", -0.5, 2, (instant, *WORDS.intervals))
    with pytest.warns(FujisakiWarning, match="no length"):
        assert objects.as_grid(convert(Grid(-0.5, 2, (tier,)))).tiers == (WORDS,)


def test_a_textgrid_built_by_a_script_needs_no_end():
    grid, tier = textgrid.TextGrid(), textgrid.IntervalTier("words")
    tier.add(0.5, 1.5, 7)
    grid.append(tier)
    wanted = IntervalTier("words", 0, 1.5, (Interval(0, 0.5, ""), Interval(0.5, 1.5, "7")))
    assert objects.as_grid(grid) == Grid(0, 1.5, (wanted,))


def test_sounds_keep_their_times_and_their_channels_do_not_cancel():
    again = objects.as_speech(objects.to_sound(Recording(TONE, 22050, 1.5)))
    mixed = objects.as_speech(parselmouth.Sound(np.array([TONE, -TONE]), 22050, 1.5))
    for recording in (again, mixed):
        assert (recording.rate, recording.start) == (22050, 1.5)
        assert np.array_equal(recording.samples, TONE)
    with pytest.raises(FujisakiError, match="not finite"):
        objects.as_speech(parselmouth.Sound(TONE * np.nan, 22050))


def test_pitch_and_pitch_tier():
    pitch = objects.to_sound(Recording(np.r_[TONE, 0 * TONE], 22050, 1.5)).to_pitch()
    track = objects.as_speech(pitch)
    assert track.voiced.sum() == pitch.count_voiced_frames()
    np.testing.assert_allclose(track.between(1.6, 2.4).hz, 150, rtol=1e-3)
    assert track.between(1.6, 2.4).trust.min() > 0.9
    points = objects.as_speech(objects.to_pitch_tier(track))
    assert np.array_equal(points.times, track.times[track.voiced])
    assert np.array_equal(points.hz, track.hz[track.voiced])


def test_a_file_with_an_unknown_extension_is_known_by_its_content(tmp_path):
    write_recording(Recording(TONE, 22050), tmp_path / "a.wav")
    write_track(Track([0, 0.01], [100, 110]), tmp_path / "a.f0")
    assert objects.as_speech((tmp_path / "a.wav").rename(tmp_path / "a.1")).duration == 1
    assert list(objects.as_speech((tmp_path / "a.f0").rename(tmp_path / "a.2")).hz) == [100, 110]


def test_wrong_objects_are_refused_by_type():
    intensity = objects.to_sound(Recording(TONE, 22050)).to_intensity()
    for convert in (objects.as_speech, objects.as_grid, objects.as_commands):
        for thing, name in ((intensity, "Intensity"), (TONE, "ndarray")):
            with pytest.raises(OptionError, match=name):
                convert(thing)


def test_reading_imports_nothing_heavy(tmp_path):
    write_recording(Recording(TONE, 22050), tmp_path / "a.wav")
    write_track(Track([0, 0.01], [100, 110]), tmp_path / "a.f0")
    script = (
        "import sys; from fujisaki_plugin.formats.objects import as_speech;"
        "as_speech('a.wav'); as_speech('a.f0');"
        "print({'scipy', 'textgrid', 'pandas', 'numba', 'parselmouth'} & set(sys.modules))"
    )
    assert subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path).strip() == b"set()"
