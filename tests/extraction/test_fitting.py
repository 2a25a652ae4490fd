from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fujisaki_plugin as fp
from fujisaki_plugin.extraction.fitting import fit_track
from fujisaki_plugin.extraction.frames import fitted_frames
from fujisaki_plugin.extraction.options import FitOptions

TRUTH = fp.Commands(
    110,
    [fp.PhraseCommand(0.05, 0.45), fp.PhraseCommand(1.85, 0.3)],
    [
        fp.AccentCommand(0.45, 0.75, 0.4),
        fp.AccentCommand(1.1, 1.45, 0.3),
        fp.AccentCommand(2.3, 2.6, 0.35),
        fp.AccentCommand(3.0, 3.25, 0.2),
    ],
)


def spoken(commands=TRUTH, step=0.01, change=lambda times, hz: hz):
    times = np.arange(0, 4.0, step)
    hz = commands.contour(times) * np.exp(np.random.default_rng(0).normal(0, 0.004, len(times)))
    hz[(times < 0.3) | (times > 3.8) | ((times > 1.75) & (times < 2.1))] = 0
    return fp.Track(times, change(times, hz))


def scaled(start, end, factor):
    return lambda times, hz: hz * np.where((times >= start) & (times < end), factor, 1)


def numbers(commands):
    phrases = [x for c in commands.phrases for x in (c.time, c.magnitude)]
    return phrases + [x for c in commands.accents for x in (c.onset, c.offset, c.amplitude)]


def assert_recovered(commands, truth=TRUTH, tolerance=0.04):
    assert numbers(commands) == pytest.approx(numbers(truth), abs=tolerance)
    assert commands.base_hz == pytest.approx(truth.base_hz, rel=tolerance)


def assert_legal(commands):
    assert all(a.offset <= b.onset for a, b in pairwise(commands.accents))
    assert not any(a.onset < p.time < a.offset for a in commands.accents for p in commands.phrases)


@pytest.mark.parametrize("step", [0.001, 0.005, 0.01, 256 / 22050, 0.02, 0.04])
def test_known_commands_are_found_at_any_frame_step(step):
    fit = fp.extract(spoken(step=step))
    assert_recovered(fit.commands)
    assert fit.rmse < 0.15


@pytest.mark.parametrize(
    "fault",
    [scaled(0.9, 0.94, 2), scaled(2.7, 2.9, 0.5), scaled(3.5, 3.8, 0.5), scaled(2.1, 2.125, 1.15)],
    ids=["doubled", "halved", "final creak", "micro-prosody"],
)
def test_faults_of_tracking_do_not_become_commands(fault):
    assert_recovered(fp.extract(spoken(change=fault)).commands, tolerance=0.08)


def test_no_accent_is_invented_inside_a_gap():
    def disturbed_gap(times, hz):
        hz = scaled(1.17, 1.33, 1.12)(times, hz)
        return scaled(1.19, 1.31, 0)(times, hz)

    plain = fp.Commands(110, TRUTH.phrases)
    assert fp.extract(spoken(plain, change=disturbed_gap)).commands.accents == ()


def test_a_fit_is_the_same_every_time_and_wherever_the_speech_lies():
    track = spoken()
    first = fp.extract(track).commands
    assert fp.extract(track).commands == first
    later = fp.extract(fp.Track(track.times + 1000.123, track.hz)).commands
    assert_recovered(later.shifted(-1000.123), first, tolerance=1e-3)


def test_a_long_track_is_fitted_as_well_at_its_end_as_at_its_start():
    hz = np.tile(np.concatenate([spoken().hz, np.zeros(100)]), 120)
    commands = fp.extract(fp.Track(0.01 * np.arange(len(hz)), hz)).commands
    assert (len(commands.phrases), len(commands.accents)) == (240, 480)
    last = replace(commands, phrases=commands.phrases[-2:], accents=commands.accents[-4:])
    assert_recovered(last.shifted(-595))


def test_speech_from_the_first_frame_has_its_phrase_command_before_zero():
    track = spoken().between(0.3, 4)
    commands = fp.extract(fp.Track(track.times - 0.3, track.hz)).commands
    assert_recovered(commands, TRUTH.shifted(-0.3))


def test_constants_can_be_fixed():
    found = fp.extract(spoken(), base_hz=100, alpha=2.5, beta=25, gamma=1).commands
    assert (found.base_hz, found.alpha, found.beta, found.gamma) == (100, 2.5, 25, 1)


def test_constants_can_be_estimated():
    truth = replace(TRUTH, alpha=2.3, beta=26)
    found = fp.extract(spoken(truth), alpha="estimate", beta="estimate").commands
    assert (found.alpha, found.beta) == pytest.approx((2.3, 26), rel=0.12)


def test_detail_trades_error_against_commands(shared):
    path = shared / "benchmark/ja_tsuchiya/s001.f0"
    coarse, usual, fine = (fp.extract(path, detail=detail) for detail in (0.4, 1, 2.5))
    assert coarse.rmse > usual.rmse > fine.rmse
    assert coarse.commands_per_second < usual.commands_per_second < fine.commands_per_second


def test_negative_accents_only_when_asked_for():
    truth = replace(TRUTH, accents=[*TRUTH.accents[:3], fp.AccentCommand(3.0, 3.25, -0.3)])
    assert all(c.amplitude > 0 for c in fp.extract(spoken(truth)).commands.accents)
    assert_recovered(fp.extract(spoken(truth), negative_accents=True).commands, truth, 0.08)


