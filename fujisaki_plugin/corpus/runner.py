"""Runs any job on a corpus: what is not done yet, on all cores, with the tables at the end."""

import os
from dataclasses import dataclass
from pathlib import Path

from .. import __version__
from ..formats.atomic import write_text
from ..formats.output_names import RESULTS_ONLY, STATE_FOLDER
from ..model.errors import FujisakiError, OptionError
from ..model.messages import counted
from ..model.units import PathLike
from .attempts import attempt_each, noting_warnings
from .inputs import Corpus
from .job import Destination, Job, Outputs
from .options import RunOptions
from .progress import say
from .results import Entry, Record, Results, digest, made_of
from .source import Source


def run_corpus(
    job: Job, corpus: Corpus, output: PathLike, options: RunOptions | None = None
) -> Results:
    """Do `job` on each source of the shard. Failures are said on stderr and kept in the results."""
    options = options or RunOptions()
    folder, shard, settings = Path(output), options.part, job.settings()
    sources = shard.of(corpus.sources)
    shaping = {key: settings[key] for key in settings if key not in job.concluding_settings}
    run = digest([job.name, __version__, shaping])
    entries = [_entry(source) for source in sources]
    whole = digest([run, settings, [source.id for source in corpus.sources]])
    results = Results(
        folder, job.name, settings, whole, job.tables, job.optional_tables, shard, entries
    )
    work = _Work(job, _destination(job, corpus, folder), run)
    for table in job.tables:
        work.destination.guard(results.table_path(table))
    _open_folder(folder)
    Results.path(folder, shard).unlink(missing_ok=True)
    for note in () if options.quiet else corpus.notes:
        say(note)

    if not options.force:
        for source, entry in zip(sources, entries, strict=True):
            entry.key = work.key_if_done(source)
    due = [index for index, entry in enumerate(entries) if not entry.key]
    todo = [sources[index] for index in due]
    alone = len(corpus.sources) == 1
    for index, done in attempt_each(job.name, work, todo, options, job.prepare, in_process=alone):
        entries[due[index]].key, entries[due[index]].failure = done.value or "", done.failure

    if shard.total == 1:
        results.remove_leftovers()
        results.write_options()
        job.conclude(results)
    else:
        results.write_tables()
    results.write()
    if not options.quiet and not results.lone_failure:
        say(describe(results, unchanged=len(sources) - len(due)))
    return results


def describe(results: Results, unchanged: int = 0) -> str:
    total, failed = len(results.entries), results.failures
    parts = [f"{total - failed} of {counted(total, 'file')} done"]
    if unchanged:
        parts[0] += f" ({unchanged} unchanged since the last run)"
    if failed:
        parts.append(f"{failed} failed")
    return f"{', '.join(parts)}; see {results.table_path('summary')}"


@dataclass(frozen=True, slots=True)
class _Work:
    job: Job
    destination: Destination
    run: str

    def __call__(self, source: Source) -> str:
        """Do the job and record it. The record comes last: it vouches for the outputs."""
        if source.problem:
            raise FujisakiError(source.problem)
        folder, key = self.destination.folder, self._key(source)
        Record.path(folder, source.id).unlink(missing_ok=True)
        outputs = Outputs(self.destination, source)
        with noting_warnings() as messages:
            rows = self.job.process(source, outputs)
        written = [path.relative_to(folder).as_posix() for path in outputs.paths]
        Record(key, written, messages, rows).write(folder, source.id)
        return key

    def key_if_done(self, source: Source) -> str:
        folder = self.destination.folder
        record = None if source.problem else Record.read(folder, source.id)
        if record is None or record.key != self._key(source):
            return ""
        return record.key if all((folder / name).is_file() for name in record.outputs) else ""

    def _key(self, source: Source) -> str:
        return digest([self.run, *made_of(source, self.job.depends_on(source))])


def _entry(source: Source) -> Entry:
    return Entry(source.id, source.speaker, str(source.path), str(source.labels or ""))


def _destination(job: Job, corpus: Corpus, folder: Path) -> Destination:
    files = frozenset(
        os.path.realpath(part)
        for source in corpus.sources
        for part in (source.path, *source.files, *job.depends_on(source))
        if isinstance(part, Path)
    )
    return Destination(folder, files, tuple(each.resolve() for each in corpus.folders))


def _open_folder(folder: Path) -> None:
    if folder.exists() and not folder.is_dir():
        raise OptionError("is a file; give a folder after -o", folder)
    try:
        (folder / STATE_FOLDER).mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise FujisakiError(
            f"cannot be made ({error.strerror}); choose another -o", folder
        ) from None
    if all(path.name.startswith(".") for path in folder.iterdir()):
        write_text(folder / RESULTS_ONLY, "Searches for inputs above this folder leave it out.\n")
