from pathlib import Path

import numpy as np
import pytest

import fujisaki_plugin as fp
from fujisaki_plugin.formats.tracks import read_track, write_track

TIMES = np.arange(230) / 100 + 0.0175


def test_interpolate_writes_every_frame_with_a_flag_and_streams(fujisaki, known, table):
    hz = known.contour(TIMES) * (np.arange(230) % 50 < 40)
    write_track(fp.Track(TIMES, hz), "in/a.f0")
    before = Path("in/a.f0").read_bytes()
    assert fujisaki("interpolate", "in", "-o", "out", "--streams").status == 0
    assert Path("out/a.f0").read_text().startswith("# time f0 voiced base phrase accent residual\n")
    given, written, columns = read_track("in/a.f0"), read_track("out/a.f0"), np.loadtxt("out/a.f0")
    assert np.array_equal(written.times, given.times)
    assert np.array_equal(written.hz * written.voiced, given.hz)
    assert np.exp(columns[:, 3:].sum(axis=1)) == pytest.approx(written.hz, rel=1e-4)
    assert table("out/summary.csv")[0]["filled_frames"] == "40"
    assert fujisaki("interpolate", "in", "-o", "in").status == 0
    assert Path("in/a.f0").read_bytes() == before and Path("in/a.fujisaki.f0").exists()


def test_interpolate_a_recording_on_other_frames(fujisaki, speech):
    assert fujisaki("interpolate", speech, "-o", "out", "--output-step", 0.005).status == 0
    track = read_track("out/a.f0")
    assert track.times[:3].tolist() == [0, 0.005, 0.01]
    assert (track.hz > 0).all() and 0.3 < track.voiced.mean() < 1


def test_reshape_reads_the_variance_column(fujisaki, known, table):
    bell = np.exp(-0.5 * ((TIMES - 1) / 0.04) ** 2)
    hz = known.contour(TIMES) * np.exp(0.25 * bell)
    write_track(fp.Track(TIMES, hz, variance=0.001 + bell), "a.f0")
    assert fujisaki("reshape", "a.f0", "-o", "out").status == 0
    assert read_track("out/a.f0").hz == pytest.approx(known.contour(TIMES), rel=0.02)
    assert table("out/summary.csv")[0]["variances"] == "TRUE"
    assert fujisaki("reshape", "a.f0", "-o", "out", "--blend", 1).status == 0
    assert np.array_equal(read_track("out/a.f0").hz, read_track("a.f0").hz)


@pytest.mark.parametrize("variance", ["-0.1", "nan", "inf"])
def test_a_bad_variance_is_refused_by_line(fujisaki, variance):
    rows = [f"{n / 100} 120 {variance if n == 7 else 0.01}" for n in range(50)]
    Path("a.f0").write_text("\n".join(["# time f0 variance", *rows]))
    ran = fujisaki("reshape", "a.f0", "-o", "out")
    assert ran.status == 1 and "line 9" in ran.err and not Path("out/a.f0").exists()


@pytest.mark.parametrize("command", ["interpolate", "reshape"])
def test_an_unvoiced_track_is_listed_and_shards_merge(fujisaki, tracks, table, command):
    write_track(fp.Track(TIMES, 0 * TIMES), tracks / "silent.f0")
    for shard in ("1/2", "2/2"):
        fujisaki(command, tracks, "-o", "out", "--shard", shard, "--jobs", 1)
    assert fujisaki("merge", "out").status == 1
    rows = {row["id"]: row for row in table("out/summary.csv")}
    assert len(rows) == 7 and "no voiced frame" in rows["silent"]["message"]
    assert len(list(Path("out").rglob("*.f0"))) == 6


def test_gaps_without_frames_are_not_left_open_in_silence(fujisaki, known):
    times = np.delete(np.arange(230) / 100, np.s_[90:110])
    np.savetxt("a.f0", np.c_[times, known.contour(times)])
    assert "--output-step" in fujisaki("interpolate", "a.f0", "-o", "out").err
    assert "warning" not in fujisaki("interpolate", "a.f0", "-o", "out", "--output-step", 0.01).err
    assert len(np.loadtxt("out/a.f0")) == 230
