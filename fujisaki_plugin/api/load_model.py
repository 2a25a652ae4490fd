"""`fp.load_model`."""

from ..learning.loading import read_model
from ..learning.predictor.model import Predictor
from ..model.units import PathLike
from .models import TrainedAdapter, TrainedPredictor


def load_model(path: PathLike) -> TrainedPredictor | TrainedAdapter:
    model = read_model(path)
    return TrainedPredictor(model) if isinstance(model, Predictor) else TrainedAdapter(model)
