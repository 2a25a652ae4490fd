"""The runner and merge, with a job that only copies text, so that each test takes no time."""

import csv
import os
import signal
from dataclasses import dataclass
from pathlib import Path
from typing import ClassVar

import pytest

from fujisaki_plugin.corpus import merge, runner
from fujisaki_plugin.corpus.inputs import find_inputs
from fujisaki_plugin.corpus.job import Job
from fujisaki_plugin.corpus.options import RunOptions
from fujisaki_plugin.formats.atomic import replacing, write_text
from fujisaki_plugin.model.errors import FujisakiError, warn


@dataclass(frozen=True)
class Copy(Job):
    mark: str = ""
    name = "copy"
    tables: ClassVar = {"summary": ["length"], "letters": ["letter"]}

    def settings(self):
        return {"mark": self.mark}

    def prepare(self):
        Path("prepared").touch()

    def process(self, source, outputs):
        with Path("log").open("a") as log:
            print(source.id, file=log)
        text, path = source.track.read_text(), outputs.path(".f0")
        if text == "bad":
            raise FujisakiError("is bad; mend it")
        if text == "bug":
            raise KeyError(text)
        if text == "fatal":
            with replacing(path) as temporary:
                temporary.write_text("half")
                os.kill(os.getpid(), signal.SIGKILL)
        if text == "odd":
            warn("is odd")
        write_text(path, text + self.mark)
        return {"summary": [{"length": len(text)}], "letters": [{"letter": x} for x in text]}

    @classmethod
    def conclude(cls, results):
        super().conclude(results)
        write_text(results.folder / "total", str(sum(1 for _ in results.rows("letters"))))


@pytest.fixture(autouse=True)
def corpus(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in/sub").mkdir(parents=True)
    for name in ("a", "b", "c", "d", "sub/a"):
        Path(f"in/{name}.f0").write_text(name)


def run(output="out", inputs=("in",), mark="", **options):
    """The ids that were worked on."""
    Path("log").write_text("")
    runner.run_corpus(Copy(mark), find_inputs(inputs), output, RunOptions(jobs=2, **options))
    return sorted(Path("log").read_text().split())


def summary(folder="out"):
    with Path(folder, "summary.csv").open(encoding="utf-8-sig", newline="") as table:
        return {row["id"]: row for row in csv.DictReader(table)}


EVERY = ["a", "b", "c", "d", "sub/a"]


def test_no_kind_of_failure_stops_the_rest(capfd):
    for name, text in {"a": "bad", "b": "fatal", "c": "bug", "d": "odd"}.items():
        Path(f"in/{name}.f0").write_text(text)
    run()
    rows, said = summary(), capfd.readouterr().err
    assert [row["status"] for row in rows.values()] == ["failed"] * 3 + ["ok"] * 2
    assert rows["a"]["message"] == "in/a.f0: is bad; mend it"
    assert "worker died of signal 9" in rows["b"]["message"]
    assert "KeyError" in rows["c"]["message"]
    assert rows["d"]["message"] == "is odd"
    assert "warning: in/d.f0: is odd" in said
    assert "2 of 5 files done, 3 failed" in said
    assert "Traceback" not in said
    left = {path.name for path in Path("out").iterdir() if path.is_file()}
    assert left == {"d.f0", "summary.csv", "options.csv", "letters.csv", "total"}


def test_a_fatal_file_is_survived_when_it_alone_is_left_to_do():
    Path("in/b.f0").write_text("fatal")
    run()
    assert run() == ["b"]
    assert summary()["b"]["status"] == "failed"


def test_a_second_run_redoes_only_what_changed(monkeypatch):
    Path("in/d.f0").write_text("odd")
    assert run() == EVERY
    before = summary()
    Path("prepared").unlink()
    os.utime("in/a.f0", (0, 0))
    assert run() == []
    assert summary() == before
    assert not Path("prepared").exists()
    assert run(inputs=[Path("in").resolve()]) == []

    Path("in/a.f0").write_text("A")
    Path("in/b.lab").write_text("new labels")
    Path("out/c.f0").unlink()
    assert run() == ["a", "b", "c"]
    assert run(force=True) == EVERY
    assert run(mark="!") == EVERY
    monkeypatch.setattr(runner, "__version__", "99")
    assert run(mark="!") == EVERY


def test_a_damaged_record_is_only_redone():
    run()
    next(Path("out/.fujisaki/done").iterdir()).write_text('{"key": ')
    assert len(run()) == 1


def test_an_input_that_is_gone_leaves_the_tables():
    run()
    Path("in/b.f0").unlink()
    assert run() == []
    assert "b" not in summary()


@pytest.mark.parametrize("total", [2, 3, 7])
def test_merged_shards_equal_one_run(total):
    Path("in/c.f0").write_text("bad")
    Path("in/d.f0").write_text("odd")
    run("whole")
    done = [run(shard=f"{number}/{total}") for number in range(total, 0, -1)]
    assert sorted(name for shard in done for name in shard) == EVERY
    assert not Path("out/total").exists()
    assert merge.merge_run(Path("out"), [Copy]).failures == 1
    for name in ("summary.csv", "letters.csv", "total"):
        assert Path("out", name).read_bytes() == Path("whole", name).read_bytes()


def test_merge_names_a_shard_that_is_missing_or_unlike_the_others():
    run(shard="1/3", mark="old")
    run(shard="3/3")
    with pytest.raises(FujisakiError, match="shard 2/3 did not finish"):
        merge.merge_run(Path("out"), [Copy])
    run(shard="2/3")
    with pytest.raises(FujisakiError, match="shard 1/3 had other"):
        merge.merge_run(Path("out"), [Copy])
    assert not Path("out/summary.csv").exists()


@pytest.mark.parametrize("output", ["in", "in/sub", "in/results", "."])
def test_outputs_neither_replace_inputs_nor_become_them(output):
    inputs = {path: path.read_text() for path in Path("in").rglob("*.f0")}
    assert run(output, mark="!") == EVERY
    assert run(output, mark="?") == EVERY
    assert {row["status"] for row in summary(output).values()} == {"ok"}
    assert {path: path.read_text() for path in inputs} == inputs
    assert run("other") == EVERY


def test_a_folder_of_results_can_be_named_as_input():
    run("in/results")
    assert run(inputs=["in/results"]) == EVERY


def test_an_output_never_replaces_another_input():
    Path("out/sub").mkdir(parents=True)
    Path("out/sub/a.f0").write_text("mine")
    Path("in/a.f0").unlink()
    run(inputs=["in", "out/sub/a.f0"])
    assert "would be overwritten" in summary()["sub/a"]["message"]
    assert Path("out/sub/a.f0").read_text() == "mine"
