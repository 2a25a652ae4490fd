"""What a release offered is still there. `samples/release-*.json` lists it, and never changes."""

import csv
import inspect
import json
import re
from dataclasses import astuple, replace
from pathlib import Path

import numpy as np
import pytest
import typer

import fujisaki_plugin as fp
import fujisaki_plugin.espnet
from fujisaki_plugin.api.praat_script import scripts_folder
from fujisaki_plugin.cli import main
from fujisaki_plugin.cli.app import build_app

SAMPLES = Path(__file__).with_name("samples")
RELEASES = [json.loads(path.read_text("utf-8")) for path in sorted(SAMPLES.glob("release-*.json"))]
SOUND, LABELS = "demo/synthetic-demo.wav", "demo/synthetic-demo.TextGrid"


def released(kind):
    return [pytest.param(*item, id=item[0]) for each in RELEASES for item in each[kind].items()]


def command_lines(command=None, name="fujisaki"):
    """Each command's arguments in order, and its flags with whether they repeat and default."""
    command = command or typer.main.get_command(build_app())
    arguments = [each for each in command.params if each.param_type_name == "argument"]
    flags = {
        flag: [each.is_flag, each.multiple, each.required, str(each.default)]
        for each in command.params
        if each not in arguments
        for flag in (*each.opts, *each.secondary_opts)
    }
    found = {name: {"arguments": [[each.nargs, each.required] for each in arguments], **flags}}
    for below, each in getattr(command, "commands", {}).items():
        found |= command_lines(each, f"{name} {below}")
    return found


def form_fields(script):
    form = re.search(r"^form .*?\n(.*?)^endform", script.read_text("utf-8"), re.M | re.S)
    lines = [line.strip() for line in form[1].splitlines()] if form else []
    return [line for line in lines if not line.startswith("comment")]


def written_tables():
    """The header of each table that the commands write in the working folder."""
    for line in (
        f"extract {SOUND} -o extract",
        f"interpolate {SOUND} -o interpolate --streams",
        f"reshape {SOUND} -o reshape",
        f"select {SOUND} -o select --frames",
        f"predict predictor.json {LABELS} -o predict",
        f"adapt adapter.json {SOUND} -o adapt",
        "extract departing -o departures",
        "espnet prepare corpus -o prepare",
        "espnet dump prepare/dev -o dump",
    ):
        assert main(line.split()) == 0, line
    tables = {
        path.as_posix(): next(csv.reader(path.read_text("utf-8").splitlines()))
        for path in sorted(Path().glob("*/*.csv"))
    }
    track = Path("interpolate/synthetic-demo.f0")
    return tables | {track.as_posix(): track.read_text().partition("\n")[0].split()[1:]}


def public_objects():
    fit = fp.extract(SOUND, labels=LABELS)
    adapter = fp.load_model("adapter.json")
    return {
        "fit": fit,
        "track": fit.track,
        "commands": fit.commands,
        "phrase": fit.commands.phrases[0],
        "accent": fit.commands.accents[0],
        "error": fp.FujisakiError("a cause"),
        "focused": fp.focus(SOUND, "music"),
        "converted": adapter.convert(SOUND),
        "selection": fp.select(SOUND),
        "frame_scores": fp.select(SOUND, frames=True).frames["synthetic-demo"],
        "predictor": fp.load_model("predictor.json"),
        "adapter": adapter,
    }


def furnish(corpora):
    assert main(["demo", "-o", "demo"]) == 0
    takes = {
        "corpus": "en_arctic/bdl/arctic_a000[1-5].*",
        "target": "en_arctic/slt/arctic_a000[1-5].*",
        "departing": "ja_voicestat/tsuchiya_happy/s00[1-3].*",
    }
    for folder, pattern in takes.items():
        Path(folder).mkdir()
        for path in corpora.glob(pattern):
            Path(folder, path.name).symlink_to(path)
    fp.train_predictor("corpus", learner="cart").save("predictor.json")
    fp.train_adapter("corpus", "target", learner="cart").save("adapter.json")


@pytest.fixture(scope="module")
def workplace(shared, tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.chdir(tmp_path_factory.mktemp("release"))
        furnish(shared / "corpora")
        yield


@pytest.fixture(scope="module")
def names(workplace):
    values = {"sound": SOUND, "labels": LABELS, "times": np.arange(3.0), "hz": np.full(3, 99.0)}
    return {"fp": fp, "espnet": fujisaki_plugin.espnet, **values, **public_objects()}


@pytest.fixture(scope="module")
def flags():
    return command_lines()


@pytest.fixture(scope="module")
def tables(workplace):
    return written_tables()


@pytest.mark.parametrize(("command", "expected"), released("flags"))
def test_every_flag_is_there_with_its_default(flags, command, expected):
    assert {name: flags[command].get(name) for name in expected} == expected
    added = (flags[command][name] for name in flags[command].keys() - expected.keys())
    assert not any(required for _, _, required, _ in added)


@pytest.mark.parametrize(("script", "expected"), released("forms"))
def test_every_praat_form_has_just_its_fields(script, expected):
    assert form_fields(scripts_folder() / script) == expected


@pytest.mark.parametrize(("table", "expected"), released("columns"))
def test_every_table_has_its_columns_in_their_order(tables, table, expected):
    assert [name for name in tables[table] if name in expected] == expected


@pytest.mark.parametrize(("owner", "expected"), released("members"))
def test_every_python_name_is_there(names, owner, expected):
    assert [name for name in expected if not hasattr(names[owner], name)] == []


@pytest.mark.parametrize(("function", "expected"), released("positions"))
def test_arguments_keep_their_positions(names, function, expected):
    """By position, a call reaches the parameters that `test_every_keyword_is_taken` names."""
    parameters = inspect.signature(eval(function, names)).parameters.values()
    found = [each.name for each in parameters if each.kind == each.POSITIONAL_OR_KEYWORD]
    assert found[: len(expected)] in (expected, [n.replace("source", "speech") for n in expected])


@pytest.mark.filterwarnings("ignore::fujisaki_plugin.FujisakiWarning")
@pytest.mark.parametrize(("call", "groups"), released("calls"))
def test_every_keyword_is_taken(names, call, groups):
    """A call gets all options of its groups, each with the value that was its default."""
    options = {
        name: value
        for each in RELEASES
        for group in groups
        for name, value in each["options"].get(group, {}).items()
    }
    result = eval(call.replace("...", "**options"), names | {"options": options})
    assert result is not None or Path(re.search(r"path='(.*?)'", call)[1]).is_file()


def test_commands_and_fits_unpickle_from_the_first_releases_state():
    commands, fit = object.__new__(fp.Commands), object.__new__(fp.Fit)
    commands.__setstate__([99.0, (), (), 3.0, 20.0, 0.9])
    fit.__setstate__([commands, fp.Track([0], [99]), np.ones(1), None])
    assert astuple(replace(commands, base_hz=80)) == (80, (), (), 3, 20, 0.9)
    assert (fit.rmse, fit.options, fit.id) == (0, {}, "")
