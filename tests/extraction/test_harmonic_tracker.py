import numpy as np
import parselmouth
import pytest
from scipy.signal import butter, lfilter, sosfilt

import fujisaki_plugin as fp
from fujisaki_plugin.extraction.options import PitchOptions
from fujisaki_plugin.extraction.pitch import track_pitch
from fujisaki_plugin.model.recording import Recording

RATE = 16000
both = pytest.mark.parametrize("tracker", ["harmonic", "praat"])


def clock(seconds):
    return np.arange(round(seconds * RATE)) / RATE


def melody(level, times):
    return level * np.exp(0.08 * np.sin(5 * times))


def vowel(level, seconds=0.8):
    phase = 2 * np.pi * np.cumsum(melody(level, clock(seconds))) / RATE
    return 0.2 * sum(np.sin(k * phase) / k for k in range(1, int(3600 / level)))


def silence(seconds):
    return np.zeros(round(seconds * RATE))


def tracked(*parts, **options):
    samples = np.concatenate(parts).astype(np.float32)
    return track_pitch(Recording(samples, RATE), PitchOptions(**options))


def assert_tracked(track, level, start=0.0, seconds=0.8):
    inner = track.between(start + 0.06, start + seconds - 0.06)
    np.testing.assert_allclose(inner.hz, melody(level, inner.times - start), rtol=0.02)
    assert np.median(inner.trust) > 0.7


def test_a_telephone_and_noise_leave_the_voice():
    noise = np.random.default_rng(0).normal(0, 0.01, len(vowel(100)))
    band = butter(4, (300, 3400), "bandpass", fs=RATE, output="sos")
    assert_tracked(tracked(sosfilt(band, vowel(100)) + noise), 100)


@both
def test_a_click_does_not_hide_quiet_speech(tracker):
    lead = silence(0.3)
    lead[1000:1004] = 1
    assert_tracked(tracked(lead, vowel(180) / 100, tracker=tracker), 180, 0.3)


@pytest.mark.parametrize(("hz", "decay"), [(440, 0), (1000, 0), (200, 0), (660, 6)])
@both
def test_a_signal_tone_is_not_the_voice(hz, decay, tracker):
    tone = 0.9 * np.sin(2 * np.pi * hz * clock(0.5)) * np.exp(-decay * clock(0.5))
    track = tracked(tone, silence(0.2), vowel(130) / 20, tracker=tracker)
    assert not track.between(0, 0.6).voiced.any()
    assert_tracked(track, 130, 0.7)


def test_a_short_level_vowel_within_the_voice_is_no_tone():
    level = 0.2 * sum(np.sin(2 * np.pi * 130 * k * clock(0.2)) / k for k in range(1, 20))
    assert tracked(vowel(130), silence(0.1), level).between(0.95, 1.05).voiced.all()


@both
def test_a_melody_of_steady_notes_is_no_signal(tracker):
    notes = [np.sin(2 * np.pi * hz * clock(0.5)) for hz in (220, 330, 440, 260, 300)]
    track = tracked(*notes, vowel(200, 0.3), tracker=tracker)
    np.testing.assert_allclose(track.between(1.1, 1.4).hz, 440, rtol=0.01)


def test_a_steady_tone_alone_is_still_tracked():
    track = tracked(np.sin(2 * np.pi * 220 * clock(0.5)))
    np.testing.assert_allclose(track.between(0.1, 0.4).hz, 220, rtol=0.01)


@pytest.mark.parametrize("levels", [(200, 640, 200), (520, 80, 80)])
@both
def test_registers_far_apart_are_all_tracked(levels, tracker):
    track = tracked(
        *(part for level in levels for part in (vowel(level), silence(0.1))), tracker=tracker
    )
    for index, level in enumerate(levels):
        assert_tracked(track, level, 0.9 * index)


@pytest.mark.parametrize("kind", ["whisper", "creak"])
def test_speech_without_f0_is_refused(kind):
    random = np.random.default_rng(0)
    source = random.normal(size=3 * RATE)
    if kind == "creak":
        pulses = np.cumsum(random.integers(250, 900, 50))
        source = np.isin(np.arange(len(source)), pulses) + source / 1000
    formant = lfilter([1], [1, -1.92 * np.cos(2 * np.pi * 700 / RATE), 0.96**2], source)
    samples = np.concatenate([formant / formant.std() / 10, vowel(300, 0.06)])
    with pytest.raises(fp.FujisakiError, match="creaky or whispered"):
        fp.extract(parselmouth.Sound(samples, RATE))


def test_no_frame_lies_outside_a_given_range():
    with pytest.warns(fp.FujisakiWarning, match="pitch_floor 150 Hz cuts off"):
        track = tracked(vowel(100), vowel(200), pitch_floor=150, pitch_ceiling=300)
    assert track.hz[track.voiced].min() >= 150
    assert track.hz.max() <= 300
    assert_tracked(track, 200, 0.8)


def test_an_unknown_tracker_and_a_useless_rate_are_named():
    with pytest.raises(fp.FujisakiError, match='use "harmonic" or "praat" or "world"'):
        PitchOptions(tracker="yin")
    with pytest.raises(fp.FujisakiError, match="at 100 samples a second"):
        track_pitch(Recording(vowel(100).astype(np.float32), 100), PitchOptions())
