"""Tracks with wrong frames: real ones, on which trackers outvote each other, and injected ones."""

import os
import tempfile
from pathlib import Path

import numpy as np
import parselmouth

from fujisaki_plugin.extraction.autocorrelation import voice_range

from .common import CORPORA

STEP = 0.005
WRONG = np.log(1.2)
VOTERS = ("praat", "praat_cc", "dio", "harvest")
TESTED = ("praat", "praat_wide", "praat_narrow", "dio", "harvest")
_CACHE = Path(os.environ.get("FUJISAKI_TRACKS", Path(tempfile.gettempdir(), "fujisaki-tracks")))


def recordings():
    """(speaker, path), only from the sets whose terms let a model of them be shipped."""
    found = [(f"de{p.stem[:2]}", p) for p in sorted(CORPORA.glob("de_emodb/*/*.flac"))[::2]]
    found += [(p.parent.name, p) for p in sorted(CORPORA.glob("en_arctic/bdl/*.flac"))[::4]]
    found += [(p.parent.name, p) for p in sorted(CORPORA.glob("en_arctic/slt/*.flac"))[::7]]
    found += [(p.stem[:7], p) for p in sorted(CORPORA.glob("zh_aishell3/*.flac"))]
    return found + [("nit", p) for p in sorted(CORPORA.glob("ja_nit/*.flac"))]


def tracked(path):
    """Each tracker's F0 on frames of 5 ms from 0. It is cached, since Harvest is slow."""
    cached = _CACHE / f"{path.parent.name}-{path.stem}.npz"
    if not cached.exists():
        _CACHE.mkdir(exist_ok=True)
        np.savez(cached, **_track(parselmouth.Sound(str(path))))
    return dict(np.load(cached))


def _track(sound):
    import pyworld

    samples, rate = np.ascontiguousarray(sound.values[0]), int(sound.sampling_frequency)
    harvest, times = pyworld.harvest(samples, rate, 60.0, 700.0, 1000 * STEP)
    dio = pyworld.stonemask(samples, *pyworld.dio(samples, rate, 60.0, 700.0), rate)

    def on_frames(pitch):
        hz = pitch.selected_array["frequency"]
        nearest = np.round((times - pitch.xs()[0]) / pitch.dx).astype(int)
        return np.where((nearest >= 0) & (nearest < len(hz)), hz[nearest.clip(0, len(hz) - 1)], 0)

    praat = on_frames(sound.to_pitch_ac(2 * STEP))
    floor, ceiling = voice_range(praat[praat > 0], np.ones(np.count_nonzero(praat)))
    return {
        "praat": praat,
        "praat_wide": on_frames(sound.to_pitch_ac(STEP, 50, pitch_ceiling=800)),
        "praat_narrow": on_frames(sound.to_pitch_ac(2 * STEP, floor, pitch_ceiling=ceiling)),
        "praat_cc": on_frames(sound.to_pitch_cc(STEP, floor, pitch_ceiling=ceiling)),
        "dio": dio,
        "harvest": harvest,
    }


def votes(tracks, name):
    """For each frame of one tracker, how many others are within 20% of it, and how many are not."""
    others = np.array([tracks[v] for v in VOTERS if v != name and v != name.split("_")[0]])
    both = (others > 0) & (tracks[name] > 0)
    apart = np.abs(np.log(np.where(both, others / np.maximum(tracks[name], 1), 1))) > WRONG
    return (both & ~apart).sum(axis=0), apart.sum(axis=0)


def injected(hz, step, random):
    """A copy with halved, doubled and stray stretches, mostly at edges of voicing, and which."""
    hz, wrong = hz.copy(), np.zeros(len(hz), bool)
    edges = np.flatnonzero(np.diff(hz > 0, prepend=False, append=False)).reshape(-1, 2)
    for first, end in edges[random.random(len(edges)) < 0.15]:
        length = min(max(1, round(random.lognormal(np.log(0.05), 0.9) / step)), end - first)
        start = random.choice([first, end - length, random.integers(first, end - length + 1)])
        part = slice(start, start + length)
        stray = np.exp(random.choice([-1, 1]) * random.uniform(0.25, 0.9))
        hz[part] *= random.choice([0.5, 2.0, 1 / 3, stray], p=[0.45, 0.25, 0.05, 0.25])
        wrong[part] = True
    voiced = np.flatnonzero(hz > 0)
    if random.random() < 0.4:  # a long slip, across gaps
        length = min(round(random.uniform(0.15, 0.5) / step), len(voiced) // 4)
        part = voiced[random.integers(len(voiced) - length) :][:length]
        hz[part[~wrong[part]]] *= random.choice([0.5, 2.0])
        wrong[part] = True
    return hz, wrong
