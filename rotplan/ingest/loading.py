"""From a config file to a Problem."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any

from rotplan.ingest import limits
from rotplan.ingest.assembly.context import Context
from rotplan.ingest.assembly.problem import assemble
from rotplan.ingest.calendar import horizon_table, read_horizon, settle_dates
from rotplan.ingest.config import HORIZON_EXAMPLE, LEFT_OUT, Config, with_input_as_keys
from rotplan.ingest.diagrams import Timetable, diagrams_in_file, given_diagrams, timetable_of
from rotplan.ingest.faults import Faults, InputError, listing, printable, quote
from rotplan.ingest.schema import DATED_TABLES, SETTINGS_SHEET, TABLES
from rotplan.ingest.settings import merged, validate
from rotplan.ingest.settings_sheet import read_settings_sheets, warn_of_unused_settings
from rotplan.ingest.sheets.frames import FRAME, is_frame
from rotplan.ingest.sheets.grid import read_bytes
from rotplan.ingest.sheets.workbook import WORKBOOK_SUFFIXES, Workbook, is_workbook
from rotplan.ingest.sources import Sources
from rotplan.ingest.tables.table import Table
from rotplan.ingest.yaml_file import Document, KeyPath, read_document
from rotplan.model.diagrams import Diagrams, locks_of
from rotplan.model.plan import Provenance
from rotplan.model.problem import Problem
from rotplan.model.wording import counted


@dataclass(frozen=True)
class Input:
    """A valid input.

    ``columns`` has, by table, the header that was taken for each column. ``column_notes`` says the same
    in a line for each table whose headers are not simply the columns' names. ``files`` are all those read.
    ``layout_notes`` say how a timetable's layout, sheets and dates were understood, and ``unread`` names each
    table's filled columns that were not read. ``diagrams`` are those of the table or of the trips' column,
    and the problem has their locks.
    """

    problem: Problem
    config: Config
    warnings: tuple[str, ...]
    provenance: Provenance
    columns: dict[str, dict[str, str]]
    column_notes: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()
    layout_notes: tuple[str, ...] = ()
    unread: dict[str, tuple[str, ...]] = field(default_factory=dict)
    diagrams: Diagrams | None = None
    timetable: Timetable = field(default=Timetable(), repr=False, compare=False)


def load(config_path: str | Path | Mapping[str, Any], overrides: Mapping[str, Any] | None = None) -> Input:
    """Read and validate a config and its tables.

    Parameters
    ----------
    config_path
        The YAML file, or a workbook with the tables and a sheet of settings. Paths in it are relative to its
        folder. Or a mapping of its keys, with paths relative to the working folder.
    overrides
        Keys that replace the file's, section by section. Under ``input``, here or in the mapping, a pandas
        DataFrame may stand in place of a file's name.

    Raises
    ------
    InputError
        With all the faults that were found.
    """
    faults, in_workbook = Faults(), False
    path: Path | None
    if isinstance(config_path, Mapping):
        path, document = None, Document("config", dict(config_path))
    elif is_frame(config_path):
        raise InputError('A DataFrame is no config. Write load({"input": {"trips": frame}}).')
    elif (path := Path(config_path)).suffix.lower() in WORKBOOK_SUFFIXES:
        document, in_workbook = _workbook_document(path, faults), True
    else:
        document = read_document(path, faults)
    typed = Document(document.name, {key: value for key, value in document.data.items() if key != "input"})
    document.data = merged(with_input_as_keys(document.data), with_input_as_keys(dict(overrides or {})))
    frames = _take_frames(document)
    config, unread = _read_config(document, faults)
    sources = Sources(config, path.parent if path else Path(), frames, faults)
    context = Context(config, sources.tables, sources.failed | unread, faults, document.at)
    if in_workbook and not document.cells:
        context.defaults.append(f'settings: all are the defaults, as no sheet "{SETTINGS_SHEET}" gives any')
    elif sources.workbook and not in_workbook:
        warn_of_unused_settings(sources.workbook, typed, faults)
    if config.dated:
        dates = horizon_table(config, document.at)
        settle_dates([dates, *sources.tables.values()], config, faults)
        context.horizon = read_horizon(dates, config.timezone, faults)
    problem = assemble(context)
    timetable = timetable_of(problem, config, sources)
    diagrams = given_diagrams(problem, config, sources, timetable, faults)
    if locks := diagrams and locks_of(diagrams):
        problem = replace(problem, locks=locks)
    tables = sources.tables.values()
    origins = {table.name: table.origin for table in tables}
    if diagrams and sources.diagrams:
        origins["diagrams"] = sources.diagrams.origin
    notes = [note for table in tables for note in table.layout]
    if diagrams and diagrams.diagrams:
        names = counted(len({diagram.name for diagram in diagrams.diagrams}), "diagram")
        origin = origins.get("diagrams", origins["trips"])
        notes.append(f"{origin}: {names}, with {counted(len(problem.locks), 'lock')}")
    provenance = Provenance(
        config=str(path or ""),
        inputs={
            name: "#".join(filter(None, (origin.file, origin.sheet))) for name, origin in origins.items()
        },
        settings=config.stored(),
        defaults=tuple(context.defaults),
    )
    return Input(
        problem,
        config,
        faults.warnings,
        provenance,
        {table.name: table.headers for table in tables},
        tuple(note for table in tables if (note := _column_note(table))),
        tuple(dict.fromkeys(([path.absolute()] if path else []) + sources.files.paths)),
        tuple(map(printable, notes)),
        {table.name: tuple(table.unused) for table in tables if table.unused},
        diagrams,
        timetable,
    )


def read_diagrams(path: str | Path, inputs: Input) -> Diagrams:
    """Read a planner's own plan: a table of diagrams as FILE or FILE#SHEET, or a legs.csv.

    Raises
    ------
    InputError
        With all the faults that were found.
    """
    return diagrams_in_file(str(path), inputs.problem, inputs.config, inputs.timetable)


def _workbook_document(path: Path, faults: Faults) -> Document:
    """The config that a workbook holds. It names the workbook itself for the tables."""
    data = read_bytes(path, str(path), limits.FILE_BYTES)
    book = Workbook(data, path.name) if is_workbook(data) else None
    document = read_settings_sheets(book, faults) if book else Document(path.name, {})
    faults.raise_errors()
    document.data = merged({"input": {"workbook": path.name}}, with_input_as_keys(document.data))
    return document


def _take_frames(document: Document) -> dict[str, Any]:
    """Take the DataFrames out of the config, and leave a name in their place."""
    entries = document.data.get("input")
    if not isinstance(entries, Mapping):
        return {}
    frames = {table: entry for table, entry in entries.items() if is_frame(entry)}
    document.data["input"] = {**entries, **dict.fromkeys(frames, FRAME)}
    return frames


def _read_config(document: Document, faults: Faults) -> tuple[Config, set[str]]:
    """The config without its faulty keys, and the tables that those keys may have named."""
    config, faulty = validate(document, Config, faults)
    sections = {key[0] for key in faulty if key}
    if config is None or sections & {"period", "horizon", "order", "columns", "reading"}:
        faults.raise_errors()  # the tables would only show faults that follow from these
    assert config is not None
    _check_period(config, document, faults)
    if (config.input.trips or config.input.workbook or LEFT_OUT) == LEFT_OUT and "input" not in sections:
        faults.error(document.at(("input",)), 'no trips are named. Add "trips: trips.csv" under input.')
    unread = {table for table in TABLES if getattr(config.input, table) is None and "input" in sections}
    return config, unread


def _check_period(config: Config, document: Document, faults: Faults) -> None:
    if config.dated and config.horizon is None:
        text = f'real dates need a first and a last one. Add a line like "{HORIZON_EXAMPLE}".'
        faults.stop(document.at(("period",)), text)
    if config.dated:
        if config.max_rotation_days:
            faults.warn(
                document.at(("max_rotation_days",)), "it is not used, as a dated plan does not repeat."
            )
        return
    keys: list[KeyPath] = [(key,) for key in ("horizon", "holidays") if getattr(config, key)]
    keys += [("input", t) for t in DATED_TABLES if getattr(config.input, t) not in (None, LEFT_OUT)]
    advice = "Set period to dates" + " and give a horizon" * (config.horizon is None)
    for key in keys:
        text = f"only real dates have this, and the plan repeats. {advice}, or remove the key."
        faults.error(document.at(key), text)
    unused = {("costs", "end_stock_missing"): config.costs.end_stock_missing, ("timezone",): config.timezone}
    for key in (key for key, value in unused.items() if value is not None):
        faults.warn(document.at(key), "it is not used, as the plan repeats.")


def _column_note(table: Table) -> str | None:
    renamed = [f"{quote(header)} as {column}" for column, header in table.headers.items() if header != column]
    parts = [f"read {', '.join(renamed)}"] if renamed else []
    parts += [f"ignored {listing(table.unused)}"] if table.unused else []
    return printable(f"{table.origin}: {'; '.join(parts)}") if parts else None
