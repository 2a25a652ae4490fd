from pathlib import Path
from typing import Annotated

import typer

from .adapt import KeepTiming, Word
from .predict import BaseHz
from .resynthesize import RenditionFile


def say(
    text: Annotated[str, typer.Argument(metavar="TEXT", help="Japanese text.")],
    output: RenditionFile,
    *,
    predictor: Annotated[
        Path | None,
        typer.Option(metavar="MODEL", help="A trained predictor. Without one, rules are used."),
    ] = None,
    adapter: Annotated[
        Path | None, typer.Option(metavar="MODEL", help="An adapter of style, voice or focus.")
    ] = None,
    adapter_strength: Annotated[
        float, typer.Option(metavar="R", help="The strength of a style or a voice.")
    ] = 1.0,
    word: Word = None,
    strength: Annotated[float, typer.Option(metavar="R", help="The strength of the focus.")] = 1.0,
    base_hz: BaseHz = None,
    keep_timing: KeepTiming = False,
) -> None:
    """Speak Japanese text, with its F0 from commands. Needs the ja extra."""
    from ..editing.rendition import require_known_suffix
    from ..formats.atomic import refuse_overwrite
    from ..speaking.japanese import spare_torch
    from ..speaking.say import speak

    require_known_suffix(output)
    refuse_overwrite(output, (predictor, adapter))
    spare_torch()
    speak(
        text,
        predictor=predictor,
        adapter=adapter,
        adapter_strength=adapter_strength,
        word=word or (),
        strength=strength,
        base_hz=base_hz,
        keep_timing=keep_timing,
    ).save(output)
