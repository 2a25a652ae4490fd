"""`fp.load_model`."""

from ..learning.loading import read_model
from ..learning.predictor.model import Predictor
from ..model.units import PathLike
from .models import TrainedAdapter, TrainedPredictor


def load_model(path: PathLike) -> TrainedPredictor | TrainedAdapter:
    """Read a model that `fujisaki train`, or a model's `save`, wrote.

    Parameters
    ----------
    path : path
        The file is plain JSON, so opening it runs no code.

    Returns
    -------
    predictor or adapter
        As `train_predictor` or `train_adapter` gives it. Its `kind` says which.

    Examples
    --------
    >>> fp.load_model("adapter.json").kind
    'adapter'
    """
    model = read_model(path)
    return TrainedPredictor(model) if isinstance(model, Predictor) else TrainedAdapter(model)
