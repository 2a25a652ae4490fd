import shutil

import pytest

import fujisaki_plugin as fp
from fujisaki_plugin.cli import main


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    folder = tmp_path_factory.mktemp("demo")
    assert main(["demo", "-o", str(folder)]) == 0
    return folder


@pytest.fixture(autouse=True)
def here(demo, tmp_path, monkeypatch):
    """An empty folder but for a.wav and a.TextGrid."""
    monkeypatch.chdir(tmp_path)
    for suffix in (".wav", ".TextGrid"):
        shutil.copyfile(demo / f"synthetic-demo{suffix}", f"a{suffix}")


@pytest.fixture
def fit():
    return fp.extract("a.wav", labels="a.TextGrid")
