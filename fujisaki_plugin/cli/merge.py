from pathlib import Path
from typing import Annotated

import typer

from ..corpus.job import Job
from ..model.errors import FujisakiError


def merge(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="The shards' output folder.")],
) -> int:
    """Join the results of shards into those of one run."""
    from ..corpus.merge import merge_profiles, merge_run
    from ..corpus.progress import say
    from ..corpus.runner import describe

    profiles = merge_profiles(folder)
    for path in profiles:
        say(f"joined {path}")
    results = merge_run(folder, _jobs())
    if results is not None:
        say(describe(results))
    elif not profiles:
        raise FujisakiError("holds no finished shard; name the folder that they had as -o", folder)
    return 1 if results is not None and results.failures else 0


def _jobs() -> list[type[Job]]:
    from ..corpus.jobs import adapt, extract, interpolate, predict, reshape, select
    from ..espnet import dump, prepare

    return [
        *(extract.ExtractJob, interpolate.InterpolateJob, reshape.ReshapeJob, select.SelectJob),
        *(predict.PredictJob, adapt.AdaptJob, dump.DumpJob, prepare.PrepareJob),
    ]
