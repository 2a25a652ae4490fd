from pathlib import Path
from typing import Annotated

import typer

from ..corpus.options import InputOptions
from ..extraction.options import FitOptions, PitchOptions
from ..formats.labels import LabelOptions
from .groups import leaving_out

RenditionFile = Annotated[
    Path,
    typer.Option(
        "--output",
        "-o",
        metavar="FILE",
        help="Sound (.wav, .flac), a contour (.f0, .PitchTier, .csv) or commands (.json, "
        ".TextGrid, .PAC).",
    ),
]
MicroProsody = Annotated[
    bool,
    typer.Option(metavar=" ", help="Keep the small movements of F0 that the model leaves out."),
]


def resynthesize(
    sound: Annotated[Path, typer.Argument(metavar="SOUND", help="A recording.")],
    commands: Annotated[
        Path, typer.Argument(metavar="COMMANDS", help="A command file, TextGrid or PAC.")
    ],
    output: RenditionFile,
    *,
    micro_prosody: MicroProsody = True,
    finding: Annotated[InputOptions, leaving_out("tables", "speaker", "allow_pipes")],
    labelling: LabelOptions,
    pitch: PitchOptions,
    fit: FitOptions,
) -> None:
    """Give a recording the contour of other commands, by overlap-add."""
    from ..corpus.analysis import Analysis
    from ..corpus.jobs.resynthesize import resynthesize_file

    analysis = Analysis(pitch=pitch, fit=fit, labels=labelling)
    resynthesize_file(sound, commands, output, analysis, finding, micro_prosody=micro_prosody)
