"""The text of a Japanese corpus, which gives its labels words and bunsetsu."""

from collections.abc import Mapping, Sequence
from pathlib import Path

from ..formats.id_lists import read_texts
from ..model.errors import FujisakiError, OptionError, warn
from ..model.messages import option, switch
from ..model.units import PathLike
from .source import Source

_TEXT_FILE = "text.tsv"


def find_texts(
    sources: Sequence[Source], given: PathLike | None, no_text: bool, encoding: str | None
) -> dict[str, str]:
    """By id: from the given file, or from a text.tsv beside the labels or one folder up."""
    if given is not None and no_text:
        raise OptionError(
            f"{option('text')} and {switch('no_text')} contradict each other; drop one"
        )
    tables: dict[Path, Mapping[str, str]] = {}
    texts = {}
    for source in () if no_text else sources:
        if source.labels is None:
            continue
        folder = source.labels.absolute().parent
        near = (
            path for path in (folder / _TEXT_FILE, folder.parent / _TEXT_FILE) if path.is_file()
        )
        if (path := next(near, None) if given is None else Path(given)) is None:
            continue
        if path not in tables:
            tables[path] = _read(path, encoding, asked_for=given is not None)
        if text := tables[path].get(source.id) or tables[path].get(source.id.rpartition("/")[2]):
            texts[source.id] = text
    if given is not None and not texts:
        raise FujisakiError(
            "none of its ids is that of a labelled input; check its first column", given
        )
    return texts


def _read(path: Path, encoding: str | None, *, asked_for: bool) -> Mapping[str, str]:
    try:
        return read_texts(path, encoding)
    except FujisakiError as error:
        if asked_for:
            raise
        warn(f"the text is not used: {error}")
        return {}


def can_read_text(*, asked_for: bool) -> bool:
    from ..speaking.japanese import INSTALL, is_installed

    if not is_installed():
        problem = f"reading the corpus's text needs the ja extra; {INSTALL}"
        if asked_for:
            raise FujisakiError(problem)
        warn(problem)
    return is_installed()
