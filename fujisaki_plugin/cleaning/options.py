"""The options of interpolation, reshaping and selection. Each has this one name at every door."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Literal, TypeAlias, get_args

from ..extraction.options import require_range
from ..model.errors import OptionError
from ..model.units import Semitones

Contour: TypeAlias = Literal["repaired", "model"]
Voicing: TypeAlias = Literal["labels", "tracker"]
Loss: TypeAlias = Literal["robust", "squares"]
Rule: TypeAlias = Literal["suspicion", "difference"]

LARGEST_SCALE = 4.0
_LARGEST_DIFFERENCE = 10.0


def require_choice(name: str, value: object, choices: Any) -> None:
    """Refuse a value that is not among those of the `Literal` type `choices`."""
    if value not in get_args(choices):
        words = " or ".join(f'"{word}"' for word in get_args(choices))
        raise OptionError(f"{name} is {value!r}; use {words}")


@dataclass(frozen=True, slots=True, kw_only=True)
class InterpolateOptions:
    contour: Contour = "repaired"
    voicing: Voicing = "labels"
    """Where the flag comes from. Without phone labels it is always the tracker's."""

    def __post_init__(self) -> None:
        require_choice("contour", self.contour, Contour)
        require_choice("voicing", self.voicing, Voicing)


@dataclass(frozen=True, slots=True, kw_only=True)
class ReshapeOptions:
    loss: Loss = "robust"
    """The paper has "squares": plain least squares, weighted by the inverse variances alone."""
    contour: Contour = "repaired"
    """Whether frames that the variances single out as precise keep their own F0."""
    accent_scale: float = 1.0
    spread: Semitones | None = None
    """Accents grow until the deviation of F0 reaches this."""
    blend: float = 0.0
    """The input's share of the result."""

    def __post_init__(self) -> None:
        require_choice("loss", self.loss, Loss)
        require_choice("contour", self.contour, Contour)
        require_range("accent_scale", self.accent_scale, 0, LARGEST_SCALE)
        require_range("blend", self.blend, 0, 1)
        if self.spread is not None:
            require_range("spread", self.spread, 0.1, 12)
            if self.accent_scale != 1:
                raise OptionError("spread finds the accents' scale itself; give only one of them")


@dataclass(frozen=True, slots=True, kw_only=True)
class SelectOptions:
    """With neither a share nor a threshold, suspicion is cut at 0.5, and the difference at 5%."""

    rule: Rule = "suspicion"
    """What is scored. "difference" is the paper's F0 difference."""
    share: float | None = None
    threshold: float | None = None
    phone_thresholds: Mapping[str, float] | None = None
    sentence_limit: float | None = None
    """The share of suspect frames above which an utterance is dropped."""
    repair: bool = False

    def __post_init__(self) -> None:
        require_choice("rule", self.rule, Rule)
        for name in ("share", "sentence_limit"):
            if getattr(self, name) is not None:
                require_range(name, getattr(self, name), 0, 1, " (0.05 for 5%)")
        highest = 1 if self.rule == "suspicion" else _LARGEST_DIFFERENCE
        if self.threshold is not None:
            require_range("threshold", self.threshold, 0, highest)
        if not isinstance(self.phone_thresholds, Mapping | None):
            raise OptionError('phone_thresholds is no dictionary; give one such as {"a": 0.4}')
        for phone, threshold in (self.phone_thresholds or {}).items():
            require_range(f'the threshold of "{phone}"', threshold, 0, highest)
        if self.rule == "difference" and self.sentence_limit is not None:
            raise OptionError('sentence_limit is for the rule "suspicion"; drop one of them')
