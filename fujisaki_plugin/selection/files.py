"""The choices of `fujisaki select` over a whole corpus, and the files that say them.

The sources' records are read three times, one at a time, so memory does not grow with the corpus.
"""

from collections.abc import Iterator, Sequence
from dataclasses import fields
from operator import attrgetter
from pathlib import Path
from typing import TextIO

import numpy as np

from ..cleaning.options import SelectOptions
from ..corpus.progress import printable
from ..corpus.results import Results, Row
from ..formats.atomic import refuse_overwrite, write_text, writing_text
from ..formats.csv_output import write_csv
from ..formats.output_names import EXCLUDED_GRID, output_stem
from ..formats.textgrid import write_grid
from ..formats.tracks import write_track
from ..model.grid import Grid, Interval, filled_tier
from ..model.track import Track
from .assessment import Assessment, PhoneScore
from .decision import Selector, repaired
from .report import selection_page
from .report_tally import Tally

CORPUS_FILES = ("keep.txt", "drop.txt", "phones.csv", "report.html")

_PHONE_FIELDS = [field.name for field in fields(PhoneScore)]
_PHONE_COLUMNS = ("id", "speaker", "number", *_PHONE_FIELDS, "excluded")


def pack(assessment: Assessment) -> Row:
    """As JSON can hold it."""
    return {
        "phones": list(map(attrgetter(*_PHONE_FIELDS), assessment.phones)),
        "suspect_share": assessment.suspect_share,
        "sentence_rule": assessment.sentence_rule,
    }


def _unpack(row: Row) -> Assessment:
    phones = [PhoneScore(*values) for values in row["phones"]]
    return Assessment(phones, row["suspect_share"], row["sentence_rule"])


def write_selection(results: Results) -> None:
    options = SelectOptions(**{f.name: results.settings[f.name] for f in fields(SelectOptions)})
    selector = Selector(options)
    selector.survey(_unpack(row) for row in results.rows("summary") if row["status"] == "ok")
    keep, drop, phones, report = (results.folder / name for name in CORPUS_FILES)
    tally, counts = Tally(selector), {}

    def phone_rows(kept: TextIO, dropped: TextIO) -> Iterator[Row]:
        for row in results.rows("summary"):
            if row["status"] != "ok":
                dropped.write(f"{printable(row['id'])}\n")
                tally.add_failure(row["id"], _failure(row))
                continue
            assessment = _unpack(row)
            excluded, reason = selector.excluded(assessment), selector.reason_to_drop(assessment)
            (dropped if reason else kept).write(f"{printable(row['id'])}\n")
            counts[row["id"]] = sum(excluded)
            tally.add(row, assessment, excluded, reason)
            _write_own_files(results.folder, row, assessment.phones, excluded)
            for number, (phone, out) in enumerate(zip(row["phones"], excluded, strict=True), 1):
                values = row["id"], row["speaker"], number, *phone, out
                yield dict(zip(_PHONE_COLUMNS, values, strict=True))

    def decided(row: Row) -> Row:
        reason = selector.reason_to_drop(_unpack(row)) if row["status"] == "ok" else _failure(row)
        return row | {"kept": not reason, "cause": reason, "excluded_phones": counts.get(row["id"])}

    with writing_text(keep) as kept, writing_text(drop) as dropped:
        write_csv(phones, _PHONE_COLUMNS, phone_rows(kept, dropped))
    columns = results.columns("summary", first=("kept", "cause", "excluded_phones"))
    write_csv(results.table_path("summary"), columns, map(decided, results.rows("summary")))
    write_text(report, selection_page(tally))


def _failure(row: Row) -> str:
    return str(row["message"]).removeprefix(f"{row['input']}: ")


def _write_own_files(
    folder: Path, row: Row, phones: Sequence[PhoneScore], excluded: Sequence[bool]
) -> None:
    bad = [phone for phone, out in zip(phones, excluded, strict=True) if out]
    path = folder / f"{output_stem(row['id'])}{EXCLUDED_GRID}"
    refuse_overwrite(path, row["files"])
    if bad:
        write_grid(_grid(row["span"], phones, bad), path)
    else:  # an earlier choice may have left one
        path.unlink(missing_ok=True)
    if "repair" in row:
        times, hz, voiced, replacement = np.array(row["repair"]["frames"])
        path = folder / row["repair"]["name"]
        refuse_overwrite(path, row["files"])
        write_track(repaired(Track(times, hz, voiced=voiced), replacement, bad), path)


def _grid(span: Sequence[float], phones: Sequence[PhoneScore], bad: Sequence[PhoneScore]) -> Grid:
    start, end = min(span[0], phones[0].start), max(span[1], phones[-1].end)
    tiers = {
        "phones": [Interval(phone.start, phone.end, phone.phone) for phone in phones],
        "excluded": [Interval(phone.start, phone.end, phone.cause or "excluded") for phone in bad],
    }
    if not any(phone.phone for phone in phones):
        del tiers["phones"]
    return Grid(start, end, tuple(filled_tier(n, start, end, each) for n, each in tiers.items()))
