"""Label files with a line a label: HTK, HTS, Audacity, ESPS, or `start end label` typed by hand."""

import csv
import re
from collections.abc import Sequence
from dataclasses import replace
from statistics import median

from ..languages.accent_marks import count_morae
from ..languages.assemble import Layers
from ..languages.guess import LEAST_COVERAGE, best_phone_set, count_phones, guess_language
from ..languages.loading import get_language
from ..model.errors import FujisakiError
from ..model.messages import quoted, switch
from ..model.units import PathLike, Seconds
from ..model.utterance import Span
from .text import parse_number

# HTK counts time in units of 100 ns.
_HTK_TICKS_PER_SECOND = 1e7
# The usual label lasts from a millisecond to this, whatever the unit in which it is written.
_LONGEST_USUAL_LABEL: Seconds = 10.0
_LONGEST_USUAL_PHONE: Seconds = 0.16
_MOST_TITLE_LINES = 3
_CONTEXT = re.compile(r"(?:\S+\^)?[^\s^+-]+-([^\s+-]+)\+[^\s=]+(?:=\S*)?")
_STATE = re.compile(r"\[(\d+)\]$")
# Comments, Audacity's frequency ranges, and the frame of an HTK master label file.
_NO_LABEL = re.compile(r'#.*|\\\t.*|\.|"[^"]*\.(lab|rec)"|[\s,;"]*')


def parse_label_lines(text: str) -> list[Span]:
    """Every line's label, in seconds, with the states of one phone joined."""
    lines = list(enumerate(re.split(r"\r\n?|\n", text), 1))
    if sum(line.strip() == "." for _, line in lines) > 1 and text.startswith("#!MLF!#"):
        raise FujisakiError("this master label file holds several recordings; give each its file")
    rows = _esps_rows(lines) or _timed_rows(lines, whole=text.endswith(("\n", "\r")))
    return _in_seconds(_joined_states(rows))


def plain_layers(spans: Sequence[Span], language: PathLike | None) -> Layers:
    """Tell whether the labels are phones, morae or words. Toned syllables pass as words."""
    contexts = [_CONTEXT.fullmatch(span.text) for span in spans]
    if 2 * sum(map(bool, contexts)) > len(spans):
        pairs = zip(spans, contexts, strict=True)
        return Layers(phones=[replace(s, text=found[1]) if found else s for s, found in pairs])
    labels = [span.text for span in spans]
    table = get_language(language or guess_language(labels, [labels]))
    counts = count_phones(labels, table)
    lengths = [span.end - span.start for span in spans if span.text in counts]
    if best_phone_set(counts, table)[1] >= (LEAST_COVERAGE + 1) / 2:
        return Layers(phones=spans)
    if table.unit == "mora" and all(count_morae(label) in (0, 1) for label in counts):
        return Layers(syllables=spans)
    brief = bool(lengths) and median(lengths) < _LONGEST_USUAL_PHONE
    if brief and median(map(len, counts.elements())) <= 2 and not table.code:
        return Layers(phones=spans)
    if brief and best_phone_set(counts, table)[1] >= LEAST_COVERAGE:
        return Layers(phones=spans)
    return Layers(words=spans)


def _timed_rows(lines: Sequence[tuple[int, str]], whole: bool) -> list[Span]:
    rows: list[Span] = []
    titles: list[str] = []
    for number, written in lines:
        line = written.strip()
        if _NO_LABEL.fullmatch(line):
            continue
        fields = _fields(line)
        start, end = (parse_number(field) for field in fields[:2])
        if start is not None and end is not None:
            if not (whole or fields[2]) and number == len(lines) and all(r.text for r in rows):
                raise FujisakiError(f"it is cut off: line {number} has no label; save it again")
            if end < start:
                raise FujisakiError(
                    f"line {number} ends ({fields[1]}) before it starts ({fields[0]}); write "
                    "`start end label`, or save the file again if it is cut off"
                )
            rows.append(Span(start, end, fields[2]))
        elif not rows and start is None and (end is None or not fields[2]):
            titles.append(line)
        else:
            cut = number == len(lines) and bool(rows)
            raise FujisakiError(
                f"it is cut off in line {number}; save it again"
                if cut
                else f"line {number} is {quoted(line)}; write `start end label`"
            )
    if not rows and not titles:
        raise FujisakiError(
            f"the label file is empty; label the speech, or use {switch('no_labels')}"
        )
    if not rows or len(titles) > _MOST_TITLE_LINES:
        raise FujisakiError(
            f"its labels, such as {quoted(titles[0])}, have no times in front; align them to the "
            f"recording so that each line is `start end label`, or use {switch('no_labels')}"
        )
    return rows


