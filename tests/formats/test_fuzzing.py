"""Any bytes give a result or a one-line FujisakiError. FUZZ_EXAMPLES=20000 makes a long run."""

import os
import re

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from parselmouth.praat import call

from fujisaki_plugin.formats import objects
from fujisaki_plugin.formats.audio import read_recording, write_recording
from fujisaki_plugin.formats.command_grid import to_command_grid
from fujisaki_plugin.formats.commands import read_commands, write_commands
from fujisaki_plugin.formats.tracks import read_track, write_track
from fujisaki_plugin.model.commands import AccentCommand, Commands, PhraseCommand
from fujisaki_plugin.model.errors import FujisakiError
from fujisaki_plugin.model.recording import Recording
from fujisaki_plugin.model.track import Track

READERS = dict.fromkeys(
    ["a.json", "a.PAC", "a.TextGrid", "binary.TextGrid", "chronological.TextGrid"], read_commands
)
READERS |= dict.fromkeys(["a.f0", "a.csv", "a.f0_ascii", "a.PitchTier", "bare.txt"], read_track)
READERS |= dict.fromkeys(["excel.csv", "text.Pitch", "binary.Pitch"], read_track)
READERS |= dict.fromkeys(["a.wav", "a.aiff", "a.flac", "a.nist", "a.rf64", "a.au"], read_recording)

WORDS = '" "" , ; # ! = - 0 1 -1 1e308 -1e308 1e-320 nan inf 99999999999 [] {} null true é 音 time'
PIECES = st.binary(max_size=4) | st.sampled_from(
    [b"\n", b"\t", b" ", b"\xff" * 4, b"\x7f\xef\xff\xff", bytes(4), *WORDS.encode().split()]
)
EDITS = st.lists(
    st.tuples(st.sampled_from(["byte", "insert", "word", "cut"]), st.integers(0, 2000), PIECES),
    min_size=1,
    max_size=5,
)


@pytest.fixture(scope="module")
def folder(tmp_path_factory):
    folder = tmp_path_factory.mktemp("seeds")
    accent = AccentCommand(0.2, 0.5, 0.3, beta=18, ceiling="pulse")
    commands = Commands(90, [PhraseCommand(-0.2, 0.4)], [accent])
    track = Track(np.arange(4) / 100, [0, 100, 110, 120], voiced=[0, 1, 1, 0], variance=[0.1] * 4)
    recording = Recording(np.sin(np.arange(600, dtype=np.float32) / 8) / 2, 8000)
    writers = {
        read_commands: lambda path: write_commands(commands, path, span=(0, 1)),
        read_track: lambda path: write_track(track, path),
        read_recording: lambda path: write_recording(recording, path),
    }
    for name, read in READERS.items():
        if name.startswith("a."):
            writers[read](folder / name)
    grid = objects.to_grid_object(to_command_grid(commands, (0, 1)))
    grid.save_as_binary_file(str(folder / "binary.TextGrid"))
    call(grid, "Save as chronological text file", str(folder / "chronological.TextGrid"))
    pitch = objects.to_sound(recording).to_pitch()
    pitch.save_as_short_text_file(str(folder / "text.Pitch"))
    pitch.save_as_binary_file(str(folder / "binary.Pitch"))
    (folder / "bare.txt").write_text("1 0.01 100\n2 0.02 0\n3 0.03 120\n")
    (folder / "excel.csv").write_text('Titel;;\n;"Zeit (ms)";Wert\n1;10;100,5\n2;20;\n', "utf-8")
    return folder


def damaged(data, edits):
    for kind, place, piece in edits:
        at = place % (min(len(data), 1200) + 1)
        if kind == "word":
            parts = re.split(rb'([\s,;"=]+)', data)
            parts[place * 2 % (len(parts) + 1)] = piece
            data = b"".join(parts)
        elif kind == "cut":
            data = data[:at] if piece else data[at:]
        else:
            data = data[:at] + piece + data[at + len(piece) * (kind == "byte") :]
    return data


@pytest.mark.filterwarnings("ignore::fujisaki_plugin.model.errors.FujisakiWarning")
@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize("name", READERS)
@settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", 60)))
@given(edits=EDITS)
def test_damage_gives_a_result_or_one_line(folder, name, edits):
    path = folder / f"damaged-{name}"
    path.write_bytes(damaged((folder / name).read_bytes(), edits))
    try:
        result = READERS[name](path)
    except FujisakiError as error:
        assert error.source == str(path)
        assert error.problem.isprintable()
        assert len(error.problem) < 600
    else:
        assert isinstance(result, Commands | Track | Recording)
