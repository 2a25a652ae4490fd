import math
import pickle

import numpy as np
import pytest

import fujisaki_plugin as fp


def test_a_track_keeps_its_own_read_only_copy():
    hz = np.array([100.0, math.nan, 0.0, 120.0])
    track = fp.Track([0, 0.01, 0.02, 0.03], hz)
    hz[0] = 1
    assert track.hz.tolist() == [100, 0, 0, 120]
    assert track.voiced.tolist() == [True, False, False, True]
    assert track.time_step == pytest.approx(0.01)
    with pytest.raises(ValueError, match="read-only"):
        track.hz[0] = 5
    assert pickle.loads(pickle.dumps(track)).hz.tolist() == track.hz.tolist()


def test_an_excerpt_keeps_its_times_and_columns():
    track = fp.Track([0, 1, 2], [100, 110, 120], voiced=[1, 0, 1], variance=[1, 2, 3])
    part = track.between(1, 2)
    assert (part.times.tolist(), part.variance.tolist()) == ([1, 2], [2, 3])
    assert part.voiced.tolist() == [False, True]


@pytest.mark.parametrize(
    ("times", "hz", "more", "message"),
    [
        ([0, 0], [100, 100], {}, "time of frame 2"),
        ([0, math.nan], [100, 100], {}, "finite"),
        ([0, 1], [100, math.inf], {}, "F0 of frame 2 is inf"),
        ([0, 1], [4.6, 4.7], {}, "not log F0"),
        ([0, 1], [-100, 100], {}, "frame 1 is -100"),
        ([0, 1], [100], {}, "1 values for 2 times"),
        ([0, 1], ["a", "b"], {}, "other than numbers"),
        ([[0, 1]], [[100, 100]], {}, "shape"),
        ([0, 1], [100, 100], {"variance": [1, -1]}, "variance of frame 2"),
        ([0, 1], [100, 100], {"trust": [2, 1]}, "trust of frame 1"),
    ],
)
def test_bad_frames_are_named(times, hz, more, message):
    with pytest.raises(fp.FujisakiError, match=message):
        fp.Track(times, hz, **more)
