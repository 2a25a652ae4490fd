"""Mixdorff's `.PAC`: twenty lines of header, then a row a phrase command and an accent command."""

import math
import re
from collections import Counter
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from itertools import islice
from pathlib import Path

from ..model.commands import DEFAULT_ALPHA, DEFAULT_BETA, AccentCommand, Commands, PhraseCommand
from ..model.errors import FujisakiError, warn
from ..model.messages import quoted
from ..model.units import PathLike, Seconds
from .atomic import write_text
from .f0_ascii import FRAMES_PER_SECOND
from .limits import MOST_COMMANDS, require_at_most
from .pulse_form import PULSE_GAMMA, to_pulse_form
from .text import numbered_lines, parse_number

# Fixed by Mixdorff's format, which writes four decimals.
_HEADER_LINES = 20
_FRAMES_LINE, _PHRASES_LINE, _ACCENTS_LINE, _BASE_LINE, _STEP_LINE = range(7, 12)
_PRECISION: Seconds = 0.0001
_FIXED_WIDTH = re.compile(r"-?[0-9]{1,9}\.[0-9]{4}")


def parse_pac(text: str, path: PathLike) -> tuple[Commands, tuple[Seconds, Seconds] | None]:
    """The commands, which draw Mixdorff's own contour, and the time that the frames cover."""
    header = text.split("\n", _HEADER_LINES)[:_HEADER_LINES]
    phrase_count = _count(header, _PHRASES_LINE, "the number of phrase commands")
    total = phrase_count + _count(header, _ACCENTS_LINE, "the number of accent commands")
    require_at_most(total, MOST_COMMANDS, "commands")
    lines = (item for item in numbered_lines(text) if item[0] > _HEADER_LINES)
    rows = [(number, _row(number, line)) for number, line in islice(lines, total + 1)]
    if len(rows) != total:
        found = "more rows follow" if len(rows) > total else f"it is cut off after {len(rows)}"
        raise FujisakiError(
            f"lines {_PHRASES_LINE} and {_ACCENTS_LINE} count {total} commands, but {found}; "
            "correct the counts, or copy the file again"
        )
    alpha = _commonest([row[3] for _, row in rows[:phrase_count]], DEFAULT_ALPHA)
    beta = _commonest([row[3] for _, row in rows[phrase_count:]], DEFAULT_BETA)
    phrases, accents = [], []
    for index, (number, (start, end, size, rate)) in enumerate(rows):
        with _on_line(number):
            if index < phrase_count:
                phrases.append(PhraseCommand(start, size, alpha=None if rate == alpha else rate))
            elif start == end:
                warn(f"line {number}: an accent command of no length is left out", path)
            else:
                own = None if rate == beta else rate
                accents.append(AccentCommand(start, end, size, beta=own, ceiling="pulse"))
    base_hz = _number(header, _BASE_LINE, "Fb")
    commands = Commands(base_hz, phrases, accents, alpha=alpha, beta=beta, gamma=PULSE_GAMMA)
    frames = _count(header, _FRAMES_LINE, "the number of frames")
    end = round((frames - 1) * _number(header, _STEP_LINE, "the frame step"), 9)
    return commands, (0.0, end) if frames > 1 and 0 < end < math.inf else None


@contextmanager
def _on_line(number: int) -> Iterator[None]:
    try:
        yield
    except FujisakiError as error:
        raise FujisakiError(f"line {number}: {error.problem}") from None


def _number(header: Sequence[str], line: int, what: str) -> float:
    if line > len(header):
        raise FujisakiError(f"the file is cut off before {what} on line {line}; copy it again")
    value = parse_number(header[line - 1])
    if value is None:
        raise FujisakiError(
            f"line {line} is {quoted(header[line - 1])}, where a PAC file has {what}; "
            "correct it, or check that this is a PAC file"
        )
    return value


def _count(header: Sequence[str], line: int, what: str) -> int:
    value = _number(header, line, what)
    if value < 0 or not value.is_integer():
        raise FujisakiError(f"line {line}: {what} is {value:g}; give a whole number")
    return int(value)


def _row(number: int, line: str) -> list[float]:
    words = line.split(None, 4)
    if len(words) < 4 and len(line) < 80 and not _FIXED_WIDTH.sub("", line).strip():
        words = _FIXED_WIDTH.findall(line)  # wide numbers that have run together
    values = [value for word in words if (value := parse_number(word)) is not None]
    if len(words) != 4 or len(values) != 4:
        raise FujisakiError(f"line {number} is {quoted(line.strip())}; give four finite numbers")
    return values


def _commonest(rates: Sequence[float], default: float) -> float:
    return Counter(rates).most_common(1)[0][0] if rates else default


def write_pac(commands: Commands, path: PathLike, end: Seconds) -> None:
    """Write commands refitted to Mixdorff's form, for a recording that lasts until `end`."""
    refitted = to_pulse_form(commands)
    last_frame = max(math.floor(end * FRAMES_PER_SECOND + 1e-6), 0)
    last_time = last_frame / FRAMES_PER_SECOND
    rows = [
        (c.time, max(last_time, c.time), c.magnitude, c.alpha or refitted.alpha)
        for c in refitted.phrases
    ]
    rows += [
        (
            c.onset,
            max(c.offset, round(c.onset, 4) + _PRECISION),
            c.amplitude,
            c.beta or refitted.beta,
        )
        for c in refitted.accents
    ]
    header = [re.sub(r"[^ -~]", "_", Path(path).stem), *[""] * (_FRAMES_LINE - 2)]
    header += [str(last_frame + 1), str(len(refitted.phrases)), str(len(refitted.accents))]
    header += [f"{refitted.base_hz:.6f}", str(1 / FRAMES_PER_SECOND), "0.0", "0"]
    header += [""] * (_HEADER_LINES - len(header))
    lines = header + [" ".join(f"{value:7.4f}" for value in row) for row in rows]
    write_text(path, "".join(f"{line}\r\n" for line in lines))
