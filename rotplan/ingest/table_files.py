"""Opening files, and choosing the sheet that holds a table."""

import os
import unicodedata
from pathlib import Path

from rotplan.ingest import limits
from rotplan.ingest.config import Config
from rotplan.ingest.faults import Faults, InputError, Origin, listing, quote, suggest
from rotplan.ingest.layouts import EVERY_SHEET, fitness, timetable_sheets
from rotplan.ingest.schema import TABLES
from rotplan.ingest.sheets.encoding import decode
from rotplan.ingest.sheets.grid import Grid, Row, read_bytes
from rotplan.ingest.sheets.text import read_text
from rotplan.ingest.sheets.workbook import Workbook, is_workbook
from rotplan.ingest.tables.header import find_header
from rotplan.ingest.tables.matching import header_key, table_named
from rotplan.ingest.values.words import name_key


class TableFiles:
    """``paths`` are the files that were read, and ``books`` the workbooks among them, as they were named."""

    def __init__(self, config: Config, folder: Path, faults: Faults, in_config: bool = True) -> None:
        self._config, self._folder, self._faults, self._in_config = config, folder, faults, in_config
        self._first_rows: dict[tuple[str, str], list[Row]] = {}
        self.books: dict[str, Workbook] = {}
        self.paths: list[Path] = []

    def path_of(self, grid: Grid) -> Path | None:
        """The file that the cells are from. A DataFrame has none."""
        return None if grid.origin.labels is not None else self.path(grid.origin.file).absolute()

    def path(self, file: str) -> Path:
        """Configs travel between systems, so a path may have backslashes or another Unicode form."""
        slashed = os.path.expanduser(file.replace("\\", "/"))  # noqa: PTH111
        forms = [file, slashed, *(unicodedata.normalize(form, slashed) for form in ("NFC", "NFD"))]
        paths = [self._folder / form for form in forms]
        return next((path for path in paths if os.path.exists(path)), paths[1])  # noqa: PTH110

    def open(self, file: str) -> Workbook | str:
        if file not in self.books:
            path = self.path(file)
            data = read_bytes(path, file, limits.FILE_BYTES)
            self.paths.append(path.absolute())
            if is_workbook(data):
                self.books[file] = Workbook(data, file)
            else:
                return decode(data, file, self._faults, self._config.reading.encoding)
        return self.books[file]

    def file_and_sheet(self, entry: str, workbook: str | None = None) -> tuple[str, str | None]:
        """Of FILE, FILE#SHEET, or #SHEET in the ``workbook``."""
        file, mark, sheet = entry.rpartition("#")
        if not mark or os.path.isfile(self.path(entry)):  # noqa: PTH113
            return entry, None
        return file.strip() or workbook or entry, sheet.strip()

    def read(self, table: str, file: str, sheet: str | None) -> list[Grid]:
        book, mapped = self.open(file), self._config.column_map(table)
        if isinstance(book, Workbook) and table == "trips" and sheet in (None, "", EVERY_SHEET):
            entries = (getattr(self._config.input, other) or "" for other in TABLES)
            named = {name_key(entry.rpartition("#")[2]) for entry in entries if "#" in entry}
            taken = {name for name in book.sheet_names if name_key(name) in named}
            return timetable_sheets(book, taken, bool(sheet), mapped, self._faults)
        if isinstance(book, Workbook):
            return [book.grid(self._sheet_name(table, book, sheet))]
        if sheet is not None:
            raise InputError(
                f"{file}: a text file has no sheets. Remove {quote('#' + sheet)} after its name."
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
        fitting = names if len(names) == 1 else [name for name in names[:50] if self.fits(table, book, name)]
        if len(fitting) != 1:
            entry = f"{book.name}#SHEET"
            way = f'"{table}: {entry}" under input in the config' if self._in_config else quote(entry)
            raise InputError(
                f"{book.name}: no sheet is named {quote(table)}, and {len(fitting) or 'none'} of its "
                f"sheets ({listing(fitting or names)}) have that table's columns. Rename the right one, or "
                f"write {way}."
            )
        return fitting[0]

    def fits(self, table: str, book: Workbook, sheet: str, least: int = 1) -> bool:
        """Whether the sheet has the table's required columns, and ``least`` of its columns in all."""
        if (book.name, sheet) not in self._first_rows:
            try:
                self._first_rows[book.name, sheet] = book.grid(sheet).rows[:100]
            except InputError:
                self._first_rows[book.name, sheet] = []
        header = find_header(table, self._first_rows[book.name, sheet], self._config.column_map(table))
        return not header.missing(table) and len(header.places) >= least
