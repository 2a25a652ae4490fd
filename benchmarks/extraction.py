"""Extraction without labels: fit, known commands, stability and speed."""

import json

import numpy as np
import parselmouth

import fujisaki_plugin as fp
from fujisaki_plugin.formats.tracks import read_track

from .common import (
    PADDING,
    SHARED,
    accent_times,
    arctic,
    cpu_seconds,
    disturbed,
    f1,
    praat_cost,
    table,
)

SETS = ["en_slt", "en_bdl", "de_anger", "ja_tsuchiya", "zh_csmsc"]
METHODS = {
    "default": {},
    "method=smoothing": {"method": "smoothing"},
    "detail=0.7": {"detail": 0.7},
    "detail=1.5": {"detail": 1.5},
    "α and β estimated": {"alpha": "estimate", "beta": "estimate"},
}


def tracks(name):
    return [read_track(path) for path in sorted((SHARED / "benchmark" / name).glob("*.f0"))]


def fit_row(options):
    means = []
    for name in SETS:
        fits = [fp.extract(track, **options) for track in tracks(name)]
        means.append(np.mean([(f.rmse, f.commands_per_second, f.outlier_share) for f in fits], 0))
    rmse, rate, share = np.mean(means, axis=0)
    left_out = f"{share:.2%} (worst set {max(mean[2] for mean in means):.2%})"
    return [*(f"{m[0]:.2f} @ {m[1]:.1f}" for m in means), f"{rmse:.3f} @ {rate:.2f}", left_out]


def known_commands(options):
    truth = json.loads((SHARED / "benchmark" / "made_up_truth.json").read_text())
    phrases, accents = [], []
    for name, known in truth.items():
        found = fp.extract(SHARED / "benchmark" / "made_up" / f"{name}.f0", **options).commands
        phrases.append(([[c.time] for c in found.phrases], [c[:1] for c in known["phrases"]]))
        accents.append((accent_times(found), [c[:2] for c in known["accents"]]))
    return [f"{f1(phrases, 0.2):.3f}", f"{f1(accents, 0.1):.3f}"]


def stability(pairs, options):
    found = [[fp.extract(track, **options).commands for track in pair] for pair in pairs]
    return f"{f1([(accent_times(a), accent_times(b, PADDING)) for a, b in found], 0.1):.3f}"


def speed():
    praat = praat_cost()
    yield "Praat's pitch tracking", f"{1000 * praat:.2f}", "1"
    sets = {"en_arctic": [fp.extract(path).track for path in arctic()]}
    sets["the five sets"] = [track for name in SETS for track in tracks(name)]
    hz = np.concatenate([track.hz for track in tracks("ja_tsuchiya")])
    for minutes in (1, 10, 60):
        long = np.resize(hz, 6000 * minutes)
        sets[f"one track of {minutes} min"] = [fp.Track(0.01 * np.arange(len(long)), long)]
    for name, some in sets.items():
        spent = cpu_seconds(lambda some=some: [fp.extract(track) for track in some], repeats=3)
        cost = spent / sum(track.times[-1] for track in some)
        yield f"the fit, {name}", f"{1000 * cost:.2f}", f"{cost / praat:.2f}"


def main():
    table(
        ["RMSE st @ commands/s", *SETS, "Mean (≤ 0.80 @ ≤ 2.8)", "Over 6 st off (< 1%)"],
        ([name, *fit_row(options)] for name, options in METHODS.items()),
    )
    sounds = [(parselmouth.Sound(str(p)), disturbed(p, seed)) for seed, p in enumerate(arctic())]
    ours = [[fp.extract(sound).track for sound in pair] for pair in sounds]
    praats = [[sound.to_pitch_ac(0.01, 75) for sound in pair] for pair in sounds]
    table(
        ["F1", "Phrases (≥ 0.93)", "Accents (≥ 0.97)", "Stability (≥ 0.86)", "From Praat's Pitch"],
        (
            [name, *known_commands(options), stability(ours, options), stability(praats, options)]
            for name, options in METHODS.items()
        ),
    )
    table(["CPU time", "ms a second of speech", "Of Praat's (≤ 0.5)"], speed())
