"""The speakers file, which `fujisaki profile` writes and `--speakers` reads."""

from collections.abc import Mapping
from dataclasses import asdict

from ..model.errors import FujisakiError, naming
from ..model.messages import quoted
from ..model.speaker import SpeakerProfile
from ..model.units import PathLike
from .documents import read_document, write_document

_SPEAKERS_FORMAT = "fujisaki-speakers"
_SPEAKERS_VERSION = 1
# The ranges of the options of the same names.
_RANGES = {
    "pitch_floor": (20, 1000),
    "pitch_ceiling": (50, 2000),
    "base_hz": (20, 1000),
    "alpha": (0.5, 10),
    "beta": (5, 60),
    "files": (0, 10**9),
}


def write_speakers(profiles: Mapping[str, SpeakerProfile], path: PathLike) -> None:
    speakers = {name: asdict(profile) for name, profile in profiles.items()}
    write_document(path, _SPEAKERS_FORMAT, _SPEAKERS_VERSION, {"speakers": speakers})


def read_speakers(path: PathLike) -> dict[str, SpeakerProfile]:
    speakers = read_document(path, _SPEAKERS_FORMAT, _SPEAKERS_VERSION).get("speakers")
    with naming(path):
        if not isinstance(speakers, dict):
            raise FujisakiError('it has no "speakers"; make it again with fujisaki profile')
        return {name: _profile(name, entry) for name, entry in speakers.items()}


def _profile(name: str, entry: object) -> SpeakerProfile:
    given = {"files": 0, **entry} if isinstance(entry, dict) else {}
    for key, (low, high) in _RANGES.items():
        value = given.get(key)
        if (
            isinstance(value, bool)
            or not isinstance(value, int | float)
            or not low <= value <= high
        ):
            shown = "missing" if value is None else quoted(str(value))
            raise FujisakiError(
                f"{key} of the speaker {quoted(name)} is {shown}; "
                f"give a number from {low} to {high}"
            )
    return SpeakerProfile(**{key: given[key] for key in _RANGES})
