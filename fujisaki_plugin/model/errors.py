"""The errors and the warning that the package raises for its users."""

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
    warnings.warn(message, FujisakiWarning, stacklevel=3)


@contextmanager
def naming(source: PathLike | None) -> Iterator[None]:
    """Put `source` in front of any error raised inside that names no file yet."""
    try:
        yield
    except FujisakiError as error:
        if error.source is None and source is not None and not isinstance(error, OptionError):
            error.source = os.fspath(source)
        raise
