import base64
import io
import re
import shutil
from dataclasses import replace
from html.parser import HTMLParser
from pathlib import Path

import numpy as np
import pytest
import soundfile

import fujisaki_plugin as fp
from fujisaki_plugin.formats.textgrid import read_grid, write_grid
from fujisaki_plugin.formats.tracks import read_track, write_track

TIMES = np.arange(230) / 100
HOSTILE = "a<script>alert(1)</script>"  # in brackets alone it would be read as a noise


@pytest.fixture
def corpus(fujisaki, known):
    hz = np.round(known.contour(TIMES), 2) * (np.arange(230) % 40 < 34)
    halved = np.where((TIMES > 0.895) & (TIMES < 1.095), hz / 2, hz)
    for name, values in {"a": hz, "b": halved, "c/d": hz, "e": halved, "f": 0 * hz}.items():
        write_track(fp.Track(TIMES, values), f"in/{name}.f0")
    return Path("in")


@pytest.fixture
def select(fujisaki):
    return lambda *arguments: fujisaki("select", *arguments, "--jobs", 1)


def lines(path):
    return Path(path).read_text().splitlines()


def contents(folder):
    paths = [p for p in Path(folder).rglob("*") if p.is_file() and ".fujisaki" not in p.parts]
    return {p.relative_to(folder): p.read_bytes() for p in paths if "shard" not in p.name}


def test_the_lists_the_tables_and_the_grids(select, corpus, table):
    before = contents(corpus)
    ran = select(corpus, "-o", "out", "--frames")
    assert ran.status == 1 and "2 kept, 3 dropped" in ran.err
    assert lines("out/keep.txt") == ["a", "c/d"] and lines("out/drop.txt") == ["b", "e", "f"]
    causes = {row["id"]: row["cause"] for row in table("out/summary.csv")}
    assert causes["a"] == "" and "halved" in causes["b"] and "no voiced frame" in causes["f"]
    bad = [(p["id"], p["cause"]) for p in table("out/phones.csv") if p["excluded"] == "TRUE"]
    assert bad == [("b", "halved"), ("e", "halved")]
    (marked,) = [i for i in read_grid("out/b.excluded.TextGrid").tiers[0].intervals if i.text]
    assert (marked.start, marked.end, marked.text) == (0.795, 1.135, "halved")
    frames = table("out/b.frames.csv")
    assert list(frames[0]) == ["time", "f0", "model", "difference", "suspicion", "cause"]
    assert [n for n, row in enumerate(frames) if float(row["suspicion"]) > 0.5] == [*range(90, 110)]
    assert len(frames) == 230 and float(frames[95]["difference"]) == pytest.approx(0.69, abs=0.02)
    assert contents(corpus) == before


@pytest.mark.parametrize("flags", [(), ("--share", 0.15, "--repair"), ("--rule", "difference")])
def test_shards_and_a_merge_give_exactly_one_run(fujisaki, select, corpus, flags):
    select(corpus, "-o", "whole", *flags)
    for shard in ("3/3", "1/3", "2/3"):
        select(corpus, "-o", "parts", "--shard", shard, *flags)
    assert not Path("parts/keep.txt").exists()
    fujisaki("merge", "parts")
    assert contents("parts") == contents("whole")


def test_shards_with_different_thresholds_do_not_merge(fujisaki, select, corpus):
    select(corpus, "-o", "out", "--shard", "1/2")
    select(corpus, "-o", "out", "--shard", "2/2", "--threshold", 0.9)
    assert "run all shards alike" in fujisaki("merge", "out").err


def test_another_threshold_fits_nothing_again_and_leaves_no_stale_grid(select, corpus):
    select(corpus, "-o", "out")
    ran = select(corpus, "-o", "out", "--threshold", 1, "--sentence-limit", 1)
    assert "4 unchanged" in ran.err and lines("out/drop.txt") == ["f"]
    assert not list(Path("out").rglob("*.TextGrid"))


