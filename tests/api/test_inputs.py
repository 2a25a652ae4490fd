"""Every function takes speech, labels and options in the same way."""

import pickle
import shutil
from dataclasses import replace
from pathlib import Path

import numpy as np
import parselmouth
import praatio.textgrid
import pytest
import soundfile
import textgrid
import tgt
from scipy.io import wavfile

import fujisaki_plugin as fp
from fujisaki_plugin.cli import main

pytestmark = pytest.mark.filterwarnings("error::fujisaki_plugin.FujisakiWarning")


def stereo(axis):
    samples, rate = soundfile.read("a.wav")
    return np.stack([samples, samples], axis), rate


def unrounded_textgrid():
    grid = textgrid.TextGrid()
    grid.read("a.TextGrid", round_digits=20)
    return grid


SPEECH = {
    "path": lambda: Path("a.wav"),
    "sound": lambda: parselmouth.Sound("a.wav"),
    "samples": lambda: soundfile.read("a.wav"),
    "integers": lambda: soundfile.read("a.wav", dtype="int16"),
    "scipy": lambda: wavfile.read("a.wav"),
    "columns": lambda: stereo(1),
    "rows": lambda: stereo(0),
    "fit": lambda: fp.extract("a.wav", labels=True),
    "pickled": lambda: pickle.loads(pickle.dumps(fp.extract("a.wav", labels=True))),
}
LABELS = {
    "beside": lambda: True,
    "folder": lambda: ".",
    "parselmouth": lambda: parselmouth.read("a.TextGrid"),
    "textgrid": unrounded_textgrid,
    "praatio": lambda: praatio.textgrid.openTextgrid("a.TextGrid", includeEmptyIntervals=False),
    "tgt": lambda: tgt.read_textgrid("a.TextGrid"),
}
FUNCTIONS = {
    "extract": lambda *a, **k: fp.extract(*a, **k).commands.contour(np.arange(0, 3, 0.1)),
    "extract_all": lambda *a, **k: fp.extract_all(*a, **k)[0].weights,
    "profile": lambda *a, **k: [each.base_hz for each in fp.profile(*a, **k).values()],
    "interpolate": lambda *a, **k: fp.interpolate(*a, **k).hz,
    "reshape": lambda *a, **k: fp.reshape(*a, **k).hz,
    "select": lambda *a, **k: [row["suspicion"] for row in fp.select(*a, **k).phones],
    "focus": lambda s, **k: fp.focus(s, "music", **k).sound.values,
    "resynthesize": lambda s, **k: fp.resynthesize(s, fp.Commands(130), **k).sound.values,
    "to_dataframe": lambda *a, **k: fp.to_dataframe(*a, **k).onset_from_word,
}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_every_form_of_speech_and_labels_gives_the_same(name):
    function = FUNCTIONS[name]
    expected = function("a.wav", labels="a.TextGrid")
    for form, speech in SPEECH.items():
        np.testing.assert_allclose(function(speech(), labels="a.TextGrid"), expected, err_msg=form)
    for form, labels in LABELS.items():
        np.testing.assert_allclose(function("a.wav", labels=labels()), expected, err_msg=form)


@pytest.mark.parametrize("name", FUNCTIONS)
def test_a_fit_brings_its_labels(name, fit):
    np.testing.assert_allclose(FUNCTIONS[name](fit), FUNCTIONS[name]("a.wav", labels=True))


def test_each_function_keeps_its_default_for_labels_beside_a_path():
    assert fp.extract("a.wav").utterance is None
    assert np.array_equal(fp.interpolate("a.wav").hz, fp.interpolate("a.wav", labels=False).hz)
    assert fp.focus("a.wav", "music").utterance.words
    assert fp.select("a.wav").phones[0]["phone"]
    assert not fp.select("a.wav", labels=False).phones[0]["phone"]
    assert not fp.select({"a": "a.wav"}).phones[0]["phone"]
    with pytest.raises(fp.FujisakiError, match=r"its TextGrid with labels$"):
        fp.focus("a.wav", "music", labels=False)


@pytest.mark.parametrize("function", [fp.extract, fp.extract_all, fp.draw])
def test_labels_that_are_asked_for_must_be_there(function):
    Path("a.TextGrid").unlink()
    with pytest.raises(fp.FujisakiError, match=r"a\.wav: labels=True found no"):
        function("a.wav", labels=True)


