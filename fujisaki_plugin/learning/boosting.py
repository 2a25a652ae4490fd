"""Growing trees: the papers' single CART, and boosting against the frames' own error.

Given their times, ln F0 is linear in the commands' sizes. So the squared error of all frames is a
quadratic form in one value a command, and trees can be boosted on its gradient. The extracted sizes
would be worse targets, because a phrase command and its accents can stand in for each other.
"""

from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike
from scipy import sparse
from sklearn import config_context
from sklearn.tree import DecisionTreeRegressor

from ..model.units import Floats
from .trees import DEEPEST, Features, Forest, Tree, tabulate

# Set by hand, to keep training quick and model files small.
_RAREST_CATEGORY = 8
_MOST_CATEGORIES = 150
_DIGITS = 5
_NEWTON_STEPS = 6


class Boosting(NamedTuple):
    rounds: int
    rate: float = 0.06
    depth: int = 4
    shrink: float = 12.0
    """Each leaf counts as if this many more examples had asked for no change."""
    tries: int = 60
    """How many columns are tried for each question, of at most half of all."""


class Table(NamedTuple):
    usual: dict[str, float]
    cells: Floats

    @classmethod
    def of(cls, rows: Sequence[Features]) -> "Table":
        usual = columns_of(rows)
        return cls(usual, tabulate(rows, usual))

    def part(self, rows: ArrayLike) -> "Table":
        return Table(self.usual, self.cells[np.asarray(rows, dtype=np.int64)])


class Quantity(NamedTuple):
    """Something to learn, with a row for each of its values."""

    table: Table
    least: ArrayLike = -np.inf
    """Lower values act as this one."""
    slopes: Sequence[str] = ()
    """Features that it is expected to be linear in."""


@dataclass(frozen=True, slots=True)
class SquaredError:
    """v·gram·v − 2·pull·v, for the values v of all quantities, one after the other."""

    gram: Any
    pull: Floats

    @classmethod
    def of_frames(
        cls, utterances: Iterable[tuple[Sequence[Floats], Floats, Floats]]
    ) -> "SquaredError":
        """From each utterance's responses (frames × values, a matrix a quantity), goal, weights."""
        grams, pulls, owners = [], [], []
        for responses, goal, weights in utterances:
            design = np.hstack(responses)
            weighted = design.T * weights
            grams.append(sparse.coo_matrix(weighted @ design))
            pulls.append(weighted @ goal)
            owners += [k for k, each in enumerate(responses) for _ in range(each.shape[1])]
        order = np.argsort(owners, kind="stable")
        gram = sparse.block_diag(grams, format="csr")[order][:, order]
        return cls(gram, np.concatenate(pulls)[order])


def learn(
    table: Table,
    values: ArrayLike,
    how: Boosting | int,
    *,
    weights: ArrayLike | None = None,
    slopes: Sequence[str] = (),
) -> Forest:
    """Predict `values` by boosting, or by one CART with `how` examples a leaf or more."""
    goal = np.asarray(values, dtype=np.float64)
    mass = np.ones(len(goal)) if weights is None else np.asarray(weights, dtype=np.float64)
    if not mass.any():
        return Forest(0.0)
    if isinstance(how, Boosting):
        error = SquaredError(sparse.diags(mass, format="csr"), mass * goal)
        return boost([Quantity(table, slopes=slopes)], error, how)[0]
    usual, cells = table
    if not usual:
        return Forest(_rounded(np.average(goal, weights=mass)))
    grower = DecisionTreeRegressor(min_samples_leaf=how, max_depth=DEEPEST, random_state=0)
    grown = grower.fit(cells, goal, sample_weight=mass).tree_
    return _forest(0.0, [_nested(grown, grown.value.ravel(), list(usual))], usual, {})


def boost(quantities: Sequence[Quantity], error: SquaredError, how: Boosting) -> list[Forest]:
    """Fit constants and slopes together, then give each quantity a tree in turn."""
    edges = np.cumsum([0, *(len(each.table.cells) for each in quantities)])
    parts = [
        _Growth(each, error, slice(first, last))
        for each, first, last in zip(quantities, edges, edges[1:], strict=False)
    ]
    basis = sparse.block_diag([sparse.coo_matrix(part.basis) for part in parts], format="csr")
    least = np.concatenate(
        [np.broadcast_to(each.least, len(each.table.cells)) for each in quantities]
    )
    # A constant alone would sink until it pinned every empty place, out of the trees' reach.
    steps = _NEWTON_STEPS if any(part.sloped for part in parts) else 1
    weights = _linear_start(basis, error, least, steps)
    values = basis @ weights
    random = np.random.RandomState(0)
    with config_context(skip_parameter_validation=True, assume_finite=True):
        for _ in range(how.rounds):
            for part in (part for part in parts if part.grows):
                slope = part.pull - part.gram @ np.maximum(values, least)
                slope[(values[part.span] < least[part.span]) & (slope < 0)] = 0
                values[part.span] += part.grow(slope, how, random)
    shares = np.split(weights, np.cumsum([part.basis.shape[1] for part in parts]))
    return [part.forest(share) for part, share in zip(parts, shares, strict=False)]


