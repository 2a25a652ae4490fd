"""The trackers against a laryngograph, clean and through channels, and what they cost."""

import warnings

import numpy as np
import soundfile

import fujisaki_plugin as fp
from fujisaki_plugin.extraction.options import PitchOptions
from fujisaki_plugin.extraction.pitch import track_pitch
from fujisaki_plugin.model.recording import Recording

from ._channels import HELD_OUT, USUAL
from .common import CORPORA, arctic, cpu_seconds, praat_cost, table

TRACKERS = ("harmonic", "praat", "world")
GROSS = 12 * np.log2(1.2)
CHANNELS = {
    "Clean": [lambda samples, rate, random: samples],
    "Usual channels": list(USUAL.values()),
    "Held-out channels": list(HELD_OUT.values()),
}


def truths(every=4):
    for path in sorted(CORPORA.glob("en_arctic_egg/*/*.txt"))[::every]:
        sound = CORPORA / "en_arctic" / path.parent.name / f"{path.stem}.flac"
        yield *soundfile.read(sound), *np.loadtxt(path).T


def on_frames(track, times):
    """F0 at the laryngograph's frames, each voiced if the nearest of the track's is."""
    if not track.voiced.any():
        return np.zeros(len(times))
    hz = np.exp(np.interp(times, track.times[track.voiced], np.log(track.hz[track.voiced])))
    return hz * (np.interp(times, track.times, 1.0 * track.voiced) > 0.5)


def errors(track, channels):
    """`track` takes a recording."""
    pairs, random = [], np.random.default_rng(0)
    for samples, rate, times, true in truths():
        for channel in channels:
            heard = Recording(channel(samples, rate, random).astype(np.float32), rate)
            pairs.append([on_frames(track(heard), times), true])
    found, true = np.concatenate(pairs, axis=1)
    both = (found > 0) & (true > 0)
    off = np.abs(12 * np.log2(found[both] / true[both]))
    shares = np.mean(off > GROSS), np.mean(found[true > 0] == 0), np.mean(found[true == 0] > 0)
    fine = np.sqrt(np.mean(off[off <= GROSS] ** 2))
    return [*(f"{share:.2%}" for share in shares), f"{fine:.2f}", f"{np.median(off):.2f}"]


def tracker(name):
    return lambda recording: track_pitch(recording, PitchOptions(tracker=name))


def main():
    warnings.simplefilter("ignore", fp.FujisakiWarning)
    table(
        ["Sound", "Tracker", "Over 20% off", "Voice missed", "Voice added", "RMSE st", "Median st"],
        (
            [sound, name, *errors(tracker(name), channels)]
            for sound, channels in CHANNELS.items()
            for name in TRACKERS
        ),
    )
    recordings = [Recording(*soundfile.read(path, dtype="float32")) for path in arctic()]
    seconds, praat, rows = sum(r.duration for r in recordings), praat_cost(), []
    for name in TRACKERS:
        cost = cpu_seconds(lambda name=name: list(map(tracker(name), recordings)), 3) / seconds
        rows.append([name, f"{1000 * cost:.1f}", f"{cost / praat:.2f}"])
    table(["CPU time", "ms per second of speech", "Of one pass of Praat's"], rows)
