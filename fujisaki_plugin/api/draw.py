"""`fp.draw`."""

from __future__ import annotations

from pathlib import Path
from typing import TYPE_CHECKING

from ..figures.figure import draw_figure, require_figure_suffix, save_figure
from ..formats.atomic import replacing
from ..model.errors import OptionError
from ..model.units import PathLike
from .inputs import CommandsLike, LabelsLike, SpeechLike, take_result
from .keywords import also_named

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from matplotlib.figure import Figure, FigureBase


@also_named(x="source")
def draw(
    source: CommandsLike | SpeechLike,
    path: PathLike | None = None,
    *,
    title: str | None = None,
    labels: LabelsLike | bool | None = None,
    figure: FigureBase | None = None,
    ax: Axes | None = None,
) -> Figure:
    """Draw the classic figure: F0 with the model's contour, the labels, and the commands.

    Parameters
    ----------
    source : Fit, rendition, commands in any form, or speech
        Speech, as `extract` takes it, is fitted with the default options.
    path : path, optional
        Where to save the picture, as PNG, SVG or PDF. By default nothing is saved.
    title : str, optional
    labels
        As for `extract`. By default, those of a `Fit` or a rendition.
    figure : matplotlib Figure or SubFigure, optional
        Your own figure to draw into. Give `plt.figure()` for one that `plt.show()` shows.
    ax : matplotlib Axes, optional
        Or your own axes, whose place the picture takes. It needs about 3 inches of height.

    Returns
    -------
    matplotlib.figure.Figure
        A notebook shows it. Time is in seconds, and F0 is in Hz on a logarithmic axis.

    Examples
    --------
    The files in `demo/` are those that the command `fujisaki demo` writes.

    >>> fit = fp.extract("demo/synthetic-demo.wav", labels=True)
    >>> figure = fp.draw(fit, "demo.png", title="As it was said")

    >>> import matplotlib.pyplot as plt
    >>> figure, (left, right) = plt.subplots(1, 2, figsize=(13, 4), layout="constrained")
    >>> fp.draw(fit, ax=left) is fp.draw(fp.focus(fit, "music"), ax=right) is figure
    True
    """
    if figure is not None and ax is not None:
        raise OptionError("figure and ax both say where to draw; give one of them")
    for name, given, sign, wanted in (
        ("path", path, "__fspath__", "a file's name, or your axes as ax="),
        ("figure", figure, "add_subplot", "a Matplotlib figure, or your axes as ax="),
        ("ax", ax, "inset_axes", "one Matplotlib Axes"),
    ):
        if given is not None and not hasattr(
            Path(given) if isinstance(given, str) else given, sign
        ):
            raise OptionError(f"{name} has the type {type(given).__name__}; give {wanted}")
    if path is not None:
        require_figure_suffix(path)
    commands, shown = take_result(source, labels)
    host = ax if figure is None else figure.add_subplot()
    if host is None and path is not None:
        return save_figure(path, commands, shown, title=title)
    drawn: Figure = draw_figure(commands, shown, title=title, host=host)
    if path is not None:
        with replacing(path) as partial:
            drawn.savefig(partial)
    return drawn
