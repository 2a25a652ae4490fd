"""Examples for the pitch network: a voice with known F0, heard through two random channels."""

import numpy as np
import soundfile
from scipy.signal import butter, fftconvolve, istft, resample_poly, sosfilt, stft

from fujisaki_plugin.extraction.harmonics import harmonics
from fujisaki_plugin.extraction.options import PitchOptions
from fujisaki_plugin.extraction.pitch import track_pitch
from fujisaki_plugin.extraction.weights import agreement, octave_slips, steadiness
from fujisaki_plugin.model.recording import Recording

from .common import CORPORA

RATE = 8000
FRAMES = 112
CENTRES = 400 + 80 * np.arange(FRAMES)
LENGTH = 9720  # holds the last window, and suits the FFT


def training_speech():
    """Only sets whose terms let a model be shipped, and no file that a benchmark scores."""

    def files(name):
        return sorted((CORPORA / name).rglob("*.flac"))

    german = [p for n, p in enumerate(files("de_emodb")) if n % 10 and n % 4 != 3]
    few_voices = files("zh_aishell3")[1::2] + files("en_children")[1::2] + files("ja_nit")
    return files("en_arctic")[1::4] + german + 3 * few_voices


def teacher(path):
    """Samples, and rows of times, ln F0, voicing, trust and belief, from Praat on clean sound."""
    samples, rate = soundfile.read(path, dtype="float32")
    track = track_pitch(Recording(samples, rate), PitchOptions(tracker="praat"))
    voiced = track.voiced
    times, log_f0, trust = track.times[voiced], np.log(track.hz[voiced]), track.trust[voiced]
    weights = trust * steadiness(times, log_f0, 0.01)
    right = octave_slips(times, log_f0, np.median(log_f0), 0.01) == 0
    rows = np.zeros((5, len(track)))
    rows[0], rows[1], rows[2], rows[4] = (
        track.times,
        np.interp(track.times, times, log_f0),
        voiced,
        1,
    )
    rows[4, voiced] = right * agreement(times, log_f0, weights * right, 0.01)
    rows[3, voiced] = trust * rows[4, voiced]
    return resample_poly(samples / samples.std(), RATE, rate), rows


def _spoken(speech, random):
    """An excerpt, played slower or faster so that a few speakers stand for many."""
    samples, rows = speech[random.integers(len(speech))]
    speed = round(20 * np.exp(random.normal(0, 0.2) + 0.6 * (random.random() < 0.1))) / 20
    samples = resample_poly(samples, 20, round(20 * speed))
    lead = RATE // 4
    samples = np.pad(samples, (lead, max(lead, LENGTH - len(samples))))
    first = random.integers(len(samples) - LENGTH)
    times = (first + CENTRES - lead) / RATE * speed
    log_f0, voicing, trust, belief = (np.interp(times, rows[0], row) for row in rows[1:])
    return samples[first : first + LENGTH], np.array(
        [log_f0 + np.log(speed), voicing, trust, belief]
    )


def _wander(random, knots):
    steps = np.linspace(0, knots - 1, LENGTH)
    eased = np.floor(steps) + (1 - np.cos(np.pi * (steps % 1))) / 2
    return np.interp(eased, np.arange(knots), random.normal(size=knots))


def _synthetic(random):
    """Harmonics at any F0 that is promised, down to a single one."""
    log_f0 = random.uniform(np.log(55), np.log(1100))
    log_f0 = log_f0 + random.uniform(0, 0.25) * _wander(random, random.integers(3, 14))
    log_f0 = log_f0.clip(np.log(48), np.log(1230))
    phase = 2 * np.pi * np.cumsum(np.exp(log_f0)) / RATE
    count = min(random.choice([1, 3, 8, 30, 30]), int(RATE / 2 / np.exp(log_f0.max())))
    tilt = random.uniform(0.3, 2)
    samples = sum(
        np.sin(k * phase + random.uniform(0, 7)) * random.lognormal(0, 0.5) / k**tilt
        for k in range(1, count + 1)
    )
    gate = (8 * _wander(random, 9) + 6).clip(0, 1)
    on = 1.0 * (gate[CENTRES] > 0.3)
    return samples * gate / samples.std(), np.array(
        [log_f0[CENTRES], on, gate[CENTRES], on * 0 + 1]
    )


def _whispered(samples, random):
    """Noise with the speech's envelope: windows of 4 ms keep no harmonic."""
    from scipy.ndimage import uniform_filter1d

    envelope = uniform_filter1d(np.abs(stft(samples, nperseg=64)[2]), 8)
    noise = stft(random.normal(size=LENGTH), nperseg=64)[2]
    return istft(8 * envelope * noise, nperseg=64)[1][:LENGTH]


def _coloured(samples, random, decibels, tilt=0.0):
    octaves = np.log2(np.maximum(np.fft.rfftfreq(LENGTH, 1 / RATE), 40) / 40)
    gain = np.interp(octaves, np.arange(8), random.normal(0, decibels, 8)) + tilt * octaves
    return np.fft.irfft(np.fft.rfft(samples) * 10 ** (gain / 20), LENGTH)


def _channel(samples, speech, random):
    if random.random() < 0.35:
        count = int(RATE * random.uniform(0.15, 0.8))
        response = random.normal(size=count) * 10 ** (-3 * np.arange(count) / count)
        response *= 10 ** (-random.uniform(3, 16) / 20) / np.linalg.norm(response)
        response[0] = 1
        samples = fftconvolve(samples, response)[:LENGTH]
    if random.random() < 0.6:
        noise = _coloured(random.normal(size=LENGTH), random, 3, random.uniform(-7, 1))
        samples = samples + noise / noise.std() * 10 ** (-random.uniform(4, 26) / 20)
    if random.random() < 0.2:
        crowd = sum(_spoken(speech, random)[0] for _ in range(random.integers(2, 6)))
        samples = samples + crowd / crowd.std() * 10 ** (-random.uniform(11, 25) / 20)
    if random.random() < 0.08:
        samples = samples.clip(*np.array([-1, 1]) * random.uniform(0.5, 3))
    samples = _coloured(samples, random, 3, random.uniform(-3, 5))
    if random.random() < 0.3:
        edges = random.uniform(100, 450), random.uniform(1200, 3800)
        filters = butter(random.integers(2, 7), edges, "bandpass", fs=RATE, output="sos")
        samples = sosfilt(filters, samples)
    return samples


def example(speech, random):
    """The network's input for a nearly clean copy and for a degraded one, and their one target."""
    kind = random.random()
    samples, target = _synthetic(random) if kind < 0.12 else _spoken(speech, random)
    if kind > 0.96:
        samples, target[1:3] = _whispered(samples, random), 0
    floor = random.normal(size=LENGTH) * 10 ** random.uniform(-5, -2)
    copies = _coloured(samples, random, 1.5) + floor, _channel(samples, speech, random) + floor
    return [harmonics(copy.astype(np.float32), RATE, CENTRES) for copy in copies], target
