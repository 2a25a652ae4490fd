from typing import Annotated

import typer

from ..cleaning.options import InterpolateOptions
from ..corpus.options import InputOptions, RunOptions
from ..extraction.options import FitOptions, PitchOptions
from ..formats.labels import LabelOptions
from .corpus_run import analysis_of, finish
from .groups import Inputs, OutputFolder, Speakers


def interpolate(
    inputs: Inputs,
    output: OutputFolder,
    *,
    options: InterpolateOptions,
    streams: Annotated[
        bool,
        typer.Option(
            "--streams", metavar=" ", help="Add the columns base, phrase, accent and residual."
        ),
    ] = False,
    output_step: Annotated[
        float | None,
        typer.Option(metavar="SECONDS", help="Write frames this far apart, counted from 0."),
    ] = None,
    finding: InputOptions,
    labelling: LabelOptions,
    pitch: PitchOptions,
    fit: FitOptions,
    speakers: Speakers = None,
    run: RunOptions,
) -> int:
    """Give F0 for every frame, and a voicing flag."""
    from ..corpus.inputs import find_inputs
    from ..corpus.jobs.interpolate import InterpolateJob
    from ..corpus.runner import run_corpus

    job = InterpolateJob(
        analysis_of(pitch, fit, labelling, speakers), options, streams, output_step
    )
    return finish(run_corpus(job, find_inputs(inputs, finding), output, run), run)
