"""The features from which the durations of phones are learnt."""

import math
from collections.abc import Sequence

import numpy as np

from ..languages.spans import index_at, index_near, middle, pauses_before, segments_of
from ..model.utterance import Phone, Span, Utterance
from .trees import Features

_OF_THE_UNIT = ("position", "units_left", "units_left_in_group", "syllables", "focus", "old_focus")


def segment_rows(
    utterance: Utterance, units: Sequence[Span], rows: Sequence[Features]
) -> list[Features]:
    """A row for each segment, given the rows of the units. None depends on a duration."""
    segments = segments_of(utterance)
    pauses = pauses_before(segments)
    hosts = [index_near(units, middle(segment), math.inf) or 0 for segment in segments]
    firsts = np.searchsorted(hosts, hosts).tolist()
    ends = np.searchsorted(hosts, hosts, "right").tolist()
    table = []
    for index, segment in enumerate(segments):
        host = rows[hosts[index]]
        row = {name: host[name] for name in _OF_THE_UNIT if name in host}
        row |= {
            "sound": segment.text,
            "letters": len(segment.text),
            "position_in_unit": index - firsts[index] + 1,
            "left_in_unit": ends[index] - index - 1,
            "after_pause": float(pauses[index] > 0),
            "before_pause": float(pauses[index + 1] > 0),
        }
        if isinstance(segment, Phone):
            before, after = segments[max(index - 1, 0)], segments[min(index + 1, len(hosts) - 1)]
            row |= {
                "manner": segment.manner,
                "voiced": float(bool(segment.voiced)),
                "previous_manner": getattr(before, "manner", ""),
                "next_manner": getattr(after, "manner", ""),
                "doubled": float(segment.text in (before.text, after.text)),
            }
        syllable = index_at(utterance.syllables, middle(segment))
        if (
            syllable is not None
            and (stressed := utterance.syllables[syllable].stressed) is not None
        ):
            row["stressed"] = float(stressed)
        table.append(row)
    return table
