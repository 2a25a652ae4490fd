import shlex
from pathlib import Path

import numpy as np
import pytest
import soundfile
from hypothesis import given
from hypothesis import strategies as st

from fujisaki_plugin.corpus.inputs import find_inputs
from fujisaki_plugin.corpus.options import InputOptions, RunOptions
from fujisaki_plugin.formats.output_names import output_stem
from fujisaki_plugin.model.errors import FujisakiError, OptionError


@pytest.fixture(autouse=True)
def in_empty_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def make(*names, text=""):
    for name in names:
        Path(name).parent.mkdir(parents=True, exist_ok=True)
        Path(name).write_text(text, encoding="utf-8")


def found(*paths, **options):
    return find_inputs(paths, InputOptions(**options)).sources


def test_ids_and_speakers_come_from_the_path():
    make("c/slt/a1.wav", "c/bdl/deep/a1.FLAC", "c/top.v2.f0", "c/語 1.PitchTier", "c/notes.txt")
    make("c/._top.wav", "c/.git/x.wav", "c/top.fujisaki.f0")
    assert [(source.id, source.speaker) for source in found("c")] == [
        ("bdl/deep/a1", "bdl"),
        ("slt/a1", "slt"),
        ("top.v2", "c"),
        ("語 1", "c"),
    ]
    assert [(source.id, source.speaker) for source in found("c/slt/a1.wav")] == [("a1", "slt")]


def test_utt2spk_names_speakers_at_any_depth():
    make("c/anger/a.wav", "c/anger/b.wav", "c/joy/a.wav")
    make("c/anger/utt2spk", text="a anna\n")
    make("c/utt2spk", text="joy/a jo\n")
    assert [source.speaker for source in found("c")] == ["anna", "anger", "jo"]
    assert {source.speaker for source in found("c", speaker="x")} == {"x"}


@pytest.mark.parametrize("named", [["c"], ["c/a.wav"], ["c/a.f0"], ["c/a.wav", "c/a.f0", "c"]])
def test_a_track_beside_a_recording_is_its_f0(named):
    make("c/a.wav", "c/a.f0", "c/a.TextGrid", "c/a.lab")
    [source] = found(*named)
    assert source.files == [Path("c/a.wav"), Path("c/a.f0"), Path("c/a.TextGrid")]
    assert not source.problem


def test_tracks_and_labels_can_be_ignored():
    make("c/a.wav", "c/a.f0", "c/a.TextGrid")
    assert found("c", no_tracks=True, no_labels=True)[0].files == [Path("c/a.wav")]


@pytest.mark.parametrize("names", [("c/a.flac", "c/a.wav"), ("c/a.Pitch", "c/a.f0")])
def test_inputs_that_share_an_id_are_reported(names):
    make(*names)
    first, second = found("c")
    assert not first.problem
    assert f"taken by {first.path}" in second.problem


def test_tables_count_only_when_named_or_asked_for():
    make("c/a.csv", "c/summary.csv", "c/.fujisaki/x")
    assert "tables=True" in found("c")[0].problem
    assert [source.track for source in found("c", tables=True)] == [Path("c/a.csv")]
    assert found("c/a.csv")[0].track == Path("c/a.csv")


def test_a_missing_path_is_one_source_with_a_problem():
    make("a.wav")
    assert [source.problem[:12] for source in found("gone.wav", "a.wav")] == ["", "no such file"]


def test_labels_elsewhere_are_found_by_id_or_by_a_stem_that_is_unique():
    make("c/slt/a.wav", "c/bdl/a.wav", "c/bdl/b.wav", "l/slt/a.TextGrid", "l/b.lab")
    lacking, by_stem, by_id = found("c", labels=Path("l"))
    assert (by_id.labels, by_stem.labels) == (Path("l/slt/a.TextGrid"), Path("l/b.lab"))
    assert "no bdl/a.TextGrid" in lacking.problem
    with pytest.raises(OptionError, match="cannot serve 3"):
        found("c", labels=Path("l/b.lab"))


def test_linked_folders_are_followed_but_not_in_circles():
    make("c/a.wav", "elsewhere/b.wav")
    Path("c/more").symlink_to("../elsewhere")
    Path("elsewhere/back").symlink_to("../c")
    assert [source.id for source in found("c")] == ["a", "more/b"]


@pytest.fixture
def ramp():
    soundfile.write("my ramp.wav", np.linspace(0, 0.9, 16000), 16000, subtype="FLOAT")
    return "my ramp.wav"


@pytest.mark.parametrize("piped", [False, True])
def test_segments_are_cut_and_start_at_zero(ramp, piped):
    make("d/wav.scp", text=f"r cat {shlex.quote(ramp)} |\n" if piped else f"r {ramp}\n")
    make("d/segments", text="u1 r 0.5 0.75\nu2 r 0.25 -1\nu3 gone 0 1\nu4 r 2 1\n")
    make("d/utt2spk", text="u1 anna\n")
    first, second, orphan, backwards = found("d", allow_pipes=True)
    cut = first.read_recording()
    assert (first.speaker, cut.start, cut.duration) == ("anna", 0, 0.25)
    assert cut.samples[0] == pytest.approx(0.45, abs=1e-3)
    assert second.read_recording().duration == 0.75
    assert "wav.scp lacks" in orphan.problem
    assert "later end" in backwards.problem


def test_a_pipe_runs_only_when_allowed():
    make("d/wav.scp", text="u touch ran; echo broken >&2; false |\n")
    [refused] = found("d")
    assert "allow_pipes=True" in refused.problem
    assert refused.read_recording() is None
    assert not Path("ran").exists()
    with pytest.raises(FujisakiError, match=r"status 1 \(broken\)"):
        found("d", allow_pipes=True)[0].read_recording()
    assert Path("ran").exists()


def test_paths_in_wav_scp_are_found_from_outside_the_recipe():
    make("recipe/downloads/a.wav", "recipe/downloads/a.TextGrid")
    make("recipe/data/train/wav.scp", text="u downloads/a.wav\r\n")
    [source] = found("recipe/data/train")
    assert source.recording.samefile("recipe/downloads/a.wav")
    assert source.labels.name == "a.TextGrid"


@given(st.lists(st.sampled_from(["..", ".", "/", "\\", "a", "C:", ".fujisaki", "\0"]), min_size=1))
def test_no_id_leaves_the_output_folder(pieces):
    parts = output_stem("".join(pieces)).split("/")
    assert not {"", ".", "..", ".fujisaki"} & set(parts)
    assert not set("\\:\0") & set("".join(parts))


@pytest.mark.parametrize("shard", ["0/2", "3/2", "2", "a/b", "1/0", "-1/2"])
def test_a_wrong_shard_is_refused(shard):
    with pytest.raises(OptionError, match="K from 1 to N"):
        RunOptions(shard=shard)