def _fields(line: str) -> list[str]:
    """The start, the end and the label, any of which may be empty. Later columns are dropped."""
    splits = []
    for separator in ("\t", None, ";", ","):
        fields = line.split(None, 2) if separator is None else _cells(line, separator)
        start, end, label = [*(field.strip() for field in fields), "", "", ""][:3]
        splits.append([start, end, _without_scores(label) if separator is None else label])
        if parse_number(start) is not None and parse_number(end) is not None:
            return splits[-1]
    # Half a row is a damaged row, which must not pass for a title.
    return max(splits, key=lambda fields: sum(parse_number(f) is not None for f in fields[:2]))


def _cells(line: str, separator: str) -> list[str]:
    if '"' not in line:
        return line.split(separator)
    try:
        return next(csv.reader([line], delimiter=separator, skipinitialspace=True, strict=True))
    except csv.Error:
        # A lone quote is a label's own, such as SAMPA's mark of stress.
        return line.split(separator)


def _without_scores(label: str) -> str:
    """HTK follows a label with its log likelihood, and that with the labels of other levels."""
    return re.sub(r"\s+-?\d+\.\d{3,}(\s.*)?$", "", label)


def _esps_rows(lines: Sequence[tuple[int, str]]) -> list[Span]:
    """After a line "#" come `end colour label` lines, all of one colour. Else nothing."""
    bare = [line.strip() for _, line in lines]
    if "#" not in bare:
        return []
    body = [line.split(None, 2) for line in bare[bare.index("#") + 1 :] if line]
    ends = [end for fields in body if (end := parse_number(fields[0])) is not None]
    colours = {fields[1] if len(fields) > 1 else "" for fields in body}
    if len(ends) < len(body) or len(colours) != 1 or not colours.pop().isdigit():
        return []
    rows = zip([0.0, *ends], ends, body, strict=False)
    return [Span(start, end, "".join(fields[2:])) for start, end, fields in rows]


def _joined_states(rows: Sequence[Span]) -> list[Span]:
    joined: list[Span] = []
    last_state = 0
    for row in rows:
        first = row.text.partition(" ")[0]
        state = _STATE.search(first) if first.endswith("]") and "+" in first else None
        if state is None:
            joined.append(row)
        elif joined and joined[-1].text == first[: state.start()] and int(state[1]) > last_state:
            joined[-1] = replace(joined[-1], end=row.end)
        else:
            joined.append(replace(row, text=first[: state.start()]))
        last_state = int(state[1]) if state else 0
    return joined


def _in_seconds(rows: list[Span]) -> list[Span]:
    lengths = [row.end - row.start for row in rows if row.end > row.start]
    if not lengths:
        raise FujisakiError("its labels are points; give each an end after its start")
    usual = median(lengths)
    if usual <= _LONGEST_USUAL_LABEL or (len(rows) <= 3 and usual < 4 * _LONGEST_USUAL_LABEL):
        return rows
    if usual < 0.005 * _HTK_TICKS_PER_SECOND:
        raise FujisakiError(
            f"its usual label lasts {usual:g}, so its times may be milliseconds, frames or "
            "samples; write them in seconds or in HTK's units of 100 ns"
        )
    return [
        Span(row.start / _HTK_TICKS_PER_SECOND, row.end / _HTK_TICKS_PER_SECOND, row.text)
        for row in rows
    ]
