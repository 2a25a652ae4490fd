"""Results as objects of Parselmouth, and as the figure."""

from typing import Any

from ..editing.contour import frames_between, model_track
from ..editing.overlap_add import as_pitch
from ..editing.rendition import Rendition
from ..extraction.options import PitchOptions
from ..formats import objects
from ..formats.command_grid import to_command_grid
from ..formats.commands import default_span
from ..model.commands import Commands
from ..model.errors import FujisakiError
from ..model.fit import Fit
from ..model.speech import Speech
from ..model.track import Track
from ..model.units import PathLike, Seconds


def to_textgrid(source: Any, *, onto: Any = None) -> Any:
    """The command TextGrid of a fit, a rendition or commands, as a `parselmouth.TextGrid`.

    With `onto`, a TextGrid or its path, the command tiers go below a copy of its tiers. If that is
    a `textgrid.TextGrid`, so is the result.
    """
    labels = None if onto is None else objects.as_grid(onto)
    commands, span = _commands(source)
    grid = to_command_grid(commands, (labels.start, labels.end) if labels else span, labels)
    theirs = type(onto).__module__.partition(".")[0] == "textgrid"
    return objects.to_textgrid(grid) if theirs else objects.to_praat_grid(grid)


def to_pitch_tier(source: Any) -> Any:
    """A PitchTier: of a track's or a rendition's F0, or of the model of a fit or of commands."""
    return objects.to_pitch_tier(_track(source))


def to_pitch(source: Any) -> Any:
    """As `to_pitch_tier`, but a `parselmouth.Pitch`, which keeps unvoiced frames unvoiced."""
    track = _track(source)
    if not (track.hz > 0).any():
        raise FujisakiError("the track has no F0; make it from voiced speech")
    return as_pitch(Track(track.times, track.hz), *Speech(track).span)


def draw(source: Any, path: PathLike, *, title: str | None = None) -> None:
    """Save the classic figure of a fit, a rendition or commands, as PNG, SVG or PDF."""
    from ..figures.figure import save_figure

    fit = source._fit if isinstance(source, Rendition) else source
    shown: dict[str, Any] = {}
    if isinstance(fit, Fit):
        shown = {"track": fit.track, "weights": fit.weights, "utterance": fit.utterance}
    save_figure(path, _commands(source)[0], title=title, **shown)


def _commands(source: Any) -> tuple[Commands, tuple[Seconds, Seconds]]:
    if isinstance(source, Rendition):
        return source.commands, source._span
    if isinstance(source, Fit):
        return source.commands, Speech(source.track).span
    commands = objects.as_commands(source)
    return commands, default_span(commands)


def _track(source: Any) -> Track:
    if isinstance(source, Track):
        return source
    if isinstance(source, Rendition):
        return source.track
    commands, span = _commands(source)
    if isinstance(source, Fit):
        return model_track(commands, source.track.times)
    return model_track(commands, frames_between(*span, PitchOptions()))
