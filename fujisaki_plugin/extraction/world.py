"""F0 by WORLD's DIO and StoneMask, in the range that Praat's tracker would be given."""

import warnings
from typing import Any

import numpy as np

from ..model.errors import OptionError
from ..model.recording import Recording
from ..model.track import Track
from .autocorrelation import choose_range, survey_voice
from .options import PitchOptions


def import_world() -> Any:
    try:
        with warnings.catch_warnings():
            warnings.filterwarnings("ignore", "pkg_resources is deprecated")
            import pyworld
    except ImportError as error:
        raise OptionError(
            f'the tracker "world" cannot be loaded ({error}); '
            'install the extra "world" of fujisaki-plugin'
        ) from None
    return pyworld


def track_pitch_with_world(recording: Recording, options: PitchOptions) -> Track:
    world = import_world()
    floor, ceiling = choose_range(survey_voice(recording), options)
    samples, rate = recording.samples.astype(np.float64), round(recording.rate)
    rough, times = world.dio(
        samples, rate, f0_floor=floor, f0_ceil=ceiling, frame_period=1000 * options.time_step
    )
    return Track(recording.start + times, world.stonemask(samples, rough, times, rate))
