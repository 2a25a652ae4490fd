"""The work of `fujisaki resynthesize`: one recording in, and one file out."""

from dataclasses import replace
from pathlib import Path

from ...editing.rendition import require_known_suffix
from ...editing.resynthesize import render_commands
from ...formats.atomic import refuse_overwrite
from ...formats.commands import read_commands, with_extraction_beside
from ...model.errors import naming
from ..analysis import Analysis
from ..options import InputOptions
from ..single_file import has_labels, one_source, save_rendition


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
    source = one_source(sound, finding)
    refuse_overwrite(output, (*source.files, commands))
    encoding = analysis.labels.encoding
    wanted = with_extraction_beside(read_commands(commands, encoding), commands)
    if source.labels and not has_labels(source.labels, encoding):
        source = replace(source, labels=None)
    with naming(sound):
        own = analysis.for_speaker(source.speaker)
        speech = source.load(own.pitch, own.labels)
        rendition = render_commands(wanted, speech, own.fit, micro_prosody=micro_prosody)
        save_rendition(rendition, output, source, speech.recording)
