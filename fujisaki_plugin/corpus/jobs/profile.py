"""The work of `fujisaki profile`: one speaker a worker."""

from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from ...extraction.fitting import compile_kernels
from ...extraction.profile import Take, profile_speaker
from ...formats.atomic import refuse_overwrite
from ...formats.speakers import write_speakers
from ...model.messages import counted
from ...model.speaker import SpeakerProfile
from ..analysis import Analysis
from ..attempts import attempt_each
from ..inputs import Corpus
from ..options import RunOptions
from ..progress import say
from ..source import Source


@dataclass(frozen=True, slots=True)
class _Speaker:
    id: str
    sources: list[Source]

    @property
    def name(self) -> str:
        return f"speaker {self.id}"


def profile_corpus(
    corpus: Corpus, output: Path, analysis: Analysis, run: RunOptions
) -> tuple[dict[str, SpeakerProfile], int]:
    """Write the profiles of the shard's speakers. Returns them, and how many inputs failed."""
    output = output.with_name(run.part.name(output.name))
    refuse_overwrite(output, [path for each in corpus.sources for path in (each.path, *each.files)])
    for source in corpus.sources:
        if source.problem:
            say(f"{source.name}: {source.problem}")
    usable = [source for source in corpus.sources if not source.problem]
    profiles, failures = profile_speakers(
        usable, analysis, run, in_process=len(corpus.sources) == 1
    )
    failures += len(corpus.sources) - len(usable)
    if profiles or not failures:
        write_speakers(profiles, output)
        if not run.quiet:
            say(f"{counted(len(profiles), 'speaker')} profiled; use --speakers {output}")
    return profiles, failures


def profile_speakers(
    sources: Sequence[Source],
    analysis: Analysis,
    run: RunOptions,
    *,
    in_process: bool,
    in_python: bool = False,
) -> tuple[dict[str, SpeakerProfile], int]:
    grouped = defaultdict(list)
    for source in sources:
        grouped[source.speaker].append(source)
    speakers = run.part.of([_Speaker(name, grouped[name]) for name in sorted(grouped)])
    work, found, failures = partial(_profile, analysis), {}, 0
    for index, done in attempt_each(
        "profile", work, speakers, run, compile_kernels, in_process=in_process, in_python=in_python
    ):
        if done.value is None:
            failures += len(speakers[index].sources)
        else:
            found[speakers[index].id], left_out = done.value
            failures += left_out
    return dict(sorted(found.items(), key=lambda pair: pair[0])), failures


def _profile(analysis: Analysis, speaker: _Speaker) -> tuple[SpeakerProfile, int]:
    labels = analysis.labels
    takes = {
        source.name: Take(
            partial(source.read_speech, analysis.pitch, labels.encoding),
            partial(source.load, labels=labels),
        )
        for source in speaker.sources
    }
    return profile_speaker(takes, analysis.pitch, analysis.fit)
