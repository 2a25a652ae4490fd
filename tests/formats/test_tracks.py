import numpy as np
import parselmouth
import pytest
from hypothesis import given
from hypothesis import strategies as st
from parselmouth.praat import call

from fujisaki_plugin.formats.tracks import read_track, write_track
from fujisaki_plugin.model.errors import FujisakiError, FujisakiWarning, OptionError
from fujisaki_plugin.model.track import Track

pytestmark = pytest.mark.filterwarnings("error")

# A long unvoiced start, so that the layout has to be judged without seeing any F0.
TIMES = np.round(0.0125 + 0.01 * np.arange(110), 4)
HZ = np.array([0.0] * 100 + [120.5, 121.25, 130, 0, 0, 1140.125, 150, 151.5, 149, 0])


def rows(layout, unvoiced="0", mark=".", scale=1):
    def number(value):
        return f"{value:.10g}".replace(".", mark)

    return "".join(
        layout.format(n=n + 1, t=number(time * scale), f=number(hz) if hz else unvoiced, v=hz > 0)
        + "\n"
        for n, (time, hz) in enumerate(zip(TIMES, HZ, strict=True))
    )


def read(tmp_path, text, name="a.csv", encoding="utf-8"):
    (tmp_path / name).write_text(text, encoding)
    return read_track(tmp_path / name)


TABLES = {
    "plain": rows("{t} {f}"),
    "comments": "# F0 of a.wav at each time step\n" * 80 + "# time f0\n" + rows("{t}\t{f}"),
    "bare header": "time f0\n" + rows("  {t}   {f} "),
    "other order": "f0,voiced,time\n" + rows("{f},{v},{t}", ""),
    "further columns": "# time f0 voiced phrase accent\n" + rows("{t} {f} {v:d} 0.1 -0.2"),
    "frames table": "time,f0,model,difference,suspicion,cause\n" + rows("{t},{f},99,0.1,0,creak"),
    "unnamed flags": rows("{t} {f} {v:d}"),
    "Praat listing": "Time_s   F0_Hz\n" + rows("{t}   {f}", "--undefined--"),
    "units apart": "Pitch of take 2\nTime (ms)  Pitch (Hz)\n" + rows("{t} {f}", scale=1000),
    "units row": "time,F0\nms,Hz\n" + rows("{t},{f}", scale=1000),
    "pandas": ",time,f0\n" + rows("{n},{t},{f}", ""),
    "pandas twice": ",Unnamed: 0,time,pitch\n" + rows("{n},{n},{t},{f}", "NaN"),
    "pandas unnamed": ",0,1\n" + rows("{n},{t},{f}", ""),
    "pandas no header": rows("{t},{f}", ""),
    "numpy": "0,1\n" + rows("{t},{f}", "nan"),
    "R csv": '"","time","f0"\n' + rows('"{n}",{t},{f}', "NA"),
    "R csv2": '"";"V1";"V2"\n' + rows('"{n}";{t};{f}', "NA", ","),
    "R table": '"time" "f0"\n' + rows('"{n}" {t} {f}', "NA"),
    "German Excel": "sep=;\nSprecher 1;;\n;;\nZeit [s];Grundfrequenz [Hz];\n"
    + rows("{t};{f};", "", ",")
    + ";;\n",
    "year as title": "2024\ntime,f0\n" + rows("{t},{f}"),
    "quoted commas": "Temps (ms),Fréquence\n" + rows('"{t}","{f}"', "#N/A", ",", 1000),
    "commas and spaces": rows("{t} {f}", mark=","),
    "Japanese": "時間（ミリ秒）\t基本周波数\n" + rows("{t}\t{f}", "", scale=1000),
    "Russian": "Время, с;Частота, Гц\n" + rows("{t};{f}", mark=","),
    "other measures": "file,frame,timeMs,F1_Hz,f0_st,F0_Hz,intensity\n"
    + rows('"a, b",{n},{t},500,12,{f},70', scale=1000),
    "grouped digits": "time;f0\n" + rows("{t};{f}", mark=",").replace("1140", "1.140"),
    "REAPER": "EST_File Track\nNumFrames 110\nEST_Header_End\n" + rows("{t} {v:d} {f}", "-1"),
}


