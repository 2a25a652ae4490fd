"""What predictors and adapters share: their file, their rules, and the check of the language."""

from collections.abc import Collection, Iterator, Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, ClassVar

from ..formats.documents import write_document
from ..languages import get_language
from ..model.commands import Commands
from ..model.errors import FujisakiError
from ..model.messages import option, quoted
from ..model.units import PathLike
from ..model.utterance import Utterance
from .features import LAYERS
from .trees import Forest, damaged, number

MODEL_FORMAT, MODEL_VERSION = "fujisaki-model", 1

# The ranges of the options of the same names.
_CONSTANT_RANGES = {"base_hz": (20, 1000), "alpha": (0.5, 10), "beta": (5, 60), "gamma": (0.5, 1)}


@dataclass(frozen=True, kw_only=True, eq=False, repr=False)
class Model:
    language: str
    """The code of the language that it was trained on, or "" for any."""
    layer: str
    """The layer of the labels that its units come from, or "" if it uses no labels."""
    constants: Commands
    forests: Mapping[str, Forest]
    report: str = field(default="")
    """What training said at its end: the cross-validated table."""

    kind: ClassVar[str]

    def __repr__(self) -> str:
        return f"<{self.kind} for {self.language or 'any language'}>"

    def save(self, path: PathLike) -> None:
        """Write the model as JSON."""
        head = {"kind": self.kind, "language": self.language, "units": self.layer}
        constants = {name: getattr(self.constants, name) for name in _CONSTANT_RANGES}
        forests = {name: forest.to_record() for name, forest in self.forests.items()}
        body = {**head, **constants, **self._own(), "report": self.report, "forests": forests}
        write_document(path, MODEL_FORMAT, MODEL_VERSION, body)

    def rules(self) -> str:
        """Every tree as indented text. That of a CART is short enough to read."""
        return "\n".join(self._rule_lines())

    def _rule_lines(self) -> Iterator[str]:
        for name, forest in self.forests.items():
            yield f"{name}:"
            yield from (f"  {line}" for line in forest.rules())

    def _own(self) -> dict[str, Any]:
        """The members of the file that only this kind has."""
        raise NotImplementedError

    def check_language(self, utterance: Utterance) -> None:
        theirs = language_code(utterance)
        if self.language and theirs and theirs != self.language:
            raise FujisakiError(
                f'the model is for the language "{self.language}", and the labels are in '
                f'"{theirs}"; train a model on this language, or correct it '
                f"with {option('language')}"
            )


def language_code(utterance: Utterance) -> str:
    """Never a path, which would mean nothing on another machine."""
    return get_language(utterance.language).code or Path(utterance.language).stem


def shared_members(document: Mapping[str, Any], needed: Collection[str]) -> dict[str, Any]:
    """The arguments of `Model`, checked, from a file that must hold the `needed` forests."""
    for name in ("language", "units", "report"):
        if not isinstance(document.get(name), str):
            raise damaged(f'"{name}" is missing or is not text')
    if document["units"] not in ("", *LAYERS):
        raise damaged(f'"units" is {quoted(document["units"])}, which is no layer of labels')
    if not isinstance(forests := document.get("forests"), dict):
        raise damaged('it has no "forests"')
    if missing := [name for name in needed if name not in forests]:
        raise damaged(f'the forest "{missing[0]}" is missing')
    base, alpha, beta, gamma = (
        number(document.get(name), f'"{name}"', *limits)
        for name, limits in _CONSTANT_RANGES.items()
    )
    return {
        "language": document["language"],
        "layer": document["units"],
        "constants": Commands(base, alpha=alpha, beta=beta, gamma=gamma),
        "forests": {name: Forest.from_record(each, name) for name, each in forests.items()},
        "report": document["report"],
    }
