from pathlib import Path
from typing import Annotated

import typer


def rules(
    model: Annotated[
        Path | None,
        typer.Argument(metavar="[MODEL]", help="Without one, the rules that `say` starts with."),
    ] = None,
    *,
    report: Annotated[
        bool,
        typer.Option("--report", metavar=" ", help="Print the table of its training instead."),
    ] = False,
) -> None:
    """Print a model's trees as rules. Those of --learner cart are short enough to read."""
    from ..learning.loading import read_model
    from ..model.messages import printable
    from ..speaking.rules import rule_predictor

    loaded = rule_predictor() if model is None else read_model(model)
    for line in (loaded.report if report else loaded.rules()).split("\n"):
        print(printable(line))
