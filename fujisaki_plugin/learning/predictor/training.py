"""Growing a predictor's chain from fitted examples."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain

import numpy as np

from ...languages.membership import is_boundary_rise, unit_after, unit_around
from ...model.units import Flags, Floats
from ...model.utterance import Utterance
from ..boosting import Boosting, Quantity, SquaredError, Table, boost, columns_of, learn
from ..command_times import Layout
from ..durations import lengths_of, segment_rows, segments_of
from ..examples import Example, mean_constants
from ..features import PAUSE, chosen, pauses_before, unit_rows
from ..frames import Frames
from ..model_file import language_code
from ..options import PredictorOptions
from ..trees import Forest, Row
from .model import TIMES, WITHOUT_WORDS, Predictor, Units, chances, with_magnitudes
from .phrasing import boundary_rows, labelled_starts

_LEAF_SIZE = 40
_LEAST_CHANCE = 0.08
_SMALL = Boosting(25, rate=0.18)
_SIZES = Boosting(50, rate=0.12, shrink=20)
_CORRECTION = Boosting(20, rate=0.18, shrink=30)
_DURATIONS = Boosting(25, rate=0.3, depth=6, tries=30)
_FRAMES = Boosting(130, rate=0.12, depth=6, shrink=10, tries=40)
_EVERY_NTH_FRAME, _MOST_FRAMES = 4, 60_000
_FEWEST_PAUSES = 5
_TIME_SLOPES = ("time_to_high", "accented", "first_voiced", "heavy_start")


class Lesson:
    """One example, with what its fit says of each unit. NaN stands where it has no command."""

    def __init__(self, example: Example, utterance: Utterance, layer: str, *, rises: bool) -> None:
        self.example, self.utterance, self.layer = example, utterance, layer
        self.units = units = Units(utterance, layer, rises=rises)
        commands, count = example.fit.commands, len(units.spans)
        self.magnitudes, self.amplitudes, self.rises = np.zeros((3, count))
        self.shifts = np.full((3, count), np.nan)
        for phrase in sorted(commands.phrases, key=lambda c: c.magnitude):
            if (index := unit_after(units.spans, phrase.time)) is not None:
                self.magnitudes[index] += phrase.magnitude
                self.shifts[0, index] = phrase.time - units.spans[index].start
        for accent in sorted(commands.accents, key=lambda c: c.amplitude * (c.offset - c.onset)):
            if (index := unit_around(units.spans, accent)) is None:
                continue
            if index in units.rises and is_boundary_rise(accent, utterance):
                self.rises[index] = accent.amplitude
            else:
                anchor, self.amplitudes[index] = units.anchors[index], accent.amplitude
                self.shifts[1:, index] = accent.onset - anchor.start, accent.offset - anchor.end
        track, scored = example.fit.track, example.scored
        self.times = track.times[scored]
        self.goal = np.log(track.hz[scored] / commands.base_hz)
        self.weights = example.weights[scored]
        self.frames = Frames(utterance, layer, self.times)

    def without_words(self) -> "Lesson":
        bare = replace(self.utterance, words=(), bunsetsu=())
        return Lesson(self.example, bare, self.layer, rises=self.units.may_rise)


def grow_predictor(
    lessons: Sequence[Lesson], options: PredictorOptions, *, stand_ins: bool = True
) -> Predictor:
    """With `stand_ins`, a second chain is grown for labels that come without their words."""
    first = lessons[0]
    forests = _Chain(lessons, options).grow() | _phrasing(lessons, options)
    tagged = any(word.part_of_speech for each in lessons for word in each.utterance.words)
    if stand_ins and tagged and first.layer == "accent_phrases":
        bare = _Chain([lesson.without_words() for lesson in lessons], options).grow()
        forests |= {WITHOUT_WORDS + name: forest for name, forest in bare.items()}
    return Predictor(
        language=language_code(first.utterance),
        _layer=first.layer,
        _constants=mean_constants([lesson.example for lesson in lessons]),
        _forests=forests,
        _least_chance=_LEAST_CHANCE if options.learner == "boosting" else 0.5,
        _rises=first.units.may_rise,
    )


def frame_table(
    lessons: Sequence[Lesson], every: int = _EVERY_NTH_FRAME, categories: int = 60
) -> tuple[Table, Floats, Floats]:
    """Features, ln F0 over Fb, and weights, of a few frames: their neighbours say the same."""
    every = max(every, sum(len(lesson.goal) for lesson in lessons) // _MOST_FRAMES)
    usual = columns_of([row for lesson in lessons for row in lesson.frames.rows], categories)
    usual |= dict.fromkeys(lessons[0].frames.places, 0.0)
    parts = [
        (e.frames.table(usual)[::every].astype(np.float32), e.goal[::every], e.weights[::every])
        for e in lessons
    ]
    cells, goal, weights = map(np.concatenate, zip(*parts, strict=True))
    return Table(usual, cells), goal, weights


def _how(options: PredictorOptions, boosting: Boosting) -> Boosting | int:
    return boosting if options.learner == "boosting" else int(options.leaf_size or _LEAF_SIZE)


def _phrasing(lessons: Sequence[Lesson], options: PredictorOptions) -> dict[str, Forest]:
    rows, flags = [], []
    for utterance in (lesson.utterance for lesson in lessons if lesson.layer == "accent_phrases"):
        starts = labelled_starts(utterance)
        for index, row in boundary_rows(utterance).items():
            rows.append(row)
            flags.append(starts[index])
    return {"phrase_boundary": learn(Table.of(rows), flags, _how(options, _SMALL))} if rows else {}


class _Chain:
    def __init__(self, lessons: Sequence[Lesson], options: PredictorOptions) -> None:
        self.lessons, self.options = lessons, options
        self.constants = lessons[0].example.fit.commands
        self.edges = np.cumsum([len(lesson.units.spans) for lesson in lessons])[:-1]
        firsts = zip([0, *self.edges], lessons, strict=True)
        self.risen = [first + index for first, lesson in firsts for index in lesson.units.rises]
        self.magnitudes = np.concatenate([lesson.magnitudes for lesson in lessons])
        self.amplitudes = np.concatenate([lesson.amplitudes for lesson in lessons])

    def grow(self) -> dict[str, Forest]:
        taught = [lesson.units.flagged(Forest(0), lesson.magnitudes > 0) for lesson in self.lessons]
        later = np.ones(len(self.magnitudes))
        later[[0, *self.edges]] = 0  # the first unit always has a phrase command
        blind = [{k: row[k] for k in row if not k.startswith("phrase_")} for row in chain(*taught)]
        flag = self._learn(self._table(blind), self.magnitudes > 0, later)
        rows = [row for lesson in self.lessons for row in lesson.units.flagged(flag)]
        boosting = self.options.learner == "boosting"
        forests = self._from_frames(rows) if boosting else self._from_commands(rows)
        if boosting and self.options.features == "all":
            table, goal, weights = frame_table(self.lessons)
            forests["frame_level"] = learn(table, goal, _FRAMES, weights=weights)
        return {"phrase_flag": flag, **forests, **self._durations()}

    def _table(self, rows: Sequence[Row]) -> Table:
        return Table.of([chosen(row, self.options.features) for row in rows])

    def _learn(self, table: Table, values: Floats | Flags, weights: Floats | Flags) -> Forest:
        used = np.flatnonzero(weights)
        how = _how(self.options, _SMALL)
        return learn(table.part(used), values[used], how, weights=weights[used])

    def _with_magnitudes(self, rows: Sequence[Row], magnitudes: Floats) -> Table:
        own = zip([0, *self.edges], np.split(magnitudes, self.edges), strict=True)
        parts = (with_magnitudes(rows[first : first + len(sizes)], sizes) for first, sizes in own)
        return self._table(list(chain(*parts)))

    def _times(self, table: Table) -> dict[str, Forest]:
        """A large command's times are surer, and matter more."""
        shifts = np.hstack([lesson.shifts for lesson in self.lessons])
        sizes = np.maximum([self.magnitudes, self.amplitudes, self.amplitudes], 0)
        pairs = zip(TIMES, shifts, sizes * np.isfinite(shifts), strict=True)
        return {name: self._learn(table, values, weights) for name, values, weights in pairs}

    def _from_commands(self, rows: list[Row]) -> dict[str, Forest]:
        """As in the papers: each tree learns the extracted values."""
        magnitude = self._learn(self._table(rows), self.magnitudes, self.magnitudes > 0)
        table = self._with_magnitudes(rows, magnitude(rows) * (chances(rows) >= 0.5))
        rises = np.concatenate([lesson.rises for lesson in self.lessons])
        return {
            "phrase_magnitude": magnitude,
            "accent_amplitude": self._learn(table, self.amplitudes, np.ones(len(rows))),
            "rise_amplitude": self._learn(table, rises, np.isin(range(len(rows)), self.risen)),
            **self._times(table),
        }

    def _from_frames(self, rows: list[Row]) -> dict[str, Forest]:
        """Rough sizes, a correction of the times, phrase commands, and then accents given those."""
        table, possible = self._table(rows), chances(rows) >= _LEAST_CHANCE
        times = self._times(table)
        layouts = self._layouts(rows, times)
        rough = [np.maximum(f(rows), 0) for f in self._sizes(table, layouts, possible, _SMALL)]
        steps = self._corrections(table, layouts, rough[0] * possible, *rough[1:])
        times = {name: times[name] + step for name, step in zip(TIMES, steps, strict=True)}
        layouts = self._layouts(rows, times)
        magnitude = self._sizes(table, layouts, possible, _SIZES)[0]
        known = np.maximum(magnitude(rows), 0) * possible
        table = self._with_magnitudes(rows, known)
        amplitude, rise = self._sizes(table, layouts, possible, _SIZES, known)
        sizes = {"phrase_magnitude": magnitude, "accent_amplitude": amplitude}
        return {**sizes, "rise_amplitude": rise, **times}

    def _layouts(self, rows: Sequence[Row], times: dict[str, Forest]) -> list[Layout]:
        shifts = np.split(np.array([times[name](rows) for name in TIMES]), self.edges, axis=1)
        return [lesson.units.layout(*s) for lesson, s in zip(self.lessons, shifts, strict=True)]

    def _sizes(
        self,
        table: Table,
        layouts: Sequence[Layout],
        possible: Flags,
        how: Boosting,
        magnitudes: Floats | None = None,
    ) -> list[Forest]:
        """Of phrase commands unless `magnitudes` gives them, of accents, and of rises."""
        frames = []
        for lesson, layout, first in zip(self.lessons, layouts, [0, *self.edges], strict=True):
            phrases, accents = layout.responses(lesson.times, self.constants)
            own = slice(first, first + phrases.shape[1])
            goal, responses = lesson.goal, np.hsplit(accents, [phrases.shape[1]])
            if magnitudes is None:
                responses.insert(0, phrases[:, possible[own]])
            else:
                goal = goal - phrases @ magnitudes[own]
            frames.append((responses, goal, lesson.weights))
        quantities = [Quantity(table, 0), Quantity(table.part(self.risen), 0)]
        if magnitudes is None:
            sites = table.part(np.flatnonzero(possible))
            quantities.insert(0, Quantity(sites, 0, ["phrase_chance"]))
        return boost(quantities, SquaredError.of_frames(frames), how)

    def _corrections(self, table: Table, layouts: Sequence[Layout], *sizes: Floats) -> list[Forest]:
        """One Gauss-Newton step for the times, taken by trees."""
        frames, split = [], (np.split(each, self.edges) for each in sizes)
        for lesson, layout, *own in zip(self.lessons, layouts, *split, strict=True):
            phrases, accents = layout.responses(lesson.times, self.constants)
            model = phrases @ own[0] + accents @ np.append(own[1], own[2][list(lesson.units.rises)])
            delays = zip(layout.delays(lesson.times, self.constants), (0, 1, 1), strict=True)
            responses = [delay[:, : len(own[0])] * own[kind] for delay, kind in delays]
            frames.append((responses, lesson.goal - model, lesson.weights))
        quantities = [Quantity(table, slopes=_TIME_SLOPES)] * len(TIMES)
        return boost(quantities, SquaredError.of_frames(frames), _CORRECTION)

    def _durations(self) -> dict[str, Forest]:
        segments, lengths, boundaries, pauses = [], [], [], []
        for lesson in self.lessons:
            rows = unit_rows(lesson.utterance, lesson.layer, timed=False)
            segments += segment_rows(lesson.utterance, lesson.units.spans, rows)
            lengths += lengths_of(segments_of(lesson.utterance)).tolist()
            for row, pause in zip(rows[1:], pauses_before(lesson.units.spans)[1:], strict=False):
                if pause >= PAUSE:
                    boundaries.append(row)
                    pauses.append(pause)
        forests = {
            "segment_duration": learn(Table.of(segments), lengths, _how(self.options, _DURATIONS))
        }
        if len(pauses) >= _FEWEST_PAUSES:
            forests["pause_duration"] = learn(
                Table.of(boundaries), pauses, _how(self.options, _CORRECTION)
            )
        return forests
