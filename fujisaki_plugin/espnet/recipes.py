"""The recipe stages, which are shell scripts that ship with the package."""

import os
import shutil
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from ..formats.atomic import replacing
from ..model.errors import OptionError


def recipes_folder() -> Path:
    """Inside an installed package, or beside the package in a checkout."""
    packed = Path(__file__).with_name("espnet_recipes")
    return packed if packed.is_dir() else Path(__file__).resolve().parents[2] / packed.name


def copy_recipes(output: Path) -> None:
    """A file that is there already may hold the user's changes, so it must be the same."""
    folder = recipes_folder()
    copies = {output / p.relative_to(folder): p for p in folder.rglob("*") if p.is_file()}
    for copy, original in copies.items():
        if copy.is_file() and copy.read_bytes() != original.read_bytes():
            raise OptionError("would be overwritten; move it away, or choose another -o", copy)
    for copy, original in copies.items():
        with replacing(copy) as partial:
            shutil.copyfile(original, partial)
            partial.chmod(0o755 if copy.suffix == ".sh" else 0o644)


def run_recipe(arguments: Sequence[str]) -> int:
    """Run `run.sh` with this Python, and return its exit status."""
    if shutil.which("bash") is None:
        raise OptionError("the recipe needs bash, as ESPnet's do; on Windows, use WSL")
    # The scripts split `python` at spaces, so its folder goes through PATH.
    python = Path(sys.executable)
    path = os.pathsep.join([str(python.parent), os.environ.get("PATH", "")])
    command = ["bash", str(recipes_folder() / "run.sh"), "--python", python.name, *arguments]
    return subprocess.run(command, env=os.environ | {"PATH": path}).returncode
