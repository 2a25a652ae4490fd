"""Outputs that appear whole or not at all, and never in place of an input."""

import errno
import os
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import TextIO

from ..model.errors import FujisakiError, naming
from ..model.units import PathLike


@contextmanager
def replacing(path: PathLike) -> Iterator[Path]:
    """Yield a hidden path with the same suffix, which becomes `path` if the block succeeds."""
    with naming(path):
        if "\0" in os.fspath(path):
            raise FujisakiError("no file can have this name; choose another")
        target = Path(os.path.realpath(path))  # write through a link, as `open` would
        partial = target.parent / f".partial-{os.urandom(8).hex()}{Path(path).suffix}"
        try:
            if target.exists() and not target.is_file():
                raise FujisakiError("this is a folder or a device; name a file to write")
            target.parent.mkdir(parents=True, exist_ok=True)
            yield partial
            with suppress(OSError):  # a file that was private stays private
                partial.chmod(target.stat().st_mode & 0o777)
            partial.replace(target)
        except OSError as error:
            in_the_way = isinstance(error, FileExistsError | NotADirectoryError)
            cause = "a file stands where its folder should" if in_the_way else error.strerror
            too_long = error.errno == errno.ENAMETOOLONG
            fix = "shorten it" if too_long else "choose a writable folder with free space"
            raise FujisakiError(f"cannot be written ({cause or error}); {fix}") from None
        finally:
            with suppress(OSError):
                partial.unlink()


@contextmanager
def writing_text(path: PathLike) -> Iterator[TextIO]:
    """Write UTF-8 piece by piece, with line ends as given on every system."""
    with (
        replacing(path) as partial,
        # File names that are not valid Unicode reach tables as lone surrogates.
        partial.open("w", encoding="utf-8", errors="backslashreplace", newline="") as file,
    ):
        yield file


def write_text(path: PathLike, text: str) -> None:
    with writing_text(path) as file:
        file.write(text)


def refuse_overwrite(output: PathLike, inputs: Iterable[PathLike | None]) -> None:
    """Raise if `output` is one of `inputs`, by any name or link."""
    for source in inputs:
        try:
            same = source is not None and Path(output).samefile(source)
        except (OSError, ValueError):
            same = False
        if same:
            raise FujisakiError("this output is also an input; choose another with -o", output)
