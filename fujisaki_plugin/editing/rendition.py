"""Speech with other commands than it was said with, as commands, a contour or sound."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any

from ..extraction.fitting import fit_track
from ..extraction.measure import measure, path_of
from ..extraction.options import FitOptions, PitchOptions, split_options
from ..formats.audio import AUDIO_SUFFIXES, write_recording
from ..formats.commands import COMMAND_SUFFIXES, write_commands
from ..formats.labels import LabelOptions
from ..formats.objects import as_commands, to_sound
from ..formats.tracks import write_track
from ..model.commands import Commands
from ..model.errors import FujisakiError, OptionError, naming, warn
from ..model.fit import Fit
from ..model.recording import Recording
from ..model.track import Track
from ..model.units import PathLike, Seconds
from ..model.utterance import Utterance
from .contour import CONTOUR_SUFFIXES, frames_between, model_track
from .overlap_add import impose, retarget

_LATEST_COMMAND: Seconds = 0.5  # past the end of the speech


class Speakable(ABC):
    """What focus, resynthesis, an adapter and `say` all give."""

    __slots__ = ()

    commands: Commands
    _span: tuple[Seconds, Seconds]

    if TYPE_CHECKING:  # a field in one kind, and made on demand in the other

        @property
        def track(self) -> Track: ...

    @abstractmethod
    def _audible(self) -> Recording: ...

    @property
    def sound(self) -> Any:
        """A `parselmouth.Sound`."""
        return to_sound(self._audible())

    def save(self, path: PathLike) -> None:
        """Write the sound, the contour or the commands, by the extension."""
        suffix = require_known_suffix(path)
        if suffix in AUDIO_SUFFIXES:
            write_recording(self._audible(), path)
        elif suffix in COMMAND_SUFFIXES:
            write_commands(self.commands, path, span=self._span)
        else:
            write_track(self.track, path)


@dataclass(frozen=True, slots=True, eq=False)
class Rendition(Speakable):
    """New commands for some speech. Its contour and its sound are made when asked for."""

    commands: Commands
    _span: tuple[Seconds, Seconds]
    _fit: Fit | None = field(default=None, repr=False)
    """The speech as it was said. None where there were only commands."""
    _recording: Recording | None = field(default=None, repr=False)
    _micro_prosody: bool = True

    @property
    def track(self) -> Track:
        """The new F0, on the frames of the speech and with its voicing."""
        if self._fit is None:
            return model_track(self.commands, frames_between(*self._span, PitchOptions()))
        return retarget(self._fit, self.commands, micro_prosody=self._micro_prosody)

    def _audible(self) -> Recording:
        if self._fit is None or self._recording is None:
            raise FujisakiError(
                "it has no sound to change; give a recording, or ask for a contour or commands"
            )
        return impose(self._recording, self._fit.track, self.track)


def rendered(rendition: Rendition) -> Recording:
    return rendition._audible()


def commands_of(source: Any, encoding: str | None = None) -> Commands:
    """Those of a fit or a rendition, or commands in any form."""
    return source.commands if isinstance(source, Fit | Speakable) else as_commands(source, encoding)


def require_known_suffix(path: PathLike) -> str:
    suffix = Path(path).suffix.lower()
    if suffix not in (*AUDIO_SUFFIXES, *CONTOUR_SUFFIXES, *COMMAND_SUFFIXES):
        raise OptionError(
            "its extension names no format; use .wav or .flac for sound, .f0 or .PitchTier for a "
            "contour, or .json, .TextGrid or .PAC for commands",
            path,
        )
    return suffix


def render_commands(
    commands: Commands,
    recording: Recording | None,
    track: Track,
    utterance: Utterance | None,
    options: FitOptions,
    *,
    micro_prosody: bool = True,
) -> Rendition:
    """`commands` for a recording. Its micro-prosody is what a fit with their α, β and γ leaves."""
    if recording is None:
        raise FujisakiError("this is an F0 track; give the recording itself")
    starts = [c.time for c in commands.phrases] + [c.onset for c in commands.accents]
    if max(starts, default=recording.start) > recording.end + _LATEST_COMMAND:
        warn(
            f"the commands go on to {max(starts):.2f} s and the sound ends at "
            f"{recording.end:.2f} s; check that they are meant for it"
        )
    if micro_prosody:
        alike = replace(
            options,
            alpha=options.alpha or min(max(commands.alpha, 0.5), 10),
            beta=options.beta or min(max(commands.beta, 5), 60),
            gamma=options.gamma or max(commands.gamma, 0.5),
        )
        fit = fit_track(track, alike, utterance=utterance)
    else:
        fit = Fit(commands, track, track.voiced.astype(float), utterance)
    return Rendition(commands, (recording.start, recording.end), fit, recording, micro_prosody)


def resynthesize(
    sound: Any, commands: Any, *, labels: Any = None, micro_prosody: bool = True, **options: Any
) -> Rendition:
    """Impose commands on a recording by overlap-add. The result has `.sound` and `.save`.

    Parameters
    ----------
    sound
        A path or a `parselmouth.Sound`.
    commands
        `Commands`, their file, a command TextGrid, or a fit or a rendition.
    micro_prosody
        Keep what a fit leaves unexplained in the recording. Without it, F0 is the model's alone.
    labels, **options
        As for `extract`. Give those that the commands were fitted with.
    """
    pitch, fit, reading = split_options(options, PitchOptions, FitOptions, LabelOptions)
    wanted = commands_of(commands, reading.encoding)
    with naming(path_of(sound)):
        track, utterance, recording = measure(sound, labels, pitch, reading)
        return render_commands(
            wanted, recording, track, utterance, fit, micro_prosody=micro_prosody
        )
