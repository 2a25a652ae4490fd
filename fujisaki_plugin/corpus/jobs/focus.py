"""The work of `fujisaki focus` and `fujisaki resynthesize`: one input, and one file out."""

import shutil
from dataclasses import replace
from pathlib import Path

from ...editing.focus import FocusOptions, holds_commands, refocus
from ...editing.rendition import Rendition, render_commands, rendered, require_known_suffix
from ...formats.atomic import refuse_overwrite, replacing
from ...formats.audio import AUDIO_SUFFIXES, write_recording
from ...formats.command_grid import label_tiers
from ...formats.commands import read_commands, read_span
from ...formats.labels import LABEL_SUFFIXES, read_utterance
from ...formats.output_names import OWN_INFIX
from ...formats.textgrid import read_grid
from ...model.errors import FujisakiError, OptionError, naming
from ...model.recording import Recording
from ..analysis import Analysis
from ..inputs import FileIndex, find_inputs
from ..options import InputOptions
from ..source import Source


def focus_file(
    path: Path, output: Path, options: FocusOptions, analysis: Analysis, finding: InputOptions
) -> None:
    require_known_suffix(output)
    if holds_commands(path):
        encoding = analysis.labels.encoding
        commands = read_commands(path, encoding)
        labels = _labels_of_commands(path, finding.labels, encoding)
        refuse_overwrite(output, (path, labels))
        utterance = None if labels is None else read_utterance(labels, analysis.labels)
        with naming(path):
            refocus(commands, utterance, options, span=read_span(path, encoding)).save(output)
        return
    source = _one_source(path, finding)
    refuse_overwrite(output, source.files)
    with naming(path):
        speech, fit = analysis.run(source)
        recording = speech.recording
        focused = refocus(fit, speech.utterance, options, recording=recording, span=speech.span)
        _save(focused, output, source, recording)


def resynthesize_file(
    sound: Path,
    commands: Path,
    output: Path,
    analysis: Analysis,
    finding: InputOptions,
    *,
    micro_prosody: bool,
) -> None:
    require_known_suffix(output)
    source = _one_source(sound, finding)
    refuse_overwrite(output, (*source.files, commands))
    encoding = analysis.labels.encoding
    wanted = read_commands(commands, encoding)
    if source.labels and not _has_labels(source.labels, encoding):
        source = replace(source, labels=None)
    with naming(sound):
        own = analysis.for_speaker(source.speaker)
        speech = source.load(own.pitch, own.labels)
        said = speech.recording, speech.track, speech.utterance
        rendition = render_commands(wanted, *said, own.fit, micro_prosody=micro_prosody)
        _save(rendition, output, source, speech.recording)


def _one_source(path: Path, finding: InputOptions) -> Source:
    if path.is_dir() or path.name == "wav.scp":
        raise OptionError("is a whole corpus; name one file of it", path)
    (source,) = find_inputs([path], finding).sources
    if source.problem:
        raise FujisakiError(source.problem, source.path)
    return source


def _labels_of_commands(path: Path, given: Path | None, encoding: str | None) -> Path | None:
    """Those given, else the command TextGrid's own other tiers, else a file of the same stem."""
    stem = path.stem.removesuffix(OWN_INFIX.rstrip("."))
    if given is not None:
        source = Source(id=stem, path=path)
        return FileIndex(given, LABEL_SUFFIXES, [source]).find(source)
    beside = sorted(file for file in path.parent.iterdir() if file.stem == stem)
    found = (f for end in LABEL_SUFFIXES for f in (path, *beside) if f.suffix.lower() == end)
    return next((file for file in found if _has_labels(file, encoding)), None)


def _has_labels(path: Path, encoding: str | None) -> bool:
    return path.suffix.lower() != ".textgrid" or bool(label_tiers(read_grid(path, encoding)))


def _save(rendition: Rendition, output: Path, source: Source, said: Recording | None) -> None:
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
