import json

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from sklearn.tree import DecisionTreeRegressor

from fujisaki_plugin.learning.boosting import Boosting, Quantity, SquaredError, Table, boost, learn
from fujisaki_plugin.learning.trees import Forest
from fujisaki_plugin.model.errors import FujisakiError


def some_rows(count, seed=0):
    random = np.random.default_rng(seed)
    return [
        {"length": int(random.integers(1, 9)), "kind": str(random.choice(["noun", "verb", "a=b"]))}
        for _ in range(count)
    ]


def test_a_stored_cart_answers_as_scikit_learn_does():
    rows = some_rows(400)
    values = np.random.default_rng(1).normal(size=400) + [row["length"] for row in rows]
    table = Table.of(rows)
    stored = Forest.from_record(json.loads(json.dumps(learn(table, values, 40).to_record())), "x")
    theirs = DecisionTreeRegressor(min_samples_leaf=40, random_state=0).fit(table.cells, values)
    assert stored(rows) == pytest.approx(theirs.predict(table.cells), abs=1e-4)
    assert np.unique(stored(rows), return_counts=True)[1].min() >= 40


def test_a_tree_reads_as_rules_and_fills_in_what_a_row_lacks():
    forest = Forest(
        1.0, [("kind=noun", 0.5, 0.0, ("length", 2.5, 1.0, 2.0))], {"kind=noun": 0, "length": 4}
    )
    assert list(forest.rules()) == [
        *("if kind is noun:", "  if length <= 2.5:", "    2.000", "  else:", "    3.000"),
        *("else:", "  1.000"),
    ]
    rows = [{"kind": "noun", "length": 1}, {"kind": "noun"}, {"kind": "unheard of"}]
    assert forest(rows).tolist() == [2, 3, 1]


def test_boosting_parts_two_quantities_that_only_their_sum_shows():
    random, rows = np.random.default_rng(2), some_rows(300)
    slow = np.array([0.5 if row["kind"] == "noun" else 0.1 for row in rows])
    fast = np.array([0.1 * row["length"] for row in rows])
    utterances = []
    for part in np.split(np.arange(300), 60):
        shared = random.random((30, 5))
        responses = [shared, shared + 0.8 * random.random((30, 5)) - 0.4]
        utterances.append(
            (responses, responses[0] @ slow[part] + responses[1] @ fast[part], np.ones(30))
        )
    found = boost(
        [Quantity(Table.of(rows))] * 2, SquaredError.of_frames(utterances), Boosting(200, 0.3)
    )
    assert found[0](rows) == pytest.approx(slow, abs=0.06)
    assert found[1](rows) == pytest.approx(fast, abs=0.06)


atoms = st.none() | st.booleans() | st.floats() | st.integers() | st.sampled_from(["x", "y"])
nodes = st.recursive(
    atoms, lambda below: st.tuples(atoms, atoms, below, below).map(list) | st.lists(below)
)


@given(nodes)
def test_any_tree_is_refused_or_gives_a_number(tree):
    try:
        forest = Forest.from_record(
            {"start": 0, "slopes": {}, "usual": {"x": 1}, "trees": [tree]}, "f"
        )
    except FujisakiError as error:
        assert "damaged" in str(error)
    else:
        assert np.isfinite(forest([{"x": 3}, {}])).all()


def test_an_endless_tree_is_refused():
    tree = ["x", 0, 0, 0]
    tree[2] = tree
    with pytest.raises(FujisakiError, match="questions deep"):
        Forest.from_record({"start": 0, "slopes": {}, "usual": {"x": 1}, "trees": [tree]}, "f")
