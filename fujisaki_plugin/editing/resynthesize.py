"""A recording with the contour of other commands."""

from dataclasses import replace

from ..extraction.measure import fit_speech
from ..extraction.options import FitOptions
from ..model.commands import Commands
from ..model.errors import FujisakiError, warn
from ..model.fit import unfitted
from ..model.speech import Speech
from ..model.units import Seconds
from .rendition import Rendition

_LATEST_COMMAND: Seconds = 0.5  # past the end of the speech


def render_commands(
    commands: Commands,
    speech: Speech,
    options: FitOptions,
    *,
    micro_prosody: bool = True,
) -> Rendition:
    """`commands` for a recording. Its micro-prosody is what a fit with their α, β and γ leaves."""
    if (recording := speech.recording) is None:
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
        fit = fit_speech(speech, alike)
    else:
        fit = unfitted(commands, speech)
    return Rendition(commands, speech.span, fit, recording, micro_prosody)
