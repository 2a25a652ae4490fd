"""Trains the scorer of suspicious frames, and measures it on speakers that it has not seen.

`python -m benchmarks suspicion` measures. `python -m benchmarks.suspicion --write` also replaces
the package's scorer by one that is trained on all speakers. Both need pyworld and scikit-learn.
"""

import json
import sys
import warnings
import zlib
from dataclasses import dataclass

import numpy as np
import parselmouth
from scipy.ndimage import median_filter
from sklearn.exceptions import ConvergenceWarning
from sklearn.metrics import average_precision_score
from sklearn.neural_network import MLPClassifier

import fujisaki_plugin as fp
from fujisaki_plugin.cleaning.frame_features import sound_features, track_features
from fujisaki_plugin.cleaning.suspicion import SCORER_FILE, log_odds, score_frames
from fujisaki_plugin.formats.audio import read_recording
from fujisaki_plugin.model.recording import Recording

from ._trackers import STEP, TESTED, injected, recordings, tracked, votes
from .common import table
from .trackers import truths

FOLDS = 3
HEARD = ("praat", "praat_narrow", "dio", "injected")
# The shares of frames to train on. WORLD's verdicts are noisy, and most frames are plainly right.
DRAWN = {"dio": 0.35, "harvest": 0.35, "injected": 0.5}
RIGHT_DRAWN = 0.2


@dataclass
class Case:
    """The voiced frames of one track."""

    kind: str
    speaker: str
    features: dict
    wrong: np.ndarray
    known: np.ndarray
    """Where the other trackers have a majority."""
    clear: np.ndarray
    """Where at least two of them vote, and all alike."""
    baselines: dict


def running_median_distance(log_f0):
    return np.abs(log_f0 - median_filter(log_f0, 41, mode="nearest"))


def make_case(kind, speaker, hz, support, against, stride, recording=None):
    hz, step = hz[::stride], stride * STEP
    voiced, times = hz > 0, step * np.arange(len(hz))
    support, against = support[::stride][voiced], against[::stride][voiced]
    model = np.log(fp.extract(fp.Track(times, hz)).commands.contour(times[voiced]))
    log_f0 = np.log(hz[voiced])
    features = track_features(times[voiced], log_f0, model, step)
    if recording is not None:
        features |= sound_features(recording, times[voiced], log_f0, model)
    clear = (support + against >= 2) & (support * against == 0)
    baselines = {"median": running_median_distance(log_f0), "difference": np.abs(log_f0 - model)}
    return Case(kind, speaker, features, against > support, against != support, clear, baselines)


def make_cases(sources):
    random = np.random.default_rng(0)
    for speaker, path in sources:
        tracks, recording = tracked(path), read_recording(path)
        for name in TESTED:
            stride = 1 if name == "praat_wide" else 2
            heard = recording if name in HEARD else None
            yield make_case(name, speaker, tracks[name], *votes(tracks, name), stride, heard)
        support, against = votes(tracks, "praat_narrow")
        hz, wrong = injected(tracks["praat_narrow"] * (against <= support), STEP, random)
        yield make_case("injected", speaker, hz, 2 * ~wrong, 2 * wrong, 2, recording)


def train(cases, names, units, networks):
    """The mean of several small networks, which is one wider network."""
    values = np.vstack([np.column_stack([c.features[n] for n in names])[c.known] for c in cases])
    wrong = np.concatenate([case.wrong[case.known] for case in cases])
    chance = np.concatenate([np.full(c.known.sum(), DRAWN.get(c.kind, 1.0)) for c in cases])
    layers = []
    for seed in range(networks):
        draws = np.random.default_rng(seed).random(len(wrong))
        kept = draws < chance * np.where(wrong, 1, RIGHT_DRAWN)
        network = MLPClassifier(
            (units,), alpha=0.7, batch_size=256, learning_rate_init=0.004, max_iter=30
        ).set_params(random_state=seed)
        with warnings.catch_warnings():
            warnings.simplefilter("ignore", ConvergenceWarning)
            network.fit(values[kept], wrong[kept])
        layers.append([*network.coefs_, *network.intercepts_])
    weights, output, biases, offset = zip(*layers, strict=True)
    numbers = {
        "weights": np.hstack(weights),
        "biases": np.hstack(biases),
        "output": np.vstack(output)[:, 0] / networks,
        "offset": np.mean(offset) + np.log(RIGHT_DRAWN),
    }
    return {"features": names} | {key: np.round(v, 3) + 0.0 for key, v in numbers.items()}


