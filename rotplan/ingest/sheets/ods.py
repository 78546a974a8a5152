"""Surveying the sheets of an ods workbook.

Calamine unrolls every sheet's repeated rows, cells and spaces on opening. It reads an error as a blank,
and knows neither merged cells nor the zeros of a format like 0000.
"""

import re
import zipfile

from rotplan.ingest import limits
from rotplan.ingest.faults import InputError, Origin
from rotplan.ingest.sheets.grid import Survey
from rotplan.ingest.sheets.xml_parts import Attributes, scan
from rotplan.ingest.values.cells import Broken, Cell

_CELLS = ("table:table-cell", "table:covered-table-cell")


def survey_ods(archive: zipfile.ZipFile, name: str) -> dict[str, Survey]:
    sheets = _ContentScan(name)
    scan(archive, "content.xml", sheets.start, sheets.end, sheets.text)
    return sheets.surveys


def _count(attributes: Attributes, key: str) -> int:
    return max(int(attributes.get(key, 1)), 1)


class _ContentScan:
    def __init__(self, name: str) -> None:
        self.name = name
        self.surveys: dict[str, Survey] = {}
        self.survey = Survey(Origin(name))
        self.earlier_cells = self.row = self.column = self.size = 0
        self.rows = 1
        self.cell: Attributes = {}
        self.shown = ""

    def start(self, tag: str, attributes: Attributes) -> None:
        if tag in _CELLS:
            self.cell, self.shown, self.size = attributes, "", len(attributes.get("office:string-value", ""))
        elif tag == "text:s":
            self.size += _count(attributes, "text:c")
        elif tag == "table:table-row":
            self.rows, self.column = _count(attributes, "table:number-rows-repeated"), 0
        elif tag == "table:table":
            self.earlier_cells += self.survey.height * self.survey.width
            sheet = attributes.get("table:name", "")
            self.survey = Survey(Origin(self.name, sheet), characters=self.survey.characters)
            self.surveys[sheet], self.row = self.survey, 0

    def text(self, characters: str) -> None:
        self.size += len(characters)
        if len(self.shown) < 50:
            self.shown += characters.strip()

    def end(self, tag: str) -> None:
        if tag == "table:table-row":
            self.row += self.rows
        elif tag in _CELLS:
            columns = _count(self.cell, "table:number-columns-repeated")
            if self.size or "office:value-type" in self.cell or "table:formula" in self.cell:
                self._note(columns)
            self.column += columns

    def _note(self, columns: int) -> None:
        survey, row, column = self.survey, self.row, self.column
        survey.reach(row + self.rows - 1, column + columns - 1)
        survey.count_text(self.size * self.rows * columns)
        if self.rows > limits.ROWS or self.earlier_cells + survey.height * survey.width > limits.CELLS:
            raise InputError(
                f"{survey.origin}: repeated rows take the workbook past the limit of {limits.ROWS:,} rows or "
                f"{limits.CELLS:,} cells. Copy the tables alone into a new workbook."
            )
        down, across = (_count(self.cell, f"table:number-{way}-spanned") for way in ("rows", "columns"))
        if down * across > 1:
            survey.merges.append((row, column, row + down - 1, column + across - 1))
        if (correction := self._correction()) is not None:
            for place in ((row + r, column + c) for r in range(self.rows) for c in range(columns)):
                survey.corrections[place] = correction

    def _correction(self) -> Cell | None:
        kind = self.cell.get("office:value-type")
        if self.cell.get("calcext:value-type") == "error":
            return Broken(self.shown or "#N/A")
        if kind is None:
            return (
                Broken()
                if "table:formula" in self.cell and not self.shown and self.size == 0
                else self.shown or None
            )
        if kind == "float" and re.fullmatch("0[0-9]+", self.shown):
            return self.shown if self.shown.lstrip("0") == self.cell.get("office:value") else None
        return None
