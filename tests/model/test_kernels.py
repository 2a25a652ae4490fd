import os
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

import fujisaki_plugin

PROGRAM = "import fujisaki_plugin as fp; print(fp.Commands(100).contour(0.0), fp.__file__)"


@pytest.fixture
def run_without_cache(tmp_path):
    """Root may write anywhere, so files stand where the cache's folders would be made."""
    package = tmp_path / "fujisaki_plugin"
    ignored = shutil.ignore_patterns("__pycache__")
    shutil.copytree(Path(fujisaki_plugin.__file__).parent, package, ignore=ignored)
    blocker = package / "model" / "__pycache__"
    blocker.touch()
    (tmp_path / "temporary").mkdir()
    environment = os.environ | {"TMPDIR": str(tmp_path / "temporary")}
    environment |= dict.fromkeys(["HOME", "XDG_CACHE_HOME", "NUMBA_CACHE_DIR"], str(blocker))

    def run():
        done = subprocess.run(
            [sys.executable, "-c", PROGRAM],
            cwd=tmp_path,
            env=environment,
            capture_output=True,
            text=True,
            check=True,
        )
        assert done.stdout.startswith(f"100.0 {package}")
        return done.stderr

    return run


def test_an_unwritable_cache_moves_and_compiling_is_announced_once(run_without_cache):
    assert run_without_cache().count("compiling") == 1
    assert run_without_cache() == ""


def test_a_cache_that_others_could_write_to_is_not_used(run_without_cache, tmp_path):
    folder = tmp_path / "temporary" / f"fujisaki-kernels-{os.getuid()}"
    folder.mkdir()
    folder.chmod(0o777)
    assert "compiling" in run_without_cache()
    assert not list(folder.iterdir())
