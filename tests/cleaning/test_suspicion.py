from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fujisaki_plugin as fp
from benchmarks.common import arctic
from fujisaki_plugin.cleaning.frame_features import sound_features, track_features
from fujisaki_plugin.cleaning.suspicion import score_frames, suspicious_spans
from fujisaki_plugin.formats.audio import read_recording
from fujisaki_plugin.model.recording import Recording
from fujisaki_plugin.model.utterance import Phone, Span, Utterance

TIMES = np.arange(200) / 100
KNOWN = fp.Commands(150, [fp.PhraseCommand(-0.15, 0.4)], [fp.AccentCommand(0.4, 0.7, 0.3)])


@pytest.mark.parametrize("step", [0.001, 0.005, 0.01, 0.0125, 0.02])
@pytest.mark.parametrize(("factor", "cause"), [(0.5, "halved"), (2, "doubled"), (3, "outlier")])
def test_a_wrong_stretch_is_found_and_named_at_any_step(step, factor, cause):
    times = np.arange(0, 2, step)
    wrong = (times > 1.1995) & (times < 1.2995)
    fit = fp.extract(fp.Track(times, KNOWN.contour(times) * np.where(wrong, factor, 1)))
    scores = score_frames(fit)
    assert np.array_equal(scores.suspicion >= 0.5, wrong)
    assert scores.difference[wrong] == pytest.approx(abs(np.log(factor)), abs=0.02)
    (span,) = suspicious_spans(fit, scores)
    assert span.text == cause
    assert (span.start, span.end) == pytest.approx((1.2, 1.3), abs=step)


def test_creak_and_micro_prosody():
    hz = KNOWN.contour(TIMES)
    hz[90:100], hz[100:102] = 0, hz[100:102] * 1.09
    hz[190:] *= np.tile([0.66, 0.75], 5)
    scores = score_frames(fp.extract(fp.Track(TIMES, hz)))
    assert set(scores.cause[100:102]) == {"micro-prosody"}
    assert scores.suspicion[100:102].max() < 0.5
    assert set(scores.cause[190:]) == {"creak"}
    assert not scores.cause[:90].any()


def test_labels_name_wrong_voicing():
    hz = KNOWN.contour(TIMES)
    hz[30:45] = 0
    vowel = {"manner": "vowel", "voiced": True, "syllabic": True}
    phones = Phone(0, 1, "a", **vowel), Phone(1, 1.2, "s", voiced=False), Phone(1.2, 1.7, **vowel)
    blind = fp.extract(fp.Track(TIMES, hz))
    fit = replace(blind, utterance=Utterance("", 0, 2, phones, pauses=(Span(1.7, 2),)))
    scores, without = score_frames(fit), score_frames(blind)
    assert set(scores.cause[30:45]) == {"unvoiced in a vowel"}
    assert scores.suspicion[30:45].min() > 0.5 and not without.suspicion[30:45].any()
    assert scores.cause[[101, 110, 185]].tolist() == [
        "",
        "voiced in a voiceless phone",
        "voiced in a pause",
    ]
    assert scores.suspicion[110] > 3 * without.suspicion[110]


def test_the_sound_shows_the_true_period():
    samples = np.sin(2 * np.pi * 200 * np.arange(16000) / 16000).astype(np.float32) + 0.3
    times, hz = np.array([5.3, 5.5, 5.7]), np.log([200.0, 100, 400])
    features = sound_features(Recording(samples, 16000.0, 5.0), times, hz, np.full(3, np.log(200)))
    assert features["periodicity"] == pytest.approx([1, 1, -1], abs=0.02)
    assert features["at_half_the_period"][:2] == pytest.approx([0, 1], abs=0.02)


def test_the_sound_finds_more_of_a_long_slip_in_real_speech(shared):
    blind, heard, clean = [], [], []
    for path in arctic(every=40):
        track, recording = fp.extract(path).track, read_recording(path)
        wrong = np.flatnonzero(track.voiced)[40:70]
        hz = track.hz.copy()
        hz[wrong] *= 2
        fit = fp.extract(fp.Track(track.times, hz))
        suspect = score_frames(fit, recording).suspicion >= 0.5
        blind += (score_frames(fit).suspicion[wrong] >= 0.5).tolist()
        heard += suspect[wrong].tolist()
        clean += np.delete(suspect, wrong).tolist()
    assert 0.5 < np.mean(blind) <= np.mean(heard) and np.mean(heard) > 0.9
    assert np.mean(clean) < 0.01


@given(
    st.lists(st.tuples(st.floats(0.001, 2), st.floats(2.4, 8.5)), min_size=1, max_size=60),
    st.integers(0, 3000),
)
def test_clues_are_finite_for_any_frames_and_any_length_of_sound(frames, length):
    gaps, log_f0 = np.array(frames).T.copy()
    times, model = np.cumsum(gaps) - 0.5, np.full(len(gaps), 5.0)
    noise = Recording(np.random.default_rng(0).normal(size=length).astype(np.float32), 8000.0)
    features = track_features(times, log_f0, model, 0.01) | sound_features(
        noise, times, log_f0, model
    )
    assert all((np.abs(values) < 5).all() for values in features.values())
