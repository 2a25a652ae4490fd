"""Training an adapter, and the table that says how good it is on sentences that it did not see."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from ...editing.focus_rules import focus_commands
from ...editing.micro_prosody import with_micro_prosody
from ...extraction.options import FitOptions
from ...model.commands import Commands
from ...model.errors import FujisakiError, warn
from ...model.units import Floats
from ..durations import lengths_of, segments_of
from ..examples import (
    Example,
    Steps,
    common_labels,
    folds,
    require_enough,
    sentence_numbers,
    with_one_base,
)
from ..features import focused_units, lacking_features, pauses_before, units_of
from ..options import AdapterOptions
from ..scoring import Closeness, closeness, laid_out
from .alignment import Pair, align
from .model import Adapter
from .training import Lesson, grow_adapter, paired_pauses, voices_of

_UNCHANGED, _LINEAR, _UNTRAINED = "Unchanged", "Linear conversion", "Untrained focus"
_OURS = "This model"
_LARGEST_GAIN = 2.5


def lessons_of(takes: Sequence[tuple[Example, Example]], fitting: FitOptions) -> list[Lesson]:
    """Those that align. If any pair lacks labels, none are used."""
    layer = ""
    if takes and all(source.utterance and target.utterance for source, target in takes):
        kept, layer = common_labels([take for pair in takes for take in pair])
        usable = set(map(id, kept))
        takes = [pair for pair in takes if usable.issuperset(map(id, pair))]
    pairs, refusals = [], []
    for source, target in takes:
        try:
            pairs.append(align(source, target))
        except FujisakiError as error:
            refusals.append(f"{source.name} and {target.name}: {error.problem}")
    if len(refusals) > len(pairs):
        raise FujisakiError(
            f"{len(refusals)} of {len(takes)} pairs do not align, such as {refusals[0]}; "
            "give takes of one sentence the same id, or list them in --pairs"
        )
    for refusal in refusals:
        warn(f"left out the pair {refusal}")
    marked = [pair for pair in pairs if layer and pair.target.labels.focus]
    moved = (Lesson(pair, layer, focusing=True) for pair in marked)
    # A style may be recorded with the same focus on both sides.
    lessons = [each for each in moved if each.focus and each.focus != _old_focus(each)]
    if 2 * len(lessons) <= len(pairs):
        return [Lesson(pair, layer, focusing=False) for pair in _with_one_base(pairs, fitting)]
    if len(lessons) < len(pairs):
        warn(f"left out {len(pairs) - len(lessons)} of the pairs, whose target marks no new focus")
    return lessons


def _with_one_base(pairs: Sequence[Pair], fitting: FitOptions) -> list[Pair]:
    """Not for a focus, which is put on fits that each have their own Fb."""
    sources = with_one_base([pair.source for pair in pairs], fitting)
    targets = with_one_base([pair.target for pair in pairs], fitting)
    both = zip(pairs, sources, targets, strict=True)
    return [replace(pair, source=source, target=target) for pair, source, target in both]


def _old_focus(lesson: Lesson) -> list[int]:
    labels = lesson.pair.source.labels
    return focused_units(labels, units_of(labels, lesson.layer))


def trained_adapter(
    takes: Sequence[tuple[Example, Example]],
    options: AdapterOptions,
    fitting: FitOptions,
    steps: Steps = iter,
) -> Adapter:
    """With its report. `steps` may show the progress through what it is given."""
    lessons = lessons_of(takes, fitting)
    sentences = sentence_numbers([(each.pair.source, each.pair.target) for each in lessons])
    require_enough(sentences, "pairs")
    # A user's source seldom says where its focus is, so each pair is also learnt without that.
    hidden = {
        index: Lesson(each.pair, each.layer, focusing=True, hide_focus=True)
        for index, each in enumerate(lessons)
        if each.focus and _old_focus(each)
    }
    held_out: list[tuple[Lesson, Adapter]] = []
    for trained, tested in steps([*folds(sentences), (list(range(len(lessons))), [])]):
        taught = [lessons[i] for i in trained] + [hidden[i] for i in trained if i in hidden]
        model = grow_adapter(taught, options)
        held_out += [(lessons[index], model) for index in tested]
    if not model.moves_focus:
        gain = _gain(held_out, options.least_spread)
        level = float(np.mean(np.concatenate([_level(*each) for each in held_out])))
        widened = {each: _widened(each, gain, level) for each in {model, *(m for _, m in held_out)}}
        model, held_out = widened[model], [(lesson, widened[each]) for lesson, each in held_out]
    heading = f"{len(lessons)} pairs of {max(sentences) + 1} sentences, tested on unseen sentences:"
    return replace(model, report="\n".join([heading, *_table(held_out), *_notes(lessons, model)]))


def _adapted(lesson: Lesson, model: Adapter) -> Commands:
    return model._resized(lesson.pair.source.fit.commands, lesson.utterance, 1.0, lesson.focus)


def _level(lesson: Lesson, model: Adapter) -> Floats:
    return np.asarray(np.add(*_adapted(lesson, model).components(lesson.pair.times)))


def _output(pair: Pair, commands: Commands) -> Floats:
    return np.log(with_micro_prosody(pair.source.fit, commands).hz[pair.source_frames])


def _closeness(outputs: Sequence[Floats], pairs: Sequence[Pair]) -> Closeness:
    return closeness(
        outputs, [pair.goal for pair in pairs], [pair.source.speaker for pair in pairs]
    )


def _gain(held_out: Sequence[tuple[Lesson, Adapter]], spread: float) -> float:
    """The least that gives the output this spread. It widens the commands' part alone."""
    pairs = [lesson.pair for lesson, _ in held_out]
    outputs = [_output(lesson.pair, _adapted(lesson, model)) for lesson, model in held_out]
    levels = [_level(*each) for each in held_out]
    for more in np.arange(0, _LARGEST_GAIN - 1, 0.02).tolist():
        wider = [output + more * level for output, level in zip(outputs, levels, strict=True)]
        if _closeness(wider, pairs).spread >= spread:
            break
    return round(1 + float(more), 2)


