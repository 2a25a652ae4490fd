"""`fp.praat_script`."""

import os
import sys
from pathlib import Path

from ..model.errors import FujisakiError, OptionError


def praat_script(name: str) -> str:
    """Give the path of one of the Praat plugin's scripts, for Parselmouth's `run_file`.

    It also sets the environment variable FUJISAKI_PYTHON, by which the script finds this Python.

    Parameters
    ----------
    name : str
        The script's name, such as "to_commands".

    Returns
    -------
    str

    Examples
    --------
    >>> fp.praat_script("to_commands").endswith("to_commands.praat")
    True
    """
    scripts = {path.stem: path for path in sorted(scripts_folder().glob("*.praat"))}
    if (path := scripts.get(name.removesuffix(".praat"))) is None:
        raise OptionError(f"there is no script {name!r}; choose among {', '.join(scripts)}")
    os.environ["FUJISAKI_PYTHON"] = sys.executable
    return str(path)


def scripts_folder() -> Path:
    """Inside the package in a wheel, and beside it in a checkout."""
    package = Path(__file__).resolve().parents[1]
    for folder in (package / "praat_scripts", package.parent / "praat_scripts"):
        if (folder / "setup.praat").is_file():
            return folder
    raise FujisakiError("the Praat scripts are missing; install fujisaki-plugin again", package)
