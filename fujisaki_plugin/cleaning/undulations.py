"""A synthesiser's contour without the false undulations that its variances point to.

Drawing the model across a doubtful stretch would lose the real movement in it too. So the stretch
is read as speech plus one undulation, which is taken away. What remains is kept as far as
speech could have done it.
"""

import numpy as np

from ..extraction.frames import inside, relative_precision
from ..model.fit import Fit
from ..model.track import Track
from ..model.units import Floats, Seconds
from ..model.utterance import Span
from .interpolate import filled
from .stretches import breaks, window_means

# A frame is uncertain from twice the usual variance, and fully at five times. This and the values
# below were chosen on the undulations of `benchmarks/cleaning.py`.
_UNCERTAIN_PRECISION = (0.2, 0.5)
_FLANK: Seconds = 0.035  # an undulation's tails reach this far past its doubtful stretch
_UNDULATION_LENGTHS: tuple[Seconds, Seconds] = (0.06, 0.6)
# The shapes that are tried. Middles and widths are in lengths of the stretch, heights in ln F0.
_MIDDLES = np.linspace(-0.16, 0.16, 7)
_WIDTHS = np.geomspace(0.11, 0.48, 10)
_HEIGHTS = np.linspace(-0.36, 0.36, 19)
_USUAL_MIDDLE, _USUAL_HEIGHT = 0.05, 0.3
_WAVE_COST = 3.0
# Of speech's own departure from a guess: its size in misfits nearby, its memory, and its jitter.
_DEPARTURE, _LEAST_DEPARTURE = 3.0, 0.01
_MEMORY: Seconds = 0.4
_JITTER = 0.004
_TAILS = 3.0
_DEPARTURE_REACH: Seconds = 1.0
_MOST_DEPARTURES = 7.0


def frame_uncertainty(track: Track) -> Floats:
    """From 0 for a frame of about the usual variance to 1 for one that stands out."""
    return np.interp(relative_precision(track), _UNCERTAIN_PRECISION, (1, 0))


def without_undulations(fit: Fit) -> Floats:
    """F0 on the frames of the fitted track, which is as it was away from high variances."""
    track, step, has_f0 = fit.track, fit.track.time_step, fit.track.hz > 0
    uncertainty = frame_uncertainty(track)
    frames = np.flatnonzero(uncertainty)
    runs = np.split(frames, np.flatnonzero(breaks(track.times[frames], step)))[1:]
    runs = [run for run in runs if has_f0[run].any()]
    spans = [Span(track.times[run[0]] - step / 2, track.times[run[-1]] + step / 2) for run in runs]
    times, hz, voiced = track.times[has_f0], track.hz[has_f0], track.voiced[has_f0]
    if not spans:
        return track.hz
    model, uncertainty = fit.commands.contour(times), uncertainty[has_f0]
    sure = voiced & ~inside(times, spans, _FLANK)
    guess = filled(times[sure], hz[sure], model[sure], times, model) if sure.any() else model
    misfit, counted = np.abs(np.log(hz / model)), (voiced & (uncertainty == 0)).astype(float)
    nearby = window_means(
        times, misfit, counted, times - _DEPARTURE_REACH, times + _DEPARTURE_REACH
    )

    departure, removed = np.log(hz / guess), np.zeros(len(times))
    for span in spans:
        own = slice(*np.searchsorted(times, (span.start, span.end)))
        near = slice(*np.searchsorted(times, (span.start - 2 * _FLANK, span.end + 2 * _FLANK)))
        usual = _LEAST_DEPARTURE + _DEPARTURE * float(nearby[own].mean())
        length, strength = span.end - span.start, uncertainty[own].max()
        kept = 0.0  # a long stretch is no one undulation, and the guess is all that there is
        if length <= _UNDULATION_LENGTHS[1]:
            undulation = _undulation(times[near], departure[near] - removed[near], span, usual)
            removed[near] += strength * undulation
            size = np.mean((departure[own] - removed[own]) ** 2) / (_MOST_DEPARTURES * usual) ** 2
            kept = 1 / (1 + size**2)
        removed[own] += uncertainty[own] * (1 - kept) * (departure[own] - removed[own])
    result = track.hz.copy()
    result[has_f0] = hz * np.exp(-removed)
    return result


def _undulation(times: Floats, departure: Floats, span: Span, usual: float) -> Floats:
    """The mean of all the undulations, each weighted by how much like speech it leaves the rest."""
    shapes, costs = _shapes(times, span)
    remembered = np.exp(-np.diff(times, prepend=-np.inf) / _MEMORY)
    scale = np.sqrt(_TAILS * (usual**2 * (1 - remembered**2) + _JITTER**2))

    def innovation(values: Floats) -> Floats:
        """What each frame adds to the one before it."""
        return np.asarray((values - remembered * np.roll(values, 1, axis=-1)) / scale)

    # Student's t, so that a consonant's dip or an octave's jump is not taken for an undulation.
    unexplained = innovation(departure) - _HEIGHTS[:, None, None] * innovation(shapes)
    cost = (_TAILS + 1) / 2 * np.log1p(unexplained**2).sum(axis=-1)
    cost += costs + 0.5 * (_HEIGHTS[:, None] / _USUAL_HEIGHT) ** 2
    weights = np.exp(cost.min() - cost)
    return np.asarray(_HEIGHTS @ weights @ shapes / weights.sum())


def _shapes(times: Floats, span: Span) -> tuple[Floats, Floats]:
    """Bells, waves and the plateau of a state with a wrong mean, and how unlikely each is."""
    length = max(span.end - span.start, _UNDULATION_LENGTHS[0])
    along = (times - (span.start + span.end) / 2) / length
    from_middle = ((along - _MIDDLES[:, None, None]) / _WIDTHS[:, None]).reshape(-1, len(times))
    waving = along / _WIDTHS[:6, None]
    shapes = np.exp(-0.5 * from_middle**2), waving * np.exp(0.5 - 0.5 * waving**2)
    off_middle = np.repeat(0.5 * (_MIDDLES / _USUAL_MIDDLE) ** 2, len(_WIDTHS))
    costs = np.concatenate([off_middle, np.full(len(waving), _WAVE_COST), [0.0]])
    return np.vstack([*shapes, inside(times, [span])]), costs
