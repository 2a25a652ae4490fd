"""A result as a notebook shows it: its picture and a player, both inside the page."""

import base64
from html import escape
from io import BytesIO
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ..model.commands import Commands
from ..model.fit import Fit
from ..model.recording import Recording
from ..model.units import Seconds
from .figure import draw_figure, figure_span

# Three rows of the figure. The notebook's file holds every sample that can be played.
_LONGEST_IN_A_NOTEBOOK: Seconds = 24.0


def notebook_html(
    summary: str, commands: Commands, shown: Fit | None, recording: Recording | None
) -> str:
    start, end = figure_span(commands, shown)
    spoken = recording.start if recording else max(start, 0.0)
    summary = summary.strip("<>")
    if end > spoken + _LONGEST_IN_A_NOTEBOOK:
        end = spoken + _LONGEST_IN_A_NOTEBOOK
        summary += f"; shown up to {end:g} s, while fp.draw shows more"
    figure = draw_figure(commands, shown, title=shown.id if shown else None, span=(start, end))
    source = f"data:image/png;base64,{base64.b64encode(figure._repr_png_()).decode()}"
    width = round(figure.get_figwidth() * figure.dpi)
    parts = [escape(summary), f'<img alt="F0 and commands" width="{width}" src="{source}">']
    if recording is not None:
        count = round(_LONGEST_IN_A_NOTEBOOK * recording.rate)
        parts.append(audio_element(recording.samples[:count], round(recording.rate)))
    return f"<div>{'<br>'.join(parts)}</div>"


def audio_element(samples: NDArray[Any], rate: int) -> str:
    import soundfile

    file = BytesIO()
    soundfile.write(file, samples / max(np.abs(samples).max(initial=0), 1), rate, format="WAV")
    data = base64.b64encode(file.getvalue()).decode()
    return f'<audio controls src="data:audio/wav;base64,{data}"></audio>'
