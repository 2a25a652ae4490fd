"""Whether the same speech gives the same commands through a channel, and whether they know it."""

import warnings
import zlib
from dataclasses import replace

import numpy as np
import parselmouth
import soundfile
from scipy.optimize import linear_sum_assignment
from sklearn.metrics import roc_auc_score

import fujisaki_plugin as fp

from ._channels import HELD_OUT, USUAL
from .common import CORPORA, accent_times, arctic, f1, table

CONTEXT = "After another sentence"
TOLERANCES = {"accents": 0.1, "phrases": 0.2}
SURE = 0.8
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


def commands_of(fit, delay):
    """A refusal has none, and those of a sentence before the delay are left out."""
    commands = fit.commands.shifted(-delay) if fit else fp.Commands(100)
    return replace(
        commands,
        phrases=[c for c in commands.phrases if c.time > -SILENCE],
        accents=[c for c in commands.accents if c.onset > -SILENCE / 2],
    )


def run(paths, channels, with_labels, **options):
    """The fits of the recordings, and for each channel the commands of their copies."""
    fits, copies = [], {}
    for path in paths:
        labels = path.with_suffix(".TextGrid") if with_labels else None
        if labels and not labels.exists():
            continue
        for name, sound, delay in versions(path, channels):
            if not name:
                fits.append(fitted(sound, labels, options))
            elif not (labels and delay):
                found = commands_of(fitted(sound, labels, options), delay)
                copies.setdefault(name, []).append(found)
    return fits, copies


def times_of(commands, kind):
    if kind == "accents":
        return np.reshape(accent_times(commands), (-1, 2))
    return np.reshape([c.time for c in commands.phrases], (-1, 1))


def repeats(fit, copy, kind):
    """Which of the fit's commands of one kind the copy has too, matched one to one."""
    own, other = times_of(commands_of(fit, 0), kind), times_of(copy, kind)
    near = (np.abs(own[:, None] - other[None]) <= TOLERANCES[kind]).all(axis=2)
    rows, columns = linear_sum_assignment(near, maximize=True)
    return np.isin(np.arange(len(own)), rows[near[rows, columns]])


def calibration(fits, copies, kind):
    pairs = [
        (command.confidence or 0.0, repeated)
        for found in copies.values()
        for fit, copy in zip(fits, found, strict=True)
        for command, repeated in zip(
            getattr(commands_of(fit, 0), kind), repeats(fit, copy, kind), strict=True
        )
    ]
    confidence, repeated = np.array(pairs).T
    sure = confidence >= SURE
    return {
        f"Share of {kind} with a confidence of {SURE} or more": f"{sure.mean():.3f}",
        f"Share of those {kind} that repeat": f"{repeated[sure].mean():.3f}" if sure.any() else "",
        f"Mean confidence of {kind}": f"{confidence.mean():.3f}",
        f"Share of all {kind} that repeat": f"{repeated.mean():.3f}",
    }


def scores(fits, copies):
    def rows(kind):
        own = [times_of(commands_of(fit, 0), kind) for fit in fits]
        for found in copies.values():
            others = [times_of(copy, kind) for copy in found]
            yield f1(list(zip(own, others, strict=True)), TOLERANCES[kind])

    accents = list(rows("accents"))
    figures = [(f.rmse, f.commands_per_second, len(f.commands.accents)) for f in fits if f]
    rmse, rate, count = np.mean(figures, axis=0)
    return {
        **{name: f"{score:.3f}" for name, score in zip(copies, accents, strict=True)},
        "**Mean** (≥ 0.85 blind, ≥ 0.90 with labels)": f"{np.mean(accents):.3f}",
        "The same for phrase commands": f"{np.mean(list(rows('phrases'))):.3f}",
        "RMSE st @ commands/s": f"{rmse:.2f} @ {rate:.2f}",
        "Accent commands per recording": f"{count:.2f}",
        **calibration(fits, copies, "accents"),
        **calibration(fits, copies, "phrases"),
    }


def telling_the_worst(paths, channels):
    """How well a copy's figures tell that its accents have an F1 under 0.7 with the original."""
    rows = []
    for path in paths:
        own, *copies = (
            fitted(s, None, {}) for _, s, delay in versions(path, channels) if not delay
        )
        for copy in filter(None, copies if own else ()):
            count = len(own.commands.accents) + len(copy.commands.accents)
            good = 2 * repeats(own, copy.commands, "accents").sum() >= 0.7 * count
            rows.append([good, copy.quality, -copy.rmse])
    good, *figures = np.array(rows).T
    return f"{1 - good.mean():.0%}", *(f"{roc_auc_score(good, each):.2f}" for each in figures)


def with_a_last_fall(paths):
    """What a fall of 4.3 semitones in the last 0.3 s does to Fb, and to the accents before it."""
    shifts, pairs = [], []
    for path in paths:
        fit = fp.extract(path)
        track = fit.track
        end = track.times[fit.weights > 0.5][-1]
        hz = track.hz * np.exp(-0.25 * np.clip((track.times - end) / 0.3 + 1, 0, 1))
        fallen = fp.extract(fp.Track(track.times, hz, trust=track.trust)).commands
        shifts.append(12 * np.log2(fallen.base_hz / fit.commands.base_hz))
        both = (accent_times(each) for each in (fit.commands, fallen))
        pairs.append([[times for times in own if times[1] < end - 0.4] for own in both])
    return f"{np.mean(shifts):+.2f}", f"{f1(pairs, TOLERANCES['accents']):.2f}"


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

    worst = telling_the_worst(usual_speech()[::2] + held_out_speech()[::2], HELD_OUT)
    table(["Copies that differ much", "AUC of quality", "AUC of rmse"], [worst])

    table(["A last fall: Fb, st", "F1 of earlier accents"], [with_a_last_fall(usual_speech())])
