import json
import shutil
from dataclasses import replace
from pathlib import Path

import pytest

import fujisaki_plugin as fp
from fujisaki_plugin.figures import fonts
from fujisaki_plugin.formats.textgrid import read_grid
from fujisaki_plugin.formats.tracks import read_track, write_track
from fujisaki_plugin.model.track import Track


def test_every_format_holds_the_fit_that_python_gives(fujisaki, speech, table):
    formats = "json,textgrid,pitchtier,pac,png,svg,pdf,f0"
    ran = fujisaki("extract", speech, "-o", "out", "--format", formats, "--language", "en")
    assert (ran.status, ran.out) == (0, "")
    assert "language: en (1 file), as given" in ran.err
    endings = ("fujisaki.json", "TextGrid", "PitchTier", "PAC", "png", "svg", "pdf", "f0")
    assert {path.name for path in Path("out").glob("a.*")} == {f"a.{end}" for end in endings}

    fit = fp.extract(speech, labels="in/a.TextGrid", language="en")
    assert fp.Commands.load("out/a.fujisaki.json") == fit.commands
    assert read_track("out/a.f0").hz == pytest.approx(fit.commands.contour(fit.track.times))
    [summary] = table("out/summary.csv")
    assert (summary["id"], summary["status"], summary["speaker"]) == ("a", "ok", "in")
    assert float(summary["rmse"]) == pytest.approx(fit.rmse, abs=1e-4)
    accents = [row for row in table("out/commands.csv") if row["type"] == "accent"]
    assert [float(row["onset"]) for row in accents] == [c.onset for c in fit.commands.accents]
    assert "music" in [row["word"] for row in accents]
    stored = json.loads(Path("out/a.fujisaki.json").read_text())
    assert [accent["word"] for accent in stored["accents"]] == [row["word"] for row in accents]
    assert (stored["options"]["language"], stored["fit"]["rmse"]) == ("en", round(fit.rmse, 4))


def test_flags_reach_the_fit(fujisaki, tracks):
    flags = ["--base-hz", "98,5", "--alpha", "estimate", "--gamma", "1"]
    assert fujisaki("extract", tracks / "low/0.f0", "-o", "out", *flags).status == 0
    fit = fp.extract(tracks / "low/0.f0", base_hz=98.5, alpha="estimate", gamma=1)
    assert fp.Commands.load("out/0.fujisaki.json") == fit.commands


def test_the_users_tiers_are_kept_in_a_copy_even_in_their_own_folder(fujisaki, speech):
    before = Path("in/a.TextGrid").read_bytes()
    for _ in range(2):
        ran = fujisaki("extract", "in", "-o", "in", "--keep-tiers", "--format", "pitchtier")
        assert ran.status == 0
    assert "1 of 1 file done (1 unchanged" in ran.err
    assert Path("in/a.TextGrid").read_bytes() == before
    assert read_grid("in/a.fujisaki.TextGrid").tiers[:2] == read_grid("in/a.TextGrid").tiers
    assert fp.Commands.load("in/a.fujisaki.TextGrid").accents


def test_labels_that_fail_are_reported_and_never_fitted_blind(fujisaki, speech, table):
    shutil.copy(speech, "in/b.wav")
    Path("in/a.TextGrid").write_bytes(Path("in/a.TextGrid").read_bytes()[:700])
    ran = fujisaki("extract", "in", "-o", "out")
    assert ran.status == 1
    assert "in/a.TextGrid: " in ran.err
    assert [row["status"] for row in table("out/summary.csv")] == ["failed", "ok"]
    assert not Path("out/a.fujisaki.json").exists()
    assert fujisaki("extract", "in", "-o", "out", "--no-labels").status == 0


def test_a_kaldi_id_stays_inside_the_output_and_stays_text(fujisaki, speech, table):
    Path("data").mkdir()
    Path("data/wav.scp").write_text(f"../../up {speech}\n=1+1 cat {speech} |\n")
    assert fujisaki("extract", "data", "-o", "a/b/out", "--allow-pipes", "--no-labels").status == 0
    written = sorted(Path().rglob("*.fujisaki.json"))
    assert [path.is_relative_to("a/b/out") for path in written] == [True, True]
    assert written[0].read_bytes() == written[1].read_bytes()
    assert [row["id"] for row in table("a/b/out/summary.csv")] == ["../../up", "'=1+1"]