def test_repair_among_the_inputs_leaves_them_alone(select, corpus):
    before = Path("in/b.f0").read_bytes()
    select(corpus, "-o", corpus, "--repair")
    assert lines("in/drop.txt") == ["f"] and Path("in/b.f0").read_bytes() == before
    assert np.array_equal(read_track("in/b.fujisaki.f0").hz, read_track("in/a.f0").hz)


def test_an_input_with_the_name_of_a_list_is_not_overwritten(select, corpus):
    shutil.copy("in/a.f0", "keep.txt")
    assert "also an input" in select("keep.txt", "-o", ".").err
    assert lines("keep.txt") == lines("in/a.f0")


@pytest.mark.parametrize(
    "flags", [("--share", 5), ("--phone-thresholds", "a"), ("--rule", "x"), ("--threshold", "nan")]
)
def test_a_wrong_call_names_its_flag(select, corpus, flags):
    ran = select(corpus, "-o", "out", *flags)
    assert ran.status == 2 and flags[0] in ran.err


@pytest.mark.filterwarnings("ignore::fujisaki_plugin.FujisakiWarning")
def test_the_report_has_sound_and_keeps_text_as_text(select, speech, spoken, table):
    def renamed(tier):
        if tier.name != "phones":
            return tier
        texts = {2: HOSTILE, 3: HOSTILE, 4: "=1+1"}
        intervals = [replace(i, text=texts.get(n, i.text)) for n, i in enumerate(tier.intervals)]
        return replace(tier, intervals=tuple(intervals))

    name = '"><img src=x onerror=alert(1)>'
    speech.rename(f"in/{name}.wav")
    write_grid(
        replace(spoken[1], tiers=tuple(map(renamed, spoken[1].tiers))), f"in/{name}.TextGrid"
    )
    flags = "--rule", "difference", "--threshold", 9, "--phone-thresholds", f"{HOSTILE}=0"
    assert select("in", "-o", "out", *flags).status == 0
    page, tags = Path("out/report.html").read_text(encoding="utf-8"), set()
    parser = HTMLParser()
    parser.handle_starttag = lambda tag, attributes: tags.add(tag)
    parser.feed(page)
    assert {"svg", "audio"} <= tags and not {"script", "img", "link"} & tags
    assert "&lt;script&gt;" in page and "&lt;img" in page and "://" not in page
    samples, rate = soundfile.read(
        io.BytesIO(base64.b64decode(re.search('base64,(.*?)"', page)[1]))
    )
    assert 0.7 < len(samples) / rate < 1.7 and samples.std() > 0.05
    assert {HOSTILE, "'=1+1"} <= {row["phone"] for row in table("out/phones.csv")}


def test_the_report_does_not_grow_with_the_corpus(select, corpus):
    sizes = []
    for count in (25, 100):
        for number in range(count):
            shutil.copy("in/b.f0", f"in/b{number:03}.f0")
            shutil.copy("in/f.f0", f"in/f{number:03}.f0")
        select(corpus, "-o", "out")
        sizes.append(Path("out/report.html").stat().st_size)
    assert sizes[1] < 1.01 * sizes[0]


def test_a_corpus_that_is_all_silent_still_gets_its_lists(select, corpus):
    assert select("in/f.f0", "-o", "out").status == 1
    assert lines("out/keep.txt") == [] and lines("out/drop.txt") == ["f"]
    assert "no voiced frame" in Path("out/report.html").read_text(encoding="utf-8")


def test_an_input_whose_id_is_taken_is_dropped_by_its_path(fujisaki, tracks):
    assert fujisaki("select", tracks / "low/0.f0", tracks / "high/0.f0", "-o", "out").status == 1
    assert Path("out/keep.txt").read_text() == "0\n"
    assert Path("out/drop.txt").read_text() == "tracks/high/0.f0\n"
