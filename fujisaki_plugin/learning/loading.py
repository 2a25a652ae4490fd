"""Opening a model's file. It is plain JSON, so opening one runs no code."""

import os
from typing import TypeVar

from ..formats.documents import read_document
from ..model.errors import OptionError, naming
from ..model.messages import quoted
from ..model.units import PathLike
from .adapter.model import Adapter
from .model_file import MODEL_FORMAT, MODEL_VERSION
from .predictor.model import Predictor
from .trees import damaged

Kind = TypeVar("Kind", Predictor, Adapter)


def read_model(path: PathLike) -> Predictor | Adapter:
    """Read a file that `fujisaki train` or a model's `save` wrote."""
    document = read_document(path, MODEL_FORMAT, MODEL_VERSION)
    with naming(path):
        for kind in (Predictor, Adapter):
            if document.get("kind") == kind.kind:
                return kind.from_document(document)
        raise damaged(f'"kind" is {quoted(str(document.get("kind")))}, not predictor or adapter')


def as_model(model: object, kind: type[Kind]) -> Kind:
    """From a path or a model, such as a public function gives, which must be of this kind."""
    path = model if isinstance(model, str | os.PathLike) else None
    found = getattr(model, "_model", model) if path is None else read_model(path)
    if not isinstance(found, kind):
        names = {Predictor: "a predictor", Adapter: "an adapter"}
        raise OptionError(
            f"this is {names.get(type(found), 'no model')}, where {names[kind]} is needed; "
            f"train {names[kind]} first",
            path,
        )
    return found


def optional_adapter(model: object) -> Adapter | None:
    return None if model is None else as_model(model, Adapter)
