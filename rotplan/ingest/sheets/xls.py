"""Reading xls. xlrd tells errors from blanks and gives the number formats, which calamine does not."""

import datetime as dt
import io

import xlrd

from rotplan.ingest.faults import Origin
from rotplan.ingest.sheets.grid import Survey
from rotplan.ingest.sheets.xlsx import padding
from rotplan.ingest.values.cells import Broken, Cell


class XlsReader:
    def __init__(self, data: bytes) -> None:
        self._book = xlrd.open_workbook(
            file_contents=data, formatting_info=True, on_demand=True, ragged_rows=True, logfile=io.StringIO()
        )
        self.sheet_names: list[str] = self._book.sheet_names()
        formats = (self._book.format_map.get(style.format_key) for style in self._book.xf_list)
        self._paddings = [padding(form.format_str or "") if form else 0 for form in formats]

    def read(self, origin: Origin) -> tuple[list[list[Cell]], Survey]:
        sheet = self._book.sheet_by_name(origin.sheet)
        merges = [(top, left, bottom - 1, right - 1) for top, bottom, left, right in sheet.merged_cells]
        return [[self._cell(cell) for cell in row] for row in sheet.get_rows()], Survey(origin, merges=merges)

    def _cell(self, cell: xlrd.sheet.Cell) -> Cell:
        if cell.ctype == xlrd.XL_CELL_ERROR:
            return Broken(xlrd.error_text_from_code.get(cell.value, "#N/A"))
        if cell.ctype == xlrd.XL_CELL_BOOLEAN:
            return "TRUE" if cell.value else "FALSE"
        if cell.ctype == xlrd.XL_CELL_DATE and abs(cell.value) < 100_000:
            if cell.value < 60:
                return dt.timedelta(days=cell.value)
            return xlrd.xldate_as_datetime(cell.value, self._book.datemode)
        if cell.ctype == xlrd.XL_CELL_NUMBER and self._paddings[cell.xf_index] and cell.value.is_integer():
            return str(int(cell.value)).zfill(self._paddings[cell.xf_index])
        return cell.value.strip() if isinstance(cell.value, str) else cell.value
