"""Workbooks, told apart by their content and not by their file name."""

import datetime as dt
import io
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any, Protocol

from python_calamine import CalamineWorkbook

from rotplan.ingest import limits
from rotplan.ingest.faults import InputError, Origin
from rotplan.ingest.sheets.archive import check_expansion
from rotplan.ingest.sheets.grid import Grid, Survey, filled_rows
from rotplan.ingest.sheets.ods import survey_ods
from rotplan.ingest.sheets.xlsb import XlsbSurveyor
from rotplan.ingest.sheets.xlsx import XlsxSurveyor
from rotplan.ingest.values.cells import Cell

_ZIP, _COMPOUND = b"PK\x03\x04", b"\xd0\xcf\x11\xe0"

WORKBOOK_SUFFIXES = (".xlsx", ".xlsm", ".xlsb", ".xls", ".ods")


def is_workbook(data: bytes) -> bool:
    return data.startswith((_ZIP, _COMPOUND))


class _Reader(Protocol):
    sheet_names: list[str]

    def read(self, origin: Origin) -> tuple[list[list[Cell]], Survey]: ...


class Workbook:
    def __init__(self, data: bytes, name: str) -> None:
        self.name = name
        with _reading(name):
            self._reader = _open(data, name)
        self.sheet_names = self._reader.sheet_names

    def grid(self, sheet: str) -> Grid:
        origin = Origin(self.name, sheet)
        with _reading(str(origin)):
            rows, survey = self._reader.read(origin)
        _correct(rows, survey)
        return Grid(origin, filled_rows(origin, enumerate(rows, 1)))


def _open(data: bytes, name: str) -> _Reader:
    if data.startswith(_ZIP):
        return _ZippedReader(data, name)
    if "EncryptedPackage".encode("utf-16-le") in data:
        raise InputError(f"{name}: the workbook has a password. Save a copy without one.")
    from rotplan.ingest.sheets.xls import XlsReader

    return XlsReader(data)


@contextmanager
def _reading(place: str) -> Iterator[None]:
    """The readers fail on a damaged file in many ways, among them a Rust panic, which is no Exception."""
    try:
        yield
    except (InputError, KeyboardInterrupt, SystemExit):
        raise
    except BaseException as error:
        raise InputError(
            f"{place}: cannot read the workbook ({str(error)[:200] or type(error).__name__}). Open it in a "
            "spreadsheet program and save it again as xlsx, without a password."
        ) from None


class _ZippedReader:
    def __init__(self, data: bytes, name: str) -> None:
        archive = zipfile.ZipFile(io.BytesIO(data))
        check_expansion(name, archive.infolist(), limits.WORKBOOK_BYTES)
        parts = {part.lower().replace("\\", "/") for part in archive.namelist()}
        self._excel: XlsxSurveyor | XlsbSurveyor | None = None
        if "xl/workbook.xml" in parts:
            self._excel = XlsxSurveyor(archive)
        elif "xl/workbook.bin" in parts:
            self._excel = XlsbSurveyor(archive)
        elif "content.xml" not in parts:
            raise InputError(
                f"{name}: this archive is no xlsx, xlsb or ods workbook. Save it as xlsx or, if it is a GTFS "
                "feed, use rotplan import-gtfs."
            )
        self._ods = {} if self._excel else survey_ods(archive, name)
        _check_declared_sizes(archive)
        self._book = CalamineWorkbook.from_filelike(io.BytesIO(data))
        self.sheet_names = self._book.sheet_names

    def read(self, origin: Origin) -> tuple[list[list[Cell]], Survey]:
        assert origin.sheet is not None
        survey = self._excel.survey(origin) if self._excel else self._ods[origin.sheet]
        rows: list[list[Any]] = self._book.get_sheet_by_name(origin.sheet).to_python(skip_empty_area=False)
        for cells in rows:
            cells[:] = [cell.strip() if type(cell) is str else self._cell(cell) for cell in cells]
        return rows, survey

    def _cell(self, cell: Any) -> Cell:
        if isinstance(cell, bool):
            return "TRUE" if cell else "FALSE"
        if not self._excel and isinstance(cell, dt.date) and cell.year <= 1900:
            return cell + dt.timedelta(days=1)  # ods counts from one day before xlsx does
        return cell


def _check_declared_sizes(archive: zipfile.ZipFile) -> None:
    """Calamine unpacks past a declared size. Here a member that lies about its size fails its checksum."""
    if damaged := archive.testzip():
        raise ValueError(f"{damaged} is damaged")


def _correct(rows: list[list[Cell]], survey: Survey) -> None:
    for (row, column), cell in survey.corrections.items():
        _put(rows, row, column, cell)
    for (row, column), serial in survey.serials.items():
        if isinstance(_get(rows, row, column), dt.time) and abs(serial) < 100_000:
            rows[row][column] = dt.timedelta(days=serial)
    width, room = max(map(len, rows), default=0), limits.CELLS
    for top, left, bottom, right in survey.merges:
        if (cell := _get(rows, top, left)) == "":
            continue
        down, across = range(top, min(bottom + 1, len(rows))), range(left, min(right + 1, width))
        if (room := room - len(down) * len(across)) < 0:
            raise InputError(
                f"{survey.origin}: merged cells cover over {limits.CELLS:,} cells. Unmerge them."
            )
        for row in down:
            for column in across:
                _put(rows, row, column, cell)


def _get(rows: list[list[Cell]], row: int, column: int) -> Cell:
    return rows[row][column] if row < len(rows) and column < len(rows[row]) else ""


def _put(rows: list[list[Cell]], row: int, column: int, cell: Cell) -> None:
    rows.extend([] for _ in range(row + 1 - len(rows)))
    rows[row].extend([""] * (column + 1 - len(rows[row])))
    rows[row][column] = cell
