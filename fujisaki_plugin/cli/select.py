from dataclasses import replace
from typing import Annotated

import typer

from ..cleaning.options import SelectOptions
from ..corpus.options import InputOptions, RunOptions
from ..extraction.options import FitOptions, PitchOptions
from ..formats.labels import LabelOptions
from ..formats.text import parse_number
from ..model.errors import OptionError
from .corpus_run import analysis_of, finish
from .groups import PANELS, Inputs, OutputFolder, Speakers, leaving_out

PhoneThresholds = Annotated[
    list[str] | None,
    typer.Option(
        "--phone-thresholds",
        metavar="PHONE=SCORE",
        help='Thresholds of their own for some labels, as in "a=0.4 N=0.6". It may be repeated.',
        rich_help_panel=PANELS[SelectOptions],
    ),
]


def select(
    inputs: Inputs,
    output: OutputFolder,
    *,
    frames: Annotated[
        bool,
        typer.Option("--frames", metavar=" ", help="Write each frame's scores to <id>.frames.csv."),
    ] = False,
    options: Annotated[SelectOptions, leaving_out("phone_thresholds")],
    phone_thresholds: PhoneThresholds = None,
    finding: InputOptions,
    labelling: LabelOptions,
    pitch: PitchOptions,
    fit: FitOptions,
    speakers: Speakers = None,
    run: RunOptions,
) -> int:
    """Find the speech that should not be trained on."""
    from ..corpus.inputs import find_inputs
    from ..corpus.jobs.select import SelectJob, select_corpus

    options = replace(options, phone_thresholds=parse_thresholds(phone_thresholds))
    job = SelectJob(analysis_of(pitch, fit, labelling, speakers), options, frames)
    return finish(select_corpus(job, find_inputs(inputs, finding), output, run), run)


def parse_thresholds(given: list[str] | None) -> dict[str, float] | None:
    thresholds = {}
    for pair in " ".join(given or ()).split():
        phone, _, score = pair.rpartition("=")  # SAMPA has "=" in its labels
        if not phone or (number := parse_number(score)) is None:
            raise OptionError(f"--phone-thresholds has {pair!r}; give PHONE=SCORE, as in a=0.4")
        thresholds[phone] = number
    return dict(sorted(thresholds.items())) or None
