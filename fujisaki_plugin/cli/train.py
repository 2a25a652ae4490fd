import os
from dataclasses import replace
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from ..corpus.options import InputOptions, RunOptions
from ..extraction.options import FitOptions, PitchOptions
from ..formats.labels import LabelOptions
from ..learning.options import AdapterOptions, PredictorOptions
from ..model.errors import FujisakiError, OptionError, naming
from .corpus_run import analysis_of
from .groups import Speakers, leaving_out, with_groups
from .predict import NoText, Text

if TYPE_CHECKING:
    from ..corpus.jobs.train import Training
    from ..corpus.source import Source
    from ..learning.model_file import Model

train = typer.Typer(help="Learn to predict commands, or to adapt a focus, a style or a voice.")

ModelOutput = Annotated[
    Path, typer.Option("--output", "-o", metavar="MODEL", help="The model's file, such as a.json.")
]
Run = Annotated[RunOptions, leaving_out("shard", "force")]


@train.command("predictor")
@with_groups
def predictor(
    corpus: Annotated[
        Path, typer.Argument(metavar="CORPUS", help="A folder of speech and labels, in one style.")
    ],
    output: ModelOutput,
    *,
    trees: PredictorOptions,
    text: Text = None,
    no_text: NoText = False,
    finding: Annotated[InputOptions, leaving_out("no_labels")],
    labelling: LabelOptions,
    pitch: PitchOptions,
    fit: Annotated[FitOptions, leaving_out("negative_accents")],
    speakers: Speakers = None,
    run: Run,
) -> int:
    """Learn commands and durations from labels."""
    # The threads of scikit-learn's boosting spin, which is ruinous on a busy machine.
    os.environ.setdefault("OMP_NUM_THREADS", "1")
    from ..corpus.jobs.train import Training

    training = Training(analysis_of(pitch, fit, labelling, speakers), run)
    sources = _sources(corpus, finding)
    _check_output(output, sources, text, speakers)
    with naming(corpus):
        model = training.predictor(sources, trees, text, no_text)
    return _finish(model, output, training)


@train.command("adapter")
@with_groups
def adapter(
    source: Annotated[
        Path, typer.Argument(metavar="SOURCE", help="A folder of speech as it is to begin with.")
    ],
    target: Annotated[
        Path, typer.Argument(metavar="TARGET", help="The same sentences, as they should become.")
    ],
    output: ModelOutput,
    *,
    pairs: Annotated[
        Path | None,
        typer.Option(metavar="FILE", help="A source's and a target's id a line, if ids differ."),
    ] = None,
    target_labels: Annotated[
        Path | None,
        typer.Option(
            metavar="DIR",
            help="Where the target's labels are, if not beside it. --labels is the source's.",
            rich_help_panel="Inputs",
        ),
    ] = None,
    trees: AdapterOptions,
    finding: InputOptions,
    labelling: LabelOptions,
    pitch: PitchOptions,
    fit: FitOptions,
    run: Run,
) -> int:
    """Learn from parallel takes how a focus, a style or a voice differs."""
    from ..corpus.jobs.train import Training

    training = Training(analysis_of(pitch, fit, labelling, None), run)
    theirs = replace(
        finding, labels=target_labels or (finding.labels if source == target else None)
    )
    sources, targets = _sources(source, finding), _sources(target, theirs)
    _check_output(output, [*sources, *targets], pairs)
    return _finish(training.adapter(sources, targets, trees, pairs), output, training)


def _check_output(output: Path, sources: "list[Source]", *others: Path | None) -> None:
    """Before the work, not after it."""
    from ..formats.atomic import refuse_overwrite

    if output.is_dir():
        raise OptionError("is a folder; give a file's name after -o, such as model.json", output)
    refuse_overwrite(output, [*(path for source in sources for path in source.files), *others])


def _finish(model: "Model", output: Path, training: "Training") -> int:
    from ..corpus.progress import say
    from ..model.messages import counted

    model.save(output)
    if not training.run.quiet:
        print(model.report, flush=True)
        left_out = f"; {counted(training.failures, 'file')} failed" if training.failures else ""
        say(f"wrote the {model.kind} to {output}{left_out}")
    return 1 if training.failures else 0


def _sources(place: Path, finding: InputOptions) -> "list[Source]":
    from ..corpus.inputs import find_inputs

    sources = find_inputs([place], finding).sources
    if len(sources) == 1 and sources[0].problem:
        raise FujisakiError(sources[0].problem, sources[0].path)
    return sources
