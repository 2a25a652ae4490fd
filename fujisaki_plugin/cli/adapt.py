from typing import Annotated

import typer

from ..corpus.options import InputOptions, RunOptions
from ..extraction.options import FitOptions, PitchOptions
from ..formats.labels import LabelOptions
from .corpus_run import analysis_of
from .groups import Inputs, OutputFolder, Speakers
from .predict import ModelFile

KeepTiming = Annotated[
    bool, typer.Option("--keep-timing", metavar=" ", help="Leave durations and pauses as they are.")
]
Word = Annotated[
    list[str] | None,
    typer.Option(
        metavar="TEXT|N",
        help="What to focus: a word, or its number from 1; in Japanese an accent phrase's.",
    ),
]


def adapt(
    model: ModelFile,
    inputs: Inputs,
    output: OutputFolder,
    *,
    strength: Annotated[
        float, typer.Option(metavar="R", help="0 changes nothing, 1 is as trained, 2 twice that.")
    ] = 1.0,
    keep_timing: KeepTiming = False,
    word: Word = None,
    linear: Annotated[
        bool,
        typer.Option("--linear", metavar=" ", help="The baseline: only F0's mean and deviation."),
    ] = False,
    finding: InputOptions,
    labelling: LabelOptions,
    pitch: PitchOptions,
    fit: FitOptions,
    speakers: Speakers = None,
    run: RunOptions,
) -> int:
    """Give speech another style, voice or focus."""
    from ..corpus.inputs import find_inputs
    from ..corpus.jobs.adapt import AdaptJob
    from ..corpus.runner import run_corpus
    from ..learning.adapter.conversion import AdaptOptions
    from ..learning.adapter.model import Adapter
    from ..learning.loading import as_model

    job = AdaptJob(
        analysis_of(pitch, fit, labelling, speakers),
        adapter=as_model(model, Adapter),
        path=model,
        options=AdaptOptions(
            strength=strength, word=word or (), keep_timing=keep_timing, linear=linear
        ),
    )
    return 1 if run_corpus(job, find_inputs(inputs, finding), output, run).failures else 0
