"""The Fujisaki model of intonation: a base level, phrase commands and accent commands.

The names in `__all__` are the public interface. Each is imported on first use, so that
importing the package costs nothing.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .corpus.select_call import select as select
    from .corpus.training import train_adapter as train_adapter
    from .corpus.training import train_predictor as train_predictor
    from .extraction.extract import extract as extract
    from .learning.loading import load_model as load_model
    from .learning.refocus import focus as focus
    from .learning.saying import say as say
    from .model.commands import AccentCommand as AccentCommand
    from .model.commands import Commands as Commands
    from .model.commands import PhraseCommand as PhraseCommand
    from .model.errors import FujisakiError as FujisakiError
    from .model.errors import FujisakiWarning as FujisakiWarning
    from .model.fit import Fit as Fit
    from .model.track import Track as Track
    from .praat.objects import draw as draw
    from .praat.objects import to_pitch as to_pitch
    from .praat.objects import to_pitch_tier as to_pitch_tier
    from .praat.objects import to_textgrid as to_textgrid
    from .praat.plugin import praat_script as praat_script
    from .prosody.interpolate import interpolate as interpolate
    from .prosody.rendition import resynthesize as resynthesize
    from .prosody.reshape import reshape as reshape

__version__ = "0.1.0"

_HOMES = {
    "AccentCommand": "model.commands",
    "Commands": "model.commands",
    "Fit": "model.fit",
    "FujisakiError": "model.errors",
    "FujisakiWarning": "model.errors",
    "PhraseCommand": "model.commands",
    "Track": "model.track",
    "extract": "extraction.extract",
    "focus": "learning.refocus",
    "resynthesize": "prosody.rendition",
    "interpolate": "prosody.interpolate",
    "reshape": "prosody.reshape",
    "select": "corpus.select_call",
    "train_predictor": "corpus.training",
    "train_adapter": "corpus.training",
    "load_model": "learning.loading",
    "say": "learning.saying",
    "draw": "praat.objects",
    "to_pitch": "praat.objects",
    "to_pitch_tier": "praat.objects",
    "to_textgrid": "praat.objects",
    "praat_script": "praat.plugin",
}
__all__ = list(_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOMES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
