"""The rules of the package's layout, checked on its import statements, lazy ones too."""

import ast
from importlib.util import resolve_name
from pathlib import Path

import fujisaki_plugin

ROOT = Path(fujisaki_plugin.__file__).parent
LAYERS = ("model", "languages", "formats", "extraction", "prosody", "learning", "reports", "corpus")
DOORS = ("cli", "praat", "espnet")
RANKS = {name: rank for rank, name in enumerate(LAYERS)} | dict.fromkeys(DOORS, len(LAYERS))


def imports():
    """Each file's path in the package, with the parts of each name that it imports."""
    for path in sorted(ROOT.rglob("*.py")):
        package = ".".join(path.relative_to(ROOT.parent).parts[:-1])
        for node in ast.walk(ast.parse(path.read_text("utf-8"))):
            names = []
            if isinstance(node, ast.Import):
                names = [alias.name for alias in node.names]
            elif isinstance(node, ast.ImportFrom):
                module = resolve_name("." * node.level + (node.module or ""), package)
                names = [f"{module}.{alias.name}" for alias in node.names]
            yield from ((path.relative_to(ROOT), name.split(".")) for name in names)


def test_every_folder_has_its_place():
    assert {path.parent.name for path in ROOT.glob("*/__init__.py")} == set(RANKS)


def test_imports_point_upward():
    downward = {
        (path.as_posix(), name[1])
        for path, name in imports()
        if name[0] == ROOT.name and path.parts[0] in RANKS and len(name) > 1
        if RANKS.get(name[1], -1) > RANKS[path.parts[0]]
    }
    assert downward == {("model/commands.py", "formats")}  # `Commands.save` and `Commands.load`


def test_only_the_espnet_door_imports_torch_or_espnet():
    heavy = ("torch", "torchaudio", "espnet", "espnet2")
    assert {path.parts[0] for path, name in imports() if name[0] in heavy} == {"espnet"}
