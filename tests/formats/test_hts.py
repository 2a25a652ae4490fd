import pytest
from hypothesis import given
from hypothesis import strategies as st

from fujisaki_plugin.formats.hts import utterance_from_contexts
from fujisaki_plugin.formats.labels import read_utterance
from fujisaki_plugin.languages import accent_anchors
from fujisaki_plugin.model.errors import FujisakiError

# The phone, its mora, its part of speech, and its accent phrase: 雨が、好き？
ROWS = [
    ("sil", "xx", "xx", "xx_xx#xx"),
    *[(p, m, pos, "3_1#0") for p, m, pos in (("a", 1, "02"), ("m", 2, "02"), ("e", 2, "02"))],
    *[(p, 3, "13", "3_1#0") for p in "ga"],
    ("pau", "xx", "xx", "xx_xx#xx"),
    *[(p, m, "19", "2_2#1") for p, m in (("s", 1), ("U", 1), ("k", 2), ("i", 2))],
    ("sil", "xx", "xx", "xx_xx#xx"),
]
PHONES = ["xx", "xx", *(row[0] for row in ROWS), "xx", "xx"]
LABELS = [
    "{}^{}-{}+{}={}".format(*PHONES[n : n + 5])
    + f"/A:xx+{mora}+xx/B:xx-xx_xx/C:{pos}_xx+xx/D:xx+xx_xx/E:xx_xx!xx_xx-xx/F:{phrase}_xx@1_1|1_3"
    + "/G:xx_xx%xx_xx_xx/H:xx_xx/I:1-3@1+1&1-1|1+3/J:xx_xx/K:2+2-5"
    for n, (_, mora, pos, phrase) in enumerate(ROWS)
]
TIMES = [(n / 10, (n + 1) / 10) for n in range(len(LABELS))]
LINES = [f"{n * 10**6} {(n + 1) * 10**6} {label}\n" for n, label in enumerate(LABELS)]


def read(folder, text):
    (folder / "a.lab").write_text(text)
    return read_utterance(folder / "a.lab")


def test_contexts_give_every_layer(tmp_path):
    utterance = read(tmp_path, "".join(LINES))
    assert utterance == utterance_from_contexts(LABELS, TIMES)
    assert [mora.text for mora in utterance.syllables] == ["a", "me", "ga", "sU", "ki"]
    assert [(word.text, word.part_of_speech) for word in utterance.words] == [
        ("ame", "noun"),
        ("ga", "case particle"),
        ("sUki", "adjectival noun"),
    ]
    assert [(p.accent_type, p.question) for p in utterance.accent_phrases] == [
        (1, False),
        (0, True),
    ]
    assert accent_anchors(utterance) == [(0.1, 0.2), (0.9, 1.1)]
    assert [phone.text for phone in utterance.phones if not phone.voiced] == ["s", "U", "k"]
    assert len(utterance.pauses) == 3


def test_state_level_labels_are_joined(tmp_path):
    states = [
        f"{n * 10**6 + k * 500000} {n * 10**6 + (k + 1) * 500000} {label}[{k + 2}]\n"
        for n, label in enumerate(LABELS)
        for k in range(2)
    ]
    assert read(tmp_path, "".join(states)) == utterance_from_contexts(LABELS, TIMES)


def test_labels_without_times_and_missing_lines_are_explained(tmp_path):
    with pytest.raises(FujisakiError, match=r"a\.lab: .*have no times"):
        read(tmp_path, "\n".join(LABELS))
    with pytest.raises(FujisakiError, match="2 of its 3 morae"):
        read(tmp_path, "".join(LINES[:2] + LINES[4:]))
    with pytest.raises(FujisakiError, match="12 labels have 11 times"):
        utterance_from_contexts(LABELS, TIMES[1:])


def test_a_cut_anywhere_in_the_speech_is_noticed(tmp_path):
    text = "".join(LINES)
    for length in range(len(LINES[0]), len("".join(LINES[:-1])) - 3, 7):
        with pytest.raises(FujisakiError, match="cut off"):
            read(tmp_path, text[:length])


@pytest.mark.filterwarnings("ignore::fujisaki_plugin.FujisakiWarning")
@given(st.integers(0, len(LABELS) - 1), st.integers(0, 150), st.text("x0-9_+/ ²", max_size=3))
def test_a_damaged_label_gives_an_utterance_or_a_message(line, place, insert):
    labels = list(LABELS)
    labels[line] = labels[line][:place] + insert + labels[line][place + 1 :]
    try:
        assert utterance_from_contexts(labels, TIMES).language == "ja"
    except FujisakiError as error:
        assert "\n" not in str(error)


def test_the_three_dialects_agree_with_their_own_counts(shared):
    paths = sorted((shared / "corpora" / "ja_labels").glob("*/*.lab"))
    assert {path.parent.name for path in paths} == {"hts_demo", "jsut", "openjtalk"}
    for path in paths:
        utterance = read_utterance(path)
        phrases, morae = path.read_text().split()[-1].rpartition("+")[2].split("-")
        assert (len(utterance.accent_phrases), len(utterance.syllables)) == (
            int(phrases),
            int(morae),
        )
        assert bool(utterance.words) == (path.parent.name != "jsut")
        assert None not in accent_anchors(utterance)
