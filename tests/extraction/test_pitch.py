import numpy as np
import parselmouth
import pytest

import fujisaki_plugin as fp
from fujisaki_plugin.extraction.options import PitchOptions
from fujisaki_plugin.extraction.pitch import track_pitch
from fujisaki_plugin.model.recording import Recording


def contour(level, times):
    return level * np.exp(0.1 * np.sin(2 * np.pi * times))


def voice(level, seconds=1.0, rate=16000):
    phase = 2 * np.pi * np.cumsum(contour(level, np.arange(int(seconds * rate)) / rate)) / rate
    harmonics = [np.sin(k * phase) / k for k in range(1, 8) if k * level * 1.2 < rate / 2]
    return Recording((0.3 * sum(harmonics)).astype(np.float32), rate)


def assert_follows(track, level):
    inner = track.between(0.05, track.times[-1] - 0.05)
    np.testing.assert_allclose(inner.hz, contour(level, inner.times), rtol=0.01)


@pytest.mark.parametrize("level", [60, 110, 240, 550, 1000])
@pytest.mark.parametrize("tracker", ["harmonic", "praat"])
def test_the_range_is_found_from_the_voice(level, tracker):
    assert_follows(track_pitch(voice(level), PitchOptions(tracker=tracker)), level)


@pytest.mark.parametrize("step", [0.001, 0.0125, 0.05])
@pytest.mark.parametrize("rate", [8000, 22050])
def test_frames_lie_a_time_step_apart(step, rate):
    track = track_pitch(voice(150, rate=rate), PitchOptions(time_step=step))
    np.testing.assert_allclose(np.diff(track.times), step, atol=2e-6)
    assert_follows(track, 150)


def test_a_long_recording_has_no_seam():
    assert_follows(track_pitch(voice(120, seconds=35, rate=4000), PitchOptions()), 120)


def test_a_range_that_cuts_the_voice_off_gets_a_warning_with_the_share():
    with pytest.warns(fp.FujisakiWarning, match=r"pitch_ceiling 550 Hz cuts off (4|5)\d% of"):
        track_pitch(voice(550), PitchOptions(pitch_ceiling=550))


def test_faint_frames_are_trusted_less():
    samples = voice(150).samples * np.repeat([1, 0.06], 8000).astype(np.float32)
    track = track_pitch(Recording(samples, 16000), PitchOptions())
    assert track.between(0.1, 0.4).trust.min() > 0.9
    assert track.between(0.6, 0.9).trust.max() < 0.3


def test_silence_around_a_recording_changes_no_command(shared):
    sound = parselmouth.Sound(str(shared / "files/audio_forms/a.flac"))
    padded = parselmouth.Sound(np.pad(sound.values[0], (1234, 777)), 16000)
    first, second = fp.extract(sound).commands, fp.extract(padded).commands.shifted(-1234 / 16000)
    onsets = [c.onset for c in first.accents]
    assert len(onsets) > 2
    assert [c.onset for c in second.accents] == pytest.approx(onsets, abs=0.01)


def test_an_excerpt_keeps_its_own_times(shared):
    sound = parselmouth.Sound(str(shared / "files/audio_forms/a.flac"))
    fit = fp.extract(sound.extract_part(1.5, 3.5, preserve_times=True))
    assert 1.5 <= fit.track.times[0] < fit.track.times[-1] <= 3.5
    assert fit.commands.accents[0].offset > 1.5


@pytest.mark.filterwarnings("ignore::fujisaki_plugin.FujisakiWarning")
def test_every_form_of_a_recording_gives_its_contour(shared):
    folder = shared / "files/audio_forms"
    clean = fp.extract(folder / "a.flac")
    times = clean.track.times[clean.weights > 0.5]
    for path in folder.iterdir():
        if path.stem not in ("empty", "silence", "30ms", "truncated"):
            ratio = fp.extract(path).commands.contour(times) / clean.commands.contour(times)
            assert np.std(12 * np.log2(ratio)) < 0.4, path.name


@pytest.mark.parametrize(("name", "cause"), [("silence.wav", "silent"), ("30ms.wav", "too short")])
def test_a_clip_without_speech_is_named(shared, name, cause):
    with pytest.raises(fp.FujisakiError, match=f"{name}: {cause}"):
        fp.extract(shared / "files/audio_forms" / name)


def test_a_whisper_has_no_voiced_frame():
    noise = np.random.default_rng(0).normal(0, 0.1, 16000)
    with pytest.raises(fp.FujisakiError, match="whispered"):
        fp.extract(parselmouth.Sound(noise, 16000))
