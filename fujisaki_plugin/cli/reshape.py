from ..cleaning.options import ReshapeOptions
from ..corpus.options import InputOptions, RunOptions
from ..extraction.options import FitOptions, PitchOptions
from ..formats.labels import LabelOptions
from .corpus_run import analysis_of, finish
from .groups import Inputs, OutputFolder, Speakers


def reshape(
    inputs: Inputs,
    output: OutputFolder,
    *,
    options: ReshapeOptions,
    finding: InputOptions,
    labelling: LabelOptions,
    pitch: PitchOptions,
    fit: FitOptions,
    speakers: Speakers = None,
    run: RunOptions,
) -> int:
    """Refit a synthesiser's F0 under its variances."""
    from ..corpus.inputs import find_inputs
    from ..corpus.jobs.reshape import ReshapeJob
    from ..corpus.runner import run_corpus

    job = ReshapeJob(analysis_of(pitch, fit, labelling, speakers), options)
    return finish(run_corpus(job, find_inputs(inputs, finding), output, run), run)
