"""The one way in which the public functions take their input."""

from typing import Any

from ..editing.rendition import Rendition
from ..formats.objects import as_commands
from ..model.commands import Commands
from ..model.fit import Fit


def commands_of(source: Any, encoding: str | None = None) -> Commands:
    """Those of a fit or a rendition, or commands in any form."""
    return source.commands if isinstance(source, Fit | Rendition) else as_commands(source, encoding)
