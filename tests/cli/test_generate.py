from pathlib import Path

import numpy as np
import pytest

import fujisaki_plugin as fp
from fujisaki_plugin.formats.commands import read_span, write_commands
from fujisaki_plugin.formats.tracks import read_track


@pytest.fixture(autouse=True)
def stored(tmp_path, known):
    write_commands(known, tmp_path / "a.json", span=(0, 2))


@pytest.mark.parametrize("suffix", ["f0", "PitchTier", "csv", "f0_ascii"])
def test_a_contour_covers_the_stored_span(fujisaki, known, suffix):
    assert fujisaki("generate", "a.json", "-o", f"b.{suffix}") == (0, "", "")
    track = read_track(f"b.{suffix}")
    assert track.times == pytest.approx(np.arange(201) / 100)
    assert track.hz == pytest.approx(known.contour(track.times), abs=0.01)


def test_the_frames_can_be_chosen(fujisaki):
    flags = ["--start-time", "-0.1", "--end-time", "0.2", "--time-step", "0.05"]
    fujisaki("generate", "a.json", "-o", "b.f0", *flags)
    assert list(read_track("b.f0").times) == [-0.1, -0.05, 0, 0.05, 0.1, 0.15, 0.2]


def test_a_recording_lends_its_frames_and_its_f0(fujisaki, speech):
    fujisaki("generate", "a.json", "-o", "b.f0", "--over", speech)
    assert read_track("b.f0").times == pytest.approx(fp.extract(speech).track.times)
    fujisaki("generate", "a.json", "-o", "b.svg", "--over", speech, "--labels", "in/a.TextGrid")
    drawn = Path("b.svg").read_text()
    assert "<!-- Observed -->" in drawn
    assert "<!-- music -->" in drawn


def test_commands_pass_through_a_textgrid_whole(fujisaki, known):
    fujisaki("generate", "a.json", "-o", "b.TextGrid")
    fujisaki("generate", "b.TextGrid", "-o", "c.json")
    assert (fp.Commands.load("c.json"), read_span("c.json")) == (known, (0, 2))


@pytest.mark.parametrize(
    ("arguments", "status", "cause"),
    [
        (["a.json", "-o", "a.json"], 1, "also an input"),
        (["gone.json", "-o", "b.f0"], 1, "gone.json: "),
        (["a.json", "-o", "b.doc"], 2, "names no format"),
        (["a.json", "-o", "b.f0", "--end-time", "nan"], 2, "--end-time"),
        (["a.json", "-o", "b.png", "--start-time", "5"], 2, "--end-time"),
    ],
)
def test_what_cannot_be_done_gets_one_line(fujisaki, arguments, status, cause):
    ran = fujisaki("generate", *arguments)
    assert (ran.status, ran.err.count("\n")) == (status, 1)
    assert cause in ran.err
    assert [path.name for path in Path().iterdir()] == ["a.json"]
