import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fujisaki_plugin as fp
from fujisaki_plugin.extraction.fitting import fit_track
from fujisaki_plugin.extraction.options import FitOptions
from fujisaki_plugin.selection.assessment import (
    Assessment,
    PhoneScore,
    broken_sentence_rule,
    without_isolated_outliers,
)
from fujisaki_plugin.selection.decision import Selector
from fujisaki_plugin.selection.options import SelectOptions

TIMES = np.arange(200) / 100
TRUE = fp.Commands(150, [fp.PhraseCommand(-0.15, 0.4)], [fp.AccentCommand(0.4, 0.7, 0.3)]).contour(
    TIMES
) * (np.arange(200) % 40 < 34)


def spoiled(frames, factor):
    hz = TRUE.copy()
    hz[frames] *= factor
    return fp.Track(TIMES, hz)


def chosen(phones, **options):
    """Each phone is (label, voiced, score), and an utterance of its own."""
    corpus = [Assessment([PhoneScore(0, 1, *p, p[2], "")], 0, "") for p in phones]
    selector = Selector(SelectOptions(**options), corpus)
    return [selector.decide(assessment).excluded[0] for assessment in corpus]


@pytest.mark.parametrize(
    ("step", "difference", "most"),
    [
        (0.005, 1.01, 2),
        (0.005, 0.81, 10),
        (0.005, 1.0, 10),
        (0.01, 1.1, 1),
        (0.01, 0.9, 5),
        (0.001, 2, 10),
    ],
)
def test_the_sentence_rule_at_its_limits(step, difference, most):
    assert not broken_sentence_rule(np.r_[np.full(most, difference), np.full(99, 0.8)], step)
    assert broken_sentence_rule(np.full(most + 1, difference), step)


def test_only_an_isolated_outlier_is_left_out_of_a_refit():
    track = spoiled(np.s_[60:61], 4)
    plain = fit_track(track, FitOptions(), weights=np.ones(200), robust=False)
    refit = without_isolated_outliers(plain, FitOptions())
    assert plain.weights[60] == 1 and refit.weights[60] == 0
    assert refit.track is track and refit.rmse < plain.rmse
    fit = fp.extract(spoiled([60, 62], 4))
    assert without_isolated_outliers(fit, FitOptions()) is fit


@given(
    st.lists(st.tuples(st.just("a"), st.booleans(), st.sampled_from([0, 0.1, 0.2, 0.7, 1]))),
    st.integers(0, 100),
)
def test_a_share_is_exact_and_takes_the_worst_voiced_phones(phones, percent):
    out = chosen(phones, share=percent / 100)
    voiced = [n for n, phone in enumerate(phones) if phone[1]]
    worst = sorted(voiced, key=lambda n: -phones[n][2])[: len(voiced) * percent // 100]
    assert np.flatnonzero(out).tolist() == sorted(worst)


def test_thresholds_alone_by_phone_and_under_a_share():
    phones = [("a", True, 0.6), ("N", True, 0.7), ("a", True, 0.3), ("s", False, 0.9)]
    assert chosen(phones) == [True, True, False, True]
    assert chosen(phones, rule="difference", threshold=0.5) == [True, True, False, False]
    assert chosen(phones, phone_thresholds={"N": 0.8, "a": 0.2}) == [True, False, True, True]
    assert chosen(phones, share=1, threshold=0.65) == [False, True, False, False]
    assert sum(chosen(phones * 20, rule="difference")) == 3
    with pytest.warns(fp.FujisakiWarning, match='"o"'):
        chosen(phones, phone_thresholds={"o": 0.1})


def test_select_in_python():
    corpus = {"clean": fp.Track(TIMES, TRUE), "halved": spoiled(np.s_[90:110], 0.5)}
    corpus["silent"] = fp.Track(TIMES, 0 * TRUE)
    found = fp.select(corpus, frames=True)
    assert found.keep == ["clean"]
    assert "halved" in found.drop["halved"] and "no voiced frame" in found.drop["silent"]
    assert [(p["id"], p["number"]) for p in found.phones if p["excluded"]] == [("halved", 3)]
    assert found.frames["halved"].suspicion[90:110].min() > 0.5
    # An octave is 0.69, which the paper's rule for sentences lets through.
    assert fp.select(corpus, rule="difference").keep == ["clean", "halved"]
    assert fp.select(corpus, sentence_limit=0.5).keep == ["clean", "halved"]


def test_repair_mends_the_bad_phones_alone():
    corpus = {"a": spoiled(np.s_[90:110], 0.5)}
    found = fp.select(corpus, repair=True)
    assert found.keep == ["a"] and np.array_equal(found.repaired["a"].hz, TRUE)
    hz = fp.select(corpus, repair=True, rule="difference", threshold=0.5).repaired["a"].hz
    assert np.flatnonzero(hz != corpus["a"].hz).tolist() == list(range(80, 114))
    assert hz == pytest.approx(TRUE, rel=0.01)


def test_select_searches_folders_with_their_labels(shared):
    found = fp.select(shared / "corpora/zh_csmsc", rule="difference")
    voiced = [phone for phone in found.phones if phone["voiced"]]
    assert len(found.keep) + len(found.drop) == 40 and all(p["phone"] for p in voiced)
    assert sum(phone["excluded"] for phone in found.phones) == len(voiced) // 20


@pytest.mark.parametrize(
    ("inputs", "options", "said"),
    [
        ([fp.Track(TIMES, TRUE)], {"labels": ["a.lab", "b.lab"]}, "a list as long"),
        ({}, {"labels": {"b": "b.lab"}}, "ids of the inputs"),
        ({}, {"share": 5}, "0.05 for 5%"),
        ({}, {"phone_thresholds": [0.4]}, "dictionary"),
        ({}, {"rule": "difference", "sentence_limit": 0.1}, "drop one"),
    ],
)
def test_wrong_calls_are_named(inputs, options, said):
    with pytest.raises(fp.FujisakiError, match=said):
        fp.select(inputs, **options)
