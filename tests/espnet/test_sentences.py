"""The way from a text to edited pitch, without a network."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fujisaki_plugin import FujisakiError
from fujisaki_plugin.espnet.sentences import Reader
from fujisaki_plugin.espnet.text import TokenOptions
from fujisaki_plugin.espnet.token_edits import PitchEdits, edit_token_pitch
from fujisaki_plugin.extraction.options import FitOptions

TOKENS = {
    "en": "AY1 N EH1 V ER0 S | | . sil",
    "ja": "^ a o k N cl [ ] # _ ? $",
    "zh": "n i3 h ao3 en ma1 ， |",
}


@pytest.mark.filterwarnings("ignore::fujisaki_plugin.FujisakiWarning")
@pytest.mark.parametrize("language", TOKENS)
@settings(max_examples=100, deadline=None)
@given(st.data())
def test_any_text_and_durations_give_a_pitch_or_our_error(language, data):
    forms = st.sampled_from(["{}"] * 6 + ["*{}*", "*{}", "{}*", "*{}:2*", "{}:-1*", "{}  "])
    pieces = st.builds(str.format, forms, st.sampled_from(TOKENS[language].split()))
    text = " ".join(data.draw(st.lists(pieces, max_size=14)))
    word = data.draw(st.sampled_from([None, None, 1, 2, "", "a"]))
    reader = Reader(TokenOptions(), TokenOptions(), language)
    try:
        sentence = reader.read(text, word, 1.0)
        count = len(sentence.tokens)
        steps = st.lists(st.sampled_from([0, 1, 5, 8, 60]), min_size=count, max_size=count)
        edges = 0.016 * np.cumsum([0, *data.draw(steps)])
        utterance, strengths = reader.timed(sentence, edges)
        pitch = 5 + 0.2 * np.sin(np.arange(count))
        edited = edit_token_pitch(pitch, edges, utterance, PitchEdits(), strengths, FitOptions())
    except FujisakiError:
        return
    assert edited.shape == pitch.shape
    assert np.isfinite(edited).all()
    assert strengths or np.allclose(edited, pitch)
