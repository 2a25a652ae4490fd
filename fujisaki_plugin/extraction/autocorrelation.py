"""F0 from a recording, by Praat's autocorrelation in a range that is found from the voice."""

import math
from collections.abc import Callable, Sequence
from dataclasses import replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..model.errors import FujisakiError, warn
from ..model.messages import option
from ..model.recording import Recording
from ..model.track import Track
from ..model.units import Flags, Floats, Hertz, Seconds
from ..model.utterance import Span
from .options import PitchOptions
from .quantiles import weighted_quantiles
from .voice_check import doubt_the_voice, has_little_voice, has_voice, signal_tones

# A little wider than the voices that are promised, 60 to 1,000 Hz.
_LOWEST: Hertz = 50.0
_HIGHEST: Hertz = 1200.0
_SURVEY_STEP: Seconds = 0.03
_SURVEY_FRAMES = 4000
_PERIODS_PER_WINDOW = 3
_SILENCE_THRESHOLD = 0.03

# Long recordings go to Praat in pieces, so that memory stays flat. The overlap lets Praat's path
# finder settle before the frames that are kept.
_TRACKED_PIECE: Seconds = 30.0
_OVERLAP: Seconds = 1.0
_SAMPLES_AT_ONCE = 2**16

# Trust grows from none to full between these, so that a frame on the edge of being voiced or
# heard counts for little whichever way the tracker decides.
_STRENGTH_RAMP = (0.55, 0.9)
_DECIBEL_RAMP = (-28.0, -10.0)
_LOUDNESS_REACH: Seconds = 4.0
LEAST_TRUST = 0.02
CUT_OFF_SHARE = 0.03

# Set by hand, so that the recordings of the benchmarks keep their range and their peak.
_HELD_FRAMES, _HELD_TRUST, _HELD_SPREAD, _HELD_MARGIN = 5, 0.6, 1.25, 1.2
_CLICK_BLOCK: Seconds = 0.02
_CLICK_RATIO = 3.0


def track_autocorrelation(
    recording: Recording, options: PitchOptions, hears_voice: Callable[[], bool]
) -> Track:
    """`hears_voice` is a second opinion, asked where little of the sound seems voiced."""

    def measured(sound: Recording) -> tuple[Track, Floats]:
        return _measure(sound, options.time_step, *choose_range(survey_voice(sound), options))

    track, power = measured(recording)
    if tones := signal_tones(track.times, track.hz, power):
        rest, rest_power = measured(_muted(recording, tones))
        if rest.trust is not None and rest.voiced.any() and has_voice(rest.trust, rest_power):
            track, power = rest, rest_power
    if track.trust is not None and track.voiced.any() and has_little_voice(track.trust, power):
        if not hears_voice():  # autocorrelation takes a whisper's formants for F0
            return Track(track.times, np.zeros(len(track)), trust=np.zeros(len(track)))
        doubt_the_voice(track.trust, power)
    return track


def _muted(recording: Recording, spans: Sequence[Span]) -> Recording:
    samples = recording.samples.copy()
    for span in spans:
        edges = (np.array([span.start, span.end]) - recording.start) * recording.rate
        samples[slice(*edges.clip(0).astype(int))] = 0
    return replace(recording, samples=samples)


def survey_voice(recording: Recording) -> Track:
    """A quick, sparse track over the widest range."""
    step = max(_SURVEY_STEP, recording.duration / _SURVEY_FRAMES)
    return _measure(recording, step, _LOWEST, _HIGHEST)[0]


def voice_range(hz: Floats, trust: Floats) -> tuple[Hertz, Hertz]:
    """A floor and a ceiling with room for the voice's extremes, but not for most octave errors."""
    (middle,) = weighted_quantiles(hz, trust, (0.5,))
    # Fricatives can pass for a voice two octaves up, and creak for one an octave down.
    own = trust * np.interp(hz / middle, (2.4, 3.2), (1.0, 1e-6))
    low, high = weighted_quantiles(hz, own, (0.15, 0.85))
    return max(_LOWEST, 0.62 * max(low, 0.6 * middle)), min(_HIGHEST, 1.9 * high)


def choose_range(survey: Track, options: PitchOptions) -> tuple[Hertz, Hertz]:
    floor, ceiling = _LOWEST, _HIGHEST
    if survey.trust is not None and survey.voiced.any():
        hz, trust = survey.hz[survey.voiced], survey.trust[survey.voiced]
        floor, ceiling = voice_range(hz, trust)
        if len(held := _held_levels(survey)):
            floor = min(floor, max(_LOWEST, held.min() / _HELD_MARGIN))
            ceiling = max(ceiling, min(_HIGHEST, held.max() * _HELD_MARGIN))
        for name, limit, outside in (
            ("pitch_floor", options.pitch_floor, np.less),
            ("pitch_ceiling", options.pitch_ceiling, np.greater),
        ):
            plausible = (hz > floor) & (hz < ceiling) & (trust > 0.5)
            share = np.mean(outside(hz[plausible], limit)) if limit and plausible.any() else 0.0
            if share > CUT_OFF_SHARE:
                warn(
                    f"{option(name)} {limit:g} Hz cuts off {share:.0%} of the voiced frames; "
                    "leave it out to use the voice's own range, "
                    f"{floor:.0f} to {ceiling:.0f} Hz"
                )
    floor = options.pitch_floor or min(floor, (options.pitch_ceiling or math.inf) / 2)
    return floor, options.pitch_ceiling or max(ceiling, 2 * floor)