@pytest.mark.parametrize("name", TABLES)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_tables_as_people_save_them(tmp_path, name, encoding):
    track = read(tmp_path, TABLES[name], encoding=encoding)
    np.testing.assert_allclose(track.times, TIMES, atol=1e-12)
    assert np.array_equal(track.hz, HZ)
    assert np.array_equal(track.voiced, HZ > 0)
    assert track.variance is None


def test_a_row_of_units_does_not_hide_the_names_above_it(tmp_path):
    track = read(tmp_path, "time,f0,variance\nms,Hz,-\n10,120,0.5\n20,121,0.25\n")
    assert (list(track.times), list(track.variance)) == ([0.01, 0.02], [0.5, 0.25])


def test_unknown_names_are_matched_by_the_values_and_that_is_said(tmp_path):
    with pytest.warns(FujisakiWarning, match='"muda" as time and "sauti" as f0'):
        assert np.array_equal(read(tmp_path, "muda,sauti\n" + rows("{t},{f}", "")).hz, HZ)


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (rows("{t} {f}", scale=1000), "steps of 10, so they may be milliseconds or frame numbers"),
        ("time,f0\n" + rows("{n},{f}"), "steps of 1, so they may be"),
        ("time_ms,f0\n" + rows("{t},{f}"), "too small for milliseconds"),
        ("frame,f0\n" + rows("{n},{f}"), 'no column among "frame", "f0" holds rising times'),
        ("time,f0_dio,f0_praat\n" + rows("{t},{f},{f}"), '"f0_dio", "f0_praat" could each be f0'),
        (rows("{t} {f} {f}"), '"2", "3" could each be F0'),
        (rows("{t} {f} 0.01"), "what column 3 holds"),
        (rows("{f}"), "no times"),
        ("Time_s Intensity_dB\n" + rows("{t} 70"), "holds F0 in Hz"),
        ("time,F0 (semitones)\n" + rows("{t},12"), "holds F0 in Hz"),
        ("time,f0\n" + rows("{t},{f}", mark=","), "line 2 has 3 cells"),
        ('time_ms,f0\n990,120\n"1,000",120\n', "line 3: the time is 1; .*thousands separator"),
        ("time;f0\n0,01;120\n0,02;1.234\n", "line 3: F0 is 1.234; .*thousands separator"),
        ("0.01 120\n\n0.02 4.8\n", r"line 3: F0 is 4.8; .*log F0"),
        ("0.01 120\n0.02 -3.5\n", "line 2: F0 is -3.5"),
        ("0.01 120\n0.02 inf\n0.03 120\n", 'line 2: F0 is "inf"'),
        ("0.01 12O\n0.02 120\n0.03 120\n", 'line 1: F0 is "12O"'),
        ("O.01 120\n0.02 120\n0.03 120\n", 'line 1: the time is "O.01"'),
        ("time,f0\n#DIV/0!,120\n0.02,120\n0.03,120\n", 'line 2: the time is "#DIV/0!"'),
        ("time f0\n0.02 120\n0.02 120\n", "line 3: the time is 0.02; each must be later"),
        ("a,time,f0\n" + rows("x,{t},{f}") + f"Total,{TIMES.sum()},900\n", "line 112 is the total"),
        ("time f0 variance\n0 120 0.1\n0.01 120 -0.1\n", "line 3: the variance is -0.1"),
        ("time f0 variance\n0 120 0.1\n0.01 120 nan\n", "line 3: the variance is missing or NaN"),
        ("time f0 variance\n0 120 inf\n", 'line 2: the variance is "inf"'),
        ("# time f0 variance\n0 120\n", "line 2 has 2 cells, but the table has 3"),
        ("time,f0,variance (Hz)\n0,120,9\n", "variance of ln F0"),
        ("time f0 voiced\n0 120 0.4\n", "line 2: the voicing flag is 0.4"),
        ("time,f0\n", "no rows"),
        ("\n", "empty"),
    ],
    ids=lambda value: value[:20],
)
def test_doubt_and_damage_are_named(tmp_path, text, message):
    with pytest.raises(FujisakiError, match=message) as caught:
        read(tmp_path, text)
    assert caught.value.source.endswith("a.csv")