def test_start_takes_the_form_that_the_user_edited(fujisaki, tracks):
    fujisaki("extract", tracks, "-o", "first", "--format", "textgrid")
    found = fp.Commands.load("first/low/0.fujisaki.json")
    assert len(found.accents) == 2
    replace(found, accents=found.accents[:1]).save("first/low/0.TextGrid")
    assert fujisaki("extract", tracks, "-o", "second", "--start", "first").status == 0
    counts = [len(fp.Commands.load(f"second/low/{n}.fujisaki.json").accents) for n in (0, 1)]
    assert counts == [1, 2]

    before = Path("first/low/1.fujisaki.json").read_bytes()
    ran = fujisaki("extract", tracks, "-o", "first", "--start", "first")
    assert "would be overwritten" in ran.err
    assert Path("first/low/1.fujisaki.json").read_bytes() == before


def test_shards_merge_into_the_tables_of_one_run(fujisaki, tracks):
    fujisaki("extract", tracks, "-o", "whole", "--jobs", "1")
    fujisaki("extract", tracks, "-o", "parts", "--shard", "2/2")
    early = fujisaki("merge", "parts")
    assert (early.status, "shard 1/2 did not finish" in early.err) == (1, True)
    fujisaki("extract", tracks, "-o", "parts", "--shard", "1/2")
    assert fujisaki("merge", "parts").status == 0
    for path in Path("whole").rglob("*.*"):
        if ".fujisaki" not in path.parts:
            assert path.read_bytes() == Path("parts", path.relative_to("whole")).read_bytes()


def test_profiles_give_each_speaker_one_base_level(fujisaki, tracks, table):
    assert fujisaki("profile", tracks, "-o", "speakers.json").status == 0
    fujisaki("extract", tracks, "-o", "out", "--speakers", "speakers.json", "--beta", "25")
    rows = table("out/summary.csv")
    levels = {(row["speaker"], float(row["base_hz"])) for row in rows}
    assert len(levels) == 2
    assert dict(levels) == pytest.approx({"low": 100, "high": 200}, rel=0.08)
    assert {row["beta"] for row in rows} == {"25.0"}
    ran = fujisaki("extract", tracks, "-o", "out", "--speakers", "speakers.json", "--speaker", "x")
    assert (ran.status, 'its speaker "x"' in ran.err) == (1, True)

    for shard in ("1/2", "2/2"):
        fujisaki("profile", tracks, "-o", "parts/speakers.json", "--shard", shard)
    assert fujisaki("merge", "parts").status == 0
    assert Path("parts/speakers.json").read_bytes() == Path("speakers.json").read_bytes()


def test_a_missing_font_is_said_once_and_is_no_fault_of_a_file(
    fujisaki, speech, table, monkeypatch
):
    monkeypatch.setattr(fonts, "_font_with", lambda letters: None)
    for name in ("一", "二"):  # with a letter so rare that a spawned worker finds no font either
        shutil.copy(speech, f"in/{name}\U0001d2e0.wav")
    ran = fujisaki("extract", "in", "-o", "out", "--format", "svg", "--no-labels")
    assert ran.err.count("no installed font") == 1
    assert {row["message"] for row in table("out/summary.csv")} == {""}


def test_each_broken_recording_gets_its_line(fujisaki, shared, table):
    files = sorted((shared / "files/audio_forms").iterdir())
    chosen = [path for path in files if path.stem in ("empty", "silence", "30ms", "truncated")]
    ran = fujisaki("extract", *chosen, "gone.wav", "-o", "out")
    rows = {row["id"]: row for row in table("out/summary.csv")}
    assert ran.status == 1
    assert [name for name, row in rows.items() if row["status"] == "ok"] == ["truncated"]
    assert len(rows) == 5
    assert all(row["message"] and row["message"] in ran.err for row in rows.values())


def test_japanese_departures_get_a_table(fujisaki, shared, table):
    inputs = sorted((shared / "corpora/ja_voicestat/tsuchiya_happy").glob("s00[1-4].f0"))
    ran = fujisaki("extract", *inputs, "-o", "out")
    assert "language: ja (4 files), from the labels" in ran.err
    causes = {row["cause"] for row in table("out/departures.csv")}
    assert causes
    assert causes <= {"no_accent", "other_type"}


