"""`fp.train_adapter`."""

from typing import Any

from ..learning.options import AdapterOptions
from ..model.units import PathLike
from .models import TrainedAdapter
from .train_predictor import training_of


def train_adapter(
    source: PathLike,
    target: PathLike,
    *,
    pairs: PathLike | None = None,
    target_labels: PathLike | None = None,
    **options: Any,
) -> TrainedAdapter:
    """Learn how the takes in the folder `target` differ from those in `source`.

    The options are the flags of `fujisaki train adapter`. The result has `.convert`, `.adapt`,
    `.save`, `.rules` and the cross-validated table as `.report`.
    """
    training, own = training_of(options, AdapterOptions)
    sources, targets = training.sides(source, target, target_labels)
    return TrainedAdapter(training.adapter(sources, targets, own, pairs))