def test_a_fit_keeps_its_commands_unless_an_option_asks_for_others(fit):
    edited = replace(fit, commands=replace(fit.commands, base_hz=70))
    assert fp.focus(edited, "music", detail=1).commands.base_hz == 70
    assert fp.focus(edited, "music", base_hz=80).commands.base_hz == 80
    assert fp.interpolate(fit, time_step=0.02).time_step == pytest.approx(0.02)


def test_a_fit_brings_its_options_and_a_default_can_be_given():
    detailed = fp.extract("a.wav", detail=8, alpha=2)
    assert fp.extract(detailed).commands == detailed.commands
    assert fp.extract(detailed, detail=1.0).commands == fp.extract("a.wav", alpha=2).commands


def test_a_rendition_is_speech_too():
    once = fp.focus("a.wav", "music")
    twice = fp.focus(once, "evening")
    assert twice.track.between(0.8, 1.6).hz.max() > once.track.between(0.8, 1.6).hz.max()
    assert twice.sound.n_samples == once.sound.n_samples


def test_a_sound_that_has_changed_is_not_taken_for_the_fits(fit):
    soundfile.write("a.wav", np.zeros(800), 8000)
    with pytest.warns(fp.FujisakiWarning, match="changed or gone"):
        focused = fp.focus(fit, "music")
    assert focused.recording is None


@pytest.mark.parametrize(
    ("call", "name"),
    [
        (lambda fit: fp.extract(fit.track, pitch_floor=60), "pitch_floor"),
        (lambda fit: fp.extract("a.wav", language="zh"), "language"),
        (lambda fit: fp.extract("a.wav", labels=fit.utterance, word_tier=2), "word_tier"),
        (lambda fit: fp.extract("a.wav", start=fit, method="smoothing"), "method"),
        (lambda fit: fp.focus(fit.commands, 2, labels="a.TextGrid", detail=2), "detail"),
        (lambda fit: fp.resynthesize("a.wav", fit, micro_prosody=False, alpha=2), "alpha"),
        (lambda fit: fp.select([fit.track], time_step=0.02), "time_step"),
        (lambda fit: fp.extract_all("a.wav", labels=False, no_sandhi=True), "no_sandhi"),
        (lambda fit: fp.extract_all([fit], tables=True), "tables"),
    ],
)
def test_an_option_that_cannot_apply_is_named_at_the_callers_line(call, name, fit):
    with pytest.warns(fp.FujisakiWarning, match=f"^{name} cannot be used") as caught:
        call(fit)
    assert caught[0].filename == __file__


def test_a_word_for_no_turns_a_switch_off(fit):
    for word, meant in (("no", False), ("False", False), (0, False), ("yes", True), (1, True)):
        assert fp.extract(fit, negative_accents=word).options["negative_accents"] is meant
    plain = fp.focus(fit, 2, micro_prosody=False).track.hz
    assert np.array_equal(fp.focus(fit, 2, micro_prosody="no").track.hz, plain)
    found = fp.select(fit, repair="no", frames="no")
    assert (found.repaired, found.frames) == ({}, {})
    with pytest.raises(fp.FujisakiError, match='negative_accents is "maybe"; give yes or no'):
        fp.extract(fit, negative_accents="maybe")


def test_a_message_names_the_keyword_in_python_and_the_flag_in_the_shell(capsys):
    with pytest.raises(fp.FujisakiError, match=r'"--x" among .* with word_tier$'):
        fp.extract("a.wav", labels=True, word_tier="--x")
    shutil.copyfile("a.wav", "b.wav")  # so that workers make the message
    assert main(["extract", ".", "-o", "out", "--word-tier", "9", "--jobs", "2"]) == 1
    assert "name one with --word-tier" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("call", "error", "said"),
    [
        (lambda: fp.extract("a.wav", detial=2), TypeError, "did you mean detail"),
        (lambda: fp.extract(speech="a.wav", source="a.wav"), TypeError, "give one of them"),
        (lambda: fp.extract(np.zeros(9000)), fp.FujisakiError, r"\(samples, rate\)"),
        (lambda: fp.extract((np.zeros((2, 2, 99)), 8000)), fp.FujisakiError, "two dimensions"),
        (lambda: fp.extract((np.zeros(0), 8000)), fp.FujisakiError, "no samples"),
        (lambda: fp.extract((np.ones(9000), 16)), fp.FujisakiError, "16"),
    ],
)
def test_wrong_calls_are_named(call, error, said):
    with pytest.raises(error, match=said):
        call()