def _held_levels(survey: Track) -> Floats:
    """F0 that is clear and steady for long enough to be a voice, however far from the rest."""
    if survey.trust is None or len(survey) < _HELD_FRAMES:
        return np.empty(0)
    hz = sliding_window_view(survey.hz * (survey.trust > _HELD_TRUST), _HELD_FRAMES)
    return np.asarray(np.median(hz[hz.max(axis=1) < _HELD_SPREAD * hz.min(axis=1)], axis=1))


def _lasting_peak(recording: Recording, mean: float) -> float:
    """The highest level that the sound keeps for longer than a click."""
    size = max(1, round(_CLICK_BLOCK * recording.rate))
    blocks = recording.samples[: len(recording.samples) // size * size].reshape(-1, size)
    peaks = np.pad(np.maximum(blocks.max(axis=1) - mean, mean - blocks.min(axis=1)), 2)
    return float(sliding_window_view(peaks, 4).min(axis=1).max())


def _measure(
    recording: Recording, step: Seconds, floor: Hertz, ceiling: Hertz
) -> tuple[Track, Floats]:
    """The track, and the power of each frame."""
    mean, peak, centre = outline(recording)
    peak = min(peak, _CLICK_RATIO * _lasting_peak(recording, mean)) or peak
    first = math.ceil((recording.start - centre) / step)
    times = np.round(centre + step * np.arange(first, (recording.end - centre) / step), 6)
    frames = np.zeros((3, len(times)))
    piece, overlap = math.ceil(_TRACKED_PIECE / step), int(_OVERLAP / step)
    for start in range(0, len(times), piece):
        lead = min(start, overlap)
        wanted = times[start - lead : start + piece + overlap]
        measured = _measure_piece(recording, wanted, step, floor, ceiling, mean, peak)
        frames[:, start : start + piece] = measured[:, lead : lead + piece]
    hz, strength, power = frames
    return Track(times, hz, trust=_trust(hz > 0, strength, power, step)), power


def outline(recording: Recording) -> tuple[float, float, Seconds]:
    """The samples' mean, their peak, and the time on which their energy is centred."""
    mean = float(recording.samples.mean(dtype=np.float64))
    peak = max(float(recording.samples.max()) - mean, mean - float(recording.samples.min()))
    total = moment = 0.0
    for start in range(0, len(recording.samples), _SAMPLES_AT_ONCE):
        energy = (
            recording.samples[start : start + _SAMPLES_AT_ONCE].astype(np.float64) - mean
        ) ** 2
        total += energy.sum()
        moment += (energy * np.arange(start + 0.5, start + len(energy))).sum()
    return mean, peak, recording.start + (moment / total if total else 0.0) / recording.rate


def _measure_piece(
    recording: Recording,
    times: Floats,
    step: Seconds,
    floor: Hertz,
    ceiling: Hertz,
    mean: float,
    peak: float,
) -> Floats:
    """Rows of F0, strength and power. Praat centres its frames, so the cut decides their times."""
    import parselmouth

    rate = recording.rate
    margin = (_PERIODS_PER_WINDOW / floor + step / 2) / 2
    begin = round((times[0] - margin - recording.start) * rate)
    end = round((times[-1] + margin - recording.start) * rate)
    samples = np.zeros(end - begin)
    inside = recording.samples[max(begin, 0) : end]
    samples[max(-begin, 0) :][: len(inside)] = inside - mean
    piece_peak = np.abs(samples).max()
    if piece_peak <= _SILENCE_THRESHOLD * peak:
        return np.zeros((3, len(times)))
    try:
        pitch = parselmouth.Sound(samples, rate).to_pitch_ac(
            time_step=step,
            pitch_floor=floor,
            pitch_ceiling=ceiling,
            silence_threshold=_SILENCE_THRESHOLD * peak / piece_peak,
        )
    except parselmouth.PraatError as error:
        cause = str(error).splitlines()[0].rstrip(".")
        raise FujisakiError(
            f"Praat cannot track pitch at {rate:g} samples a second ({cause}); "
            "use a recording at 8,000 or more"
        ) from None
    chosen = pitch.selected_array
    energy = np.cumsum(samples * samples)
    centres = np.round((times - recording.start) * rate).astype(np.int64) - begin
    reach = max(1, int(rate / floor))
    power = energy[centres + reach] - energy[centres - reach]
    return np.array([chosen["frequency"], chosen["strength"], power])


def decibels_nearby(voiced: Flags, power: Floats, step: Seconds) -> Floats:
    """Loudness against the speech nearby, so that a quiet passage is not taken for noise."""
    heard, reach = power * voiced, round(_LOUDNESS_REACH / step)
    frame = np.arange(len(heard))
    sums = np.pad(np.cumsum([heard * heard, heard], axis=1), ((0, 0), (1, 0)))
    squares, total = (
        sums[:, np.minimum(frame + reach, len(heard))] - sums[:, (frame - reach).clip(0)]
    )
    relative = np.divide(power * total, squares, out=np.ones(len(heard)), where=squares > 0)
    return np.asarray(10 * np.log10(np.maximum(relative, 1e-12)))


def _trust(voiced: Flags, strength: Floats, power: Floats, step: Seconds) -> Floats:
    decibels = decibels_nearby(voiced, power, step)
    trust = np.interp(strength, _STRENGTH_RAMP, (0, 1)) * np.interp(decibels, _DECIBEL_RAMP, (0, 1))
    return np.where(voiced, np.maximum(trust, LEAST_TRUST), 0.0)
