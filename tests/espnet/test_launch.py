import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import fujisaki_plugin

LAUNCHER = [sys.executable, "-m", "fujisaki_plugin.espnet.launch"]

# It starts a worker as ESPnet does for each GPU, and imports nothing of this package.
SPAWNING_TOOL = """
import importlib, multiprocessing

def worker():
    for name in ("tts", "gan_tts", "svs", "gan_svs"):
        choices = importlib.import_module("espnet2.tasks." + name).pitch_extractor_choices
        print(name, choices.get_class("fujisaki")().output_size())

def main():
    process = multiprocessing.get_context("spawn").Process(target=worker)
    process.start()
    process.join()
    raise SystemExit(process.exitcode)
"""
# Puts that tool among ESPnet's, in the parent and in the worker.
SITE = "import os, espnet2.bin; espnet2.bin.__path__.append(os.path.dirname(__file__))"


def launch(*arguments, **environment):
    command = [*LAUNCHER, *map(str, arguments)]
    return subprocess.run(command, capture_output=True, text=True, env=os.environ | environment)


@pytest.mark.usefixtures("espnet")
def test_a_spawned_worker_knows_the_extractor_in_every_task(tmp_path):
    (tmp_path / "spawning.py").write_text(SPAWNING_TOOL)
    (tmp_path / "sitecustomize.py").write_text(SITE)
    path = os.pathsep.join(filter(None, [str(tmp_path), os.environ.get("PYTHONPATH")]))
    done = launch("-m", "espnet2.bin.spawning", PYTHONPATH=path)
    assert done.stdout.splitlines()[-4:] == ["tts 1", "gan_tts 1", "svs 1", "gan_svs 1"], (
        done.stderr
    )


def test_the_rest_of_what_python_does_still_works(tmp_path):
    assert launch("-c", "import sys; print(sys.argv[1:])", "a b").stdout == "['a b']\n"
    (tmp_path / "beside.py").write_text("STATUS = 7")
    (tmp_path / "script.py").write_text(
        "import sys, beside; sys.exit(beside.STATUS + len(sys.argv))"
    )
    assert launch(tmp_path / "script.py", "x").returncode == 9
    assert launch().returncode == 2


def test_only_the_door_imports_torch_and_its_commands_do_not():
    package = Path(fujisaki_plugin.__file__).parent
    importing = re.compile(r"^\s*(import|from) (torch|espnet2)", re.MULTILINE)
    users = {
        path.parent.name for path in package.rglob("*.py") if importing.search(path.read_text())
    }
    assert users == {"espnet"}
    check = "import sys, fujisaki_plugin.cli.espnet, fujisaki_plugin.espnet.launch; "
    subprocess.run([sys.executable, "-c", check + "assert 'torch' not in sys.modules"], check=True)
