"""Finding each table's file or sheet, and reading it."""

import os
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rotplan.ingest.config import FROM_TIMETABLE, LEFT_OUT, Config
from rotplan.ingest.faults import Faults, InputError, Origin, closest, listing
from rotplan.ingest.layouts import EVERY_SHEET, read_timetable
from rotplan.ingest.schema import DATED_TABLES, NOTES_SHEET, TABLES
from rotplan.ingest.sheets.frames import frame_grid
from rotplan.ingest.sheets.grid import Grid
from rotplan.ingest.sheets.workbook import Workbook
from rotplan.ingest.table_files import TableFiles
from rotplan.ingest.tables.matching import header_key, settings_sheets, table_named
from rotplan.ingest.tables.parsing import parse_table
from rotplan.ingest.tables.table import Table

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsb", ".xls", ".ods")


class Sources:
    """The tables that a config names. ``failed`` has those that are named but could not be read.

    The ``diagrams`` are left as cells, as only the whole problem shows what they mean.
    """

    def __init__(self, config: Config, folder: Path, frames: Mapping[str, Any], faults: Faults) -> None:
        self._config, self._frames, self._faults = config, frames, faults
        self._wanted = [table for table in TABLES if config.dated or table not in DATED_TABLES]
        self._sheets_read: set[Origin] = set()
        self.files = TableFiles(config, folder, faults)
        self.tables: dict[str, Table] = {}
        self.failed: set[str] = set()
        self.diagrams: Grid | None = None
        self.trip_grids: list[Grid] = []
        for table in self._wanted:
            try:
                if grids := self._grids(table):
                    self._sheets_read.update(grid.origin for grid in grids)
                    if table == "diagrams":
                        self.diagrams = grids[0]
                    else:
                        self.tables[table] = self._parse(table, grids)
            except InputError as error:
                if table == "diagrams" and not config.input.diagrams:
                    faults.include_warnings(error.messages)
                    continue
                faults.include(error)
                self.failed.add(table)
        self._warn_of_unread_sheets()

    @property
    def workbook(self) -> Workbook | None:
        """The one that is searched for tables."""
        return self.files.books.get(self._config.input.workbook or "")

    def _parse(self, table: str, grids: list[Grid]) -> Table:
        config, faults, grid = self._config, self._faults, grids[0]
        if table == "trips":
            self.trip_grids = grids
            every = (config.input.trips or "").endswith(EVERY_SHEET)
            return read_timetable(grids, config, faults, all_wanted=every)
        if not grid.rows and grid.origin.sheet is None and table not in self._frames:
            faults.doubt(grid.origin, f"the file is empty, so the table {table} is left out.")
        return parse_table(table, grid, config.column_map(table), config.reading, faults)

    def _grids(self, table: str) -> list[Grid]:
        """Only the trips may be on more than one sheet."""
        if table in self._frames:
            return [frame_grid(self._frames[table], table)]
        entry, shared = getattr(self._config.input, table), self._config.input.workbook
        if entry == LEFT_OUT or (table, entry) == ("empty_runs", FROM_TIMETABLE):
            return []
        if entry is not None:
            return self.files.read(table, *self.files.file_and_sheet(entry, shared))
        if shared is None:
            return []
        if os.path.isdir(self.files.path(shared)):  # noqa: PTH112
            return self._from_folder(table, shared)
        if table == "trips":
            return self.files.read(table, shared, None)
        book = self.files.open(shared)
        if not isinstance(book, Workbook):
            return []
        sheet = table_named([name for name in book.sheet_names if self._is_free(table, shared, name)], table)
        return [] if sheet is None else self.files.read(table, shared, sheet)

    def _is_free(self, table: str, file: str, sheet: str | None) -> bool:
        """A name like Fahrzeuge is the unit types, or else the vehicles. One like Umlauf may be the trips."""
        return table not in ("vehicles", "diagrams") or Origin(file, sheet) not in self._sheets_read

    def _from_folder(self, table: str, folder: str) -> list[Grid]:
        files = [
            path for path in sorted(self.files.path(folder).glob("*")) if path.suffix.lower() in _SUFFIXES
        ]
        files = [path for path in files if self._is_free(table, str(Path(folder, path.name)), None)]
        for path in files if table == "trips" else ():
            self._warn_if_dated(Origin(str(Path(folder, path.name))), path.stem)
        stem = table_named([path.stem for path in files], table)
        names = [path.name for path in files if path.stem == stem]
        if len(names) > 1 or (not names and table == "trips"):
            found = f"{listing(names)} could each be" if names else "no file there is named like"
            raise InputError(f"{folder}: {found} the table {table}. Name its file under input.{table}.")
        return self.files.read(table, str(Path(folder, names[0])), None) if names else []

    def _warn_if_dated(self, origin: Origin, name: str) -> None:
        if not self._config.dated and header_key(name) in map(header_key, DATED_TABLES):
            self._faults.warn(origin, 'it is not read, as the plan repeats. It is read with "period: dates".')

    def _warn_of_unread_sheets(self) -> None:
        if (book := self.workbook) is None:
            return
        read = {origin.sheet for origin in self._sheets_read}.union(settings_sheets(book.sheet_names))
        absent = [
            table
            for table in self._wanted
            if table not in {*self.tables, *self.failed} and not getattr(self._config.input, table)
            if table != "diagrams"
        ]
        for sheet in [name for name in book.sheet_names if name not in read][:50]:
            self._warn_if_dated(Origin(book.name, sheet), sheet)
            if sheet == NOTES_SHEET or any(table_named([sheet], table) for table in TABLES):
                continue
            fitting = (table for table in absent if self.files.fits(table, book, sheet, least=2))
            if match := closest(sheet, absent, cutoff=0.7) or next(fitting, None):
                text = f"this sheet is not read. If it is the table {match}, give it that name."
                self._faults.doubt(Origin(book.name, sheet), text)
