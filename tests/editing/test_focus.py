from dataclasses import replace
from itertools import pairwise

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import fujisaki_plugin as fp
from fujisaki_plugin import AccentCommand, Commands, FujisakiError, PhraseCommand
from fujisaki_plugin.editing.focus_rules import focus_commands
from fujisaki_plugin.languages.focus_units import find_units, focus_units
from fujisaki_plugin.languages.membership import unit_around
from fujisaki_plugin.model.utterance import AccentPhrase, Span, Syllable, Utterance, Word


def sentence(text, language="en", **layers):
    words = tuple(Word(0.5 * i, 0.5 * i + 0.5, word) for i, word in enumerate(text.split()))
    return Utterance(language, 0, words[-1].end, words=words, **layers)


def on_words(*amplitudes):
    accents = [
        AccentCommand(0.5 * i + 0.05, 0.5 * i + 0.3, a) for i, a in enumerate(amplitudes) if a
    ]
    return Commands(100, [PhraseCommand(-0.2, 0.4)], accents)


def sizes(commands, utterance):
    found = [0.0] * len(focus_units(utterance))
    for accent in commands.accents:
        word = unit_around(focus_units(utterance), accent)
        found[word] = max(found[word], accent.amplitude, key=abs)
    return found


SAID = sentence("Sam only gave Bill grapes.")
PLAIN = on_words(0.3, 0.3, 0.3, 0.3, 0.3)


def test_the_three_controls():
    focused = focus_commands(PLAIN, SAID, {2: 1.0})
    far, before, word, after, _ = sizes(focused, SAID)
    assert after < before < far < 0.3 < word
    assert focused.phrases[0] == PLAIN.phrases[0]
    assert 0.6 < focused.phrases[1].time < 1.0 and focused.phrases[1].magnitude > 0
    (raised,) = focus_commands(PLAIN, SAID, {0: 1.0}).phrases
    assert raised.magnitude > 0.4


def test_differences_grow_with_strength_and_sizes_stop_at_zero():
    half, whole, far = (sizes(focus_commands(PLAIN, SAID, {2: r}), SAID) for r in (0.5, 1, 4))
    assert np.subtract(whole, 0.3) == pytest.approx(2 * np.subtract(half, 0.3), abs=1e-5)
    assert far[3] == 0 and far[2] > whole[2]
    assert focus_commands(PLAIN, SAID, {2: 0.0}) is PLAIN


def test_a_word_without_an_accent_gets_one_on_its_stressed_syllable():
    syllables = Syllable(1.0, 1.2, stressed=False), Syllable(1.2, 1.5, stressed=True)
    said = replace(SAID, syllables=syllables)
    made = focus_commands(on_words(0.3, 0, 0, 0, 0), said, {2: 1.0}).accents[-1]
    assert 1.1 <= made.onset < 1.2 < made.offset <= 1.5 and made.amplitude > 0.14


def test_an_accent_over_several_words_is_parted():
    hat = Commands(100, [], [AccentCommand(0.0, 2.3, 0.3)])
    before, word, after = focus_commands(hat, SAID, {2: 1.0}).contour([0.7, 1.3, 1.9])
    assert word > 1.1 * max(before, after, hat.contour(1.3))


def test_several_words_do_not_lower_each_other():
    both = sizes(focus_commands(PLAIN, SAID, {1: 1.0, 3: 1.0}), SAID)
    assert min(both[1], both[3]) > 0.45 and max(both[2], both[4]) < 0.3


def test_a_focus_ends_at_a_long_pause():
    words = (
        *SAID.words[:3],
        *(replace(w, start=w.start + 1, end=w.end + 1) for w in SAID.words[3:]),
    )
    later = AccentCommand(2.55, 2.8, 0.3)
    commands = replace(PLAIN, accents=[*PLAIN.accents[:3], later])
    assert later in focus_commands(commands, replace(SAID, words=words), {1: 1.0}).accents


def test_mandarin_tones_widen_with_either_sign():
    said = sentence("ta1 mai3 hua1 ma3", "zh")
    tones = on_words(0.2, -0.3, 0.2, -0.3)
    low, high = (sizes(focus_commands(tones, said, {i: 1.0}), said) for i in (1, 2))
    assert low[1] < -0.4 and 0 < low[2] < 0.2 and -0.3 < low[3] < 0
    assert high[2] > 0.3


def test_japanese_counts_accent_phrases_and_keeps_later_accents():
    phrases = AccentPhrase(0, 1, "雨が"), AccentPhrase(1, 2, "降るよ")
    said = sentence("雨 が 降る よ", "ja", accent_phrases=phrases)
    assert find_units(said, [2]) == find_units(said, ["降る"]) == [1]
    first, second = sizes(focus_commands(on_words(0.4, 0, 0.4), said, {0: 1.0}), said)
    assert first > 0.5 and 0.15 < second < 0.4


def test_a_focus_moves_from_where_the_labels_mark_it():
    said = replace(SAID, focus=(Span(1.5, 2.0),))
    marked = on_words(0.2, 0.2, 0, 0.7, 0)
    moved = sizes(fp.focus(marked, "grapes", labels=said).commands, said)
    assert moved[3] < 0.25 and moved[4] > 0.5
    assert sizes(fp.focus(marked, "grapes", labels=said, keep_focus=True).commands, said)[3] > 0.5
    assert sizes(fp.focus(marked, "grapes", labels=SAID, unfocus=4).commands, said) == moved
    assert fp.focus(marked, "grapes", labels=said, strength=0).commands is marked
    *_, word, after = sizes(fp.focus(marked, labels=SAID, unfocus="Bill").commands, said)
    assert word < 0.25 and after > 0


def test_a_far_focus_stays():
    said = sentence("word " * 30, focus=(Span(0.5, 1.0),))
    commands = on_words(0.2, 0.7, *[0.2] * 28)
    assert sizes(fp.focus(commands, 29, labels=said).commands, said)[1] == 0.7


def test_words_are_found_by_text_or_number():
    assert find_units(SAID, ["GRAPES", "1", 2]) == [0, 1, 4]
    assert find_units(SAID, ["gave bill"]) == [2, 3]


@pytest.mark.parametrize(
    ("word", "message"),
    [
        ("the", "2 times; give its number instead: 1, 3"),
        ("cow", '2 "cat"'),
        (0, "no word 0"),
        (5, "no word 5"),
        (1.5, "is 1.5"),
    ],
)
def test_a_word_that_cannot_be_told_is_refused(word, message):
    with pytest.raises(FujisakiError, match=message):
        find_units(sentence("the cat the dog"), [word])


@given(
    edges=st.lists(st.integers(-5, 60), max_size=12, unique=True).map(sorted),
    amplitude=st.floats(0.01, 0.9),
    strengths=st.dictionaries(st.integers(0, 4), st.floats(-2, 3), max_size=3),
    language=st.sampled_from(["en", "ja", "zh"]),
)
def test_focused_commands_obey_the_model(edges, amplitude, strengths, language):
    times = [edge / 23 for edge in edges]
    accents = [
        AccentCommand(a, b, amplitude) for a, b in zip(times[::2], times[1::2], strict=False)
    ]
    commands = Commands(100, [PhraseCommand(time - 0.01, 0.2) for time in times[::4]], accents)
    focused = focus_commands(commands, replace(SAID, language=language), strengths)
    assert all(accent.amplitude > 0 for accent in focused.accents)
    assert all(a.offset <= b.onset for a, b in pairwise(focused.accents))
    assert not any(a.onset < p.time < a.offset for a in focused.accents for p in focused.phrases)