@pytest.mark.parametrize("command", ["extract", "interpolate", "reshape", "select"])
def test_a_lone_bad_input_gets_one_line(fujisaki, command):
    ran = fujisaki(command, "missing.wav", "-o", "out")
    assert (ran.status, ran.out, ran.err.count("\n")) == (1, "", 1)
    assert "missing.wav: no such file" in ran.err


def test_edited_commands_beside_their_recording_are_no_labels(fujisaki, tracks, known, table):
    edited = replace(known, accents=known.accents[:1])
    edited.save("tracks/low/0.TextGrid")
    ran = fujisaki("extract", "tracks/low/0.f0", "-o", "out")
    assert ran.status == 1
    assert "holds commands and no labels" in ran.err
    ran = fujisaki("extract", "tracks/low/0.f0", "-o", "out", "--start", "tracks/low/0.TextGrid")
    assert ran.status == 0
    assert [(row["accents"], row["labels"]) for row in table("out/summary.csv")] == [("1", "")]


def test_a_language_without_labels_is_not_passed_over(fujisaki, tracks):
    ran = fujisaki("extract", "tracks/low/0.f0", "-o", "out", "--language", "ja")
    assert ran.status == 0
    assert "--language had no effect" in ran.err


def test_commands_are_no_input(fujisaki, known):
    known.save("a.fujisaki.json")
    assert "fujisaki generate" in fujisaki("extract", "a.fujisaki.json", "-o", "out").err


def test_a_stem_that_two_labels_have_is_called_ambiguous(fujisaki, speech):
    for speaker in ("x", "y"):
        Path("labels", speaker).mkdir(parents=True)
        shutil.copy("in/a.TextGrid", Path("labels", speaker))
    assert "ambiguous" in fujisaki("extract", speech, "-o", "out", "--labels", "labels").err


def test_one_flag_gives_each_speaker_one_base_in_every_shard(fujisaki, tracks, table):
    for speaker, factor in (("low", 1.1), ("high", 0.9)):
        track = read_track(tracks / speaker / "0.f0")
        write_track(Track(track.times, factor * track.hz), tracks / speaker / "3.f0")
    assert "add --base-per-speaker" in fujisaki("extract", tracks, "-o", "free").err
    assert len({row["base_hz"] for row in table("free/summary.csv")}) > 2
    one = ["extract", tracks, "--base-per-speaker"]
    assert "add --base-per-speaker" not in fujisaki(*one, "-o", "whole").err
    bases = {(row["speaker"], row["base_hz"]) for row in table("whole/summary.csv")}
    assert sorted(speaker for speaker, _ in bases) == ["high", "low"]
    assert "8 unchanged" in fujisaki(*one, "-o", "whole").err
    for shard in (1, 2, 3):
        fujisaki(*one, "-o", "parts", "--shard", f"{shard}/3")
        shutil.rmtree("parts/.fujisaki/bases")  # as if the shards ran at the same moment
    assert fujisaki("merge", "parts").status == 0
    for name in ("commands.csv", "summary.csv", "options.csv"):
        assert Path("parts", name).read_bytes() == Path("whole", name).read_bytes()
    in_python = fp.extract_all(tracks, base_per_speaker=True)
    assert {(fit.speaker, str(fit.commands.base_hz)) for fit in in_python} == bases
    assert fujisaki(*one, "-o", "both", "--base-hz", "90").status == 2


def test_results_say_what_made_them(fujisaki, speech, table):
    fujisaki("extract", speech, "-o", "out", "--detail", "2")
    fp.extract(speech, labels=True, detail=2).commands.save("python.json")
    fp.Commands.load("python.json").save("again.json")
    shell, python, again = (
        json.loads(Path(name).read_text())
        for name in ("out/a.fujisaki.json", "python.json", "again.json")
    )
    assert shell["made_by"] == python["made_by"] == f"fujisaki-plugin {fp.__version__}"
    assert shell["options"] == python["options"] == again["options"]
    replayed = fp.extract(speech, labels=True, **shell["options"])
    assert replayed.commands == fp.Commands.load("out/a.fujisaki.json")
    fujisaki("interpolate", speech, "-o", "filled", "--contour", "model")
    options = {row["option"]: row["value"] for row in table("filled/options.csv")}
    assert (options["version"], options["contour"]) == (fp.__version__, "model")
    assert options.keys() >= shell["options"].keys()
    Path("filled/options.csv").write_text("mine")
    assert "somebody else's" in fujisaki("interpolate", speech, "-o", "filled").err
    assert Path("filled/options.csv").read_text() == "mine"
