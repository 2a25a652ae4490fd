"""One Utterance from any kind of labels."""

import os
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from ..languages.assemble import assemble_utterance
from ..languages.loading import language_name
from ..model.errors import OptionError, naming
from ..model.messages import option
from ..model.units import PathLike
from ..model.utterance import Utterance
from .grid_labels import grid_layers
from .hts import is_japanese_context, utterance_from_contexts
from .objects import as_grid
from .plain_labels import parse_label_lines, plain_layers
from .text import read_text

LABEL_SUFFIXES = (".textgrid", ".lab")
"""In lower case, the preferred first. A file of any other name is read when it is given."""


@dataclass(frozen=True, slots=True, kw_only=True)
class LabelOptions:
    """How labels are read. What is None is found from the labels.

    A tier is given by its name, or by its number from 1.
    """

    language: str | None = None
    """A code such as "ja", or the path of a language table."""
    word_tier: str | None = None
    phone_tier: str | None = None
    syllable_tier: str | None = None
    """Syllables or morae."""
    accent_phrase_tier: str | None = None
    bunsetsu_tier: str | None = None
    nucleus_tier: str | None = None
    """Marks of accent nuclei or of stressed syllables, or accent types."""
    tone_tier: str | None = None
    focus_tier: str | None = None
    no_sandhi: bool = False
    """Take tones as written. Otherwise sandhi is applied, unless the labels show signs of it."""
    encoding: str | None = None

    def __post_init__(self) -> None:
        if self.language is not None:
            object.__setattr__(self, "language", language_name(self.language) or self.language)
        for kind, name in named_tiers(self).items():
            if isinstance(name, bool) or not isinstance(name, str | int | None):
                raise OptionError(
                    f"{option(kind + '_tier')} is {name!r}; give a tier's name or its number"
                )


def read_utterance(labels: Any, options: LabelOptions | None = None) -> Utterance:
    """From a TextGrid or label file, a TextGrid object of any library, or an Utterance."""
    options = options or LabelOptions()
    if isinstance(labels, Utterance):
        language = language_name(options.language) if options.language else labels.language
        return replace(labels, language=language)
    source = labels if isinstance(labels, str | os.PathLike) else None
    with naming(source):
        return _read(labels, options, source)


def _read(labels: Any, options: LabelOptions, source: PathLike | None) -> Utterance:
    language: PathLike | None = options.language
    span = None
    if source is None or _is_praat_file(source):
        grid = as_grid(labels, options.encoding)
        layers, language = grid_layers(grid, named_tiers(options), language, source)
        span = (grid.start, grid.end)
    else:
        lines = parse_label_lines(read_text(source, options.encoding))
        texts = [line.text for line in lines]
        if any(map(is_japanese_context, texts)):
            times = [(line.start, line.end) for line in lines]
            return utterance_from_contexts(texts, times, language=language, source=source)
        layers = plain_layers(lines, language)
    sandhi = False if options.no_sandhi else None
    return assemble_utterance(
        layers, language=language, tone_sandhi=sandhi, span=span, source=source
    )


def named_tiers(options: LabelOptions) -> dict[str, str | int | None]:
    names = [field.name for field in fields(options) if field.name.endswith("_tier")]
    return {name.removesuffix("_tier"): getattr(options, name) for name in names}


def _is_praat_file(path: PathLike) -> bool:
    if Path(path).suffix.lower() == ".textgrid":
        return True
    try:
        with Path(path).open("rb") as file:
            head = file.read(160).replace(b"\0", b"")
    except (OSError, ValueError):
        # Whichever reader comes next says why it cannot be opened.
        return False
    return any(sign in head for sign in (b"ooTextFile", b"ooBinaryFile", b"Praat chronological"))


def labels_in(folder: Path, stem: str) -> Path | None:
    named = sorted(file for file in folder.iterdir() if file.stem == stem)
    return next((f for end in LABEL_SUFFIXES for f in named if f.suffix.lower() == end), None)
