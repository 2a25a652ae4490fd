"""A run's progress: a bar on a terminal or in a notebook, and now and then a line in a log."""

import sys
import time
from typing import TYPE_CHECKING, Any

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
        self._cell: Any = None

    def __enter__(self) -> "Progress":
        if self._total < 2 or self._quiet:
            return self
        if _in_notebook():  # rich's bar would need ipywidgets there
            from IPython.display import display

            self._cell = display(self._html(), raw=True, display_id=True)
        elif sys.stderr.isatty():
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
        if self._cell is not None:
            self._cell.update(self._html(), raw=True)

    def say(self, message: str) -> None:
        if self._bar is None:
            say(message)
        else:
            self._bar.console.out(f"fujisaki: {printable(message)}", highlight=False)

    def advance(self) -> None:
        self._done += 1

    def refresh(self) -> None:
        pause = _SECONDS_BETWEEN_FRAMES if self._bar or self._cell else _SECONDS_BETWEEN_LINES
        if self._quiet or time.monotonic() - self._shown < pause:
            return
        self._shown = time.monotonic()
        if self._cell is not None:
            self._cell.update(self._html(), raw=True)
        elif self._bar is None:
            say(f"{self._name}: {self._done} of {self._total}")
        else:
            self._bar.update(self._bar.task_ids[0], completed=self._done, refresh=True)

    def _html(self) -> dict[str, str]:
        bar = f'<progress value="{self._done}" max="{self._total}"></progress>'
        return {"text/html": f"{self._name} {bar} {self._done} of {self._total}"}


def _in_notebook() -> bool:
    ipython = sys.modules.get("IPython")
    return hasattr(ipython and ipython.get_ipython(), "kernel")
