"""The result of an extraction."""

from dataclasses import dataclass

import numpy as np

from .commands import Commands
from .speech import Speech
from .track import Track
from .units import SEMITONES_PER_LN, Floats, Semitones
from .utterance import Utterance

# Half an octave: a frame further off is nearer to an octave error than to the model.
GROSS_ERROR: Semitones = 6.0


@dataclass(frozen=True, slots=True, eq=False, repr=False)
class Fit:
    """Commands, with the track and the labels that they were fitted to."""

    commands: Commands
    track: Track
    weights: Floats
    """How much each frame of the track counted, 1 being a reliable frame."""
    utterance: Utterance | None = None

    def __repr__(self) -> str:
        """Short, for a notebook: the frames and the labels would fill its screen."""
        counts = f"{len(self.commands.phrases)} phrase and {len(self.commands.accents)} accent"
        return f"<Fit of {counts} commands to {len(self.track)} frames, rmse {self.rmse:.2f} st>"

    @property
    def rmse(self) -> Semitones:
        """The error over voiced frames, leaving out those more than 6 st off."""
        errors = self._errors()
        kept = errors[errors <= GROSS_ERROR]
        return float(np.sqrt(np.mean((kept if len(kept) else errors) ** 2)))

    @property
    def outlier_share(self) -> float:
        """The share of voiced frames that `rmse` leaves out."""
        return float(np.mean(self._errors() > GROSS_ERROR))

    @property
    def commands_per_second(self) -> float:
        """Counted from the first voiced frame to the last."""
        times = self.track.times[self.track.voiced]
        count = len(self.commands.phrases) + len(self.commands.accents)
        return count / max(float(times[-1] - times[0]), self.track.time_step)

    def _errors(self) -> Floats:
        voiced = self.track.voiced
        ratio = self.track.hz[voiced] / self.commands.contour(self.track.times[voiced])
        return np.abs(SEMITONES_PER_LN * np.log(ratio))


def unfitted(commands: Commands, speech: Speech) -> Fit:
    """Commands from elsewhere, taken as those of the speech."""
    return Fit(commands, speech.track, speech.track.voiced.astype(float), speech.utterance)
