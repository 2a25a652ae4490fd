"""The door to ESPnet: a pitch extractor, a post-processor, and an export for stock ESPnet.

Each name is imported on first use, since most of them load PyTorch.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from .export import export_model as export_model
    from .extractor import FujisakiPitch as FujisakiPitch
    from .postprocessor import PostProcessor as PostProcessor
    from .registration import register as register

_ESPNET_HOMES = {
    "FujisakiPitch": "extractor",
    "PostProcessor": "postprocessor",
    "export_model": "export",
    "register": "registration",
}
__all__ = list(_ESPNET_HOMES)


def __getattr__(name: str) -> Any:
    if name not in _ESPNET_HOMES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    try:
        return getattr(import_module(f"{__name__}.{_ESPNET_HOMES[name]}"), name)
    except ModuleNotFoundError as error:
        raise ImportError(
            f'{name} needs {error.name}; install the extra "espnet" of fujisaki-plugin'
        ) from error


def __dir__() -> list[str]:
    return __all__
