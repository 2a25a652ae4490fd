from pathlib import Path
from typing import Annotated

import typer

from ..corpus.options import InputOptions, RunOptions
from ..extraction.options import FitOptions, PitchOptions
from ..formats.labels import LabelOptions
from ..model.errors import OptionError
from .corpus_run import analysis_of
from .groups import Inputs, leaving_out


def profile(
    inputs: Inputs,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The speakers file, as .json.")
    ],
    finding: InputOptions,
    labels: LabelOptions,
    pitch: PitchOptions,
    fit: FitOptions,
    run: Annotated[RunOptions, leaving_out("force")],
) -> int:
    """Find each speaker's pitch range, Fb, α and β, for use with --speakers."""
    from ..corpus.inputs import find_inputs
    from ..corpus.jobs.profile import profile_corpus
    from ..model.messages import printable

    if output.suffix != ".json":
        raise OptionError("a speakers file is JSON; give a name such as speakers.json", output)
    corpus = find_inputs(inputs, finding)
    profiles, failures = profile_corpus(corpus, output, analysis_of(pitch, fit, labels, None), run)
    for name, found in () if run.quiet else profiles.items():
        print(
            f"{printable(name)}: {found.pitch_floor:.0f} to {found.pitch_ceiling:.0f} Hz, "
            f"Fb {found.base_hz:.1f} Hz, alpha {found.alpha:.2f}, beta {found.beta:.1f}"
        )
    return 1 if failures else 0
