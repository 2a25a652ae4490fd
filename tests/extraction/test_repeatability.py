import pickle
from dataclasses import astuple, replace

import numpy as np
import pytest

import fujisaki_plugin as fp
from fujisaki_plugin.extraction.fitting import fit_track
from fujisaki_plugin.extraction.label_check import check_labels_belong
from fujisaki_plugin.extraction.options import FitOptions
from fujisaki_plugin.model.commands import certainty_of
from fujisaki_plugin.model.utterance import Span, Utterance, Word

TIMES = np.arange(0, 3.0, 0.01)
SENTENCE = fp.Commands(
    120,
    [fp.PhraseCommand(0.05, 0.4)],
    [fp.AccentCommand(0.45, 0.75, 0.4), fp.AccentCommand(1.3, 1.6, 0.3)],
)


def said(commands=SENTENCE, seed=0, jitter=0.01):
    noise = np.convolve(
        np.random.default_rng(seed).normal(0, jitter, len(TIMES)), [0.5] * 4, "same"
    )
    return commands.contour(TIMES) * np.exp(noise) * ((TIMES > 0.3) & (TIMES < 2.6))


def in_turn(*sentences):
    hz = np.concatenate([np.pad(sentence, (0, 50)) for sentence in sentences])
    return fp.Track(0.01 * np.arange(len(hz)), hz)


def edges(commands, after=-np.inf):
    return [time for c in commands.accents if c.onset > after for time in (c.onset, c.offset)]


def test_a_passage_gets_the_same_accents_alone_and_after_a_lower_one():
    sentence = said(jitter=0.03)
    alone = fp.extract(in_turn(sentence)).commands
    after = fp.extract(in_turn(0.87 * said(seed=1), sentence)).commands.shifted(-3.5)
    assert edges(after, -0.5) == pytest.approx(edges(alone), abs=0.031)


def test_a_passage_far_from_the_files_base_level_is_still_followed():
    assert fp.extract(in_turn(said(), said(seed=1), 1.4 * said(seed=2))).rmse < 0.8


def test_a_last_fall_is_a_negative_phrase_command_and_leaves_the_rest():
    falling = replace(SENTENCE, phrases=[*SENTENCE.phrases, fp.PhraseCommand(2.4, -0.25)])
    track = in_turn(said(falling, jitter=0.003))
    found = fp.extract(track).commands
    assert found.phrases[-1].magnitude == pytest.approx(-0.25, abs=0.06)
    assert found.base_hz == pytest.approx(120, rel=0.04)
    assert edges(found) == pytest.approx(edges(SENTENCE), abs=0.03)
    assert fp.extract(track, start=found).commands.phrases[-1].magnitude < 0


def test_a_long_last_fall_does_not_sink_the_base_level():
    fall = np.exp(-0.3 * np.clip((TIMES - 2.25) / 0.3, 0, 1))
    plain, fallen = (fp.extract(in_turn(said() * each)).commands for each in (1, fall))
    assert fallen.base_hz == pytest.approx(plain.base_hz, rel=0.03)
    assert edges(fallen)[:4] == pytest.approx(edges(plain), abs=0.03)


def test_a_faint_accent_is_less_sure_than_a_clear_one():
    accents = [SENTENCE.accents[0], fp.AccentCommand(1.7, 2.0, 0.09)]
    clear, faint = fp.extract(in_turn(said(replace(SENTENCE, accents=accents)))).commands.accents
    assert 0 < faint.confidence < clear.confidence < 1
    assert faint.onset_error > clear.onset_error > 0


def test_standard_errors_are_about_the_scatter_between_takes():
    found = [fp.extract(in_turn(said(seed=seed))).commands.accents[1] for seed in range(30)]
    for name in ("onset", "offset", "amplitude"):
        scatter = np.std([getattr(c, name) for c in found])
        promised = np.mean([getattr(c, f"{name}_error") for c in found])
        assert 0.4 < scatter / promised < 1.5, name


def test_a_contour_alone_has_no_confidence():
    quick = fit_track(in_turn(said()), FitOptions(), contour_only=True).commands
    assert {c.confidence for c in (*quick.phrases, *quick.accents)} == {None}


def test_certainty_is_saved_and_shifted_but_not_edited(tmp_path):
    def certainties(commands):
        return [certainty_of(c) for c in (*commands.phrases, *commands.accents)]

    fit = fp.extract(in_turn(said()))
    fit.commands.save(tmp_path / "a.json")
    loaded, pickled = fp.Commands.load(tmp_path / "a.json"), pickle.loads(pickle.dumps(fit))
    for kept in (loaded, pickled.commands, fit.commands.shifted(1)):
        assert certainties(kept) == certainties(fit.commands)
    (phrase,), (accent, _) = loaded.phrases, loaded.accents
    assert min(phrase.confidence, phrase.time_error, phrase.magnitude_error) > 0
    row = fp.to_dataframe(fit).iloc[1]
    assert (row.confidence, row.offset_error) == (accent.confidence, accent.offset_error)
    assert replace(accent, amplitude=0.9).confidence is None
    assert accent == fp.AccentCommand(*astuple(accent)[:3])
    assert len(astuple(accent)) == 5


def test_a_track_with_stray_frames_has_a_lower_quality():
    stray = said() * np.where(np.arange(len(TIMES)) % 40 < 10, 2, 1)
    assert fp.extract(in_turn(stray)).quality < 0.8 < fp.extract(in_turn(said())).quality <= 1


def test_another_speaker_outside_the_labels_is_left_out():
    track = in_turn(said(), 1.9 * said(seed=1))
    words = (Word(0.3, 1.2, "good"), Word(1.2, 2.6, "morning"))
    labels = Utterance("en", 0, 7, words=words, pauses=(Span(0, 0.3), Span(2.6, 7)))
    with pytest.warns(fp.FujisakiWarning, match="another speaker"):
        check_labels_belong(labels, track)
    fit = fit_track(track, FitOptions(), utterance=labels)
    assert fit.outlier_share == 0
    assert fit.commands.base_hz == pytest.approx(120, rel=0.04)
