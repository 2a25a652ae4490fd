"""Tracks as other programs write them. Each is built from one right track."""

import io
from contextlib import suppress
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

import fujisaki_plugin as fp
from fujisaki_plugin.cli import main
from fujisaki_plugin.formats.bare_tracks import array_values
from fujisaki_plugin.formats.tracks import read_track

pytestmark = pytest.mark.filterwarnings("error::fujisaki_plugin.FujisakiWarning")

TIMES = np.round(np.arange(401) * 0.005, 3)
GUESS = 170 * np.exp(0.3 * np.sin(4 * TIMES))
VOICED = (TIMES % 0.5 > 0.15) & (TIMES < 1.9)
HZ = GUESS * VOICED
LN = np.where(VOICED, np.log(GUESS), -1e10)
WOBBLE = np.random.default_rng(0).uniform(0.85, 1, len(TIMES))
CONFIDENCE = np.where(VOICED, 0.95, 0.2) * WOBBLE


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def table(header, *columns):
    rows = [",".join(map(str, row)) for row in zip(*columns, strict=True)]
    Path("a.csv").write_text("\n".join([header, *rows]), "utf-8")
    return read_track("a.csv")


def assert_right(track):
    np.testing.assert_allclose(track.times, TIMES, atol=1e-9)
    np.testing.assert_allclose(track.hz, HZ, rtol=1e-5)


def record(seconds=2.0, rate=16000):
    soundfile.write("a.wav", 0.3 * np.sin(np.arange(round(seconds * rate)) / 20), rate)


@pytest.mark.parametrize(
    ("name", "factor"),
    [
        *(("confidence", 1), ("periodicity", 0.5), ("voiced_prob", 1), ("Pitch strength", 1)),
        *(("voiceProb_sma", 1), ("voicingFinalUnclipped_sma", 1), ("voicing", 1), ("conf", 100)),
    ],
)
def test_a_confidence_gives_voicing_and_trust(name, factor):
    track = table(f"time,frequency,{name}", TIMES, GUESS, factor * CONFIDENCE)
    assert_right(track)
    assert np.corrcoef(track.trust[VOICED], WOBBLE[VOICED])[0, 1] > 0.99


def test_a_trackers_own_voicing_stands_however_unsure_it_is():
    unsure = np.where(TIMES < 1, 0.05, 0.9)
    track = table("time,f0,voiced_flag,voiced_prob", TIMES, HZ, VOICED, unsure)
    assert_right(track)
    assert track.trust[VOICED].min() == pytest.approx(0.05 / 0.9)


def test_a_column_that_is_no_confidence_is_not_used():
    assert table("time,f0,creak_prob", TIMES, GUESS, CONFIDENCE).voiced.all()
    assert table("time,f0,confidence", TIMES, GUESS, [""] * len(TIMES)).voiced.all()
    with pytest.warns(fp.FujisakiWarning, match="not from 0 to 1"):
        assert table("time,f0,harmonicity", TIMES, GUESS, 20 * CONFIDENCE - 9).voiced.all()


@pytest.mark.parametrize(
    ("name", "values"),
    [
        ("F0semitoneFrom27.5Hz_sma3nz", 12 * np.log2(GUESS / 27.5)),
        ("F0SEMITONEFROM27.5HZ_SMA3NZ", 12 * np.log2(GUESS / 27.5)),
        ("f0semitonefrom27.5hz", 12 * np.log2(GUESS / 27.5)),
        ("pitch (semitones re 100 Hz)", 12 * np.log2(GUESS / 100)),
        ("f0_st_re_1Hz", 12 * np.log2(GUESS)),
        ("cents above 10 Hz", 1200 * np.log2(GUESS / 10)),
        ("midi", 69 + 12 * np.log2(GUESS / 440)),
        ("lf0", np.log(GUESS)),
        ("log10 F0", np.log10(GUESS)),
    ],
)
def test_a_scale_that_the_header_states_is_converted(name, values):
    for mark in (0.0, np.nan):
        assert_right(table(f"time,{name}", TIMES, np.where(VOICED, values, mark)))


@pytest.mark.parametrize("name", ["F0semitone", "f0mel", "pitch_cents", "F0z"])
def test_a_scale_that_cannot_be_undone_is_never_taken_for_hertz(name):
    with pytest.raises(fp.FujisakiError, match="holds F0 in Hz"):
        table(f"time,{name}", TIMES, 12 * np.log2(GUESS / 27.5))


def test_the_table_of_opensmile_in_python():
    starts, ends = ([f"0 days 00:00:{t:09.6f}" for t in TIMES + shift] for shift in (0, 0.02))
    header = "file,start,end,Loudness_sma3,F0semitoneFrom27.5Hz_sma3nz,logRelF0-H1-H2_sma3nz"
    semitones = 12 * np.log2(GUESS / 27.5) * VOICED
    columns = ["a.wav"] * len(TIMES), starts, ends, WOBBLE, semitones, 20 * WOBBLE, 500 * WOBBLE
    assert_right(table(header + ",F1frequency_sma3nz", *columns))


