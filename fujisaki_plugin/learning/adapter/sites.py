"""What an adapter may change: every command of the source, and empty places for new ones."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from ...languages.membership import REACH, RESPONSE_LAG, unit_after
from ...languages.spans import index_near, pauses_before, within
from ...languages.stress import stressed_syllable
from ...model.commands import AccentCommand, Commands, PhraseCommand, lifting_phrases
from ...model.units import Floats, Seconds
from ...model.utterance import Span, Utterance
from ..command_times import LARGEST_LEARNT_SIZE, SMALLEST_LEARNT_SIZE, Layout
from ..features import FARTHEST_FOCUS, focus_rows, focused_units, unit_rows, units_of
from ..frames import FRAME_STEP
from ..trees import Features, Forest

# Set by hand. Stored adapters were trained with these, so they cannot change.
_NEW_PHRASE_LEAD: Seconds = 0.18
_NEW_PHRASE_GAP: Seconds = 0.3
_SHORTEST_ADDED: Seconds = 0.08
_PEAK: Seconds = 0.12
_BREATH: Seconds = 0.3
_LONGEST_SILENT_GAP: Seconds = 0.5

# Focus is recorded on few words of few sentences, so a word's place or name would give it away.
_FOR_FOCUS = {
    *("focus", "focus_distance", "old_focus", "old_focus_distance", "size", "added", "length"),
    *("prominence", "time_from_vowel", "syllables", "offset_to_unit_end"),
    *("phrase_level", "new_phrase_level", "previous_size", "next_size", "pause_before"),
    *("phrase_magnitude", "new_phrase_magnitude", "place_in_unit", "accented", "first", "lowers"),
}


class Sites:
    """The places of one utterance, with their sizes (0 where empty) and their rows."""

    def __init__(
        self,
        commands: Commands,
        utterance: Utterance | None,
        layer: str,
        focus: Collection[int] | None = None,
    ) -> None:
        """`focus` holds the units that are to have it, and is None unless focus is adapted."""
        self.source, self._focusing = commands, focus is not None
        if utterance is not None and layer:
            self.units = units_of(utterance, layer)
            self.unit_rows = described_units(utterance, layer, focus)
            fine = self._focusing and layer == "words" and utterance.syllables
            cuts = _syllable_cuts(utterance) if fine else _cuts(self.units, utterance)
            self._vowels = [_first_vowel(unit, utterance) for unit in self.units]
        else:
            self.units = _stretches(commands)
            self.unit_rows = [{} for _ in self.units]
            cuts = list(self.units)
            self._vowels = [unit.start for unit in self.units]
        phrases = [*lifting_phrases(commands), *_empty_phrases(commands, self.units, bool(layer))]
        self.phrases = sorted(phrases, key=lambda c: c.time)
        accents = [*commands.accents, *_empty_accents(commands, self.phrases, cuts)]
        self.accents = sorted(accents, key=lambda c: c.onset)
        self.layout = Layout(
            np.array([c.time for c in self.phrases]),
            np.array([c.onset for c in self.accents]),
            np.array([c.offset for c in self.accents]),
        )
        self.magnitudes = np.array([c.magnitude for c in self.phrases])
        self.amplitudes = np.array([c.amplitude for c in self.accents])
        self.signs = np.where(self.amplitudes < 0, -1.0, 1.0)
        self._peaks = (self.layout.onsets + self.layout.offsets) / 2 + RESPONSE_LAG
        self._owners = np.searchsorted(self._real_times, self.layout.onsets, "right")
        starts, ends = np.array([(unit.start, unit.end) for unit in self.units]).T
        self._usual_height = float(np.median(self._heights(starts, ends)))
        self.phrase_rows = self._narrowed(self._phrase_rows())
        self._accent_rows = self._first_accent_rows()
        self.open_phrases, self.open_accents = (
            np.array([_is_open(row) for row in rows])
            for rows in (self.phrase_rows, self._accent_rows)
        )

    @property
    def _real_times(self) -> Floats:
        return np.array([c.time for c in lifting_phrases(self.source)])

    def new_magnitudes(self, change: Forest) -> Floats:
        return np.asarray(
            np.maximum(self.magnitudes + change(self.phrase_rows) * self.open_phrases, 0)
        )

    def accent_rows(self, new_magnitudes: Floats | None = None) -> list[Features]:
        """With the phrase commands as they have been adapted, once those are known."""
        if new_magnitudes is None:
            return self._narrowed(self._accent_rows)
        phrases = self.resized(new_magnitudes, np.zeros(len(self.accents)))
        levels = phrases.components(self._peaks).phrase.tolist()
        times = [c.time for c in lifting_phrases(phrases)]
        sizes = [0.0, *(c.magnitude for c in lifting_phrases(phrases))]
        owners = np.searchsorted(times, self.layout.onsets, "right").tolist()
        return self._narrowed(
            [
                row | {"new_phrase_level": level, "new_phrase_magnitude": sizes[owner]}
                for row, level, owner in zip(self._accent_rows, levels, owners, strict=True)
            ]
        )

    def resized(self, magnitudes: Floats, amplitudes: Floats) -> Commands:
        """The source with these sizes. A command that has shrunk to nearly nothing is removed."""

        def kept(old: Floats, new: Floats) -> Iterator[tuple[int, float]]:
            signs = np.where(old < 0, -1, 1)  # a low tone stays low
            large = signs * new >= np.where(
                old == 0, SMALLEST_LEARNT_SIZE, SMALLEST_LEARNT_SIZE / 3
            )
            sizes = np.where(
                new == old, old, np.clip(new, -LARGEST_LEARNT_SIZE, LARGEST_LEARNT_SIZE).round(4)
            )
            return (
                (i, sizes[i]) for i in np.flatnonzero(large | ((new == old) & (old != 0))).tolist()
            )

        phrases = [
            replace(self.phrases[i], magnitude=s) for i, s in kept(self.magnitudes, magnitudes)
        ]
        accents = [
            replace(self.accents[i], amplitude=s) for i, s in kept(self.amplitudes, amplitudes)
        ]
        lowerings = [c for c in self.source.phrases if c.magnitude < 0]
        return replace(self.source, phrases=[*phrases, *lowerings], accents=accents)

    def _narrowed(self, rows: list[Features]) -> list[Features]:
        if not self._focusing:
            return rows
        return [{name: row[name] for name in row if name in _FOR_FOCUS} for row in rows]

    def _phrase_rows(self) -> list[Features]:
        times, real = self.layout.phrase_times, self._real_times
        before, after = np.searchsorted(real, times), np.searchsorted(real, times, "right")
        sizes = [0.0, *(c.magnitude for c in lifting_phrases(self.source)), 0.0]
        edges = np.concatenate([[-np.inf], real, [np.inf]])
        onsets = [c.onset for c in self.source.accents]
        counts = np.searchsorted(onsets, edges[after + 1]) - np.searchsorted(onsets, times)
        levels = self.source.components(times).phrase
        heights = self._heights(times + 0.2, times + 0.9)
        pauses = pauses_before(self.units)
        rows: list[Features] = []
        since_pause = 0
        for index, command in enumerate(self.phrases):
            unit = unit_after(self.units, command.time)
            unit = len(self.units) - 1 if unit is None else unit
            since_pause = 0 if pauses[unit] >= _BREATH else since_pause + (command.magnitude > 0)
            own: Features = {
                "size": command.magnitude,
                "added": float(command.magnitude == 0),
                "first": float(index == 0),
                "previous_size": sizes[before[index]],
                "next_size": sizes[after[index] + 1],
                "pause_before": pauses[unit],
                "lead": self.units[unit].start - command.time,
                "time_since_phrase": min(command.time - edges[before[index]], 5.0),
                "time_to_phrase": min(edges[after[index] + 1] - command.time, 5.0),
                "accents_in_phrase": counts[index],
                "phrases_before": before[index],
                "phrases_since_pause": since_pause,
                "phrase_level": levels[index],
                "height": heights[index],
                "prominence": heights[index] - self._usual_height,
            }
            rows.append(self.unit_rows[unit] | own | self._place(command.time))
        return rows

    def _first_accent_rows(self) -> list[Features]:
        onsets, offsets = self.layout.onsets, self.layout.offsets
        real = np.array([c.onset for c in self.source.accents])
        before, after = np.searchsorted(real, onsets), np.searchsorted(real, onsets, "right")
        sizes = [0.0, *(c.amplitude for c in self.source.accents), 0.0]
        magnitudes = [0.0, *(c.magnitude for c in lifting_phrases(self.source))]
        edges = np.concatenate([[-np.inf], self._real_times, [np.inf]])
        firsts = np.searchsorted(real, edges)
        levels = self.source.components(self._peaks).phrase
        heights = self._heights(onsets + RESPONSE_LAG, offsets + RESPONSE_LAG)
        rows: list[Features] = []
        for index, command in enumerate(self.accents):
            owner, peak = self._owners[index], self._peaks[index]
            host = index_near(self.units, peak, np.inf) or 0
            unit = self.units[host]
            own: Features = {
                "size": abs(command.amplitude),
                "lowers": float(command.amplitude < 0),
                "added": float(command.amplitude == 0),
                "length": command.offset - command.onset,
                "previous_size": sizes[before[index]],
                "next_size": sizes[after[index] + 1],
                "phrase_magnitude": magnitudes[owner],
                "time_since_phrase": min(command.onset - edges[owner], 5.0),
                "accents_in_phrase": firsts[owner + 1] - firsts[owner],
                "accents_before_in_phrase": before[index] - firsts[owner],
                "accents_left": len(real) - after[index],
                "phrase_level": levels[index],
                "height": heights[index],
                "prominence": heights[index] - self._usual_height,
                "place_in_unit": (peak - unit.start) / (unit.end - unit.start),
                "time_from_vowel": peak - self._vowels[host],
                "onset_in_unit": command.onset - unit.start,
                "offset_to_unit_end": unit.end - command.offset,
            }
            rows.append(self.unit_rows[host] | own | self._place(command.onset))
        return rows

    def _heights(self, starts: Floats, ends: Floats) -> Floats:
        """The mean of the contour above Fb in each stretch."""
        phrase, accent = self.source.components(np.linspace(starts, ends, 5))
        return np.asarray((phrase + accent).mean(axis=0))

    def _place(self, time: Seconds) -> Features:
        return {"time": time - self.units[0].start, "time_left": self.units[-1].end - time}


def described_units(
    utterance: Utterance, layer: str, focus: Collection[int] | None
) -> list[Features]:
    rows = unit_rows(utterance, layer)
    if focus is None:
        return rows
    old = focus_rows(len(rows), focused_units(utterance, units_of(utterance, layer)), "old_focus")
    new = focus_rows(len(rows), focus, "focus")
    return [row | before | after for row, before, after in zip(rows, old, new, strict=True)]


def commanded_frames(commands: Commands) -> Floats:
    return np.concatenate([np.arange(s.start, s.end, FRAME_STEP) for s in _stretches(commands)])


def _stretches(commands: Commands) -> list[Span]:
    """Where speech probably is, told from the commands alone: a stretch for each breath group."""
    events = [(c.time + _NEW_PHRASE_LEAD, c.time + 0.6, True) for c in lifting_phrases(commands)]
    events += [(c.onset, c.offset + 0.25, False) for c in commands.accents]
    spans: list[Span] = []
    for start, end, is_phrase in sorted(events):
        if not spans or start - spans[-1].end > (0.1 if is_phrase else _LONGEST_SILENT_GAP):
            spans.append(Span(start, end))
        else:
            spans[-1] = Span(spans[-1].start, max(end, spans[-1].end))
    return spans or [Span(0.0, 1.0)]


def _cuts(units: Sequence[Span], utterance: Utterance) -> list[Span]:
    """The units, with the last syllable of a long one apart, where a speaker may rise."""
    pieces = []
    for unit in units:
        syllables = within(utterance.syllables, unit)
        if len(syllables) > 2 and unit.start < syllables[-1].start:
            pieces += [Span(unit.start, syllables[-1].start), Span(syllables[-1].start, unit.end)]
        else:
            pieces.append(unit)
    return pieces


def _syllable_cuts(utterance: Utterance) -> list[Span]:
    """Syllables, with the end of a long one apart: a focus peaks early in its vowel, then falls."""
    pieces = []
    for syllable in utterance.syllables:
        fall = (syllable.rhyme_start or syllable.start) + _PEAK
        edges = [fall] if fall < syllable.end - _SHORTEST_ADDED else []
        pieces += [Span(*pair) for pair in pairwise([syllable.start, *edges, syllable.end])]
    return pieces


def _first_vowel(unit: Span, utterance: Utterance) -> Seconds:
    """Stored adapters measure from the earliest syllable that may be stressed."""
    first = stressed_syllable(unit, utterance, lambda syllable, _: -syllable.start)
    return (first and first.rhyme_start) or unit.start


def _is_open(row: Features) -> bool:
    """A focus leaves alone what comes long before it, and before the focus that it replaces."""
    near = float(row.get("focus_distance", 0)) > -FARTHEST_FOCUS
    return near or row.get("old_focus") in ("on", "after")


def _empty_phrases(
    commands: Commands, units: Sequence[Span], labelled: bool
) -> Iterator[PhraseCommand]:
    """Before each unit, or each accent, where no phrase command is near and no accent goes on."""
    accents = [Span(c.onset, c.offset) for c in commands.accents]
    real = [Span(c.time, c.time) for c in lifting_phrases(commands)]
    last = -np.inf
    for start in (span.start for span in (units if labelled else accents)):
        time = start - _NEW_PHRASE_LEAD
        if (inside := index_near(accents, time, 0.0)) is not None:
            time = min(accents[inside].start, accents[inside].end, key=lambda t: abs(t - time))
        near = time - last < _NEW_PHRASE_GAP or index_near(real, time, _NEW_PHRASE_GAP) is not None
        if not near and abs(time - start + _NEW_PHRASE_LEAD) < REACH:
            last = time
            yield PhraseCommand(round(time, 4), 0.0)


def _empty_accents(
    commands: Commands, phrases: Sequence[PhraseCommand], pieces: Sequence[Span]
) -> Iterator[AccentCommand]:
    """In each piece of speech, the stretches that hold no command."""
    taken = [(c.onset, c.offset) for c in commands.accents] + [(c.time, c.time) for c in phrases]
    taken.sort()
    starts = np.array([*(start for start, _ in taken), np.inf])
    frees = np.maximum.accumulate([-np.inf, *(end for _, end in taken)])
    for piece in pieces:
        start, end = piece.start - RESPONSE_LAG, piece.end - RESPONSE_LAG
        for gap in range(np.searchsorted(starts, start), np.searchsorted(starts, end) + 1):
            onset, offset = max(round(start, 4), frees[gap]), min(round(end, 4), starts[gap])
            if offset - onset >= _SHORTEST_ADDED:
                yield AccentCommand(onset, offset, 0.0)
