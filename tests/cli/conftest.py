import csv
from pathlib import Path
from typing import NamedTuple

import numpy as np
import pytest

from fujisaki_plugin.cli import main
from fujisaki_plugin.formats.audio import write_recording
from fujisaki_plugin.formats.textgrid import write_grid
from fujisaki_plugin.formats.tracks import write_track
from fujisaki_plugin.model.commands import AccentCommand, Commands, PhraseCommand
from fujisaki_plugin.model.track import Track
from fujisaki_plugin.speaking.demo import synthesize_demo


class Ran(NamedTuple):
    status: int
    out: str
    err: str


@pytest.fixture
def fujisaki(tmp_path, monkeypatch, capfd):
    """Runs a command line in this process, in an empty folder."""
    monkeypatch.chdir(tmp_path)

    def run(*arguments):
        status = main([str(argument) for argument in arguments])
        ran = Ran(status, *capfd.readouterr())
        assert "Traceback" not in ran.err
        assert "a fault in fujisaki-plugin" not in ran.err
        return ran

    return run


@pytest.fixture
def table():
    def read(path):
        with Path(path).open(encoding="utf-8", newline="") as file:
            return list(csv.DictReader(file))

    return read


@pytest.fixture(scope="session")
def spoken():
    return synthesize_demo()


@pytest.fixture
def speech(tmp_path, spoken):
    """in/a.wav, with its labels."""
    write_recording(spoken[0], tmp_path / "in/a.wav")
    write_grid(spoken[1], tmp_path / "in/a.TextGrid")
    return Path("in/a.wav")


@pytest.fixture
def known():
    accents = [AccentCommand(0.4, 0.7, 0.4), AccentCommand(1.3, 1.6, 0.3)]
    return Commands(100, [PhraseCommand(-0.15, 0.5)], accents)


@pytest.fixture
def tracks(tmp_path, known):
    """tracks/low and tracks/high, each with three tracks of the known commands."""
    times = np.arange(230) / 100
    for speaker, factor in (("low", 1), ("high", 2)):
        for number in range(3):
            track = Track(times, factor * known.contour(times + 0.02 * number))
            write_track(track, tmp_path / f"tracks/{speaker}/{number}.f0")
    return Path("tracks")
