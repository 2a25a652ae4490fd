import numpy as np
from hypothesis import given
from hypothesis import strategies as st

from fujisaki_plugin.espnet.framing import Framing

DURATIONS = st.lists(st.integers(0, 9), min_size=1, max_size=12).map(np.array)
REDUCTIONS = st.integers(1, 4)


@given(DURATIONS, REDUCTIONS, st.integers(-2, 2))
def test_matched_durations_fill_the_frames_with_the_least_change(durations, reduction, off):
    total = max(durations.sum() + off, 0)
    matched = Framing(reduction_factor=reduction).matched(durations, total * reduction)
    assert matched.sum() == total
    assert matched.min() >= 0
    assert np.abs(matched - durations).sum() == abs(total - durations.sum())


@given(DURATIONS, REDUCTIONS)
def test_the_token_means_of_a_ramp_are_the_tokens_middles(durations, reduction):
    framing, frames = Framing(reduction_factor=reduction), max(durations.sum() * reduction, 1)
    bounds = np.cumsum([0, *durations]) * reduction - 0.5
    middles = np.clip((bounds[:-1] + bounds[1:]) / 2, 0, frames - 1)
    assert np.allclose(framing.token_means(np.arange(float(frames)), durations), middles)


@given(DURATIONS, REDUCTIONS)
def test_edges_give_back_their_durations(durations, reduction):
    framing = Framing(reduction_factor=reduction)
    back = framing.durations(framing.edges(durations), durations.sum() * reduction)
    assert back.tolist() == durations.tolist()
