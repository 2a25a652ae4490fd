"""`fp.profile`."""

from __future__ import annotations

from typing import Literal

from ..corpus.jobs.profile import profile_speakers
from ..formats.speakers import write_speakers
from ..model.errors import FujisakiError
from ..model.speaker import SpeakerProfile
from ..model.units import PathLike
from .corpora import CorpusLabels, CorpusLike, take_corpus
from .keywords import USUAL_DETAIL, CorpusKeywords, Unpack, given_options
from .running import run_options, usable_sources


class Profiles(dict[str, SpeakerProfile]):
    """Each speaker's profile, by name."""

    def save(self, path: PathLike) -> None:
        """Write the speakers file that `speakers=` and `--speakers` read."""
        write_speakers(self, path)


def profile(
    inputs: CorpusLike,
    *,
    labels: CorpusLabels = None,
    jobs: int | None = 1,
    progress: bool = True,
    language: str | None = None,
    pitch_floor: float | None = None,
    pitch_ceiling: float | None = None,
    base_hz: float | Literal["estimate"] | None = None,
    detail: float = USUAL_DETAIL,
    **options: Unpack[CorpusKeywords],
) -> Profiles:
    """Find each speaker's pitch range, Fb, α and β.

    Amplitudes can be compared between files only if the files share these. Give the result to
    `extract_all` as `speakers`, with the same labels.

    Parameters
    ----------
    inputs, labels
        As for `extract_all`. By default, files get the labels beside them.
    jobs : int, default 1
        How many processes work at once, or -1 for one per core. With more than one, a script
        needs `if __name__ == "__main__":` on macOS and Windows.
    progress : bool, default True
        Whether a progress bar is shown.
    language, pitch_floor, pitch_ceiling, base_hz, detail, **options
        As for `extract_all`. A pitch range, Fb, α or β that is given is kept for all speakers.

    Returns
    -------
    dict
        By speaker, a profile with `pitch_floor`, `pitch_ceiling` and `base_hz` in Hz, `alpha` and
        `beta` per second, and the number of `files`. Its `save(path)` writes a speakers file.

    Examples
    --------
    Here `corpus/` has a sub-folder of recordings for each speaker.

    >>> speakers = fp.profile("corpus")
    >>> list(speakers), speakers["bdl"].base_hz < speakers["slt"].base_hz
    (['bdl', 'slt'], True)
    >>> speakers.save("speakers.json")
    """
    given = given_options(options, language, pitch_floor, pitch_ceiling, base_hz, detail)
    run = run_options(jobs, progress)
    sources, analysis = take_corpus(inputs, labels, given)
    found, failures = profile_speakers(
        usable_sources(sources), analysis, run, in_process=run.jobs == 1, in_python=True
    )
    if failures and not found:
        raise FujisakiError("no input could be profiled; give recordings of voiced speech")
    return Profiles(found)