def test_negative_hertz_are_unvoiced():
    assert_right(table("", TIMES, np.where(VOICED, GUESS, -GUESS)))


BARE = {
    "a.f0": lambda path: np.savetxt(path, HZ),
    "a.txt": lambda path: path.write_text("F0\n" + "\n".join(map(str, HZ)).replace(".", ",")),
    "a.npy": lambda path: np.save(path, HZ),
    "column.npy": lambda path: np.save(path, np.where(VOICED, GUESS, np.nan)[:, None]),
    "a.lf0": lambda path: LN.astype("<f4").tofile(path),
    "big.lf0": lambda path: LN.astype(">f4").tofile(path),
    "double.lf0": lambda path: LN.tofile(path),
    "text.lf0": lambda path: np.savetxt(path, LN),
    "raw.f0": lambda path: HZ.astype("<f4").tofile(path),
    "double.f0": lambda path: HZ.tofile(path),
}


@pytest.mark.parametrize("name", BARE)
def test_a_track_without_times_takes_the_step_that_is_given_or_its_recordings(name):
    BARE[name](Path(name))
    with pytest.raises(fp.FujisakiError, match=r"no times; give .* with time_step"):
        fp.extract(name)
    assert_right(fp.extract(name, time_step=0.005).track)
    assert fp.extract(name, time_step=0.01).track.times[-1] == 4
    record()
    Path("a.wav").rename(Path(name).with_suffix(".wav"))
    assert_right(fp.extract(name).track)


def test_the_shell_tells_a_given_step_from_its_default(capsys):
    np.save("a.npy", HZ)
    assert main(["interpolate", "a.npy", "-o", "out"]) == 1
    assert "with --time-step" in capsys.readouterr().err
    assert main(["interpolate", "a.npy", "-o", "out", "--time-step", "0.01"]) == 0
    assert read_track("out/a.f0").times[-1] == 4
    record()
    assert main(["interpolate", "a.npy", "-o", "out"]) == 0
    assert read_track("out/a.f0").times[-1] == 2


@pytest.mark.parametrize(
    ("rate", "hop", "lost"), [(22050, 256, 0), (24000, 300, 0), (16000, 160, 4)]
)
def test_the_step_of_a_synthesiser_is_found_exactly(rate, hop, lost):
    record(3.217, rate)
    np.save("a.npy", np.full(round(3.217 * rate) // hop + 1 - lost, 100.0))
    assert read_track("a.npy").time_step == pytest.approx(hop / rate)


@pytest.mark.parametrize(
    ("write", "said"),
    [
        (lambda: np.save("a.npy", np.ones((80, 99))), "shape"),
        (lambda: np.save("a.npy", np.array([{}]), allow_pickle=True), "type object"),
        (lambda: np.save("a.npy", np.log(GUESS)), "ln F0"),
        (lambda: Path("a.npy").write_text("100\n110\n\n105\n90\n"), "line 3 holds no F0"),
    ],
)
def test_what_could_be_misread_is_refused(write, said):
    write()
    with pytest.raises(fp.FujisakiError, match=said):
        read_track("a.npy", time_step=0.005)


@given(st.binary(max_size=64), st.integers(0, 140), st.sampled_from([".npy", ".lf0", ".f0"]))
def test_damaged_arrays_are_read_or_refused(junk, at, suffix):
    whole = io.BytesIO()
    np.save(whole, HZ)
    for data in (junk, whole.getvalue()[:at] + junk):
        with suppress(fp.FujisakiError):
            hz = array_values(data, suffix)
            assert hz is None or ((hz == 0) | ((hz >= 10) & (hz <= 5000))).all()


def test_an_unreadable_track_beside_a_recording_says_how_to_do_without_it(capsys):
    record()
    Path("a.f0").write_text("nothing of use")
    assert main(["extract", "a.wav", "-o", "out"]) == 1
    assert "--no-tracks" in capsys.readouterr().err


def test_an_oversized_file_is_refused_before_it_is_parsed(monkeypatch):
    Path("a.f0").write_bytes(b"1 99\n" * 10_200_000)
    with Path("a.json").open("wb") as file:
        file.truncate(120 * 2**20)
    monkeypatch.setattr("fujisaki_plugin.formats.tracks.read_bytes", None)
    with pytest.raises(fp.FujisakiError, match="over 10,000,000 rows"):
        read_track("a.f0")
    with pytest.raises(fp.FujisakiError, match="over the limit of 96 MB"):
        fp.Commands.load("a.json")
