"""Reads a recipe's options and data directory for the corpus jobs of its stages."""

from dataclasses import asdict, dataclass
from pathlib import Path

from ..corpus.analysis import Analysis
from ..corpus.inputs import Corpus
from ..corpus.options import InputOptions
from ..formats.labels import LabelOptions
from ..formats.speakers import read_speakers
from ..model.errors import FujisakiError
from ..model.messages import as_flag, spelling
from .data_directory import Alignment, durations_file, find_aligned
from .settings import Settings, pitch_conf, read_config
from .text import TokenOptions

# The default of `tts.sh`.
_RECIPE_RATE = 16000


@dataclass(frozen=True, slots=True, kw_only=True)
class FrameOptions:
    """What is None comes from `train_config`, or else is the default of `tts.sh`."""

    train_config: Path | None = None
    fs: str | None = None
    hop_length: int | None = None
    reduction_factor: int | None = None
    f0min: float | None = None
    f0max: float | None = None

    def settings(self, **more: object) -> Settings:
        given = {name: value for name, value in (asdict(self) | more).items() if value is not None}
        given.pop("train_config", None)
        config = read_config(self.train_config) if self.train_config else {}
        try:  # a message names a flag as a flag, and a key of the config as a key
            with spelling(lambda name, _: as_flag(name) if name in given else name):
                return Settings.of({"fs": _RECIPE_RATE} | pitch_conf(config) | given)
        except TypeError as error:
            raise FujisakiError(f"in pitch_extract_conf, {error}", self.train_config) from None


@dataclass(frozen=True, slots=True)
class Stage:
    corpus: Corpus
    analysis: Analysis
    durations: Path | None


def open_stage(
    data: Path,
    durations: Path | None,
    settings: Settings,
    tokens: TokenOptions,
    finding: InputOptions,
    labels: LabelOptions,
    speakers: Path | None,
) -> Stage:
    durations = durations_file(data, durations)
    alignment = Alignment(
        framing=settings.framing,
        tokenizer=tokens,
        language=labels.language or "",
    )
    corpus = find_aligned(data, durations, alignment, finding)
    profiles = None if speakers is None else read_speakers(speakers)
    analysis = Analysis(pitch=settings.pitch, fit=settings.fit, labels=labels, speakers=profiles)
    return Stage(corpus, analysis, durations)
