import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fujisaki_plugin as fp
from benchmarks import cleaning

TIMES = np.arange(250) / 100
ACCENTS = [fp.AccentCommand(0.4, 0.7, 0.4), fp.AccentCommand(1.5, 1.9, 0.3)]
TRUE = fp.Commands(110, [fp.PhraseCommand(-0.15, 0.5)], ACCENTS).contour(TIMES)
BELL = np.exp(-0.5 * ((TIMES - 1.1) / 0.05) ** 2)
BUMPED = TRUE * np.exp(0.3 * BELL)
VARIANCE = np.where(BELL > 0.05, 1.0, 0.001)


def worst(track, true=TRUE):
    return np.abs(12 * np.log2(track.hz / true)).max()


@pytest.mark.parametrize(
    "options",
    [{}, {"contour": "model"}, {"loss": "squares"}, {"loss": "squares", "method": "smoothing"}],
)
def test_an_undulation_goes_where_the_variance_is_high(options):
    assert worst(fp.reshape(fp.Track(TIMES, BUMPED, variance=VARIANCE), **options)) < 0.6
    assert worst(fp.reshape(fp.Track(TIMES, BUMPED), **options)) > 2


@pytest.mark.parametrize("wrong", [1.3, 0.5, np.exp(np.random.default_rng(0).normal(0, 0.3, 250))])
@pytest.mark.parametrize("frames", [np.s_[100:120], np.s_[170:250]])
def test_any_doubtful_stretch_gives_way(wrong, frames):
    hz, variance = TRUE.copy(), np.full(250, 0.001)
    hz[frames], variance[frames] = (TRUE * wrong)[frames], 10
    track = fp.Track(TIMES, hz, variance=variance)
    result = fp.reshape(track)
    assert np.abs(np.log(result.hz / fp.reshape(track, contour="model").hz)).max() < 0.04


def test_only_the_ratios_of_variances_count():
    def result(variance):
        return fp.reshape(fp.Track(TIMES, BUMPED, variance=variance)).hz

    assert np.allclose(result(VARIANCE), result(VARIANCE * 1e-3))
    assert np.array_equal(result(np.full(250, 0.3)), result(None))
    assert np.array_equal(result(np.zeros(250)), result(None))


def test_precise_frames_keep_their_detail_and_unvoiced_ones_stay_unvoiced():
    hz = BUMPED * np.exp(0.02 * np.sin(70 * TIMES)) * (TIMES < 2.3)
    result = fp.reshape(fp.Track(TIMES, hz, variance=VARIANCE))
    assert np.allclose(result.hz[:85], hz[:85]) and not result.hz[230:].any()


def test_flattened_accents_are_restored_at_the_same_level():
    weak = [fp.AccentCommand(a.onset, a.offset, a.amplitude / 2) for a in ACCENTS]
    hz = fp.Commands(110, [fp.PhraseCommand(-0.15, 0.5)], weak).contour(TIMES)
    level = np.exp(np.log(hz / TRUE).mean())
    assert worst(fp.reshape(fp.Track(TIMES, hz), accent_scale=2), TRUE * level) < 0.5
    assert np.std(12 * np.log2(fp.reshape(fp.Track(TIMES, hz), spread=5).hz)) == pytest.approx(5)
    assert worst(fp.reshape(fp.Track(TIMES, hz), spread=0.5), hz) < 0.3


def test_blend_runs_from_the_result_to_the_input():
    track = fp.Track(TIMES, BUMPED, variance=VARIANCE)
    assert np.array_equal(fp.reshape(track, blend=1).hz, BUMPED)
    assert np.allclose(fp.reshape(track, blend=0.5).hz, np.sqrt(BUMPED * fp.reshape(track).hz))


@pytest.mark.parametrize("labelled", [False, True])
def test_under_half_the_error_is_left_in_japanese(shared, labelled):
    assert float(cleaning.undulation_row("tsuchiya_normal", labelled, 0.1)[-1]) < 0.5


@given(
    st.lists(st.tuples(st.booleans(), st.floats(0, 1e6)), min_size=250, max_size=250),
    st.sampled_from(["robust", "squares"]),
)
def test_any_variances_give_a_contour_or_a_message(frames, loss):
    voiced, variance = np.transpose(frames)
    try:
        result = fp.reshape(fp.Track(TIMES, BUMPED, voiced=voiced, variance=variance), loss=loss)
    except fp.FujisakiError as error:
        assert "voiced" in str(error)
    else:
        assert (result.hz > 0).all() and np.array_equal(result.voiced, voiced > 0)


@pytest.mark.parametrize(
    "options", [{"blend": 2}, {"loss": "l1"}, {"spread": 3, "accent_scale": 2}, {"spread": 0}]
)
def test_wrong_options_are_named(options):
    with pytest.raises(fp.FujisakiError, match=next(iter(options))):
        fp.reshape(fp.Track(TIMES, TRUE), **options)
