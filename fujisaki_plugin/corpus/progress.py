"""What a run says on stderr: a bar on a terminal, and now and then a line in a log."""

import sys
import time
from typing import TYPE_CHECKING

from ..model.messages import printable

if TYPE_CHECKING:
    from rich.progress import Progress as Bar

# Often enough for a bar to move smoothly, and seldom enough for a log to stay short.
_SECONDS_BETWEEN_FRAMES = 0.1
_SECONDS_BETWEEN_LINES = 10.0


def say(message: str) -> None:
    print(f"fujisaki: {printable(message)}", file=sys.stderr, flush=True)


class Progress:
    """Use it in a `with`. It starts no thread, so that workers can still be forked."""

    def __init__(self, name: str, total: int, *, quiet: bool = False) -> None:
        self._name, self._total, self._quiet = name, total, quiet
        self._done = 0
        self._shown = time.monotonic()
        self._bar: Bar | None = None

    def __enter__(self) -> "Progress":
        if self._total > 1 and not self._quiet and sys.stderr.isatty():
            from rich import progress
            from rich.console import Console

            self._bar = progress.Progress(
                progress.TextColumn(self._name),
                progress.BarColumn(),
                progress.MofNCompleteColumn(),
                progress.TimeRemainingColumn(),
                console=Console(stderr=True),
                auto_refresh=False,
                transient=True,
                redirect_stdout=False,
                redirect_stderr=False,
            )
            self._bar.add_task(self._name, total=self._total)
            self._bar.start()
        return self

    def __exit__(self, *error: object) -> None:
        if self._bar is not None:
            self._bar.stop()

    def say(self, message: str) -> None:
        if self._bar is None:
            say(message)
        else:
            self._bar.console.out(f"fujisaki: {printable(message)}", highlight=False)

    def advance(self) -> None:
        self._done += 1

    def refresh(self) -> None:
        pause = _SECONDS_BETWEEN_LINES if self._bar is None else _SECONDS_BETWEEN_FRAMES
        if self._quiet or time.monotonic() - self._shown < pause:
            return
        self._shown = time.monotonic()
        if self._bar is None:
            say(f"{self._name}: {self._done} of {self._total}")
        else:
            self._bar.update(self._bar.task_ids[0], completed=self._done, refresh=True)
