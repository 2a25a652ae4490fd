"""Bad input to training, and models that are wrong, damaged or from another release."""

import json
import shutil
import subprocess
import sys
from pathlib import Path

import pytest
from hypothesis import given
from hypothesis import strategies as st

import fujisaki_plugin as fp
from fujisaki_plugin.formats.labels import read_utterance
from tests.learning import made_up

SAMPLES = Path(__file__).parents[1] / "samples"
UTTERANCE = read_utterance(made_up.labels(100))
TIMES = [0.5, 1.0, 2.0, 2.6]


def applied(model):
    if model.kind == "predictor":
        return model.predict(UTTERANCE)
    return model.adapt(made_up.commands(UTTERANCE), UTTERANCE)


@pytest.mark.parametrize(
    ("name", "contour"),
    [
        ("predictor-v1.json", [164.8, 128.8, 143.4, 123.3]),
        ("adapter-v1.json", [354.6, 187.3, 233.2, 168.4]),
    ],
)
def test_version_1_still_means_the_same(name, contour, tmp_path):
    model = fp.load_model(SAMPLES / name)
    assert applied(model).contour(TIMES) == pytest.approx(contour, rel=0.02)
    model.save(tmp_path / "again")
    assert applied(fp.load_model(tmp_path / "again")) == applied(model)


def test_applying_a_model_imports_no_scikit_learn(corpora, predictor, style, tmp_path):
    script = (
        "import sys; from fujisaki_plugin.cli import main; p, a, labels, track = sys.argv[1:];"
        "assert not main(['predict', p, labels, '-o', 'p']) + main(['adapt', a, track, '-o', 'a']);"
        "assert 'sklearn' not in sys.modules"
    )
    files = predictor, style, corpora / "new/ja.TextGrid", corpora / "new/ja.f0"
    subprocess.run([sys.executable, "-c", script, *files], cwd=tmp_path, check=True)
    assert (tmp_path / "a/ja.f0").is_file()


@pytest.mark.parametrize(
    ("damage", "said"),
    [
        (lambda text: text[: len(text) // 2], "not valid JSON"),
        (lambda text: text.replace('"version": 1', '"version": 2'), "version 2"),
        (lambda text: text.replace('"phrase_time"', '"x"'), 'forest "phrase_time" is missing'),
        (lambda text: text.replace('"predictor"', '"os.system"'), "not predictor or adapter"),
        (lambda text: text.replace("fujisaki-model", "fujisaki"), 'the format "fujisaki"'),
        (lambda text: "cos\nsystem\n(S'touch ran'\ntR.", "not valid JSON"),
    ],
)
def test_a_damaged_or_newer_model_is_refused_by_name(damage, said, corpora, fujisaki):
    Path("m.json").write_text(damage((SAMPLES / "predictor-v1.json").read_text("utf-8")), "utf-8")
    ran = fujisaki("predict", "m.json", corpora / "new/ja.TextGrid", "-o", "out")
    assert (ran.status, ran.err.count("\n")) == (1, 1)
    assert "m.json: " in ran.err
    assert said in ran.err
    assert [path.name for path in Path().iterdir()] == ["m.json"]


@given(st.sampled_from(["predictor-v1.json", "adapter-v1.json"]), st.data())
def test_any_changed_value_is_refused_or_applied(tmp_path_factory, name, data):
    holder = document = json.loads((SAMPLES / name).read_text("utf-8"))
    while True:
        key = data.draw(
            st.sampled_from(list(holder) if isinstance(holder, dict) else range(len(holder)))
        )
        if not (holder[key] and isinstance(holder[key], dict | list)) or not data.draw(
            st.integers(0, 5)
        ):
            break
        holder = holder[key]
    holder[key] = data.draw(st.sampled_from([None, "", "words", [], {}, True, 0, -1e6, 1e6, 1e300]))
    path = tmp_path_factory.getbasetemp() / "changed.json"
    path.write_text(json.dumps(document))
    try:
        assert applied(fp.load_model(path)).contour(TIMES).min() > 0
    except fp.FujisakiError as error:
        assert "\n" not in str(error)


def test_a_model_of_the_wrong_kind_or_language_says_so(
    corpora, predictor, style, focuser, fujisaki
):
    japanese, english = corpora / "new/ja.f0", corpora / "new/en.f0"
    for call, said in [
        (("predict", style, corpora / "calm"), "an adapter, where a predictor is needed"),
        (("adapt", predictor, japanese), "a predictor, where an adapter is needed"),
        (("predict", predictor, english.with_suffix(".TextGrid")), 'the language "ja"'),
        (("adapt", style, english), 'the language "ja"'),
        (("adapt", style, japanese, "--no-labels"), "trained with labels"),
        (("adapt", style, japanese, "--word", 1), "not trained on focus"),
        (("focus", japanese, "--word", 1, "--model", style), "not trained on focus"),
        (("focus", english, "--unfocus", 1, "--model", focuser), "only puts a focus"),
    ]:
        ran = fujisaki(*call, "-o", "out.f0" if call[0] == "focus" else "out")
        assert ran.status
        assert said in ran.err


def test_corpora_that_cannot_teach_say_why(corpora, fujisaki):
    calm, lively = corpora / "calm", corpora / "lively"
    Path("few").write_text("source,target\ns1,s1\ns2.f0,s2.f0\ns3,nobody\n")
    Path("wrong").write_text("".join(f"s{n}\ts{n + 1}\n" for n in range(8)))
    Path("cut").write_text("s1\ts1\ns2\n")
    Path("bare").mkdir()
    shutil.copy(calm / "s0.f0", "bare/a.f0")
    for call, said in [
        (("adapter", calm, lively, "--pairs", "few"), "too few pairs: 2 usable"),
        (("adapter", calm, lively, "--pairs", "few"), 'left out 1 pair: there is no "nobody"'),
        (("adapter", calm, lively, "--pairs", "wrong"), "they are different sentences"),
        (("adapter", calm, lively, "--pairs", "cut"), "cut: line 2"),
        (("adapter", calm, "bare"), "no id is on both sides"),
        (("adapter", calm, calm), "paired with itself"),
        (("predictor", "bare"), "bare: no recording has labels"),
        (("predictor", "nowhere"), "nowhere: no such file"),
        (("predictor", corpora / "new"), "several languages"),
        (("predictor", calm / "s0.f0"), "too few labelled files"),
        (("predictor", calm, "--features", "E"), "--features is 'E'"),
        (("predictor", calm, "--leaf-size", 5), 'for the learner "cart"'),
    ]:
        ran = fujisaki("train", *call, "-o", "m", "--jobs", 1)
        assert ran.status
        assert said in ran.err
        assert not Path("m").exists()
    assert "also an input" in fujisaki("train", "predictor", calm, "-o", calm / "s0.f0").err


def test_a_bad_file_or_pair_is_left_out_and_the_rest_trains(corpora, fujisaki):
    shutil.copytree(corpora / "lively", "lively")
    Path("lively/s0.f0").write_text("nonsense")
    for suffix in (".f0", ".TextGrid"):
        shutil.copy(f"lively/s5{suffix}", f"lively/s1{suffix}")
    ran = fujisaki("train", "adapter", corpora / "calm", "lively", "-o", "m", "--learner", "cart")
    assert ran.status == 1
    assert "s0.f0" in ran.err
    assert "left out the pair s1 and s1" in ran.err
    assert fp.load_model("m").report.startswith("14 pairs")
