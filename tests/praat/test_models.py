"""Adapters and predictors from the menu, trained on a few real utterances."""

import shutil

import parselmouth
import pytest

import fujisaki_plugin as fp
from fujisaki_plugin.cli import main
from fujisaki_plugin.formats.textgrid import read_grid


def train(*arguments):
    assert main(["train", *map(str, arguments), "-o", "my model.json", "--jobs", "1"]) == 0


@pytest.fixture
def arctic(shared, work):
    for speaker in ("bdl", "slt"):
        (work / speaker).mkdir()
        for path in sorted((shared / "corpora/en_arctic" / speaker).iterdir())[:24]:
            shutil.copy(path, work / speaker)


def test_predict(arctic, praat):
    train("predictor", "bdl", "--learner", "cart")
    ran = praat(
        """
        selectObject: labels
        do "predict.praat", "my model.json", 120, "auto", "en", ""
        selectObject: selected ("TextGrid")
        Save as text file: "made.TextGrid"
        selectObject: sound
        do "adapt.praat", "my model.json", 1, "no", "auto", "auto", ""
    """,
        fails=True,
    )
    wanted = fp.load_model("my model.json").predict("a.TextGrid", base_hz=120, language="en")
    assert fp.Commands.load("made.TextGrid") == wanted
    assert "a predictor, where an adapter is needed" in ran.error


def test_adapt_moves_sound_and_labels_together(arctic, praat):
    train("adapter", "bdl", "slt", "--learner", "cart")
    praat("""
        do "adapt.praat", "my model.json", 1, "no", "auto", "en", ""
        selectObject: "Sound a_adapted"
        Save as WAV file: "made.wav"
        selectObject: "TextGrid a_adapted"
        Save as text file: "made.TextGrid"
    """)
    wanted = fp.load_model("my model.json").convert("a.wav", labels="a.TextGrid", language="en")
    assert fp.Commands.load("made.TextGrid") == wanted.commands
    duration, words = parselmouth.Sound("made.wav").duration, read_grid("made.TextGrid").tiers[0]
    assert duration == pytest.approx(words.end, abs=0.01)
    assert duration != pytest.approx(parselmouth.Sound("a.wav").duration, abs=0.01)


def test_focus_by_a_model(shared, work, praat):
    corpus = shared / "corpora/en_focus"
    train("adapter", corpus, corpus, "--pairs", corpus / "pairs.tsv", "--learner", "cart")
    praat("""
        do "focus.praat", "valley", 1, "music", "auto", "en", "my model.json", ""
        selectObject: "TextGrid a_focus"
        Save as text file: "made.TextGrid"
    """)
    options = {"labels": "a.TextGrid", "unfocus": "music", "language": "en"}
    learnt = fp.focus("a.wav", "valley", model="my model.json", **options).commands
    assert (
        fp.Commands.load("made.TextGrid")
        == learnt
        != fp.focus("a.wav", "valley", **options).commands
    )
