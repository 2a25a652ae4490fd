"""What the commands share that take one input and write one rendition of it."""

import shutil
from pathlib import Path

from ..editing.rendition import Rendition, rendered
from ..formats.atomic import replacing
from ..formats.audio import AUDIO_SUFFIXES, write_recording
from ..formats.command_grid import label_tiers
from ..formats.textgrid import read_grid
from ..model.errors import FujisakiError, OptionError
from ..model.recording import Recording
from .inputs import find_inputs
from .options import InputOptions
from .source import Source


def one_source(path: Path, finding: InputOptions) -> Source:
    if path.is_dir() or path.name == "wav.scp":
        raise OptionError("is a whole corpus; name one file of it", path)
    (source,) = find_inputs([path], finding).sources
    if source.problem:
        raise FujisakiError(source.problem, source.path)
    return source


def has_labels(path: Path, encoding: str | None) -> bool:
    return path.suffix.lower() != ".textgrid" or bool(label_tiers(read_grid(path, encoding)))


def save_rendition(
    rendition: Rendition, output: Path, source: Source, said: Recording | None
) -> None:
    suffix = output.suffix.lower()
    if suffix not in AUDIO_SUFFIXES:
        rendition.save(output)
        return
    sound = rendered(rendition)
    if sound is said and source.recording and source.recording.suffix.lower() == suffix:
        with replacing(output) as partial:  # unchanged, down to its channels and its bits
            shutil.copyfile(source.recording, partial)
    else:
        write_recording(sound, output)
