"""How the public functions work through many inputs, and report those that fail."""

from __future__ import annotations

from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeVar

import numpy as np

from ..corpus.attempts import Attempt, attempt_each
from ..corpus.options import RunOptions
from ..corpus.source import Source
from ..model.errors import FujisakiError, OptionError, warn
from ..model.options import as_switch

Value = TypeVar("Value")


def run_options(jobs: int | None, progress: bool) -> RunOptions:
    if jobs is not None and (
        isinstance(jobs, bool)
        or not isinstance(jobs, int | np.integer)
        or (jobs < 1 and jobs != -1)
    ):
        raise OptionError(f"jobs is {jobs!r}; give a whole number from 1, or -1 for one per core")
    return RunOptions(jobs=None if jobs == -1 else jobs, quiet=not as_switch("progress", progress))


def attempt_sources(
    name: str,
    work: Callable[[Source], Value],
    sources: Sequence[Source],
    run: RunOptions,
    prepare: Callable[[], None],
) -> list[Attempt[Value]]:
    """In the order of the sources. With one job, no process is started."""
    task, alone = partial(_unless_problem, work), run.jobs == 1 or len(sources) == 1
    done = dict(attempt_each(name, task, sources, run, prepare, in_process=alone, in_python=True))
    return [done[index] for index in range(len(sources))]


def _unless_problem(work: Callable[[Source], Value], source: Source) -> Value:
    if source.problem:
        raise FujisakiError(source.problem)
    return work(source)


def usable_sources(sources: list[Source]) -> list[Source]:
    """A warning names each of the others. If there is none to use, that is an error."""
    failures = [f"{source.name}: {source.problem}" for source in sources if source.problem]
    report_failures(failures, len(sources))
    return [source for source in sources if not source.problem]


def report_failures(failures: Sequence[str], total: int) -> None:
    if failures and len(failures) == total:
        others = f"none of the {total} inputs could be used; the first is " if total > 1 else ""
        raise FujisakiError(others + failures[0])
    for failure in failures:
        warn(f"left out {failure}")
