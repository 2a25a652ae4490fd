from typing import Annotated

import typer

from ..corpus.options import InputOptions, RunOptions
from ..extraction.options import FitOptions, PitchOptions
from ..formats.labels import LabelOptions
from ..selection.options import SelectOptions
from .corpus_run import analysis_of, finish
from .groups import Inputs, OutputFolder, Speakers


def select(
    inputs: Inputs,
    output: OutputFolder,
    *,
    frames: Annotated[
        bool,
        typer.Option("--frames", metavar=" ", help="Write each frame's scores to <id>.frames.csv."),
    ] = False,
    options: SelectOptions,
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

    job = SelectJob(analysis_of(pitch, fit, labelling, speakers), options, frames)
    return finish(select_corpus(job, find_inputs(inputs, finding), output, run), run)
