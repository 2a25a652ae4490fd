"""The errors and the warning that the package raises for its users."""

import inspect
import os
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from .units import PathLike


class FujisakiError(ValueError):
    """Input that cannot be used. The message is one line: the file, the cause and the fix."""

    def __init__(self, problem: str, source: PathLike | None = None) -> None:
        super().__init__(problem)
        self.problem = problem
        self.source = None if source is None else os.fspath(source)

    def __str__(self) -> str:
        return self.problem if self.source is None else f"{self.source}: {self.problem}"


class OptionError(FujisakiError):
    """A wrong call, which no input could satisfy."""


class FujisakiWarning(UserWarning):
    """Input that was used, with a doubt that the user should hear of."""


def warn(problem: str, source: PathLike | None = None) -> None:
    message = problem if source is None else f"{os.fspath(source)}: {problem}"
    # Python shows a warning once for each place, which should be the user's own line.
    level, frame = 1, inspect.currentframe()
    while frame and frame.f_globals.get("__name__", "").startswith("fujisaki_plugin."):
        level, frame = level + 1, frame.f_back
    warnings.warn(message, FujisakiWarning, stacklevel=level)


@contextmanager
def naming(source: PathLike | None) -> Iterator[None]:
    """Put `source` in front of any error raised inside that names no file yet."""
    try:
        yield
    except FujisakiError as error:
        if error.source is None and source is not None and not isinstance(error, OptionError):
            error.source = os.fspath(source)
        raise


@contextmanager
def without_warnings() -> Iterator[None]:
    """For work that the user did not ask for, or whose warnings have been given."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", FujisakiWarning)
        yield
