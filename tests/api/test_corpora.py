"""Many inputs in Python, and their tables."""

import shutil
import sys
from pathlib import Path

import numpy as np
import pandas
import pytest

import fujisaki_plugin as fp
from fujisaki_plugin.cli import main
from fujisaki_plugin.formats.tracks import write_track


@pytest.fixture
def corpus():
    times = np.arange(200) / 100
    for speaker, base in (("low", 100), ("high", 200)):
        for number in (1, 2):
            accent = fp.AccentCommand(0.4 * number, 0.3 + 0.4 * number, 0.4)
            hz = fp.Commands(base, [fp.PhraseCommand(-0.15, 0.5)], [accent]).contour(times)
            write_track(fp.Track(times, hz), f"corpus/{speaker}/s{number}.f0")
    return Path("corpus")


@pytest.mark.parametrize("jobs", [1, 2])
def test_the_tables_are_those_of_the_shell(corpus, jobs):
    for suffix in (".wav", ".TextGrid"):
        shutil.copy(f"a{suffix}", corpus / "low")
    assert main(["profile", "corpus", "-o", "speakers.json"]) == 0
    assert main(["extract", "corpus", "-o", "out", "--speakers", "speakers.json"]) == 0
    speakers = fp.profile(corpus, jobs=jobs)
    speakers.save("ours.json")
    assert Path("ours.json").read_bytes() == Path("speakers.json").read_bytes()
    for given in (speakers, "speakers.json"):
        fits = fp.extract_all(corpus, speakers=given, jobs=jobs)
        for name in ("commands", "summary"):
            fp.to_dataframe(fits, name).to_csv("ours.csv", index=False)
            ours, theirs = pandas.read_csv("ours.csv"), pandas.read_csv(f"out/{name}.csv")
            pandas.testing.assert_frame_equal(ours, theirs[ours.columns], check_dtype=False)
    assert fp.focus(fits[2], "music").sound.duration > 2


def test_files_of_one_name_all_count(corpus):
    files = ["corpus/low/s1.f0", "corpus/high/s1.f0", "corpus/low/s2.f0"]
    ids = ["low/s1", "high/s1", "low/s2"]
    assert [fit.id for fit in fp.extract_all(files)] == ids
    assert fp.to_dataframe(list(map(fp.extract, files)), "summary").id.tolist() == ids
    assert (fp.select(files).keep, fp.select(files).drop) == (sorted(ids), {})
    assert len(fp.select(["corpus/low", "corpus/high"]).keep) == 4
    assert fp.select(files[::2] * 2).keep == ["s1", "s2"]
    shutil.copy("a.wav", "a.flac")
    assert fp.select(["a.wav", "a.flac"]).keep == ["a", "a.flac"]


def test_a_bad_input_is_left_out_with_a_warning(corpus):
    Path("corpus/low/bad.wav").write_text("no sound")
    with pytest.warns(fp.FujisakiWarning, match=r"left out corpus/low/bad\.wav: "):
        assert len(fp.extract_all(corpus, jobs=2)) == 4
    with pytest.raises(fp.FujisakiError, match="nowhere: no such file"):
        fp.extract_all("nowhere")


def test_objects_go_to_workers_with_their_labels(fit):
    import parselmouth

    sound, grid = parselmouth.Sound("a.wav"), parselmouth.read("a.TextGrid")
    first, second = fp.extract_all([sound, fit.track], labels=[grid, None], jobs=2)
    assert (first.id, first.commands) == ("1", fit.commands)
    assert (second.id, second.utterance) == ("2", None)


def test_the_frames_add_up(fit):
    frames = fp.to_dataframe({"x": fit}, "frames").query("voiced")
    assert (set(frames.id), len(frames)) == ({"x"}, fit.track.voiced.sum())
    parts = frames.phrase + frames.accent + frames.residual
    np.testing.assert_allclose(fit.commands.base_hz * np.exp(parts), frames.f0)
    with pytest.raises(fp.FujisakiError, match="give their Fit"):
        fp.to_dataframe(fit.commands, "frames")


def test_pandas_is_needed_for_tables_alone(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    fits = fp.extract_all("a.wav")
    with pytest.raises(ImportError, match="pip install pandas"):
        fp.to_dataframe(fits)


def test_an_item_is_taken_alike_whatever_stands_beside_it(fit):
    import parselmouth

    mixed = fp.extract_all(["a.wav", fp.extract(fit, detail=6, base_hz=80)])
    assert mixed[0].commands == fit.commands
    assert (mixed[1].options["detail"], mixed[1].commands.base_hz) == (6, 80)
    assert fp.extract_all([fit], time_step=0.02)[0].track.time_step == pytest.approx(0.02)
    (labelled,) = fp.extract_all(["a.wav"], labels=[parselmouth.read("a.TextGrid")])
    assert labelled.speaker == fit.speaker != ""


def test_a_table_refuses_labels_of_other_speech(fit):
    with pytest.raises(fp.FujisakiError, match="cannot serve 2"):
        fp.to_dataframe([fit, fit], labels="a.TextGrid")
    Path("long.lab").write_text("0 5 one\n5 9 two\n")
    with pytest.raises(fp.FujisakiError, match="this recording's labels"):
        fp.to_dataframe(fit, labels="long.lab")
