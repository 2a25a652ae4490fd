"""Trees that predict commands from labels, and trees that adapt a focus, a style or a voice."""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .adapter import Adapter
    from .loading import as_model, load_model
    from .predictor import Predictor

__all__ = ["Adapter", "Predictor", "as_model", "load_model"]


def __getattr__(name: str) -> Any:
    """On first use, since every command's start reads the options that live here."""
    if name not in __all__:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.loading"), name)
