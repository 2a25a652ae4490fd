"""The classic figure: F0, the model and its phrase component, with the commands beneath.

A long recording is set in rows, like the systems of a score, and in a PDF on several pages.
"""

import math
from collections.abc import Iterator, Sequence
from io import BytesIO
from pathlib import Path

import numpy as np

from ..formats.atomic import replacing
from ..formats.commands import default_span
from ..model.commands import Commands
from ..model.errors import OptionError, warn
from ..model.track import Track
from ..model.units import Floats, PathLike, Seconds
from ..model.utterance import Utterance

FIGURE_SUFFIXES = (".png", ".svg", ".pdf")

# Chosen by eye, so that the labels of ordinary speech can be read.
_ROW: Seconds = 8.0
_LONGEST_ROW: Seconds = 15.0
_ROWS_IN_A_PICTURE = 12
_ROWS_ON_A_PAGE = 3
_DOTS_PER_INCH = 150


def save_figure(
    path: PathLike,
    commands: Commands,
    *,
    track: Track | None = None,
    weights: Floats | None = None,
    utterance: Utterance | None = None,
    title: str | None = None,
    span: tuple[Seconds, Seconds] | None = None,
) -> None:
    """Draw `commands` as PNG, SVG or PDF, by the extension. Equal input gives equal bytes.

    Frames of `track` with little of `weights` are paler. `span` is the time to show: by default
    all of the track, the labels and the commands.
    """
    suffix = Path(path).suffix.lower()
    if suffix not in FIGURE_SUFFIXES:
        raise OptionError(f"a picture's name ends in one of {', '.join(FIGURE_SUFFIXES)}", path)
    speech = [] if utterance is None else [utterance.start, utterance.end]
    if track is not None and len(track) > 1:
        speech += [float(track.times[0]), float(track.times[-1])]
    start, end = span or whole_span(commands, speech=speech or default_span(commands))
    if not -math.inf < start < end < math.inf:
        raise OptionError(f"a picture cannot run from {start:g} to {end:g} s; end after the start")
    most = _ROWS_IN_A_PICTURE * _LONGEST_ROW
    if suffix != ".pdf" and end - start > most:
        warn(f"the picture shows the first {most:g} s of {end - start:.0f}; a PDF shows all", path)
        title = f"{title or ''} (first {most:g} s of {end - start:.0f})"
        end = start + most
    rows = math.ceil((end - start) / _ROW)
    edges = np.linspace(
        start, end, 1 + (rows if suffix == ".pdf" else min(rows, _ROWS_IN_A_PICTURE))
    )
    picture = _render(suffix, edges.tolist(), commands, track, weights, utterance, title or "")
    with replacing(path) as temporary:
        temporary.write_bytes(picture)


def whole_span(commands: Commands, *, speech: Sequence[Seconds]) -> tuple[Seconds, Seconds]:
    """From the first to the last of the times of `speech`, with room for commands before it."""
    starts = [phrase.time for phrase in commands.phrases] + [c.onset for c in commands.accents]
    return min([*speech, *(start - 0.05 for start in starts)]), max(speech)


def _render(
    suffix: str,
    edges: list[Seconds],
    commands: Commands,
    track: Track | None,
    weights: Floats | None,
    utterance: Utterance | None,
    title: str,
) -> bytes:
    import matplotlib.style

    from .panels import FIGURE_STYLE, Scene

    output = BytesIO()
    with matplotlib.style.context(["default", FIGURE_STYLE]):
        scene = Scene(commands, track, weights, utterance, title, (edges[0], edges[-1]))
        if suffix == ".pdf":
            from matplotlib.backends.backend_pdf import PdfPages

            # Publishers ask for TrueType, but other outlines are only valid as Type 3.
            matplotlib.rcParams["pdf.fonttype"] = 42 if scene.all_truetype else 3
            with PdfPages(output, metadata={"CreationDate": None}) as pages:
                for page in _pages(edges):
                    scene.draw(page).savefig(pages, format="pdf")
        elif suffix == ".svg":
            scene.draw(edges).savefig(output, format="svg", metadata={"Date": None})
        else:
            quick = {"compress_level": 3}
            scene.draw(edges).savefig(output, format="png", dpi=_DOTS_PER_INCH, pil_kwargs=quick)
    return output.getvalue()


def _pages(edges: Sequence[Seconds]) -> Iterator[Sequence[Seconds]]:
    for first in range(0, len(edges) - 1, _ROWS_ON_A_PAGE):
        yield edges[first : first + _ROWS_ON_A_PAGE + 1]
