import random
from dataclasses import replace

import pytest

from fujisaki_plugin.extraction.fitting import fit_track
from fujisaki_plugin.extraction.options import FitOptions
from fujisaki_plugin.formats.labels import read_utterance
from fujisaki_plugin.formats.tracks import read_track
from fujisaki_plugin.languages.departures import accent_departures
from fujisaki_plugin.languages.spans import within


def falsified(utterance, chance):
    """Every third phrase with another type, and the true types by the phrases' numbers."""
    phrases, truth = list(utterance.accent_phrases), {}
    for index in range(chance.randrange(3), len(phrases), 3):
        phrase = phrases[index]
        types = range(len(within(utterance.syllables, phrase)))
        if others := [kind for kind in types if kind != phrase.accent_type]:
            phrases[index] = replace(phrase, accent_type=chance.choice(others))
            truth[index + 1] = phrase.accent_type
    return replace(utterance, accent_phrases=tuple(phrases)), truth


def heard_types(track, utterance):
    departures = accent_departures(fit_track(track, FitOptions(), utterance=utterance))
    return {d.number: d.heard_type for d in departures if d.cause == "other_type"}


@pytest.mark.parametrize("speaker", ["tsuchiya_normal", "fujitou_normal"])
def test_falsified_types_are_reported_far_more_often_than_true_ones(shared, speaker):
    chance = random.Random(0)
    true, false, restored = [], [], []
    for path in sorted((shared / "corpora" / "ja_voicestat" / speaker).glob("*.lab")):
        track, utterance = read_track(path.with_suffix(".f0")), read_utterance(path)
        heard = heard_types(track, utterance)
        true += [n + 1 in heard for n in range(len(utterance.accent_phrases))]
        wrong, truth = falsified(utterance, chance)
        heard = heard_types(track, wrong)
        false += [number in heard for number in truth]
        restored += [heard[number] == truth[number] for number in truth if number in heard]
    shares = [sum(flags) / len(flags) for flags in (true, false, restored)]
    print("{}: true {:.0%}, falsified {:.0%}, restored {:.0%}".format(speaker, *shares))
    assert shares[1] > max(0.4, 3 * shares[0])
    assert shares[2] > 0.4
