"""The work of `fujisaki predict` and `fujisaki adapt` on one source."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field, replace
from pathlib import Path
from typing import TYPE_CHECKING, Any, ClassVar

from ...editing.focus_rules import STRONGEST
from ...extraction.options import require_range
from ...formats.commands import write_commands
from ...formats.labels import LabelOptions, read_utterance
from ...formats.textgrid import write_grid
from ...formats.utterance_grid import utterance_grid
from ...learning.options import LINEAR_KNOWS_NO_WORDS
from ...model.errors import FujisakiError, OptionError, warn
from ..analysis import AnalysisJob
from ..job import Job, Outputs
from ..results import Rows
from ..source import Source

if TYPE_CHECKING:
    from ...learning.adapter.model import Adapter
    from ...learning.predictor.model import Predictor


@dataclass(frozen=True, kw_only=True)
class PredictJob(Job):
    predictor: "Predictor"
    path: Path
    """The model's file."""
    labels: LabelOptions
    base_hz: float | None = None
    texts: Mapping[str, str] = field(default_factory=dict)

    name: ClassVar[str] = "predict"
    tables: ClassVar[Mapping[str, Sequence[str]]] = {
        "summary": ("language", "text", "phrases", "accents", "base_hz")
    }

    def __post_init__(self) -> None:
        if self.base_hz is not None:
            require_range("--base-hz", self.base_hz, 20, 1000)

    def settings(self) -> dict[str, Any]:
        return asdict(self.labels) | {"base_hz": self.base_hz}

    def depends_on(self, source: Source) -> Sequence[object]:
        return self.path, self.texts.get(source.id)

    def prepare(self) -> None:
        super().prepare()
        if self.texts:
            from ...speaking.japanese import load_front_end

            load_front_end()

    def process(self, source: Source, outputs: Outputs) -> Rows:
        path, text = outputs.path(".fujisaki.json"), self.texts.get(source.id, "")
        utterance = read_utterance(source.path, self.labels)
        self.predictor._check_language(utterance)
        if text:
            from ...speaking.japanese import Reading, with_text

            try:
                utterance = with_text(utterance, Reading.of(text).utterance())
            except FujisakiError as error:
                warn(error.problem)
                text = ""
        commands = self.predictor.predict(utterance, base_hz=self.base_hz)
        write_commands(commands, path, span=(utterance.start, utterance.end))
        counts = {"phrases": len(commands.phrases), "accents": len(commands.accents)}
        known = {"language": utterance.language, "text": text}
        return {"summary": [{**known, **counts, "base_hz": commands.base_hz}]}


@dataclass(frozen=True, kw_only=True)
class AdaptJob(AnalysisJob):
    adapter: "Adapter"
    path: Path
    """The model's file."""
    strength: float = 1.0
    words: Sequence[str] = ()
    keep_timing: bool = False
    linear: bool = False

    name: ClassVar[str] = "adapt"
    tables: ClassVar[Mapping[str, Sequence[str]]] = {
        "summary": ("phrases", "accents", "base_hz", "duration", "new_duration")
    }

    def __post_init__(self) -> None:
        require_range("--strength", self.strength, -STRONGEST, STRONGEST)
        if self.linear and self.words:
            raise OptionError(LINEAR_KNOWS_NO_WORDS)

    def settings(self) -> dict[str, Any]:
        names = ("strength", "words", "keep_timing", "linear")
        return self.analysis.settings() | {name: getattr(self, name) for name in names}

    def depends_on(self, source: Source) -> Sequence[object]:
        return self.path, *self.analysis.depends_on(source)

    def process(self, source: Source, outputs: Outputs) -> Rows:
        from ...learning.adapter.model import convert_speech

        own, adapter = self.analysis.for_speaker(source.speaker), self.adapter
        needs_labels = adapter._layer and not self.linear
        speech = (source if needs_labels else replace(source, labels=None)).load(
            own.pitch, own.labels
        )
        said = speech.track, speech.utterance, speech.recording
        adapted = convert_speech(
            adapter, *said, own.fit, self.strength, self.words, self.keep_timing, self.linear
        )
        endings = [".f0", ".fujisaki.json", *([".wav"] if adapted.recording else [])]
        for path in [outputs.path(ending) for ending in endings]:
            adapted.save(path)
        duration, longer = speech.span[1] - speech.span[0], 0.0
        if adapted.utterance and speech.utterance and adapted.utterance != speech.utterance:
            write_grid(utterance_grid(adapted.utterance), outputs.path(".TextGrid"))
            longer = adapted.utterance.end - speech.utterance.end
        commands = adapted.commands
        counts = {"phrases": len(commands.phrases), "accents": len(commands.accents)}
        lengths = {"duration": round(duration, 4), "new_duration": round(duration + longer, 4)}
        return {"summary": [{**counts, "base_hz": commands.base_hz, **lengths}]}