def test_the_papers_start_finds_clear_commands():
    assert_recovered(fp.extract(spoken(), method="smoothing").commands)


def test_a_rough_start_is_refined_and_keeps_its_commands():
    accents = [replace(c, onset=c.onset + 0.08, amplitude=0.1) for c in TRUTH.accents]
    rough = fp.Commands(80, [replace(c, time=c.time - 0.1) for c in TRUTH.phrases], accents)
    assert_recovered(fp.extract(spoken(), start=rough).commands)
    fewer = fp.extract(spoken(), start=replace(rough, accents=accents[:2])).commands
    assert (len(fewer.phrases), len(fewer.accents)) == (2, 2)


def test_frames_of_high_variance_count_for_little():
    track = spoken(change=lambda t, hz: hz * np.exp(0.25 * np.exp(-(((t - 3.55) / 0.06) ** 2))))
    variance = np.where(abs(track.times - 3.55) < 0.15, 1.0, 0.001)
    assert len(fp.extract(track).commands.accents) == 5
    assert_recovered(fp.extract(fp.Track(track.times, track.hz, variance=variance)).commands)


def test_given_weights_replace_the_frames_own():
    track = spoken(change=scaled(0.8, 1.0, 1.2))
    weights = 1.0 - (abs(track.times - 0.9) < 0.11)
    assert_recovered(fit_track(track, FitOptions(), weights=weights, robust=False).commands)


@st.composite
def wild_tracks(draw):
    random = np.random.default_rng(draw(st.integers(0, 2**32)))
    count, step = draw(st.integers(0, 400)), draw(st.sampled_from([0.002, 0.01, 0.03, 0.4]))
    times = np.cumsum(step * random.uniform(draw(st.sampled_from([0.1, 1])), 1, count))
    walk = np.cumsum(random.normal(0, draw(st.sampled_from([0, 0.02, 0.3])), count))
    hz = np.clip(draw(st.floats(50, 900)) * np.exp(walk), 20, 4000)
    silent = np.repeat(random.random(count) < draw(st.floats(0, 0.9)), draw(st.integers(1, 30)))
    return fp.Track(times - 1, hz * ~silent[:count])


wild_options = st.fixed_dictionaries(
    {},
    optional={
        "detail": st.sampled_from([0.05, 20]),
        "alpha": st.sampled_from([0.5, 10, "estimate"]),
        "beta": st.sampled_from([5, 60, "estimate"]),
        "gamma": st.sampled_from([0.5, 1]),
        "base_hz": st.sampled_from([20, 1000]),
        "method": st.just("smoothing"),
    },
)


@pytest.mark.filterwarnings("ignore:with Fb fixed")
@given(wild_tracks(), wild_options)
def test_any_track_gives_legal_commands_or_a_message(track, options):
    try:
        fit = fp.extract(track, **options)
    except fp.FujisakiError as error:
        assert "voiced" in str(error)
    else:
        assert_legal(fit.commands)
        assert all(c.amplitude > 0 for c in fit.commands.accents)
        assert np.isfinite(fit.rmse)


@pytest.mark.filterwarnings("ignore:a starting command stands")
@given(st.lists(st.tuples(st.floats(-1, 5), st.floats(0.001, 2), st.floats(-1, 1)), max_size=8))
def test_any_start_becomes_legal_and_loses_no_command(rows):
    phrases = [fp.PhraseCommand(time + length / 2, abs(size)) for time, length, size in rows[::2]]
    accents = [fp.AccentCommand(time, time + length, size) for time, length, size in rows]
    found = fp.extract(spoken(), start=fp.Commands(100, phrases, accents)).commands
    assert_legal(found)
    assert (len(found.phrases), len(found.accents)) == (len(phrases), len(accents))


@pytest.mark.parametrize(
    ("hz", "message"), [([], "no voiced"), ([0] * 9, "no voiced"), ([0, 99, 99, 0], "too little")]
)
def test_too_little_voice_is_said(hz, message):
    with pytest.raises(fp.FujisakiError, match=message):
        fp.extract(fp.Track(0.01 * np.arange(len(hz)), hz))


def test_wrong_options_are_named():
    with pytest.raises(TypeError, match="did you mean detail"):
        fp.extract(spoken(), detial=2)
    with pytest.raises(fp.FujisakiError, match="alpha is nan"):
        fp.extract(spoken(), alpha=float("nan"))


def test_equal_variances_say_as_little_as_none():
    noise = np.random.default_rng(0)
    plain = spoken(change=lambda times, hz: hz * np.exp(noise.normal(0, 0.02, len(hz))))
    equal = fp.Track(plain.times, plain.hz, variance=np.where(plain.voiced, 0.3, 9.0))
    assert fp.extract(equal).commands == fp.extract(plain).commands


def test_points_far_apart_are_not_joined_into_hours_of_frames():
    track = fp.Track(3000.0 * np.arange(4), [100, 110, 120, 110])
    assert len(fitted_frames(track, np.ones(4), bridge=False).times) == 4


def test_a_fit_prints_in_a_line():
    assert repr(fp.extract(spoken())).startswith("<Fit of 2 phrase and 4 accent commands to ")


def test_a_base_level_far_above_the_voice_is_doubted():
    with pytest.warns(fp.FujisakiWarning, match="Fb fixed at 400 Hz"):
        fp.extract(spoken(), base_hz=400)


def test_starting_commands_of_a_longer_recording_are_doubted():
    with pytest.warns(fp.FujisakiWarning, match="this recording's commands"):
        fp.extract(spoken(), start=TRUTH.shifted(5))
