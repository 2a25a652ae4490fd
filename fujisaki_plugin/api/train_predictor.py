"""`fp.train_predictor`."""

from pathlib import Path
from typing import Any

from ..corpus.analysis import Analysis
from ..corpus.jobs.train import Training
from ..corpus.options import InputOptions, RunOptions
from ..extraction.options import FitOptions, PitchOptions
from ..formats.labels import LabelOptions
from ..learning.options import PredictorOptions
from ..model.errors import naming
from ..model.options import split_options
from ..model.units import PathLike
from .models import TrainedPredictor


def training_of(options: dict[str, Any], kind: type) -> tuple[Training, Any]:
    if options.get("labels") is not None:
        options["labels"] = Path(options["labels"])
    own, finding, pitch, fit, labels = split_options(
        options, kind, InputOptions, PitchOptions, FitOptions, LabelOptions
    )
    analysis = Analysis(pitch=pitch, fit=fit, labels=labels)
    return Training(analysis, finding, RunOptions(quiet=True), in_process=True), own


def train_predictor(
    corpus: PathLike, *, text: PathLike | None = None, no_text: bool = False, **options: Any
) -> TrainedPredictor:
    """Learn to predict commands from a folder of speech and labels in one style.

    The options are the flags of `fujisaki train predictor`, such as `learner` and `features`.
    The result has `.predict`, `.save`, `.rules` and the cross-validated table as `.report`.
    """
    training, own = training_of(options, PredictorOptions)
    with naming(corpus):
        return TrainedPredictor(training.predictor(training.sources(corpus), own, text, no_text))
