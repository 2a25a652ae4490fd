"""The one form of a learnt quantity: a constant, slopes, and a sum of binary trees."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeAlias

import numpy as np

from ..model.errors import FujisakiError
from ..model.messages import quoted
from ..model.units import Floats, Ints

Features: TypeAlias = dict[str, float | str]
"""The features of one unit. One that the labels cannot give is absent."""
Tree: TypeAlias = "float | tuple[str, float, Tree, Tree]"
"""A leaf's value, or a column, a threshold, and the trees for up to it and for above it."""

# Limits far over any trained model, so that a damaged file cannot exhaust memory.
DEEPEST = 40
_LARGEST_NUMBER = 1e6
_MOST_TREES = 100_000
_CELLS_AT_ONCE = 1_000_000


def tabulate(rows: Sequence[Features], usual: Mapping[str, float]) -> Floats:
    """A column for each name in `usual`. A category has the columns "name=value", of 0 and 1."""
    places = {name: place for place, name in enumerate(usual)}
    table = np.tile(np.array(list(usual.values()), dtype=np.float64), (len(rows), 1))
    for cells, row in zip(table, rows, strict=True):
        for name, value in row.items():
            if isinstance(value, str):
                name, value = f"{name}={value}", 1.0
            if name in places:
                cells[places[name]] = value
    return table


@dataclass(frozen=True)
class Forest:
    start: float
    trees: Sequence[Tree] = ()
    usual: Mapping[str, float] = field(default_factory=dict)
    """Each column that it reads, with the value that stands in where a row lacks it."""
    slopes: Mapping[str, float] = field(default_factory=dict)

    def __call__(self, rows: Sequence[Features]) -> Floats:
        return self.of_table(tabulate(rows, self.usual))

    def of_table(self, table: Floats) -> Floats:
        """For rows that are already in the columns of `usual`."""
        values = self.start + table @ np.array([self.slopes.get(name, 0.0) for name in self.usual])
        block = max(_CELLS_AT_ONCE // max(len(self.trees), 1), 1)
        for first in range(0, len(table) if self.trees else 0, block):
            values[first : first + block] += self._leaves(table[first : first + block])
        return np.asarray(values)

    def __add__(self, other: "Forest") -> "Forest":
        names = {**self.slopes, **other.slopes}
        slopes = {name: self.slopes.get(name, 0) + other.slopes.get(name, 0) for name in names}
        usual = {**self.usual, **other.usual}
        return Forest(self.start + other.start, (*self.trees, *other.trees), usual, slopes)

    @property
    def features(self) -> set[str]:
        return {column.partition("=")[0] for column in self.usual}

    def _leaves(self, table: Floats) -> Floats:
        columns, numbers, low, high = self._nodes
        at = np.tile(np.arange(len(self.trees)), (len(table), 1))
        rows = np.arange(len(table))[:, None]
        while (low[at] != at).any():
            at = np.where(table[rows, columns[at]] <= numbers[at], low[at], high[at])
        return np.asarray(numbers[at].sum(axis=1))

    @cached_property
    def _nodes(self) -> tuple[Ints, Floats, Ints, Ints]:
        """All nodes, the roots first. A leaf leads to itself, and its number is its value."""
        places = {name: place for place, name in enumerate(self.usual)}
        nodes, flat = list(self.trees), []
        for index, node in enumerate(nodes):
            if isinstance(node, tuple):
                flat.append((places[node[0]], node[1], len(nodes), len(nodes) + 1))
                nodes += node[2:]
            else:
                flat.append((0, node, index, index))
        columns, numbers, low, high = map(np.array, zip(*flat, strict=True))
        return columns, numbers, low, high

    def rules(self) -> Iterator[str]:
        """The whole of it as indented text."""
        terms = [f"{slope:+.3g} × {name}" for name, slope in self.slopes.items()]
        if len(self.trees) == 1 and not terms:
            yield from _rules(self.trees[0], self.start, "")
            return
        yield " ".join([f"{self.start:.3g}", *terms])
        for number, tree in enumerate(self.trees, 1):
            yield f"plus tree {number}:"
            yield from _rules(tree, 0.0, "  ")

    def to_record(self) -> dict[str, Any]:
        return {name: getattr(self, name) for name in ("start", "slopes", "usual", "trees")}

    @classmethod
    def from_record(cls, record: object, name: str) -> "Forest":
        where = f"the forest {quoted(name)}"
        if not isinstance(record, dict) or not isinstance(trees := record.get("trees"), list):
            raise damaged(f'{where} has no list of "trees"')
        if len(trees) > _MOST_TREES:
            raise damaged(f"{where} has more than {_MOST_TREES:,} trees")
        usual, slopes = (_numbers(record.get(key), f'"{key}" of {where}') for key in _MAPPINGS)
        if not set(slopes) <= set(usual):
            raise damaged(f'{where} has a slope for a column that is not in "usual"')
        start = number(record.get("start"), f'"start" of {where}')
        return cls(start, tuple(_tree(tree, usual, where, 0) for tree in trees), usual, slopes)


_MAPPINGS = ("usual", "slopes")


def damaged(cause: str) -> FujisakiError:
    return FujisakiError(f"the model is damaged: {cause}; copy it again, or train it anew")


def number(
    value: object, what: str, low: float = -_LARGEST_NUMBER, high: float = _LARGEST_NUMBER
) -> float:
    if isinstance(value, bool) or not isinstance(value, int | float) or not low <= value <= high:
        raise damaged(f"{what} is {quoted(str(value))}, not a number from {low:g} to {high:g}")
    return float(value)


def _numbers(record: object, what: str) -> dict[str, float]:
    if not isinstance(record, dict):
        raise damaged(f"{what} is not an object")
    return {name: number(value, f"a value in {what}") for name, value in record.items()}


def _tree(node: object, usual: Mapping[str, float], where: str, depth: int) -> Tree:
    if not isinstance(node, list):
        return number(node, f"a leaf of {where}")
    if depth >= DEEPEST:
        raise damaged(f"{where} has a tree more than {DEEPEST} questions deep")
    if len(node) != 4 or not isinstance(node[0], str) or node[0] not in usual:
        raise damaged(f"{where} has a node that is not [known column, threshold, low, high]")
    low, high = (_tree(child, usual, where, depth + 1) for child in node[2:])
    return node[0], number(node[1], f"a threshold of {where}"), low, high


def _rules(node: Tree, start: float, indent: str) -> Iterator[str]:
    if not isinstance(node, tuple):
        yield f"{indent}{start + node:.3f}"
        return
    column, threshold, first, second = node
    name, categorical, value = column.partition("=")
    if categorical:
        first, second = second, first
    yield f"{indent}if {name} {f'is {value}' if categorical else f'<= {threshold:.3g}'}:"
    yield from _rules(first, start, indent + "  ")
    yield f"{indent}else:"
    yield from _rules(second, start, indent + "  ")
