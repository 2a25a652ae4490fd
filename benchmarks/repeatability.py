"""Whether the same speech gives the same commands through a channel, and whether they know it."""

import warnings
import zlib

import numpy as np
import parselmouth
import soundfile

import fujisaki_plugin as fp

from ._channels import HELD_OUT, USUAL
from .common import CORPORA, accent_times, arctic, f1, table

CONTEXT = "After another sentence"
TOLERANCE = 0.1
SILENCE = 1.0


def usual_speech():
    return arctic() + sorted(CORPORA.glob("de_emodb/*/*.flac"))[::10]


def held_out_speech():
    """Other languages, children and other tunes. No default was chosen on them."""
    every = {"zh_aishell3": 2, "en_children": 2, "nl_todi": 11, "en_questions": 6}
    return [p for name, n in every.items() for p in sorted((CORPORA / name).rglob("*.flac"))[::n]]


def another_sentence(path):
    """The speaker's next recording. Where a corpus names no speakers, the sentence itself."""
    patterns = {"en_arctic": "*.flac", "de_emodb": f"{path.stem[:2]}_*.flac"}
    own = sorted(path.parent.glob(patterns.get(path.parent.parent.name, path.name)))
    return own[(own.index(path) + 1) % len(own)]


def versions(path, channels):
    """The name, the sound and the delay of the recording itself, and then of each copy."""
    samples, rate = soundfile.read(path)
    yield "", parselmouth.Sound(samples, rate), 0.0
    for name, channel in channels.items():
        random = np.random.default_rng(zlib.crc32(f"{path.parent.name}{path.stem}{name}".encode()))
        yield name, parselmouth.Sound(channel(samples, rate, random), rate), 0.0
    before = np.pad(soundfile.read(another_sentence(path))[0], (0, round(SILENCE * rate)))
    yield CONTEXT, parselmouth.Sound(np.concatenate([before, samples]), rate), len(before) / rate


def fitted(sound, labels, options):
    try:
        return fp.extract(sound, labels=labels, **options)
    except fp.FujisakiError:
        return None


def accents_of(fit, delay=0.0):
    """A refusal has none, and those of a sentence before the delay are left out."""
    found = accent_times(fit.commands, delay) if fit else []
    return [times for times in found if times[0] > -SILENCE / 2]


def run(paths, channels, with_labels, **options):
    """The fits of the recordings, and for each channel the accents of their copies."""
    fits, copies = [], {}
    for path in paths:
        labels = path.with_suffix(".TextGrid") if with_labels else None
        if labels and not labels.exists():
            continue
        for name, sound, delay in versions(path, channels):
            if not name:
                fits.append(fitted(sound, labels, options))
            elif not (labels and delay):
                found = accents_of(fitted(sound, labels, options), delay)
                copies.setdefault(name, []).append(found)
    return fits, copies


def scores(fits, copies):
    own = [accents_of(fit) for fit in fits]
    rows = {name: f1(list(zip(own, c, strict=True)), TOLERANCE) for name, c in copies.items()}
    fit_figures = [(fit.rmse, fit.commands_per_second) for fit in fits if fit]
    cells = {name: f"{score:.3f}" for name, score in rows.items()}
    return cells | {
        "Mean (≥ 0.85 blind, ≥ 0.90 with labels)": f"{np.mean(list(rows.values())):.3f}",
        "RMSE st @ commands/s": "{:.2f} @ {:.2f}".format(*np.mean(fit_figures, axis=0)),
    }


def main():
    warnings.simplefilter("ignore", fp.FujisakiWarning)
    for title, paths, channels in (
        ("Usual channels", usual_speech(), USUAL),
        ("Held-out channels", usual_speech(), HELD_OUT),
        ("Held-out channels and speech", held_out_speech(), HELD_OUT),
    ):
        columns = [scores(*run(paths, channels, labels)) for labels in (False, True)]
        table(
            [title, "Blind", "With labels"],
            ([name, *(column.get(name, "") for column in columns)] for name in columns[0]),
        )
