import json

import parselmouth
import pytest
from hypothesis import given
from hypothesis import strategies as st
from parselmouth.praat import call

from fujisaki_plugin.formats.textgrid import read_grid, write_grid
from fujisaki_plugin.model.errors import FujisakiError, FujisakiWarning
from fujisaki_plugin.model.grid import Grid, Interval, IntervalTier, Point, PointTier

pytestmark = pytest.mark.filterwarnings("error")

SHORT = (
    'File type = "ooTextFile"\nObject class = "TextGrid"\n0 2 <exists> 1\n"IntervalTier" "w" 0 2\n'
)


def described(grid):
    tiers = [
        ("IntervalTier", tier.name, [[i.start, i.end, i.text] for i in tier.intervals])
        if isinstance(tier, IntervalTier)
        else ("TextTier", tier.name, [[point.time, point.text] for point in tier.points])
        for tier in grid.tiers
    ]
    tiers = [dict(zip(("cls", "name", "items"), tier, strict=True)) for tier in tiers]
    return {"xmin": grid.start, "xmax": grid.end, "tiers": tiers}


def as_praat_has_it(grid):
    tiers = []
    for n in range(1, call(grid, "Get number of tiers") + 1):
        if call(grid, "Is interval tier", n):
            kind, count = "IntervalTier", call(grid, "Get number of intervals", n)
            asked = [f"Get {what} of interval" for what in ("start time", "end time", "label")]
        else:
            kind, count = "TextTier", call(grid, "Get number of points", n)
            asked = ["Get time of point", "Get label of point"]
        items = [[call(grid, query, n, i + 1) for query in asked] for i in range(count)]
        tiers.append({"cls": kind, "name": call(grid, "Get tier name", n), "items": items})
    return {"xmin": grid.xmin, "xmax": grid.xmax, "tiers": tiers}


def test_every_form_says_what_is_expected(shared):
    folder = shared / "files" / "textgrid_forms"
    expected = json.loads((folder / "expected.json").read_text("utf-8"))
    refusals = {"reversed": "before its start", "truncated": "cut off"}
    refusals |= dict.fromkeys(["shift_jis", "gbk"], "with encoding")
    assert len(expected) == 39
    for name, content in expected.items():
        path = folder / f"{name}.TextGrid"
        if name in refusals:
            with pytest.raises(FujisakiError, match=refusals[name]):
                read_grid(path)
        if content is not None:
            assert described(read_grid(path, name if name in refusals else None)) == content, name


def test_public_files_read_as_in_praat(shared):
    paths = sorted((shared / "files" / "public_praat").glob("*/*.TextGrid"))
    assert len(paths) > 30
    for path in paths:
        assert described(read_grid(path)) == as_praat_has_it(parselmouth.read(str(path))), path


def test_other_types_are_refused_by_name(shared):
    folder = shared / "files" / "public_praat"
    for kind in ("PointProcess", "DurationTier", "Collection", "PitchTier", "Pitch"):
        with pytest.raises(FujisakiError, match=f'"{kind}"; give a TextGrid'):
            read_grid(next(folder.glob(f"*/*.{kind}")))


@pytest.mark.parametrize("form", ["text", "short text", "binary", "chronological text"])
def test_praat_reads_our_file_and_we_read_its_copy(tmp_path, form):
    labels = ['say "hi"\n! 3', "𠮷ɛ é", "<exists> = 1"]
    intervals = tuple(Interval(n - 0.5, n + 0.5, text) for n, text in enumerate(labels))
    points = PointTier("", -0.5, 2.5, (Point(-1e-7, "H*"), Point(0.1 + 0.2, "")))
    grid = Grid(-0.5, 2.5, (IntervalTier("語", -0.5, 2.5, intervals), points))
    write_grid(grid, tmp_path / "ours")
    call(parselmouth.read(str(tmp_path / "ours")), f"Save as {form} file", str(tmp_path / "copy"))
    assert read_grid(tmp_path / "copy") == grid


@pytest.mark.parametrize(
    ("rest", "message"),
    [
        ('1\n0 2 "say "hi""', "line 6: a quotation mark in the label of interval 1"),
        ('1\n0 2 "open', "cut off before the closing quotation mark"),
        ('1\n0 "a"', 'line 6: "a" stands where the end of interval 1 of tier "w" should'),
        ('1\n0 --undefined-- "a"', "line 6"),
        ('2000000\n0 2 "a"', "cut off before the start of interval 2"),
        ("2000000000", "over the limit"),
        ("-1", "is -1"),
    ],
)
def test_damage_is_named(tmp_path, rest, message):
    (tmp_path / "a").write_text(SHORT + rest)
    with pytest.raises(FujisakiError, match=message):
        read_grid(tmp_path / "a")


def test_labels_beyond_the_count_are_not_dropped_in_silence(tmp_path):
    (tmp_path / "a").write_text(SHORT + '1\n0 1 "a"\n1 2 "b"\n')
    with pytest.warns(FujisakiWarning, match="what follows line 6"):
        read_grid(tmp_path / "a")


def test_decimal_commas_are_not_read_as_whole_seconds(tmp_path):
    (tmp_path / "a").write_text(SHORT + '1\nxmin=0,25\nxmax=1,5\ntext="a"\n')
    assert read_grid(tmp_path / "a").tiers[0].intervals == (Interval(0.25, 1.5, "a"),)


@given(
    times=st.lists(st.floats(-1e6, 1e6), min_size=2, max_size=6).map(sorted),
    label=st.text(st.characters(codec="utf-8", exclude_characters="\0\r")),
)
def test_any_grid_reads_back_whole(tmp_path_factory, times, label):
    intervals = tuple(Interval(times[n], end, label) for n, end in enumerate(times[1:]))
    points = tuple(Point(time, label) for time in times)
    span = times[0], times[-1]
    grid = Grid(*span, (IntervalTier(label, *span, intervals), PointTier(label, *span, points)))
    path = tmp_path_factory.getbasetemp() / "any.TextGrid"
    write_grid(grid, path)
    assert read_grid(path) == grid
