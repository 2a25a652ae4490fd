"""Does a piece of work for each of many items, so that no failure stops the rest."""

import os
import warnings
from collections.abc import Callable, Iterator, Sequence
from contextlib import closing, contextmanager
from dataclasses import dataclass, field
from functools import partial
from typing import Generic, Protocol, TypeVar

from ..figures.fonts import MissingFontWarning
from ..model.errors import FujisakiError, FujisakiWarning, OptionError, naming, warn
from ..model.messages import SPELLING, OptionSpelling, option, spelling
from .options import RunOptions
from .progress import Progress
from .workers import Death, count_workers, map_unordered


class Named(Protocol):
    @property
    def name(self) -> str: ...


Item = TypeVar("Item", bound=Named)
Value = TypeVar("Value")


@dataclass(slots=True)
class Attempt(Generic[Value]):
    value: Value | None = None
    failure: str = ""
    """One line with the file, the cause and the fix."""
    wrong_call: bool = False
    input_warnings: list[str] = field(default_factory=list)
    machine_warnings: list[str] = field(default_factory=list)


def debugging() -> bool:
    return bool(os.environ.get("FUJISAKI_DEBUG"))


def explain(error: Exception) -> str:
    """Any error as one line."""
    if isinstance(error, FujisakiError):
        return str(error)
    if isinstance(error, MemoryError):
        return f"out of memory; use fewer {option('jobs')}, or cut the recording into parts"
    if isinstance(error, OSError):
        where = f"{error.filename}: " if error.filename else ""
        return f"{where}{error.strerror or error}; check the path, its permissions and the disk"
    if debugging():
        import traceback

        traceback.print_exception(error)
    said = " ".join(str(error).split())[:300]
    return (
        f"a fault in fujisaki-plugin ({type(error).__name__}: {said}); "
        "please report it, with the trace that FUJISAKI_DEBUG=1 prints"
    )


@contextmanager
def noting_warnings() -> Iterator[list[str]]:
    """Fills a list, on leaving, with the warnings about the input. They are still passed on."""
    messages: list[str] = []
    caught: list[warnings.WarningMessage] = []
    try:
        with warnings.catch_warnings(record=True) as caught:
            warnings.simplefilter("always", FujisakiWarning)
            yield messages
    finally:
        messages += _messages(caught, of_input=True)
        for warning in caught:
            warnings.warn(warning.message, stacklevel=1)


def _messages(caught: list[warnings.WarningMessage], *, of_input: bool) -> list[str]:
    def is_of_input(kind: type[Warning]) -> bool:
        return issubclass(kind, FujisakiWarning) and not issubclass(kind, MissingFontWarning)

    chosen = (warning for warning in caught if is_of_input(warning.category) == of_input)
    return list(dict.fromkeys(str(warning.message) for warning in chosen))


def _attempt_spelt(
    spell: OptionSpelling, work: Callable[[Item], Value], item: Item
) -> Attempt[Value]:
    """A worker that is spawned does not inherit the door's spelling of options."""
    with spelling(spell):
        return attempt(work, item)


def attempt(work: Callable[[Item], Value], item: Item) -> Attempt[Value]:
    """Do `work`, and collect what it raises and what it warns of."""
    result: Attempt[Value] = Attempt()
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always", FujisakiWarning)
        try:
            with naming(item.name):
                result.value = work(item)
        except FujisakiError as error:
            result.failure, result.wrong_call = str(error), isinstance(error, OptionError)
        except Exception as error:
            result.failure = f"{item.name}: {explain(error)}"
    result.input_warnings = _messages(caught, of_input=True)
    result.machine_warnings = _messages(caught, of_input=False)
    return result


def attempt_each(
    name: str,
    work: Callable[[Item], Value],
    items: Sequence[Item],
    options: RunOptions,
    prepare: Callable[[], None],
    *,
    in_process: bool,
    in_python: bool = False,
) -> Iterator[tuple[int, Attempt[Value]]]:
    """Each item's index and attempt as they finish, with messages and progress on stderr.

    `prepare` runs once before any worker starts. Only a wrong call is raised. `in_python`, warnings
    are Python's own, and failures are left to the caller.
    """
    workers = 0 if in_process else count_workers(options.jobs, len(items))
    if workers:
        prepare()
    said: set[str] = set()
    task = partial(_attempt_spelt, SPELLING.get(), work)
    with (
        Progress(name, len(items), quiet=options.quiet) as progress,
        closing(map_unordered(task, items, workers, progress.refresh)) as results,
    ):
        for index, result in results:
            item = items[index].name
            if isinstance(result, Death):
                result = Attempt(failure=f"{item}: {result}")
            if result.wrong_call:
                raise OptionError(result.failure)
            messages = [
                text if item in text else f"{item}: {text}" for text in result.input_warnings
            ]
            messages += set(result.machine_warnings) - said
            said.update(result.machine_warnings)
            for message in messages:
                if in_python:
                    warn(message)
                else:
                    progress.say(f"warning: {message}")
            if result.failure and not in_python:
                progress.say(result.failure)
            progress.advance()
            yield index, result
