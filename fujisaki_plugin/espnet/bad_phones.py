"""The phones that a selection marked in a data directory, and what training does with them."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass

import numpy as np

from ..formats.documents import read_document, write_document
from ..model.errors import FujisakiError
from ..model.units import Flags, Floats, PathLike, Seconds

BAD_PHONES_FILE = "bad_phones.json"
_BAD_PHONES_FORMAT, _BAD_PHONES_VERSION = "fujisaki-bad-phones", 1


@dataclass(frozen=True, slots=True)
class BadPhones:
    policy: str
    """ "replace" or "exclude"."""
    spans: Mapping[str, Sequence[tuple[Seconds, Seconds]]]
    """By utterance. Times serve any frame rate and any tokens."""

    def covers(self, name: str, times: Floats) -> Flags:
        starts, ends = np.reshape(self.spans.get(name, ()), (-1, 2)).T
        return np.asarray(((times[:, None] >= starts) & (times[:, None] < ends)).any(axis=1))


def read_bad_phones(path: PathLike) -> BadPhones:
    document = read_document(path, _BAD_PHONES_FORMAT, _BAD_PHONES_VERSION)
    try:
        spans = {
            row["id"]: [(float(start), float(end)) for start, end in row["phones"]]
            for row in document["utterances"]
        }
    except (KeyError, TypeError, ValueError):
        raise FujisakiError("is damaged; run the selection again", path) from None
    if document.get("policy") not in ("replace", "exclude"):
        raise FujisakiError('its policy is not "replace" or "exclude"; select again', path)
    return BadPhones(document["policy"], spans)


def write_bad_phones(bad: BadPhones, path: PathLike) -> None:
    rows = [{"id": name, "phones": spans} for name, spans in bad.spans.items()]
    write_document(
        path, _BAD_PHONES_FORMAT, _BAD_PHONES_VERSION, {"policy": bad.policy, "utterances": rows}
    )
