"""Which moments of two takes of a sentence correspond: by their labels, or else by their sound."""

from collections.abc import Sequence
from dataclasses import dataclass
from difflib import SequenceMatcher

import numpy as np

from ...languages.spans import segments_of
from ...model.errors import FujisakiError
from ...model.recording import Recording
from ...model.track import Track
from ...model.units import Floats, Ints, Seconds
from ...model.utterance import Span
from ..examples import Example, transcript

# Five a phone, as `benchmarks/adapter.py` scores. The cepstra are the usual ones of speech
# recognition, and the rest is set by hand.
_POINTS_PER_PHONE, _POINTS_PER_SYLLABLE = 5, 12
_LEAST_SHARED = 0.65
_SPECTRUM_STEP: Seconds = 0.02
_SPECTRUM_WINDOW: Seconds = 0.03
_BANDS, _CEPSTRA, _HIGHEST_BAND = 24, 12, 4000.0
_DETOUR_COST = 0.1
# One sentence aligns better forwards than backwards; two different ones do not.
_LEAST_FORWARD_GAIN = 0.96


@dataclass(frozen=True, slots=True, eq=False)
class Pair:
    """Two takes, with the frames that correspond and are voiced in both."""

    source: Example
    target: Example
    source_frames: Ints
    target_frames: Ints
    segments: Sequence[tuple[int, int]] = ()
    """The phones or syllables that correspond."""

    @property
    def times(self) -> Floats:
        return self.source.fit.track.times[self.source_frames]

    @property
    def goal(self) -> Floats:
        """The target's ln F0."""
        return np.log(self.target.fit.track.hz[self.target_frames])


def matched(one: Sequence[str], other: Sequence[str]) -> list[tuple[int, int]]:
    """The places of equal labels, and of different ones that stand one for one between them."""
    pairs: list[tuple[int, int]] = []
    for _, a, a_end, b, b_end in SequenceMatcher(None, one, other, autojunk=False).get_opcodes():
        if a_end - a == b_end - b:
            pairs += zip(range(a, a_end), range(b, b_end), strict=True)
    return pairs


def align(source: Example, target: Example) -> Pair:
    segments: list[tuple[int, int]] = []
    if source.utterance and target.utterance:
        texts = transcript(source.utterance), transcript(target.utterance)
        if (shared := SequenceMatcher(None, *texts, autojunk=False).ratio()) < _LEAST_SHARED:
            raise FujisakiError(
                f"they are different sentences (their labels are {shared:.0%} alike)"
            )
        ours, theirs = segments_of(source.utterance), segments_of(target.utterance)
        segments = matched(*([each.text.casefold() for each in take] for take in (ours, theirs)))
        count = _POINTS_PER_PHONE if source.utterance.phones else _POINTS_PER_SYLLABLE
        here = _points([ours[i] for i, _ in segments], count)
        there = _points([theirs[j] for _, j in segments], count)
    else:
        here, there = _by_sound(source, target)
    frames = _nearest(source.fit.track, here), _nearest(target.fit.track, there)
    both = (frames[0] >= 0) & (frames[1] >= 0)
    if both.sum() < _POINTS_PER_PHONE:
        raise FujisakiError("nothing that corresponds is voiced in both")
    return Pair(source, target, frames[0][both], frames[1][both], segments)


def _points(spans: Sequence[Span], count: int) -> Floats:
    shares = (np.arange(count) + 0.5) / count
    return np.array([span.start + shares * (span.end - span.start) for span in spans]).ravel()


def _nearest(track: Track, times: Floats) -> Ints:
    """The frame at each time, or −1 where there is no voice."""
    frames = np.searchsorted((track.times[1:] + track.times[:-1]) / 2, times)
    near = np.abs(track.times[frames] - times) <= track.time_step
    return np.where(near & track.voiced[frames], frames, -1)


def spectra_of(recording: Recording) -> Floats:
    """A row every 20 ms: the time, then mel cepstra."""
    from scipy.fft import dct

    size, hop = round(_SPECTRUM_WINDOW * recording.rate), round(_SPECTRUM_STEP * recording.rate)
    samples = np.pad(recording.samples, (size // 2, size))
    frames = np.lib.stride_tricks.sliding_window_view(samples, size)[::hop] * np.hanning(size)
    mels = np.log1p(np.fft.rfftfreq(size, 1 / recording.rate) / 700)
    centres = np.linspace(0, np.log1p(_HIGHEST_BAND / 700), _BANDS + 2)
    bands = np.maximum(1 - np.abs(mels[:, None] - centres[1:-1]) / centres[1], 0)
    power = np.abs(np.fft.rfft(frames)) ** 2 @ bands
    cepstra = dct(np.log(power + 1e-4 * power.mean() + 1e-20))[:, :_CEPSTRA]
    return np.column_stack(
        [recording.start + np.arange(len(frames)) * hop / recording.rate, cepstra]
    )


def _by_sound(source: Example, target: Example) -> tuple[Floats, Floats]:
    from scipy.spatial.distance import cdist

    sounds = source.spectra is not None and target.spectra is not None
    (here, ours), (there, theirs) = (_outline(each, sounds) for each in (source, target))
    distances = cdist(ours, theirs) / np.sqrt(ours.shape[1])
    path, cost = _warp(distances)
    if not np.isfinite(cost):
        raise FujisakiError("they are different sentences (one is over three times as long)")
    if sounds and cost > _LEAST_FORWARD_GAIN * _warp(distances[:, ::-1])[1]:
        raise FujisakiError("their sounds do not align, as if they were different sentences")
    moments = np.arange(here[0], here[-1], _SPECTRUM_STEP / 2)
    return moments, np.interp(moments, here, there[path])


def _outline(example: Example, sounds: bool) -> tuple[Floats, Floats]:
    """Times from the first voicing to the last, and what is compared at them, standardised."""
    track = example.fit.track
    voiced = track.times[example.fit.weights > 0]
    times = np.arange(voiced[0], voiced[-1] + _SPECTRUM_STEP, _SPECTRUM_STEP)
    columns = [np.interp(times, track.times, track.voiced.astype(float))]
    if sounds and example.spectra is not None:
        columns += [np.interp(times, example.spectra[:, 0], c) for c in example.spectra.T[1:]]
    else:  # the pattern of voicing at three scales. F0 itself would align what is to be learnt
        padded = np.pad(columns[0], 7)
        columns += [np.convolve(padded, np.hanning(n), "same")[7:-7] for n in (7, 15)]
    table = np.column_stack(columns)
    return times, (table - table.mean(axis=0)) / (table.std(axis=0) + 1e-9)


def _warp(distances: Floats) -> tuple[Ints, float]:
    """Dynamic time warping, in which each row moves on by up to three columns."""
    rows, columns = distances.shape
    detours = _DETOUR_COST * np.array([[1], [0], [1], [3]])
    costs = np.full(columns + 3, np.inf)
    costs[3] = distances[0, 0]
    moves = np.zeros((rows, columns), np.int8)
    shifted = np.lib.stride_tricks.sliding_window_view(costs, columns)[::-1]
    for row in range(1, rows):
        options = shifted + detours
        moves[row] = options.argmin(axis=0)
        costs[3:] = options.min(axis=0) + distances[row]
    path = [columns - 1]
    for row in range(rows - 1, 0, -1):
        path.append(max(path[-1] - int(moves[row, path[-1]]), 0))
    return np.array(path[::-1]), float(costs[-1]) / rows if rows <= 3 * columns else np.inf
