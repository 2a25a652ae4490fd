import dataclasses
import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fujisaki_plugin as fp

instants = st.floats(-5, 60)
phrases = st.builds(
    fp.PhraseCommand, instants, st.floats(0, 2), alpha=st.none() | st.floats(0.5, 10)
)
accents = st.builds(
    lambda onset, length, size, beta, ceiling: fp.AccentCommand(
        onset, onset + length, size, beta=beta, ceiling=ceiling
    ),
    instants,
    st.floats(0.001, 3),
    st.floats(-2, 2),
    st.none() | st.floats(5, 60),
    st.sampled_from(["step", "pulse"]),
)
command_sets = st.builds(
    fp.Commands,
    st.floats(40, 500),
    st.lists(phrases, max_size=5),
    st.lists(accents, max_size=5),
    alpha=st.floats(0.5, 10),
    beta=st.floats(5, 60),
    gamma=st.floats(0.5, 1),
)


def by_the_equations(commands, time):
    def impulse(t, alpha):
        return alpha**2 * t * math.exp(-alpha * t) if t >= 0 else 0

    def step(t, beta):
        return 1 - (1 + beta * t) * math.exp(-beta * t) if t >= 0 else 0

    phrase = sum(
        c.magnitude * impulse(time - c.time, c.alpha or commands.alpha) for c in commands.phrases
    )
    accent, gamma = 0, commands.gamma
    for c in commands.accents:
        up, down = (step(time - edge, c.beta or commands.beta) for edge in (c.onset, c.offset))
        shape = min(up - down, gamma) if c.ceiling == "pulse" else min(up, gamma) - min(down, gamma)
        accent += c.amplitude * shape
    return phrase, accent


@given(command_sets, st.lists(instants, min_size=1, max_size=20), st.floats(0, 1))
def test_generation_agrees_with_the_equations_at_any_times(commands, times, delay):
    times += [c.onset + delay for c in commands.accents] + [
        c.time + delay for c in commands.phrases
    ]
    expected = np.array([by_the_equations(commands, time) for time in times])
    np.testing.assert_allclose(np.transpose(commands.components(times)), expected, atol=1e-10)
    log_f0 = math.log(commands.base_hz) + expected.sum(axis=1)
    np.testing.assert_allclose(np.log(commands.contour(times)), log_f0, atol=1e-10, rtol=0)


def test_a_contour_has_the_shape_of_its_times():
    commands = fp.Commands(100, [fp.PhraseCommand(0, 0.5)])
    assert commands.contour(-1.0) == 100
    assert commands.contour(np.zeros((2, 3))).shape == (2, 3)
    assert commands.contour([]).shape == (0,)
    with pytest.raises(fp.FujisakiError, match="finite"):
        commands.contour([0, math.nan])


@given(command_sets, st.floats(-3, 3))
def test_shifting_commands_shifts_their_contour(commands, seconds):
    times = np.linspace(-5, 60, 200)
    moved = commands.shifted(seconds).contour(times + seconds)
    np.testing.assert_allclose(moved, commands.contour(times), rtol=1e-8)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: fp.PhraseCommand(0.2, -31), "magnitude of the phrase command at 0.2 s is -31"),
        (lambda: fp.PhraseCommand(math.inf, 0.1), "time is inf"),
        (lambda: fp.AccentCommand(0.5, 0.4, 0.1), "offset after its onset"),
        (lambda: fp.AccentCommand(0.1, 0.4, "0.3"), "amplitude"),
        (lambda: fp.Commands(math.nan), "base_hz is nan"),
        (lambda: fp.Commands(100, gamma=1.5), "gamma is 1.5"),
    ],
)
def test_impossible_values_are_refused_by_name(make, message):
    with pytest.raises(fp.FujisakiError, match=message):
        make()


def test_commands_are_frozen_and_in_order():
    commands = fp.Commands(100, [fp.PhraseCommand(2, 0.1), fp.PhraseCommand(1, 0.2)])
    assert commands.phrases == (fp.PhraseCommand(1, 0.2), fp.PhraseCommand(2, 0.1))
    with pytest.raises(dataclasses.FrozenInstanceError):
        commands.base_hz = 90