def test_public_files_read_as_in_praat(shared):
    folder = shared / "files" / "public_praat"
    tiers, pitches = list(folder.glob("*/*.PitchTier")), list(folder.glob("*/*.Pitch"))
    assert (len(tiers), len(pitches)) == (9, 4)
    for path in tiers:
        same = path.with_name("H.PitchTier") if "headerless" in path.name else path
        points = call(
            call(parselmouth.read(str(same)), "Down to TableOfReal", "Hertz"), "To Matrix"
        )
        track = read_track(path)
        np.testing.assert_allclose(np.column_stack([track.times, track.hz]), points.values, 1e-14)
    for path in pitches:
        pitch, track = parselmouth.read(str(path)), read_track(path)
        hz = np.nan_to_num([pitch.get_value_in_frame(n + 1) for n in range(len(pitch))])
        np.testing.assert_allclose(track.times, pitch.xs())
        assert np.array_equal(track.hz, hz)
        assert np.array_equal(track.trust[hz > 0], pitch.selected_array["strength"][hz > 0])
    with pytest.raises(FujisakiError, match='"DurationTier"; give a Pitch or a PitchTier'):
        read_track(folder / "praatio" / "mary.DurationTier")


def test_mixdorffs_track_is_written_back_to_the_byte(shared, tmp_path):
    path = shared / "files" / "mixdorff" / "arctic_a0007.f0_ascii"
    track = read_track(path)
    assert (len(track), track.times[-1], track.voiced.sum()) == (396, 3.95, 185)
    write_track(track, tmp_path / "a.f0_ascii")
    assert (tmp_path / "a.f0_ascii").read_bytes() == path.read_bytes()


def test_f0_ascii_is_resampled_and_keeps_a_gap_between_points(tmp_path):
    times = np.r_[0.1025:0.3:0.005, 0.5025:0.7:0.005]
    write_track(Track(times, 100 + 100 * times), tmp_path / "a.f0_ascii")
    track = read_track(tmp_path / "a.f0_ascii")
    assert list(np.flatnonzero(track.voiced)) == [*range(10, 31), *range(50, 71)]
    np.testing.assert_allclose(track.hz[11:30], 100 + 100 * track.times[11:30])


def test_a_damaged_first_row_does_not_shift_an_f0_ascii_track(tmp_path):
    with pytest.raises(FujisakiError, match="line 1"):
        read(tmp_path, "x 1 1\n" + "120 1 1 1\n" * 5, "a.f0_ascii")


def test_an_f0_ascii_track_needs_its_flags(tmp_path):
    with pytest.raises(FujisakiError, match="line 1: the voicing flag is missing"):
        read(tmp_path, "120\n", "a.f0_ascii")


def test_a_pitch_tier_holds_the_frames_with_f0(tmp_path):
    write_track(Track(TIMES, HZ), tmp_path / "a.PitchTier")
    assert call(parselmouth.read(str(tmp_path / "a.PitchTier")), "Get number of points") == 7
    track = read_track(tmp_path / "a.PitchTier")
    assert np.array_equal(track.times, TIMES[HZ > 0])
    assert np.array_equal(track.hz, HZ[HZ > 0])


def test_further_columns_follow_time_and_f0(tmp_path):
    track = Track([0, 0.1 + 0.2], [100, 110.5])
    write_track(track, tmp_path / "a.f0", columns={"voiced": track.voiced, "accent": [0, -0.25]})
    assert (
        tmp_path / "a.f0"
    ).read_text() == "# time f0 voiced accent\n0 100 1 0\n0.3 110.5 1 -0.25\n"
    with pytest.raises(OptionError, match=r"use \.f0"):
        write_track(track, tmp_path / "a.Pitch")


@given(
    suffix=st.sampled_from([".f0", ".csv", ".tsv"]),
    start=st.floats(-10, 1e4),
    step=st.floats(0.001, 3),
    frames=st.lists(
        st.tuples(st.just(0) | st.floats(10, 5000), st.booleans(), st.floats(0, 10)), min_size=1
    ),
)
def test_any_track_reads_back(tmp_path_factory, suffix, start, step, frames):
    hz, voiced, variance = zip(*frames, strict=True)
    track = Track(start + step * np.arange(len(hz)), hz, voiced=voiced, variance=variance)
    path = tmp_path_factory.getbasetemp() / f"any{suffix}"
    write_track(track, path)
    again = read_track(path)
    for name in ("times", "hz", "voiced", "variance"):
        np.testing.assert_allclose(getattr(again, name), getattr(track, name), rtol=1e-11)