def _linear_start(basis: Any, error: SquaredError, least: Floats, steps: int) -> Floats:
    """Newton steps in which values under their least stay there, as they will when applied."""

    def loss(weights: Floats) -> float:
        values = np.maximum(basis @ weights, least)
        return float(values @ (error.gram @ values - 2 * error.pull))

    weights = np.zeros(basis.shape[1])
    for _ in range(steps):
        values = basis @ weights
        free = sparse.diags(1.0 * (values >= least)) @ basis
        normal = (free.T @ error.gram @ free).toarray()
        normal += np.diag(1e-3 * normal.diagonal() + 1e-6)
        pull = free.T @ (error.pull - error.gram @ np.maximum(values, least))
        step = np.linalg.solve(normal, pull)
        weights = min((weights + share * step for share in (1, 0.5, 0.2, 0.05, 0)), key=loss)
    return weights


class _Growth:
    """One quantity while it is boosted."""

    def __init__(self, quantity: Quantity, error: SquaredError, span: slice) -> None:
        self.span, self.gram, self.pull = span, error.gram[span], error.pull[span]
        self.own = self.gram[:, span].tocoo()
        self.mass = self.own.diagonal() + 1e-9
        self.usual, table = quantity.table
        self.names = list(self.usual)
        self.table = np.asfortranarray(table, dtype=np.float32)
        self.sloped = [name for name in quantity.slopes if name in self.usual]
        linear = table[:, [self.names.index(name) for name in self.sloped]]
        self.basis = np.column_stack([np.ones(len(table)), linear])
        self.grows = bool(self.usual) and len(table) > 1
        self.trees: list[Tree] = []

    def grow(self, slope: Floats, how: Boosting, random: np.random.RandomState) -> Floats:
        """A tree sorts the values into leaves, whose steps are then solved for together."""
        grower = DecisionTreeRegressor(
            max_depth=how.depth,
            min_weight_fraction_leaf=min(5 / len(slope), 0.5),
            splitter="random",
            max_features=min(how.tries, len(self.names) // 2 + 1),
            random_state=random,
        )
        grown = grower.fit(self.table, slope / self.mass, self.mass, check_input=False).tree_
        leaves, count = grown.apply(self.table), grown.node_count
        cells = leaves[self.own.row] * count + leaves[self.own.col]
        normal = np.bincount(cells, self.own.data, count**2).reshape(count, count)
        normal = normal + how.shrink * self.mass.mean() * np.eye(count)
        steps = how.rate * np.linalg.solve(normal, np.bincount(leaves, slope, count))
        self.trees.append(_nested(grown, steps, self.names))
        return np.asarray(steps[leaves])

    def forest(self, weights: Floats) -> Forest:
        slopes = dict(zip(self.sloped, map(_rounded, weights[1:]), strict=True))
        return _forest(_rounded(weights[0]), self.trees, self.usual, slopes)


def columns_of(rows: Sequence[Features], categories: int = _MOST_CATEGORIES) -> dict[str, float]:
    """The columns that vary among the rows, each with its usual value."""
    numbers: dict[str, list[float]] = defaultdict(list)
    counts: Counter[str] = Counter()
    for row in rows:
        for name, value in row.items():
            if isinstance(value, str):
                counts[f"{name}={value}"] += 1
            else:
                numbers[name].append(value)
    usual = {
        name: _rounded(np.median(values))
        for name, values in numbers.items()
        if min(values) < max(values)
    }
    frequent = counts.most_common(categories)
    return usual | {name: 0.0 for name, count in frequent if _RAREST_CATEGORY <= count < len(rows)}


def _nested(grown: Any, values: Floats, names: Sequence[str]) -> Tree:
    low, high = grown.children_left.tolist(), grown.children_right.tolist()
    columns, thresholds = grown.feature.tolist(), grown.threshold.tolist()

    def node(at: int) -> Tree:
        if low[at] < 0:
            return _rounded(values[at])
        name = names[columns[at]]
        threshold = 0.5 if "=" in name else _rounded(thresholds[at])
        return name, threshold, node(low[at]), node(high[at])

    return node(0)


def _forest(
    start: float, trees: Sequence[Tree], usual: dict[str, float], slopes: dict[str, float]
) -> Forest:
    """With only the columns that it reads."""
    read, nodes = set(slopes), list(trees)
    for node in nodes:
        if isinstance(node, tuple):
            read.add(node[0])
            nodes += node[2:]
    return Forest(start, tuple(trees), {k: v for k, v in usual.items() if k in read}, slopes)


def _rounded(value: Any) -> float:
    return round(float(value), _DIGITS)
