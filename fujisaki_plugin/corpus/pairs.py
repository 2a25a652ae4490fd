"""Which takes of two corpora are of the same sentence."""

from collections.abc import Sequence

from ..formats.id_lists import read_pairs
from ..model.errors import FujisakiError, OptionError, warn
from ..model.messages import counted, option, quoted
from ..model.units import PathLike
from .source import Source


def find_pairs(
    sources: Sequence[Source],
    targets: Sequence[Source],
    pairs: PathLike | None,
    encoding: str | None,
) -> list[tuple[Source, Source]]:
    ours, theirs = ({each.id: each for each in reversed(side)} for side in (sources, targets))
    if pairs is None:
        names = [(name, name) for name in sorted(ours) if name in theirs]
        alone = len(ours) + len(theirs) - 2 * len(names)
        if not names:
            raise FujisakiError(
                f"no id is on both sides (the source has {quoted(sources[0].id)}, the target "
                f"{quoted(targets[0].id)}); "
                f"name parallel takes alike, or list them in {option('pairs')}"
            )
        if alone:
            warn(f"left out {counted(alone, 'file')} with no take of the same id on the other side")
    else:
        rows = list(dict.fromkeys(read_pairs(pairs, encoding)))
        rows = [(_id(a, ours), _id(b, theirs)) for a, b in rows]
        rows = rows[1:] if rows and rows[0][0] not in ours and rows[0][1] not in theirs else rows
        names = [(a, b) for a, b in rows if a in ours and b in theirs]
        unknown = [a if a not in ours else b for a, b in rows if a not in ours or b not in theirs]
        if not names:
            raise FujisakiError(
                f"it lists no pair of inputs; give ids such as {quoted(sources[0].id)}", pairs
            )
        if unknown:
            warn(
                f"left out {counted(len(unknown), 'pair')}: there is no {quoted(unknown[0])}",
                pairs,
            )
    listed = [(ours[a], theirs[b]) for a, b in names]
    if all(a.path.resolve() == b.path.resolve() and a.stated == b.stated for a, b in listed):
        raise OptionError(
            f"each file is paired with itself; give another target, or {option('pairs')}"
        )
    return listed


def _id(written: str, known: dict[str, Source]) -> str:
    """A list may give file names."""
    stem = written.rpartition(".")[0]
    return stem if written not in known and stem in known else written
