"""The work of `fujisaki select` on one source. The choices come later, in `select_outputs`."""

import os
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, fields
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from ...cleaning.options import SelectOptions
from ...cleaning.suspicion import Judgement, compile_judgement
from ...formats.atomic import refuse_overwrite, writing_text
from ...model.fit import Fit
from ...model.track import Track
from ...selection.assessment import Assessment, assess, replacement_f0, without_isolated_outliers
from ...selection.decision import Selector
from ...selection.files import CORPUS_FILES, pack, write_selection
from ...selection.report_cases import excerpt
from ..analysis import AnalysisJob
from ..inputs import Corpus
from ..job import Outputs
from ..options import RunOptions
from ..progress import say
from ..results import Results, Row, Rows
from ..runner import run_corpus
from ..source import Source


@dataclass(frozen=True)
class SelectJob(AnalysisJob):
    options: SelectOptions = field(default_factory=SelectOptions)
    frames: bool = False

    name: ClassVar[str] = "select"
    tables: ClassVar[Mapping[str, Sequence[str]]] = {
        "summary": ("language", "duration", "voiced_phones", "suspect_share", "sentence_rule")
    }
    concluding_settings: ClassVar[Sequence[str]] = tuple(
        each.name for each in fields(SelectOptions) if each.name not in ("rule", "repair")
    )

    def settings(self) -> dict[str, Any]:
        return self.analysis.settings() | asdict(self.options) | {"frames": self.frames}

    def process(self, source: Source, outputs: Outputs) -> Rows:
        speech, fit = self.analysis.run(source)
        fit = without_isolated_outliers(fit, self.analysis.for_speaker(source.speaker).fit)
        assessment, judgement = assess(fit, speech.recording)
        if self.frames:
            _write_frames(outputs.path(".frames.csv"), fit.track, judgement)
        row = {
            "language": fit.utterance.language if fit.utterance else "",
            "duration": round(speech.span[1] - speech.span[0], 6),
            "voiced_phones": sum(phone.voiced for phone in assessment.phones),
            **pack(assessment),
            # These are in no table: they are what the conclusion needs of this source.
            "span": speech.span,
            "files": [os.path.realpath(path) for path in source.files],
            "sound": source.recording and not source.pipe and os.path.realpath(source.recording),
            "segment_start": source.segment[0] if source.segment else 0.0,
            "excerpt": self._worst_excerpt(fit, judgement, assessment),
        }
        if self.options.repair:
            path = Outputs(outputs.destination, source).path(".f0")
            by_model = self.options.rule == "difference"
            track, replacement = fit.track, replacement_f0(fit, judgement, by_model=by_model)
            replacement = np.where(replacement == track.hz, track.hz, np.round(replacement, 3))
            row["repair"] = {
                "name": path.relative_to(outputs.destination.folder).as_posix(),
                "frames": np.array([track.times, track.hz, track.voiced, replacement]).tolist(),
            }
        return {"summary": [row]}

    def _worst_excerpt(self, fit: Fit, judgement: Judgement, assessment: Assessment) -> Row | None:
        worst = max(assessment.phones, key=Selector(self.options).score, default=None)
        return excerpt(fit.track, judgement, worst) if worst else None

    def prepare(self) -> None:
        compile_judgement()

    @classmethod
    def conclude(cls, results: Results) -> None:
        write_selection(results)


def select_corpus(job: SelectJob, corpus: Corpus, output: Path, run: RunOptions) -> Results:
    for name in CORPUS_FILES:
        if (output / name).exists():
            refuse_overwrite(output / name, (path for s in corpus.sources for path in s.files))
    results = run_corpus(job, corpus, output, run)
    if not run.quiet and run.part.total == 1 and not results.lone_failure:
        with (output / "keep.txt").open("rb") as file:
            kept = sum(1 for _ in file)
        say(f"{kept} kept, {len(results.entries) - kept} dropped; open {output / 'report.html'}")
    return results


def _write_frames(path: Path, track: Track, judgement: Judgement) -> None:
    """Not by `write_csv`, whose care for users' text would cost as much as the fit."""
    numbers = track.times, track.hz, judgement.model, judgement.difference, judgement.suspicion
    frames = zip(*(a.tolist() for a in (*numbers, track.voiced, judgement.cause)), strict=True)
    with writing_text(path) as file:
        file.write("time,f0,model,difference,suspicion,cause\n")
        for time, f0, model, difference, suspicion, voiced, cause in frames:
            shown = f"{difference:.4f}" if voiced else ""
            file.write(f"{time:.12g},{f0:.12g},{model:.3f},{shown},{suspicion:.6f},{cause}\n")