def _widened(model: Adapter, gain: float, level: float) -> Adapter:
    """About the mean `level` above Fb, which so stays where it is."""
    return replace(model, _gain=gain, _base_shift=round(model._base_shift - (gain - 1) * level, 5))


def _table(held_out: Sequence[tuple[Lesson, Adapter]]) -> Iterator[str]:
    pairs = [lesson.pair for lesson, _ in held_out]
    outputs: dict[str, list[Floats]] = defaultdict(list)
    by_speaker = defaultdict(list)
    for pair in pairs:
        by_speaker[pair.source.speaker].append(pair)
    voices = {name: voices_of(own) for name, own in by_speaker.items()}
    for lesson, model in held_out:
        pair, fit = lesson.pair, lesson.pair.source.fit
        source = np.log(fit.track.hz[pair.source_frames])
        outputs[_UNCHANGED].append(source)
        if lesson.focus and lesson.utterance:
            strengths = dict.fromkeys(_old_focus(lesson), -1.0) | dict.fromkeys(lesson.focus, 1.0)
            untrained = focus_commands(fit.commands, lesson.utterance, strengths)
            outputs[_UNTRAINED].append(_output(pair, untrained))
        else:  # one conversion for several speakers would be no fair baseline
            own = voices[pair.source.speaker] if len(voices) > 1 else model._voices
            outputs[_LINEAR].append(own.linear(source))
        outputs[_OURS].append(_output(pair, _adapted(lesson, model)))
    scores = {name: _closeness(each, pairs) for name, each in outputs.items()}
    lengths = _length_errors(held_out)
    rows = [
        [name, f"{score.rmse:.2f}", f"{score.spread:.2f}", *lengths.get(name, ["-", "-"])]
        for name, score in scores.items()
    ]
    yield from laid_out(["", "RMSE, st", "Spread", "Segments, ms", "Pauses, ms"], rows)
    if len(voices) > 1 and _LINEAR in scores:
        yield "Linear conversion knows each speaker's target range; the model is one for all."
    ours = scores.pop(_OURS).rmse
    name, best = min(scores.items(), key=lambda item: item[1].rmse)
    if ours < 0.99 * best.rmse:
        yield f"Its error is {1 - ours / best.rmse:.0%} below the best baseline's ({name.lower()})."
    else:
        yield f"It is no better than a baseline ({name.lower()}): give it more pairs of one kind."


def _length_errors(held_out: Sequence[tuple[Lesson, Adapter]]) -> dict[str, list[str]]:
    errors: dict[str, tuple[list[float], list[float]]] = defaultdict(lambda: ([], []))
    for lesson, model in held_out:
        if (timing := model._timing(lesson.utterance, 1.0, lesson.focus)) is None:
            continue
        pair = lesson.pair
        truth, pauses = (
            lengths_of(segments_of(pair.target.labels)),
            paired_pauses(pair, lesson.layer),
        )
        old = pair.source.labels
        for name, utterance in ((_UNCHANGED, old), (_OURS, timing.utterance(old))):
            lengths = lengths_of(segments_of(utterance))
            gaps = pauses_before(units_of(utterance, lesson.layer))
            errors[name][0].extend(lengths[i] - truth[j] for i, j in pair.segments)
            errors[name][1].extend(gaps[index] - pause for index, pause in pauses.items())
    return {
        name: [f"{1000 * np.sqrt(np.mean(np.square(e))):.0f}" if e else "-" for e in both]
        for name, both in errors.items()
    }


def _notes(lessons: Sequence[Lesson], model: Adapter) -> Iterator[str]:
    if model.moves_focus:
        yield "The targets mark a focus, so it learnt that: use it with `fujisaki focus --model`."
    elif not model._layer:
        yield "It learnt from acoustic features alone, needs no labels, and keeps the timing."
        if any(e.pair.source.spectra is None or e.pair.target.spectra is None for e in lessons):
            yield "Tracks without sound were aligned by voicing, which cannot tell sentences apart."
    elif lacking := lacking_features([row for each in lessons for row in each.sites.unit_rows]):
        yield f"Left out, since the corpus lacks them: {lacking}."
