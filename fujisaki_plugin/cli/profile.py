from pathlib import Path
from typing import Annotated

import typer

from ..corpus.options import InputOptions, RunOptions
from ..extraction.options import FitOptions, PitchOptions
from ..model.errors import OptionError
from .groups import FLAGS, Inputs, leaving_out


def profile(
    inputs: Inputs,
    output: Annotated[
        Path, typer.Option("--output", "-o", metavar="FILE", help="The speakers file, as .json.")
    ],
    finding: Annotated[InputOptions, leaving_out("labels", "no_labels")],
    pitch: PitchOptions,
    fit: FitOptions,
    run: Annotated[RunOptions, leaving_out("force")],
    encoding: Annotated[
        str | None,
        typer.Option(metavar="NAME", help=FLAGS["encoding"][1], rich_help_panel="Inputs"),
    ] = None,
) -> int:
    """Find each speaker's pitch range, Fb, α and β, for use with --speakers."""
    from ..corpus.inputs import find_inputs
    from ..corpus.profile import profile_corpus
    from ..corpus.progress import printable

    if output.suffix != ".json":
        raise OptionError("a speakers file is JSON; give a name such as speakers.json", output)
    corpus = find_inputs(inputs, finding)
    profiles, failures = profile_corpus(
        corpus, output, pitch=pitch, fit=fit, run=run, encoding=encoding
    )
    for name, found in () if run.quiet else profiles.items():
        print(
            f"{printable(name)}: {found.pitch_floor:.0f} to {found.pitch_ceiling:.0f} Hz, "
            f"Fb {found.base_hz:.1f} Hz, alpha {found.alpha:.2f}, beta {found.beta:.1f}"
        )
    return 1 if failures else 0
