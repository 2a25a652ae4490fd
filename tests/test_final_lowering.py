"""A negative phrase command, wherever commands go."""

from dataclasses import replace

import numpy as np
import pytest

import fujisaki_plugin as fp
from fujisaki_plugin.editing.focus_draft import Draft
from fujisaki_plugin.languages.roles import describe_commands
from fujisaki_plugin.learning.adapter.sites import Sites
from fujisaki_plugin.model.utterance import Span, Utterance, Word

LOWERING = fp.PhraseCommand(1.4, -0.2)
COMMANDS = fp.Commands(
    120, [fp.PhraseCommand(0.05, 0.4), LOWERING], [fp.AccentCommand(0.3, 0.6, 0.4)]
)
WORDS = Word(0.2, 0.8, "good"), Word(0.8, 1.55, "morning"), Word(1.55, 1.8, "all")
LABELS = Utterance("en", 0, 2, words=WORDS, pauses=(Span(0, 0.2), Span(1.8, 2)))


@pytest.mark.parametrize("name", ["a.json", "a.TextGrid", "a.PAC"])
@pytest.mark.filterwarnings("ignore::fujisaki_plugin.FujisakiWarning")
def test_every_format_keeps_it(tmp_path, name):
    COMMANDS.save(tmp_path / name)
    assert fp.Commands.load(tmp_path / name).phrases[-1].magnitude == pytest.approx(-0.2, abs=0.01)


def test_it_has_a_role_of_its_own_in_the_word_that_it_lowers():
    first, last = describe_commands(COMMANDS, LABELS)[0]
    assert (first["role"], last["role"], last["word"]) == ("phrase", "final_lowering", "morning")


def test_a_focus_does_not_take_it_for_the_start_of_a_phrase():
    draft = Draft(COMMANDS, LABELS, [2])
    draft.scale_phrases({1: 0.0, 2: 0.0})
    draft.add_phrase(2, 0.1)
    assert LOWERING in draft.finished().phrases


def test_an_adapter_neither_sees_nor_removes_it():
    sites = Sites(COMMANDS, LABELS, "words", None)
    plain = Sites(replace(COMMANDS, phrases=COMMANDS.phrases[:1]), LABELS, "words", None)
    assert np.array_equal(sites.magnitudes, plain.magnitudes)
    assert sites.resized(0 * sites.magnitudes, sites.amplitudes).phrases == (LOWERING,)


def test_the_figure_shows_it_below_zero_and_shows_confidence():
    times = np.arange(0.2, 1.8, 0.01)
    fit = fp.extract(fp.Track(times, COMMANDS.contour(times)))
    phrases, accents = fp.draw(fit).axes[-2:]
    assert phrases.get_ylim()[0] < fit.commands.phrases[-1].magnitude < 0
    assert [text.get_text() for text in accents.texts] == [
        f"{accent.confidence:.0%}" for accent in fit.commands.accents
    ]
