"""Continuous F0 for a data directory, as the `pitch.scp` and the statistics that ESPnet reads."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any, ClassVar

import numpy as np

from ..corpus.analysis import Analysis
from ..corpus.job import Job, Outputs
from ..corpus.kaldi import write_entries
from ..corpus.results import Results, Rows
from ..corpus.source import Source
from ..formats.atomic import replacing
from ..formats.output_names import output_stem
from ..model.errors import FujisakiError, OptionError, warn
from ..model.units import Floats
from .bad_phones import BAD_PHONES_FILE, BadPhones, read_bad_phones
from .data_directory import AlignedSource
from .dump_manifest import (
    MANIFEST,
    PITCH_LIST,
    PITCH_STATISTICS,
    Manifest,
    file_hash,
    write_manifest,
)
from .framing import Framing
from .targets import TargetOptions, frame_f0, level_f0, pitch_target

_COLUMNS = ("language", "guide", "voiced_frames", "replaced_frames", "count", "sum", "sum_square")


@dataclass(frozen=True)
class DumpJob(Job):
    analysis: Analysis
    framing: Framing
    targets: TargetOptions
    data: Path
    durations: Path | None
    replaced: BadPhones | None = None

    name: ClassVar[str] = "dump"
    tables: ClassVar[Mapping[str, Sequence[str]]] = {"summary": _COLUMNS}

    def __post_init__(self) -> None:
        if self.targets.use_token_averaged_f0 and self.durations is None:
            raise OptionError("a value a token needs durations; name their file with --durations")

    def settings(self) -> dict[str, Any]:
        lists = {
            name: self.data / name for name in ("wav.scp", "segments", "text", BAD_PHONES_FILE)
        }
        lists |= {"durations": self.durations} if self.durations else {}
        return {
            "options": {**asdict(self.framing), **asdict(self.targets), **self.analysis.settings()},
            "inputs": {name: str(path.resolve()) for name, path in lists.items()},
        }

    def depends_on(self, source: Source) -> Sequence[object]:
        spans = self.replaced and self.replaced.spans.get(source.id)
        return [*self.analysis.depends_on(source), spans]

    def process(self, source: Source, outputs: Outputs) -> Rows:
        assert isinstance(source, AlignedSource)
        own = self.analysis.for_speaker(source.speaker)
        recording, track = source.measure(own.pitch)
        durations, utterance = source.matched_durations(recording), None
        source.tokens()  # tokens that miss their durations would stop the training, so they fail
        try:
            utterance = source.utterance(recording, track, own.labels)
        except OptionError:
            raise
        except FujisakiError as error:
            warn(f"its F0 is fitted without labels: {error}")
        times = self.framing.times(source.frames(recording))
        f0 = frame_f0(
            track, times, own.fit, self.targets.contour, utterance=utterance, recording=recording
        )
        if f0 is None:
            warn("it has no voiced speech, so it gets the corpus's mean F0")
        bad = (self.replaced or BadPhones("replace", {})).covers(source.id, times)
        mended = (
            f0._replace(hz=np.where(bad, f0.model_hz, f0.hz)) if f0 else level_f0(1, len(times))
        )
        target = pitch_target(mended, self.framing, self.targets, durations)
        outputs.paths.append(_array_path(outputs.destination.folder, source.id))
        _save(outputs.paths[-1], target)
        summary = {
            "language": utterance.language if utterance else "",
            "guide": "none" if utterance is None else "labels" if source.labels else "tokens",
            "voiced_frames": int(f0.voiced.sum()) if f0 else 0,
            "replaced_frames": int(bad.sum()),
            "count": len(target),
            "sum": float(target.sum()) if f0 else None,
            "sum_square": float(target @ target) if f0 else None,
        }
        return {"summary": [summary]}

    @classmethod
    def conclude(cls, results: Results) -> None:
        results.write_tables()
        folder, options = results.folder, results.settings["options"]
        rows = list(results.rows("summary"))
        voiced_rows = [row for row in rows if row.get("sum") is not None]
        if results.failures or not voiced_rows:  # an older dump must not pass for this one
            (folder / PITCH_LIST).unlink(missing_ok=True)
            (folder / MANIFEST).unlink(missing_ok=True)
            if results.failures:
                return
            raise FujisakiError("no utterance has voiced speech; check the recordings", folder)
        count, total, squares = (sum(row[name] for row in voiced_rows) for name in _COLUMNS[-3:])
        level = total / count if options["use_continuous_f0"] else 0.0
        for row in rows:
            if row["sum"] is None:
                _save(_array_path(folder, row["id"]), np.full(row["count"], level))
        with replacing(folder / PITCH_STATISTICS) as partial:
            np.savez(partial, count=count, sum=[total], sum_square=[squares])
        paths = {row["id"]: _array_path(folder.resolve(), row["id"]) for row in rows}
        write_entries(folder / PITCH_LIST, paths)
        inputs = {
            name: {"path": path, "sha256": file_hash(Path(path))}
            for name, path in results.settings["inputs"].items()
        }
        outputs = {name: file_hash(folder / name) for name in (PITCH_LIST, PITCH_STATISTICS)}
        write_manifest(Manifest(options, inputs, outputs), folder / MANIFEST)


def replaced_phones(data: Path) -> BadPhones | None:
    """Those that a selection with the policy "replace" marked in a data directory."""
    bad = read_bad_phones(path) if (path := data / BAD_PHONES_FILE).is_file() else None
    return bad if bad and bad.policy == "replace" else None


def _array_path(folder: Path, name: str) -> Path:
    return folder / "collect_feats" / "fujisaki_pitch" / f"{output_stem(name)}.npy"


def _save(path: Path, values: Floats) -> None:
    with replacing(path) as partial:
        np.save(partial, values.astype(np.float32)[:, None])
