"""How the commands that fit a corpus begin and end."""

from pathlib import Path
from typing import TYPE_CHECKING

from ..corpus.options import RunOptions
from ..extraction.options import FitOptions, PitchOptions
from ..formats.labels import LabelOptions

if TYPE_CHECKING:
    from ..corpus.analysis import Analysis
    from ..corpus.results import Results


def analysis_of(
    pitch: PitchOptions, fit: FitOptions, labelling: LabelOptions, speakers: Path | None
) -> "Analysis":
    from ..corpus.analysis import Analysis
    from ..formats.speakers import read_speakers

    profiles = None if speakers is None else read_speakers(speakers)
    return Analysis(pitch=pitch, fit=fit, labels=labelling, speakers=profiles)


def finish(results: "Results", run: RunOptions) -> int:
    """Say which languages were chosen, and give the exit status."""
    from ..corpus.jobs.extract import describe_labels
    from ..corpus.progress import say

    if not run.quiet and (labels := describe_labels(results)):
        say(labels)
    return 1 if results.failures else 0
