"""Prints the log odds of `extraction/uncertainty.py`: `python -m benchmarks._train_confidence`.

They are fitted on recordings that no benchmark scores and that the pitch network has not heard.
Only the harsh channels count: another microphone in another room changes more than a codec does.
"""

import warnings
from unittest.mock import patch

import numpy as np
from sklearn.linear_model import LogisticRegression

import fujisaki_plugin as fp
from fujisaki_plugin.extraction import fitting
from fujisaki_plugin.extraction.uncertainty import clues, confidences

from ._channels import USUAL
from ._pitch_examples import training_speech
from .common import CORPORA
from .repeatability import repeats, run, usual_speech

HARSH = {name: USUAL[name] for name in list(USUAL)[-3:]}


def examples(path, with_labels):
    """For accents and then phrases, the recording's clues and how often each command repeats."""
    with patch.object(fitting, "confidences", wraps=confidences) as spy:
        (fit,), copies = run([path], HARSH, with_labels)
    problem, solution, rivals = spy.call_args_list[0].args
    rows, accents = clues(problem, solution, rivals), solution.commands["is_accent"]
    for kind, own in (("accents", accents), ("phrases", ~accents)):
        yield rows[own], np.mean([repeats(fit, c[0], kind) for c in map(copies.get, HARSH)], axis=0)


def main():
    warnings.simplefilter("ignore", fp.FujisakiWarning)
    paths = [*CORPORA.glob("en_arctic/*/*.flac"), *CORPORA.glob("de_emodb/*/*.flac")]
    paths = sorted(set(paths) - set(usual_speech()) - set(training_speech()))[::2]
    found = [list(examples(path, with_labels=n % 2)) for n, path in enumerate(paths)]
    for name, pairs in zip(("_ACCENT_ODDS", "_PHRASE_ODDS"), zip(*found, strict=True), strict=True):
        rows, shares = map(np.concatenate, zip(*pairs, strict=True))
        outcomes, weights = np.repeat([1, 0], len(rows)), np.concatenate([shares, 1 - shares])
        model = LogisticRegression(C=3, max_iter=1000)
        model.fit(np.tile(rows[:, 1:], (2, 1)), outcomes, weights)
        print(name, "=", tuple(np.round([*model.intercept_, *model.coef_[0]], 2).tolist()))


if __name__ == "__main__":
    main()
