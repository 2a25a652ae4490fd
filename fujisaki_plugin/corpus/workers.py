"""A pool of processes in which a worker's death costs the one item that it was working on.

The pools of joblib and concurrent.futures fail every pending item when one worker dies, and
cannot tell which item killed it. Here each worker has a pipe of its own, so the parent knows.
"""

import math
import multiprocessing
import os
import signal
import sys
import threading
import time
from collections import deque
from collections.abc import Callable, Generator, Sequence
from contextlib import suppress
from dataclasses import dataclass
from multiprocessing.connection import Connection, wait
from pathlib import Path
from typing import Any, Generic, TypeVar

from ..model.messages import option

Item = TypeVar("Item")
Result = TypeVar("Result")

# In seconds, set by hand: how often progress is shown, and how long a worker has to stop.
_HEARTBEAT = 0.5
_TIME_TO_TIDY_UP = 3.0


@dataclass(frozen=True, slots=True)
class Death:
    """Stands for the result of an item whose worker died."""

    exit_code: int | None

    def __str__(self) -> str:
        code = self.exit_code or 0
        how = f"of signal {-code}" if code < 0 else f"with status {code}"
        return (
            f"its worker died {how}, perhaps short of memory; run again with fewer {option('jobs')}"
        )


def count_workers(jobs: int | None, items: int) -> int:
    return min(jobs or usable_cores(), items)


def usable_cores(groups: Path = Path("/sys/fs/cgroup")) -> int:
    """A scheduler limits the cores that may be used, and a container the time on them."""
    cores = len(os.sched_getaffinity(0)) if sys.platform == "linux" else os.cpu_count() or 1
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):  # v2, then v1
        with suppress(OSError, ValueError):  # no such file, or the quota "max"
            quota, period = map(int, " ".join((groups / n).read_text() for n in names).split())
            return min(cores, math.ceil(quota / period)) if quota > 0 else cores
    return cores


def map_unordered(
    task: Callable[[Item], Result],
    items: Sequence[Item],
    workers: int,
    heartbeat: Callable[[], None] = lambda: None,
) -> Generator[tuple[int, Result | Death], None, None]:
    """Each item's index and result, as they finish. `task` must pickle, and must not raise.

    With 0 `workers` the work is done in this process. Closing the iterator stops the workers.
    """
    if not workers:
        yield from enumerate(map(task, items))
        return
    waiting = deque(range(len(items)))
    pool: list[_Worker[Item, Result]] = []
    try:
        while waiting or any(worker.given for worker in pool):
            while len(waiting) > sum(not worker.given for worker in pool) and len(pool) < workers:
                pool.append(_Worker(task, items, pool))
                _give_each_a_core(pool, workers)
            # A second item in hand saves a worker from waiting, but near the end it unbalances.
            for depth in (1, 2):
                for worker in pool:
                    if len(worker.given) < depth and len(waiting) > (depth - 1) * workers:
                        worker.give(waiting.popleft())
            ready = wait([worker.pipe for worker in pool], _HEARTBEAT)
            for worker in [worker for worker in pool if worker.pipe in ready]:
                try:
                    result: Result | Death = worker.pipe.recv()
                except (EOFError, OSError):
                    pool.remove(worker)
                    result = Death(worker.finish(time.monotonic() + _TIME_TO_TIDY_UP))
                    waiting.extendleft(list(worker.given)[1:])
                if worker.given:
                    yield worker.given.popleft(), result
            heartbeat()
    finally:
        for worker in pool:
            worker.process.terminate()
        deadline = time.monotonic() + _TIME_TO_TIDY_UP
        for worker in pool:
            worker.finish(deadline)


def _give_each_a_core(pool: "list[_Worker[Item, Result]]", workers: int) -> None:
    """Where workers fill the cores, Praat's threads would only wait for each other across them."""
    if sys.platform == "linux" and len(cores := os.sched_getaffinity(0)) == workers:
        for worker, core in zip(pool, sorted(cores), strict=False):
            with suppress(OSError):  # it has died, or the system forbids this
                os.sched_setaffinity(worker.process.pid, {core})


class _Worker(Generic[Item, Result]):
    def __init__(
        self,
        task: Callable[[Item], Result],
        items: Sequence[Item],
        others: "list[_Worker[Item, Result]]",
    ) -> None:
        # A fork inherits the loaded kernels, but is safe only on Linux and without threads.
        forks = sys.platform == "linux" and threading.active_count() == 1
        context: Any = multiprocessing.get_context("fork" if forks else "spawn")
        self.given: deque[int] = deque()
        self.pipe, far_end = context.Pipe()
        inherited = [self.pipe, *(other.pipe for other in others)] if forks else []
        self.process = context.Process(
            target=_serve, args=(task, items, far_end, inherited), daemon=True
        )
        self.process.start()
        far_end.close()

    def give(self, index: int) -> None:
        self.given.append(index)
        with suppress(OSError):  # it is dead, which the next read shows
            self.pipe.send(index)

    def finish(self, deadline: float) -> int | None:
        self.pipe.close()
        self.process.join(max(0.0, deadline - time.monotonic()))
        self.process.kill()
        self.process.join()
        code: int | None = self.process.exitcode
        return code


def _serve(
    task: Callable[[Item], Result],
    items: Sequence[Item],
    pipe: Connection,
    inherited: list[Connection],
) -> None:
    # With the parent's ends closed here, its death ends the pipe and leaves no orphan.
    for end in inherited:
        end.close()
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    with suppress(EOFError, OSError):
        while True:
            index = pipe.recv()
            # While working, an exit must unwind, so that a half-written file is removed.
            signal.signal(signal.SIGTERM, lambda number, frame: sys.exit(128 + number))
            result = task(items[index])
            signal.signal(signal.SIGTERM, signal.SIG_DFL)
            pipe.send(result)
