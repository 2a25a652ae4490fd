"""What a pitch dump was made from, so that one that no longer fits can be told."""

import hashlib
from collections.abc import Mapping
from dataclasses import asdict, dataclass
from pathlib import Path
from typing import Any

from ..formats.documents import read_document, write_document
from ..model.errors import FujisakiError

MANIFEST = "pitch_dump.json"
PITCH_LIST = "collect_feats/pitch.scp"
PITCH_STATISTICS = "pitch_stats.npz"
_MANIFEST_FORMAT, _MANIFEST_VERSION = "fujisaki-pitch-dump", 1


@dataclass(frozen=True, slots=True)
class Manifest:
    options: Mapping[str, Any]
    inputs: Mapping[str, Mapping[str, str]]
    """The "path" and "sha256" of each list of the data directory, by its usual name."""
    outputs: Mapping[str, str]
    """The hash of each file that ESPnet reads, by its path below the manifest."""


def file_hash(path: Path) -> str:
    """Empty where there is no such file."""
    return hashlib.sha256(path.read_bytes()).hexdigest() if path.is_file() else ""


def read_manifest(path: Path) -> Manifest:
    document = read_document(path, _MANIFEST_FORMAT, _MANIFEST_VERSION)
    try:
        inputs = {
            name: {key: str(entry[key]) for key in ("path", "sha256")}
            for name, entry in document["inputs"].items()
        }
        outputs = {name: str(document["outputs"][name]) for name in (PITCH_LIST, PITCH_STATISTICS)}
        return Manifest(dict(document["options"]), inputs, outputs)
    except (AttributeError, KeyError, TypeError, ValueError):
        raise FujisakiError("is damaged; dump the pitch again", path) from None


def write_manifest(manifest: Manifest, path: Path) -> None:
    write_document(path, _MANIFEST_FORMAT, _MANIFEST_VERSION, asdict(manifest))
