"""The Fujisaki model of intonation: a base level, phrase commands and accent commands.

The names in `__all__` are the public interface. Each is imported on first use, so that
importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .api.extract import extract as extract
    from .api.focus import focus as focus
    from .api.interpolate import interpolate as interpolate
    from .api.load_model import load_model as load_model
    from .api.reshape import reshape as reshape
    from .api.resynthesize import resynthesize as resynthesize
    from .api.select import select as select
    from .api.to_textgrid import draw as draw
    from .api.to_textgrid import to_pitch as to_pitch
    from .api.to_textgrid import to_pitch_tier as to_pitch_tier
    from .api.to_textgrid import to_textgrid as to_textgrid
    from .api.train_adapter import train_adapter as train_adapter
    from .api.train_predictor import train_predictor as train_predictor
    from .model.commands import AccentCommand as AccentCommand
    from .model.commands import Commands as Commands
    from .model.commands import PhraseCommand as PhraseCommand
    from .model.errors import FujisakiError as FujisakiError
    from .model.errors import FujisakiWarning as FujisakiWarning
    from .model.fit import Fit as Fit
    from .model.track import Track as Track
    from .praat.plugin import praat_script as praat_script
    from .speaking.say import say as say

__version__ = "0.1.0"

_HOMES = {
    "select": "api.select",
    "train_adapter": "api.train_adapter",
    "train_predictor": "api.train_predictor",
    "extract": "api.extract",
    "load_model": "api.load_model",
    "focus": "api.focus",
    "say": "speaking.say",
    "AccentCommand": "model.commands",
    "Commands": "model.commands",
    "PhraseCommand": "model.commands",
    "FujisakiError": "model.errors",
    "FujisakiWarning": "model.errors",
    "Fit": "model.fit",
    "Track": "model.track",
    "draw": "api.to_textgrid",
    "to_pitch": "api.to_textgrid",
    "to_pitch_tier": "api.to_textgrid",
    "to_textgrid": "api.to_textgrid",
    "praat_script": "praat.plugin",
    "interpolate": "api.interpolate",
    "resynthesize": "api.resynthesize",
    "reshape": "api.reshape",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
