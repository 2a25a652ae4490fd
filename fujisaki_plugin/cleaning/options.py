"""The options of interpolation and reshaping. Each has this one name at every door."""

from dataclasses import dataclass
from typing import Literal, TypeAlias

from ..model.errors import OptionError
from ..model.messages import option
from ..model.options import require_choice, require_range
from ..model.units import Semitones

Contour: TypeAlias = Literal["repaired", "model"]
Voicing: TypeAlias = Literal["labels", "tracker"]
Loss: TypeAlias = Literal["robust", "squares"]

# A limit against slips: no use calls for accents four times as large.
LARGEST_SCALE = 4.0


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
                raise OptionError(
                    f"{option('spread')} finds the accents' scale itself; give only one of them"
                )
