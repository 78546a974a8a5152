"""Finding each table's file or sheet, and reading it."""

import os
import unicodedata
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from rotplan.ingest import limits
from rotplan.ingest.config import FROM_TIMETABLE, LEFT_OUT, Config
from rotplan.ingest.faults import Faults, InputError, Origin, closest, listing, quote, suggest
from rotplan.ingest.layouts import EVERY_SHEET, fitness, read_timetable, timetable_sheets
from rotplan.ingest.schema import DATED_TABLES, NOTES_SHEET, TABLES
from rotplan.ingest.sheets.encoding import decode
from rotplan.ingest.sheets.frames import frame_grid
from rotplan.ingest.sheets.grid import Grid, Row, read_bytes
from rotplan.ingest.sheets.text import read_text
from rotplan.ingest.sheets.workbook import Workbook, is_workbook
from rotplan.ingest.tables.header import find_header
from rotplan.ingest.tables.matching import header_key, settings_sheets, table_named
from rotplan.ingest.tables.parsing import parse_table
from rotplan.ingest.tables.table import Table
from rotplan.ingest.values.words import name_key

_SUFFIXES = (".csv", ".tsv", ".txt", ".xlsx", ".xlsb", ".xls", ".ods")


class Sources:
    """The tables that a config names. ``failed`` has those that are named but could not be read.

    The ``diagrams`` are left as cells, as only the whole problem shows what they mean.
    """

    def __init__(self, config: Config, folder: Path, frames: Mapping[str, Any], faults: Faults) -> None:
        self._config, self._folder, self._frames, self._faults = config, folder, frames, faults
        self._wanted = [table for table in TABLES if config.dated or table not in DATED_TABLES]
        self._sheets_read: set[Origin] = set()
        self._opened: dict[str, Workbook] = {}
        self._first_rows: dict[tuple[str, str], list[Row]] = {}
        self.files: list[Path] = []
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
                faults.include(error)
                self.failed.add(table)
        self._warn_of_unread_sheets()

    @property
    def workbook(self) -> Workbook | None:
        """The one that is searched for tables."""
        book = self._opened.get(self._config.input.workbook or "")
        return book if isinstance(book, Workbook) else None

    def path_of(self, grid: Grid) -> Path | None:
        """The file that the cells are from. A DataFrame has none."""
        return None if grid.origin.labels is not None else self._path(grid.origin.file).absolute()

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
            file, mark, sheet = entry.rpartition("#")
            if not mark or os.path.isfile(self._path(entry)):  # noqa: PTH113
                return self._read(table, entry, None)
            return self._read(table, file.strip() or shared or entry, sheet.strip())
        if shared is None:
            return []
        if os.path.isdir(self._path(shared)):  # noqa: PTH112
            return self._from_folder(table, shared)
        if table == "trips":
            return self._read(table, shared, None)
        book = self._open(shared)
        if not isinstance(book, Workbook):
            return []
        sheet = table_named([name for name in book.sheet_names if self._is_free(table, shared, name)], table)
        return [] if sheet is None else self._read(table, shared, sheet)

    def _is_free(self, table: str, file: str, sheet: str | None) -> bool:
        """A name like Fahrzeuge is the unit types, or else the vehicles. One like Umlauf may be the trips."""
        return table not in ("vehicles", "diagrams") or Origin(file, sheet) not in self._sheets_read

    def _from_folder(self, table: str, folder: str) -> list[Grid]:
        files = [path for path in sorted(self._path(folder).glob("*")) if path.suffix.lower() in _SUFFIXES]
        files = [path for path in files if self._is_free(table, str(Path(folder, path.name)), None)]
        for path in files if table == "trips" else ():
            self._warn_if_dated(Origin(str(Path(folder, path.name))), path.stem)
        stem = table_named([path.stem for path in files], table)
        names = [path.name for path in files if path.stem == stem]
        if len(names) > 1 or (not names and table == "trips"):
            found = f"{listing(names)} could each be" if names else "no file there is named like"
            raise InputError(f"{folder}: {found} the table {table}. Name its file under input.{table}.")
        return self._read(table, str(Path(folder, names[0])), None) if names else []

    def _path(self, file: str) -> Path:
        """Configs travel between systems, so a path may have backslashes or another Unicode form."""
        slashed = os.path.expanduser(file.replace("\\", "/"))  # noqa: PTH111
        forms = [file, slashed, *(unicodedata.normalize(form, slashed) for form in ("NFC", "NFD"))]
        paths = [self._folder / form for form in forms]
        return next((path for path in paths if os.path.exists(path)), paths[1])  # noqa: PTH110

    def _open(self, file: str) -> Workbook | str:
        if file not in self._opened:
            path = self._path(file)
            data = read_bytes(path, file, limits.FILE_BYTES)
            self.files.append(path.absolute())
            if is_workbook(data):
                self._opened[file] = Workbook(data, file)
            else:
                return decode(data, file, self._faults, self._config.reading.encoding)
        return self._opened[file]

    def _read(self, table: str, file: str, sheet: str | None) -> list[Grid]:
        book, mapped = self._open(file), self._config.column_map(table)
        if isinstance(book, Workbook) and table == "trips" and sheet in (None, "", EVERY_SHEET):
            entries = (getattr(self._config.input, other) or "" for other in TABLES)
            named = {name_key(entry.rpartition("#")[2]) for entry in entries if "#" in entry}
            taken = {name for name in book.sheet_names if name_key(name) in named}
            return timetable_sheets(book, taken, bool(sheet), mapped, self._faults)
        if isinstance(book, Workbook):
            return [book.grid(self._sheet_name(table, book, sheet))]
        if sheet is not None:
            raise InputError(
                f"{file}: a text file has no sheets. Remove {quote('#' + sheet)} from input.{table}."
            )

        def fits(rows: list[Row]) -> int:
            return fitness(rows, mapped) if table == "trips" else len(find_header(table, rows, mapped).places)

        return [read_text(book, Origin(file), fits)]

    def _sheet_name(self, table: str, book: Workbook, wanted: str | None) -> str:
        names = book.sheet_names
        if wanted in names:
            return str(wanted)
        if wanted:
            for key in (name_key, header_key):
                if found := next((name for name in names if key(name) == key(wanted) != ""), None):
                    return found
            raise InputError(f"{book.name}: there is no sheet {quote(wanted)}. {suggest(wanted, names)}")
        if found := table_named(names, table):
            return found
        fitting = names if len(names) == 1 else [name for name in names[:50] if self._fits(table, book, name)]
        if len(fitting) != 1:
            raise InputError(
                f"{book.name}: no sheet is named {quote(table)}, and {len(fitting) or 'none'} of its sheets "
                f"({listing(fitting or names)}) have that table's columns. Rename the right one, or write "
                f'"{table}: {book.name}#SHEET" under input in the config.'
            )
        return fitting[0]

    def _fits(self, table: str, book: Workbook, sheet: str, least: int = 1) -> bool:
        """Whether the sheet has the table's required columns, and ``least`` of its columns in all."""
        if (book.name, sheet) not in self._first_rows:
            try:
                self._first_rows[book.name, sheet] = book.grid(sheet).rows[:100]
            except InputError:
                self._first_rows[book.name, sheet] = []
        header = find_header(table, self._first_rows[book.name, sheet], self._config.column_map(table))
        return not header.missing(table) and len(header.places) >= least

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
            fitting = (table for table in absent if self._fits(table, book, sheet, least=2))
            if match := closest(sheet, absent, cutoff=0.7) or next(fitting, None):
                text = f"this sheet is not read. If it is the table {match}, give it that name."
                self._faults.doubt(Origin(book.name, sheet), text)