def train_both(cases):
    names = list(next(case for case in cases if case.kind not in HEARD).features)
    by_track = train(cases, names, 8, 4)
    heard = [case for case in cases if case.kind in HEARD]
    for case in heard:
        case.features["track"] = log_odds(by_track, case.features)
    extra = [name for name in heard[0].features if name not in names]
    return {"track": by_track, "sound": train(heard, extra, 4, 2)}


def held_out_scores(cases):
    """By case, the scores of a scorer that was trained without the case's speaker."""
    fixed = {"bdl": 0, "slt": 1}
    folds = [fixed.get(c.speaker, zlib.crc32(c.speaker.encode()) % FOLDS) for c in cases]
    scores = [dict(case.baselines) for case in cases]
    for fold in range(FOLDS):
        scorers = train_both([c for c, own in zip(cases, folds, strict=True) if own != fold])
        for case, own, score in zip(cases, folds, scores, strict=True):
            if own == fold:
                score["track"] = log_odds(scorers["track"], case.features)
                if case.kind in HEARD:
                    features = case.features | {"track": score["track"]}
                    score["sound"] = log_odds(scorers["sound"], features)
    return scores


def report(cases, scores):
    def row(kind, frames):
        own = [(c, s) for c, s in zip(cases, scores, strict=True) if c.kind == kind]
        wrong = np.concatenate([c.wrong[getattr(c, frames)] for c, _ in own])
        yield from (kind, frames, f"{wrong.mean():.1%}")
        for name in ("median", "difference", "track", "sound"):
            if name in own[0][1]:
                score = np.concatenate([s[name][getattr(c, frames)] for c, s in own])
                yield f"{average_precision_score(wrong, score):.2f}"
            else:
                yield ""

    columns = ["Average precision", "Frames", "Wrong", "Running median", "F0 difference"]
    rows = [row(kind, frames) for kind in TESTED for frames in ("known", "clear")]
    table([*columns, "Suspicion", "With sound"], [*rows, row("injected", "known")])


def against_laryngograph(track_of):
    """The shipped scorer, as users get it. It has heard these speakers, but not this truth."""
    columns = []
    for samples, rate, times, true in truths(every=1):
        sound = parselmouth.Sound(samples, rate)
        fit = fp.extract(track_of(sound))
        voiced = fit.track.voiced
        log_f0, at = np.log(fit.track.hz[voiced]), fit.track.times[voiced]
        truth = true[np.abs(times - at[:, None]).argmin(axis=1)]
        scores = score_frames(fit), score_frames(fit, Recording(samples.astype(np.float32), rate))
        wrong = np.abs(np.exp(log_f0) - truth) > 0.2 * truth
        own = wrong, running_median_distance(log_f0), *(s.suspicion[voiced] for s in scores)
        columns.append(np.array(own)[:, truth > 0])
    wrong, *scores = np.hstack(columns)
    return f"{wrong.mean():.1%}", *(f"{average_precision_score(wrong, s):.2f}" for s in scores)


def write(scorers):
    text = json.dumps(scorers, default=lambda array: array.tolist())
    SCORER_FILE.write_text(text.replace("], ", "],\n") + "\n")


def main():
    trackers = {"Praat's To Pitch": lambda s: s.to_pitch_ac(0.01), "The default": lambda s: s}
    table(
        ["Against a laryngograph", "Wrong", "Running median", "Suspicion", "With sound"],
        ([name, *against_laryngograph(track_of)] for name, track_of in trackers.items()),
    )
    cases = list(make_cases(recordings()))
    report(cases, held_out_scores(cases))
    if "--write" in sys.argv:
        write(train_both(cases))


if __name__ == "__main__":
    main()
