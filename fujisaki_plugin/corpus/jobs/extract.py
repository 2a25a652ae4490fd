"""The work of `fujisaki extract` on one source: fit, write the files, and give the rows."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import asdict, dataclass, fields
from pathlib import Path
from typing import Any, ClassVar

from ...formats.commands import write_commands
from ...formats.csv_output import Row
from ...languages.departures import AccentDeparture, accent_departures
from ...languages.roles import ROLE_COLUMNS, describe_commands
from ...model.commands import Commands
from ...model.errors import OptionError, warn
from ...model.fit import Fit
from ...model.grid import Grid
from ...model.messages import counted, option
from ...model.speech import Speech
from ..analysis import AnalysisJob
from ..job import Outputs
from ..results import Results, Rows
from ..source import Source

FORMATS = {
    "json": ".fujisaki.json",
    "textgrid": ".TextGrid",
    "pitchtier": ".PitchTier",
    "pac": ".PAC",
    "f0": ".f0",
    "png": ".png",
    "svg": ".svg",
    "pdf": ".pdf",
}

_CONSTANTS = ("base_hz", "alpha", "beta", "gamma")
_FIGURES = ("rmse", "outlier_share", "commands_per_second")
_TABLES = {
    "summary": (
        *("language", "duration", "voiced_frames", "phrases", "accents"),
        *_CONSTANTS,
        *_FIGURES,
    ),
    "commands": ("type", "number", "onset", "offset", "amplitude", *_CONSTANTS, *ROLE_COLUMNS),
    "departures": tuple(column.name for column in fields(AccentDeparture)),
}


@dataclass(frozen=True)
class ExtractJob(AnalysisJob):
    formats: Sequence[str] = ()
    """Names from `FORMATS`. The command file is always written."""
    keep_tiers: bool = False

    name: ClassVar[str] = "extract"
    tables: ClassVar[Mapping[str, Sequence[str]]] = _TABLES
    optional_tables: ClassVar[Sequence[str]] = ("departures",)

    def __post_init__(self) -> None:
        asked = {name.strip().lower() for name in self.formats} - {""}
        if unknown := sorted(asked - set(FORMATS)):
            raise OptionError(f'"{unknown[0]}" is no format; choose from {", ".join(FORMATS)}')
        asked |= {"json", "textgrid"} if self.keep_tiers else {"json"}
        object.__setattr__(self, "formats", tuple(name for name in FORMATS if name in asked))

    def settings(self) -> dict[str, Any]:
        return {**self.analysis.settings(), "formats": self.formats, "keep_tiers": self.keep_tiers}

    def process(self, source: Source, outputs: Outputs) -> Rows:
        paths = {name: outputs.path(FORMATS[name]) for name in self.formats}
        speech, fit = self.analysis.run(source)
        commands = fit.commands
        if fit.utterance is None:
            roles: tuple[list[Row], list[Row]] = [], []
        else:
            roles = describe_commands(commands, fit.utterance)
        figures = {name: round(getattr(fit, name), 4) for name in _FIGURES}
        language = "" if fit.utterance is None else fit.utterance.language
        for name, path in paths.items():
            if name != "json":
                self._write(name, path, source, speech, fit)
        # Last, so that --start takes it over its other forms unless the user has edited one.
        options = self.analysis.for_speaker(source.speaker).settings() | {"language": language}
        write_commands(
            commands,
            paths["json"],
            span=speech.span,
            extra={"options": _given(options), "fit": figures},
            phrase_extras=[host_of(role) for role in roles[0]],
            accent_extras=[host_of(role) for role in roles[1]],
        )
        summary = {
            "language": language,
            "duration": speech.span[1] - speech.span[0],
            "voiced_frames": int(fit.track.voiced.sum()),
            "phrases": len(commands.phrases),
            "accents": len(commands.accents),
            **{name: getattr(commands, name) for name in _CONSTANTS},
            **figures,
        }
        return {
            "summary": [summary],
            "commands": command_rows(commands, *roles),
            "departures": [asdict(departure) for departure in accent_departures(fit)],
        }

    def _write(self, name: str, path: Path, source: Source, speech: Speech, fit: Fit) -> None:
        if name in ("png", "svg", "pdf"):
            from ...figures.figure import save_figure

            save_figure(
                path,
                fit.commands,
                title=source.id,
                track=fit.track,
                weights=fit.weights,
                utterance=fit.utterance,
            )
        elif name in ("f0", "pitchtier"):
            from ...editing.contour import model_track
            from ...formats.tracks import write_track

            write_track(model_track(fit.commands, fit.track.times), path)
        elif name == "textgrid" and self.keep_tiers and (own := self._own_grid(source)):
            from ...formats.command_grid import to_command_grid
            from ...formats.textgrid import write_grid

            write_grid(to_command_grid(fit.commands, speech.span, own), path)
        else:
            write_commands(fit.commands, path, span=speech.span)

    def _own_grid(self, source: Source) -> Grid | None:
        from ...formats.textgrid import read_grid

        if source.labels is None or source.labels.suffix.lower() != ".textgrid":
            warn("it has no TextGrid whose tiers could be kept, so the commands stand alone")
            return None
        return read_grid(source.labels, self.analysis.labels.encoding)


def describe_labels(results: Results) -> str:
    """Which language each file was fitted as, and how many had no labels. It may be empty."""
    done = (row for row in results.rows("summary") if row["status"] == "ok")
    languages = Counter(row["language"] if row["labels"] else None for row in done)
    blind = languages.pop(None, 0)
    if not languages:
        unused = blind and results.settings["language"]
        return f"no labels were used, so {option('language')} had no effect" if unused else ""
    parts = [f"{code or 'general'} ({counted(n, 'file')})" for code, n in languages.most_common()]
    chooser = (
        "as given"
        if results.settings["language"]
        else f"from the labels; {option('language')} overrides"
    )
    unlabelled = f"; {counted(blind, 'file')} had no labels" if blind else ""
    return f"language: {', '.join(parts)}, {chooser}{unlabelled}"


def host_of(role: Row) -> dict[str, str]:
    """The word that a command belongs to, or what the labels have in its place."""
    units = (unit for unit in ("word", "accent_phrase", "syllable") if role.get(unit))
    return next(({unit: role[unit]} for unit in units), {})


def command_rows(commands: Commands, phrase_roles: list[Row], accent_roles: list[Row]) -> list[Row]:
    """A row a command, in order of time. A phrase command is an impulse, so it has no offset."""
    phrases = [{"onset": each.time, "amplitude": each.magnitude} for each in commands.phrases]
    accents = [
        {"onset": each.onset, "offset": each.offset, "amplitude": each.amplitude}
        for each in commands.accents
    ]
    constants = {name: getattr(commands, name) for name in _CONSTANTS}
    rows: list[Row] = []
    for kind, listed, roles in ("phrase", phrases, phrase_roles), ("accent", accents, accent_roles):
        for index, values in enumerate(listed):
            role = roles[index] if roles else {}
            rows.append({"type": kind, "number": index + 1, **values, **constants, **role})
    return sorted(rows, key=lambda row: row["onset"])


def _given(values: Mapping[str, Any]) -> dict[str, Any]:
    return {name: value for name, value in values.items() if value is not None and value != ""}
