"""Channels: each takes samples, their rate and a random generator, and keeps the time axis."""

import io
from functools import cache

import numpy as np
import soundfile
from scipy.signal import butter, fftconvolve, lfilter, resample_poly, sosfilt

from .common import CORPORA


def _mixed(samples, noise, decibels):
    return samples + noise * samples.std() / noise.std() * 10 ** (-decibels / 20)


def drift(samples, rate, random):
    return samples * 10 ** (np.linspace(-3, 0, len(samples)) / 20)


def codec(container, subtype, **settings):
    def channel(samples, rate, random):
        file = io.BytesIO()
        soundfile.write(file, samples, rate, subtype, format=container, **settings)
        file.seek(0)
        decoded = soundfile.read(file)[0][: len(samples)]
        return np.pad(decoded, (0, len(samples) - len(decoded)))

    return channel


def thin_microphone(samples, rate, random):
    return lfilter([1, -0.6], 1, samples)


def low_pass_noise(decibels):
    def channel(samples, rate, random):
        return _mixed(samples, lfilter([1], [1, -0.95], random.normal(size=len(samples))), decibels)

    return channel


def coloured_noise(exponent, decibels):
    """Its power falls as frequency to the exponent, above 50 Hz."""

    def channel(samples, rate, random):
        spectrum = np.fft.rfft(random.normal(size=len(samples)))
        spectrum /= np.maximum(np.fft.rfftfreq(len(samples), 1 / rate), 50) ** (exponent / 2)
        return _mixed(samples, np.fft.irfft(spectrum, len(samples)), decibels)

    return channel


def room(seconds, decibels):
    """Noise that decays by 60 dB in `seconds`, and has `decibels` less energy than the sound."""

    def channel(samples, rate, random):
        count = round(seconds * rate)
        response = random.normal(size=count) * 10 ** (-3 * np.arange(count) / count)
        response *= 10 ** (-decibels / 20) / np.linalg.norm(response)
        response[0] = 1.0
        return fftconvolve(samples, response)[: len(samples)]

    return channel


def band(kind, edges, order=4):
    def channel(samples, rate, random):
        return sosfilt(butter(order, edges, kind, fs=rate, output="sos"), samples)

    return channel


@cache
def _other_voices():
    return [soundfile.read(path) for path in sorted(CORPORA.glob("de_emodb/neutral/*.flac"))]


def babble(decibels, voices=6):
    def channel(samples, rate, random):
        crowd = np.zeros(len(samples))
        for index in random.choice(len(_other_voices()), voices, replace=False):
            voice, own_rate = _other_voices()[index]
            voice = np.roll(resample_poly(voice, rate, own_rate), random.integers(len(voice)))
            crowd += np.resize(voice / voice.std(), len(samples))
        return _mixed(samples, crowd, decibels)

    return channel


def clipping(samples, rate, random):
    limit = np.abs(samples).max() / 4
    return samples.clip(-limit, limit)


def hum(samples, rate, random):
    phase = 2 * np.pi * 50 * np.arange(len(samples)) / rate
    return _mixed(samples, sum(np.sin(k * phase + k * k) / k for k in range(1, 8)), 20)


def compressor(samples, rate, random):
    """Halves the range of levels in dB, as broadcasts and phones do."""
    pole = np.exp(-1 / (0.05 * rate))
    power = lfilter([1 - pole], [1, -pole], samples**2) / samples.var()
    squeezed = samples / (power + 0.01) ** 0.25
    return squeezed * np.abs(samples).max() / np.abs(squeezed).max()


def mobile_phone(samples, rate, random):
    narrow = resample_poly(band("highpass", 200, 2)(samples, rate, random), 8000, rate)
    coded = codec("WAV", "GSM610")(narrow / max(1, np.abs(narrow).max()), 8000, random)
    return resample_poly(coded, rate, 8000)[: len(samples)]


USUAL = {
    "The gain drifts by 3 dB": drift,
    "MP3": codec("MP3", "MPEG_LAYER_III"),
    "A thin microphone": thin_microphone,
    "Low-pass noise 20 dB down": low_pass_noise(20),
    "Low-pass noise 10 dB down": low_pass_noise(10),
    "A room: 0.3 s, 10 dB down": room(0.3, 10),
    "Telephone": band("bandpass", (300, 3400)),
}

# No default was chosen on these, so they show whether a gain is one for channels in general.
HELD_OUT = {
    "White noise 15 dB down": coloured_noise(0, 15),
    "Pink noise 12 dB down": coloured_noise(1, 12),
    "Six other voices 18 dB down": babble(18),
    "Mains hum 20 dB down": hum,
    "A hall: 0.6 s, 8 dB down": room(0.6, 8),
    "Clipped at a quarter of the peak": clipping,
    "A compressor": compressor,
    "Opus": codec("OGG", "OPUS", compression_level=0.97),
    "GSM, from 200 Hz": mobile_phone,
    "Muffled: under 1,200 Hz": band("lowpass", 1200, 2),
}
