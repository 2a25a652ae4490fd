"""The work of `fujisaki predict` on one source."""

from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Any, ClassVar

from ...formats.commands import write_commands
from ...formats.labels import LabelOptions, read_utterance
from ...learning.predictor.model import Predictor
from ...model.errors import FujisakiError, warn
from ...model.options import require_range
from ..job import Job, Outputs
from ..results import Rows
from ..source import Source


@dataclass(frozen=True, kw_only=True)
class PredictJob(Job):
    predictor: Predictor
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
            require_range("base_hz", self.base_hz, 20, 1000)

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
        self.predictor.check_language(utterance)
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
