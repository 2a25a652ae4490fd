"""The trained models as users hold them."""

from collections.abc import Collection
from typing import Any, Generic, TypeVar

from ..editing.edits import Edits, apply_edits
from ..editing.focus import Words
from ..editing.focus_rules import STRONGEST
from ..editing.rendition import Rendition
from ..extraction.measure import measure
from ..extraction.options import FitOptions, PitchOptions
from ..formats.labels import LabelOptions, labels_beside, read_utterance
from ..languages.focus_units import find_units, listed_words
from ..learning.adapter.conversion import AdaptOptions, convert_speech
from ..learning.adapter.model import Adapter
from ..learning.predictor.model import Predictor
from ..model.commands import Commands
from ..model.errors import naming
from ..model.fit import Fit
from ..model.options import require_range, split_options
from ..model.units import Hertz, PathLike, path_of
from .inputs import commands_of

Kind = TypeVar("Kind", Predictor, Adapter)


class _Trained(Generic[Kind]):
    def __init__(self, model: Kind) -> None:
        self._model: Kind = model
        self.kind: str = model.kind
        self.language: str = model.language
        self.report: str = model.report

    def __repr__(self) -> str:
        return repr(self._model)

    def save(self, path: PathLike) -> None:
        """Write the model as JSON, which `load_model` reads."""
        self._model.save(path)

    def rules(self) -> str:
        """Every tree as indented text. That of a CART is short enough to read."""
        return self._model.rules()


class TrainedPredictor(_Trained[Predictor]):
    def predict(self, labels: Any, *, base_hz: Hertz | None = None, **options: Any) -> Commands:
        utterance = read_utterance(labels, *split_options(options, LabelOptions))
        with naming(path_of(labels)):
            return self._model.predict(utterance, base_hz=base_hz)


class TrainedAdapter(_Trained[Adapter]):
    @property
    def moves_focus(self) -> bool:
        """Whether it was trained on focus, and so must be told where the focus goes."""
        return self._model.moves_focus

    def adapt(
        self,
        commands: Any,
        utterance: Any = None,
        *,
        strength: float = 1.0,
        word: Words | None = None,
        focus: Collection[int] | None = None,
    ) -> Commands:
        require_range("strength", strength, -STRONGEST, STRONGEST)
        if utterance is None and isinstance(commands, Fit):
            utterance = commands.utterance
        utterance = None if utterance is None else read_utterance(utterance)
        if word is not None:
            focus = find_units(utterance, listed_words(word)) if utterance else ()
        if self.moves_focus or focus is not None:
            utterance, focus = self._model.checked(utterance, focus)
        edits = Edits(adapter=self._model, adapter_strength=strength)
        return apply_edits(commands_of(commands), utterance, edits, dict.fromkeys(focus or (), 1))

    def convert(
        self, source: Any, *, labels: Any = None, word: Words | None = None, **options: Any
    ) -> Rendition:
        options["word"] = () if word is None else word
        own, pitch, fitting, reading = split_options(
            options, AdaptOptions, PitchOptions, FitOptions, LabelOptions
        )
        if labels is None and self._model.layer and not own.linear:
            labels = labels_beside(source)
        with naming(path_of(source)):
            speech = measure(source, labels, pitch, reading)
            return convert_speech(self._model, speech, fitting, own)
