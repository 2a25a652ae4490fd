from pathlib import Path
from typing import Annotated

import typer

from ..corpus.options import RunOptions
from ..formats.labels import LabelOptions
from .groups import OutputFolder

ModelFile = Annotated[Path, typer.Argument(metavar="MODEL", help="A file of `fujisaki train`.")]
Text = Annotated[
    Path | None,
    typer.Option(
        metavar="FILE",
        help="An id and its Japanese text a line. By default text.tsv, beside or above the labels.",
    ),
]
NoText = Annotated[bool, typer.Option("--no-text", metavar=" ", help="Ignore any text.tsv.")]
BaseHz = Annotated[
    float | None, typer.Option(metavar="HZ", help="Fb, in place of the training speaker's.")
]


def predict(
    model: ModelFile,
    labels: Annotated[
        list[Path],
        typer.Argument(metavar="LABELS", help="TextGrids, .lab files, or folders of them."),
    ],
    output: OutputFolder,
    *,
    base_hz: BaseHz = None,
    text: Text = None,
    no_text: NoText = False,
    labelling: LabelOptions,
    run: RunOptions,
) -> int:
    """Predict commands from labels, on the labels' times."""
    from ..corpus.inputs import find_labels
    from ..corpus.jobs.predict import PredictJob
    from ..corpus.runner import run_corpus
    from ..corpus.texts import can_read_text, find_texts
    from ..learning.loading import as_model
    from ..learning.predictor.model import Predictor
    from ..model.errors import warn
    from ..speaking.japanese import spare_torch

    predictor, corpus, texts = as_model(model, Predictor), find_labels(labels), {}
    if predictor.reads_text:
        texts = find_texts(corpus.sources, text, no_text, labelling.encoding)
    elif text is not None:
        warn("it was trained without text, so --text is not used", model)
    if texts and can_read_text(asked_for=text is not None):
        spare_torch()
    else:
        texts = {}
    job = PredictJob(
        predictor=predictor, path=model, labels=labelling, base_hz=base_hz, texts=texts
    )
    return 1 if run_corpus(job, corpus, output, run).failures else 0
