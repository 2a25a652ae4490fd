"""The options that every corpus command takes."""

import re
from dataclasses import dataclass
from pathlib import Path
from typing import NamedTuple, TypeVar

from ..model.errors import OptionError
from ..model.messages import option, switch

Item = TypeVar("Item")


class Shard(NamedTuple):
    """Part `number` (from 1) of `total`."""

    number: int
    total: int

    def of(self, items: list[Item]) -> list[Item]:
        # Dealt in turn, so that a speaker with long files does not fall to one shard.
        return items[self.number - 1 :: self.total]

    def name(self, whole: str) -> str:
        """What this shard calls its part of the file `whole`."""
        path = Path(whole)
        return whole if self.total == 1 else f"{path.stem}.{self.tag}{path.suffix}"

    @property
    def tag(self) -> str:
        return f"shard-{self.number}-of-{self.total}"


@dataclass(frozen=True, slots=True, kw_only=True)
class InputOptions:
    """Which files count as inputs, and where their labels are."""

    labels: Path | None = None
    no_labels: bool = False
    no_tracks: bool = False
    tables: bool = False
    speaker: str | None = None
    allow_pipes: bool = False

    def __post_init__(self) -> None:
        if self.labels is not None and self.no_labels:
            raise OptionError(
                f"{option('labels')} and {switch('no_labels')} contradict each other; drop one"
            )
        if self.labels is not None and not self.labels.exists():
            raise OptionError(
                f"no such folder or file; check the path after {option('labels')}", self.labels
            )


@dataclass(frozen=True, slots=True, kw_only=True)
class RunOptions:
    """How the work is divided. None of these changes a result."""

    jobs: int | None = None
    shard: str | None = None
    force: bool = False
    quiet: bool = False

    def __post_init__(self) -> None:
        if self.jobs is not None and self.jobs < 1:
            raise OptionError(
                f"{option('jobs')} is {self.jobs}; give 1 or more, or leave it out for all cores"
            )
        if not 1 <= self.part.number <= self.part.total:
            raise OptionError(
                f"{option('shard')} is {self.shard!r}; give K/N with K from 1 to N, such as 2/8"
            )

    @property
    def part(self) -> Shard:
        if self.shard is None:
            return Shard(1, 1)
        numbers = re.fullmatch(r"(\d{1,6})/(\d{1,6})", self.shard.strip())
        return Shard(int(numbers[1]), int(numbers[2])) if numbers else Shard(0, 0)
