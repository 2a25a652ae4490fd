"""Real recordings that a tracker can get wrong without a word."""

import numpy as np
import parselmouth
import pytest
import soundfile

import fujisaki_plugin as fp

both = pytest.mark.parametrize("tracker", ["harmonic", "praat"])


@pytest.fixture
def voices(shared):
    return shared / "faults/voice"


def voiced_hz(path, **options):
    track = fp.extract(path, **options).track
    return track.hz[track.voiced]


@both
@pytest.mark.parametrize("name", ["click26", "click30"])
def test_a_click_leaves_quiet_speech_its_frames(voices, name, tracker):
    assert len(voiced_hz(voices / f"{name}.flac", tracker=tracker)) == pytest.approx(209, abs=10)


@both
def test_a_prompt_tone_is_not_fitted(voices, tracker):
    hz = voiced_hz(voices / "beep.flac", tracker=tracker)
    assert len(hz) > 50
    assert hz.max() < 200


@both
def test_an_excited_word_keeps_its_octave(voices, tracker):
    assert voiced_hz(voices / "excited.flac", tracker=tracker).max() == pytest.approx(640, rel=0.03)


def test_falsetto_and_modal_voice_are_both_tracked(voices):
    fit = fp.extract(voices / "mfa_registershift.flac")
    assert fit.track.hz.max() > 550
    assert fit.commands.base_hz == pytest.approx(76, rel=0.1)


@both
@pytest.mark.parametrize("name", ["whisper", "mfa_creaky"])
def test_no_usable_voice_is_refused(voices, name, tracker):
    with pytest.raises(fp.FujisakiError, match="creaky or whispered"):
        fp.extract(voices / f"{name}.flac", tracker=tracker)


def test_one_speaker_of_an_interview_is_fitted_as_if_alone(voices):
    with pytest.warns(fp.FujisakiWarning, match="another speaker"):
        fit = fp.extract(voices / "interview.flac", labels=True, word_tier="Bob - words")
    assert fit.commands.base_hz == pytest.approx(92, rel=0.06)
    assert fit.outlier_share == 0


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("others", [(1,), (2, 3), (4, 5, 6, 7)])
def test_own_labels_are_accepted_under_other_voices(shared, others):
    folder = shared / "corpora/en_arctic"
    samples, rate = soundfile.read(folder / "slt/arctic_a0074.flac")
    voices = (soundfile.read(folder / f"bdl/arctic_a000{n}.flac")[0] for n in others)
    crowd = sum(np.resize(voice, len(samples)) for voice in voices)
    sound = parselmouth.Sound(samples + crowd * samples.std() / crowd.std() / 10, rate)
    assert fp.extract(sound, labels=folder / "slt/arctic_a0074.TextGrid").commands.accents
