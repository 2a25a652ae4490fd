"""Valid JSON with wrong values, which damage to bytes seldom makes, gives a result or one line."""

import json
import os
from pathlib import Path

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from fujisaki_plugin.extraction.options import FitOptions, PitchOptions
from fujisaki_plugin.formats.commands import read_commands, read_span
from fujisaki_plugin.formats.speakers import read_speakers
from fujisaki_plugin.languages.assemble import Layers, assemble_utterance
from fujisaki_plugin.languages.table_format import BUILT_IN
from fujisaki_plugin.model.errors import FujisakiError
from fujisaki_plugin.model.utterance import Span

SAMPLES = Path(__file__).parents[1] / "samples"
GONE = object()
ODD = [None, True, 0, -1, 1, 2, 0.5, 1e308, 10**400, float("nan"), "", "a\nb", "(", "a{9999999999}"]
VALUES = st.just(GONE) | st.recursive(
    st.sampled_from(ODD),
    lambda inner: st.lists(inner, max_size=2) | st.dictionaries(st.text("1a\n", max_size=2), inner),
    max_leaves=3,
)


def use_commands(path):
    read_span(path)
    assert (read_commands(path).contour([0.0, 0.5, 1.0]) >= 0).all()


def use_speakers(path):
    for profile in read_speakers(path).values():
        PitchOptions(pitch_floor=profile.pitch_floor, pitch_ceiling=profile.pitch_ceiling)
        FitOptions(base_hz=profile.base_hz, alpha=profile.alpha, beta=profile.beta)


def use_language(path):
    phones = [Span(n, n + 1, text) for n, text in enumerate(["m", "a3", "m", "a3"])]
    assert assemble_utterance(Layers(phones=phones), language=path).end == 4


def places(value):
    """Every container in a document, with each of its keys."""
    if isinstance(value, dict | list):
        for key in value if isinstance(value, dict) else range(len(value)):
            yield value, key
            yield from places(value[key])


@pytest.mark.filterwarnings("ignore::fujisaki_plugin.model.errors.FujisakiWarning")
@pytest.mark.parametrize(
    ("seed", "use"),
    [
        (SAMPLES / "commands-v1.fujisaki.json", use_commands),
        (SAMPLES / "speakers-v1.json", use_speakers),
        (SAMPLES / "language-v1.json", use_language),
        (BUILT_IN / "zh.json", use_language),
    ],
)
@settings(max_examples=int(os.environ.get("FUZZ_EXAMPLES", 100)))
@given(data=st.data())
def test_any_value_gives_a_result_or_one_line(tmp_path_factory, seed, use, data):
    document = json.loads(seed.read_bytes())
    choices = list(places(document))
    container, key = choices[data.draw(st.integers(0, len(choices) - 1))]
    container[key] = data.draw(VALUES)
    if container[key] is GONE:
        del container[key]
    path = tmp_path_factory.mktemp("json") / "xx.json"
    path.write_text(json.dumps(document))
    try:
        use(path)
    except FujisakiError as error:
        assert error.source == str(path)
        assert error.problem.isprintable()


def test_a_huge_language_table_is_not_read(tmp_path):
    with (tmp_path / "xx.json").open("wb") as file:
        file.truncate(2**23)
    with pytest.raises(FujisakiError, match="limit of 4 MB"):
        use_language(tmp_path / "xx.json")
