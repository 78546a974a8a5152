"""From a config file to a Problem."""

from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from rotplan.ingest.assembly.context import Context
from rotplan.ingest.assembly.problem import assemble
from rotplan.ingest.config import LEFT_OUT, Config, with_input_as_keys
from rotplan.ingest.faults import Faults, listing, printable, quote
from rotplan.ingest.schema import TABLES
from rotplan.ingest.settings import merged, validate
from rotplan.ingest.sources import Sources
from rotplan.ingest.tables.table import Table
from rotplan.ingest.yaml_file import read_document
from rotplan.model.plan import Provenance
from rotplan.model.problem import Problem


@dataclass(frozen=True)
class Input:
    """A valid input.

    ``columns`` has, by table, the header that was taken for each column. ``column_notes`` says the same
    in a line for each table whose headers are not simply the columns' names. ``files`` are all those read.
    """

    problem: Problem
    config: Config
    warnings: tuple[str, ...]
    provenance: Provenance
    columns: dict[str, dict[str, str]]
    column_notes: tuple[str, ...] = ()
    files: tuple[Path, ...] = ()


def load(config_path: str | Path, overrides: Mapping[str, Any] | None = None) -> Input:
    """Read and validate a config and its tables.

    Parameters
    ----------
    config_path
        The YAML file. Paths in it are relative to its folder.
    overrides
        Keys that replace the file's, section by section.

    Raises
    ------
    InputError
        With all the faults that were found.
    """
    path, faults = Path(config_path), Faults()
    config, unread = _read_config(path, overrides or {}, faults)
    sources = Sources(config, path.parent, faults)
    context = Context(config, sources.tables, sources.failed | unread, faults)
    problem = assemble(context)
    tables = sources.tables.values()
    provenance = Provenance(
        config=str(path),
        inputs={
            table.name: "#".join(filter(None, (table.origin.file, table.origin.sheet))) for table in tables
        },
        settings=config.model_dump(mode="json"),
        defaults=tuple(context.defaults),
    )
    return Input(
        problem,
        config,
        faults.warnings,
        provenance,
        {table.name: table.headers for table in tables},
        tuple(note for table in tables if (note := _column_note(table))),
        tuple(dict.fromkeys((path.absolute(), *sources.files))),
    )


def _read_config(path: Path, overrides: Mapping[str, Any], faults: Faults) -> tuple[Config, set[str]]:
    """The config without its faulty keys, and the tables that those keys may have named."""
    document = read_document(path, faults)
    document.data = merged(with_input_as_keys(document.data), with_input_as_keys(dict(overrides)))
    config, faulty = validate(document, Config, faults)
    sections = {key[0] for key in faulty if key}
    if config is None or sections & {"period", "columns", "reading"}:
        faults.raise_errors()  # the tables would only show faults that follow from these
    assert config is not None
    if (config.input.trips or config.input.workbook or LEFT_OUT) == LEFT_OUT and "input" not in sections:
        faults.error(document.at(("input",)), 'no trips are named. Add "trips: trips.csv" under input.')
    unread = {table for table in TABLES if getattr(config.input, table) is None and "input" in sections}
    return config, unread


def _column_note(table: Table) -> str | None:
    renamed = [f"{quote(header)} as {column}" for column, header in table.headers.items() if header != column]
    parts = [f"read {', '.join(renamed)}"] if renamed else []
    parts += [f"ignored {listing(map(quote, table.unused))}"] if table.unused else []
    return printable(f"{table.origin}: {'; '.join(parts)}") if parts else None
