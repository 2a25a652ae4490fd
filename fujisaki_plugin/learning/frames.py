"""The features of single frames: those of their unit and segment, and their place in both."""

from collections.abc import Mapping, Sequence

import numpy as np

from ..languages.spans import index_near, middle, segments_of
from ..model.units import Floats, Ints, Seconds
from ..model.utterance import Span, Utterance
from .durations import segment_rows
from .features import anchors_of, rows_with_focus, units_of
from .trees import tabulate

# Set by hand. Neighbouring frames say much the same.
FRAME_STEP: Seconds = 0.02

_VOICED_CHANCE_IF_VOICELESS = 0.25


class FrameFeatures:
    """An utterance's frames at given times."""

    def __init__(self, utterance: Utterance, layer: str, times: Floats) -> None:
        units, segments = units_of(utterance, layer), segments_of(utterance)
        rows = rows_with_focus(utterance, layer)
        hosts = np.array([index_near(units, middle(each), np.inf) for each in segments])
        own = zip(hosts, segment_rows(utterance, units, rows), strict=True)
        self.rows = [rows[host] | row for host, row in own]
        """One a segment."""
        self._segments = _hosts(segments, times)
        unit, anchors = hosts[self._segments], anchors_of(utterance, layer)
        self.places = {"time": times - units[0].start, "time_left": units[-1].end - times}
        """A value for each frame."""
        layers = {"unit": units, "high": anchors, "segment": segments}
        syllables = [middle(syllable) for syllable in utterance.syllables]
        passed = np.searchsorted(syllables, times)
        for (name, spans), host in zip(layers.items(), (unit, unit, self._segments), strict=True):
            starts, ends = np.array([(span.start, span.end) for span in spans])[host].T
            self.places |= {
                f"time_into_{name}": times - starts,
                f"time_past_{name}": times - ends,
                f"share_of_{name}": (times - starts) / (ends - starts),
                f"syllables_past_{name}": 1.0 * (passed - np.searchsorted(syllables, ends)),
            }

    def table(self, usual: Mapping[str, float]) -> Floats:
        table = tabulate(self.rows, usual)[self._segments]
        for column, name in enumerate(usual):
            if name in self.places:
                table[:, column] = self.places[name]
        return table


def spoken_frames(utterance: Utterance) -> tuple[Floats, Floats]:
    """Even times through the speech, and how likely each is to be voiced."""
    segments = segments_of(utterance)
    times = np.arange(segments[0].start + FRAME_STEP / 2, segments[-1].end, FRAME_STEP)
    hosts = _hosts(segments, times)
    voiceless = np.array([getattr(each, "voiced", None) is False for each in segments])[hosts]
    spoken = times < np.array([segment.end for segment in segments])[hosts]
    return times[spoken], np.where(voiceless, _VOICED_CHANCE_IF_VOICELESS, 1.0)[spoken]


def _hosts(spans: Sequence[Span], times: Floats) -> Ints:
    return np.maximum(np.searchsorted([span.start for span in spans], times, "right") - 1, 0)
