import re
from dataclasses import replace

import numpy as np
import pytest

import fujisaki_plugin as fp
from fujisaki_plugin.extraction.fitting import fit_track
from fujisaki_plugin.extraction.options import FitOptions
from fujisaki_plugin.formats.labels import read_utterance
from fujisaki_plugin.formats.tracks import read_track
from fujisaki_plugin.model.utterance import AccentPhrase, Syllable, Utterance, Word

TIMES = np.arange(0.3, 2.3, 0.01)


def syllables(**columns):
    """Ten, of 0.2 s each."""
    return tuple(
        Syllable(0.3 + 0.2 * i, 0.5 + 0.2 * i, "ma", **{k: v[i] for k, v in columns.items()})
        for i in range(10)
    )


def fitted(accents, language, options=None, **layers):
    truth = fp.Commands(120, [fp.PhraseCommand(0.05, 0.4)], [fp.AccentCommand(*a) for a in accents])
    utterance = Utterance(language, 0, 2.4, **layers)
    track = fp.Track(TIMES, truth.contour(TIMES))
    return fit_track(track, FitOptions(**options or {}), utterance=utterance)


def test_japanese_commands_follow_the_accent_phrases(shared):
    path = shared / "corpora/ja_voicestat/tsuchiya_normal/s002.f0"
    fit = fp.extract(path, labels=path.with_suffix(".lab"))
    phrases = fit.utterance.accent_phrases
    heard = [(c.onset + c.offset) / 2 + 0.05 for c in fit.commands.accents]
    counts = [sum(p.start <= time < p.end for time in heard) for p in phrases]
    assert max(counts) == 1
    assert sum(counts) == len(heard) >= len(phrases) - 1  # one phrase is all but voiceless
    for command in fit.commands.phrases:
        if command.magnitude < 0:
            assert 0 < phrases[-1].end - command.time < 0.6
        else:
            assert any(-0.001 <= phrase.start - command.time < 0.45 for phrase in phrases)
    for phone in fit.utterance.phones:
        if phone.text not in "aiueoN":
            frames = (fit.track.times > phone.start) & (fit.track.times < phone.end)
            assert not fit.weights[frames].any()


@pytest.mark.parametrize(("question", "count"), [(True, 2), (False, 1)])
def test_only_a_question_may_end_in_a_rise(question, count):
    phrases = (AccentPhrase(0.3, 2.3, accent_type=3, question=question),)
    accents = [(0.45, 0.9, 0.4), (2.1, 2.35, 0.5)]
    fit = fitted(accents, "ja", syllables=syllables(), accent_phrases=phrases)
    assert len(fit.commands.accents) == count


def test_close_similar_accents_merge_and_give_the_accent_phrases():
    words = (Word(0.3, 1.3, "ひとつめの"), Word(1.3, 1.7, "ことば"), Word(1.7, 2.3, "です"))
    accents = [(0.4, 0.7, 0.5), (0.76, 1.1, 0.45), (1.4, 1.8, 0.3)]
    assert len(fitted(accents, "en", words=words).commands.accents) == 3
    fit = fitted(accents, "ja", words=words)
    assert len(fit.commands.accents) == 2
    assert [(p.start, p.derived) for p in fit.utterance.accent_phrases] == [
        (0.3, True),
        (1.3, True),
    ]


def test_mandarin_tones_give_the_commands_their_signs(shared):
    path = shared / "corpora/zh_csmsc/000002.f0"
    fit = fp.extract(path, labels=path.with_suffix(".TextGrid"))
    wanted = {1: "\\+", 2: "-?\\+?", 3: "-", 4: "\\+?-?", 5: ".?"}
    signs = "".join("+" if c.amplitude > 0 else "-" for c in fit.commands.accents)
    assert re.fullmatch("".join(wanted[s.tone] for s in fit.utterance.syllables), signs)
    assert fit.rmse < 0.8


def test_accents_begin_on_stressed_syllables_and_a_rise_may_end_the_phrase():
    stress = syllables(stressed=[i in (1, 6) for i in range(10)])
    accents = [(0.48, 0.7, 0.4), (1.05, 1.2, 0.12), (1.5, 1.75, 0.3), (2.12, 2.35, 0.4)]
    onsets = [c.onset for c in fitted(accents, "en", syllables=stress).commands.accents]
    assert onsets == pytest.approx([0.48, 1.5, 2.12], abs=0.05)


def test_negative_accents_with_labels():
    accents = [(0.48, 0.7, 0.4), (1.5, 1.75, -0.3)]
    fit = fitted(accents, "de", {"negative_accents": True}, syllables=syllables())
    assert [c.amplitude for c in fit.commands.accents] == pytest.approx([0.4, -0.3], abs=0.06)


def test_words_alone_put_phrase_commands_before_words(shared):
    path = shared / "corpora/en_focus/f01_0.f0"
    utterance = replace(read_utterance(path.with_suffix(".TextGrid")), phones=(), syllables=())
    commands = fp.extract(path, labels=utterance).commands
    assert commands.phrases and commands.accents
    for command in commands.phrases:
        assert any(-0.001 <= word.start - command.time < 0.45 for word in utterance.words)


def test_labels_of_another_recording_are_refused_by_name(shared):
    folder = shared / "corpora/en_arctic/slt"
    with pytest.raises(fp.FujisakiError, match=r"a0001\.TextGrid: the labels end at 3\.\d+ s"):
        fp.extract(folder / "arctic_a0005.flac", labels=folder / "arctic_a0001.TextGrid")


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("stem", ["s001", "s003", "s004", "s005"])
def test_labels_of_the_right_length_but_other_speech_get_a_message(shared, stem):
    path = shared / "corpora/ja_voicestat/tsuchiya_normal/s002.f0"
    track = read_track(path)
    other = np.resize(read_track(path.with_stem(stem)).hz, len(track))
    with pytest.raises((fp.FujisakiError, fp.FujisakiWarning), match="this recording's labels"):
        fp.extract(fp.Track(track.times, other), labels=path.with_suffix(".lab"))


@pytest.mark.filterwarnings("error")
def test_labels_may_end_a_little_after_the_speech(shared):
    path = shared / "corpora/zh_csmsc/000002.f0"
    track = read_track(path)
    fit = fp.extract(track.between(0, track.times[-1] - 0.03), labels=path.with_suffix(".TextGrid"))
    assert fit.commands.accents
