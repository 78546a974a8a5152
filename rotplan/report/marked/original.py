"""A planner's workbook, opened to be changed and saved under another name."""

import io
import re
import warnings
import zipfile
from collections import Counter
from datetime import date, time, timedelta
from pathlib import Path
from typing import Any
from xml.sax.saxutils import escape

from openpyxl import load_workbook
from openpyxl.cell import Cell
from openpyxl.utils.datetime import to_excel

from rotplan.report.marked.refusal import INSTEAD, CopyError

# What openpyxl may drop: the parts of the file in which it stands, and how it is known there.
FRAGILE = {
    "pictures": (r"xl/drawings/[^/]*\.xml", rb"<(\w+:)?pic[ >]"),
    "charts": (r"xl/charts/chart[^/]*\.xml", rb"<(\w+:)?chartSpace[ >]"),
    "shapes and text boxes": (r"xl/drawings/[^/]*\.xml", rb"<(\w+:)?(sp|cxnSp)[ >]"),
    "pictures in cells, headers or backgrounds": (r"xl/worksheets/", rb"<legacyDrawingHF |<picture | vm="),
    "sparklines": (r"xl/worksheets/", rb":sparklineGroup[ >]"),
    "some conditional formats": (r"xl/worksheets/", rb":cfRule[ >]"),
    "some drop-down lists": (r"xl/worksheets/", rb":dataValidation[ >]"),
    "buttons and embedded objects": (r"xl/worksheets/", rb"<(control|oleObject) "),
    "slicers": (r"xl/(slicers|timelines)/", rb"\A"),
    "threads of comments": (r"xl/threadedComments/", rb"\A"),
    "queries": (r"xl/connections\.xml", rb"\A"),
    "macros": (r"xl/vbaProject\.bin", rb"\A"),
}
_FORMULA_CELL = re.compile(r'<c r="(\w+)"([^>]*)>(<f[^>]*?(?:/>|>[^<]*</f>))<v ?(?:/>|></v>)')


class Original:
    """``results`` has the value that each formula last gave. openpyxl would store none, and a program that
    does not calculate, such as this one, could then not read the copy.
    """

    def __init__(self, path: Path) -> None:
        self.name, self._data = path.name, path.read_bytes()
        parts = _parts(self._data)
        if "xl/workbook.xml" not in parts:
            raise CopyError(
                f"{self.name} gets no marked copy, which can be made only of an xlsx or xlsm workbook."
                f" Save it as xlsx to get one. {INSTEAD}"
            )
        try:
            self.book = self._load(rich_text=True, keep_vba="xl/vbaProject.bin" in parts)
            formulas = [
                cell
                for sheet in self.book.worksheets
                for cell in sheet._cells.values()
                if cell.data_type == "f"
            ]
            values = self._load(data_only=True) if formulas else None
        except Exception as error:  # openpyxl fails in many ways on what other programs write.
            raise CopyError(
                f"{self.name} gets no marked copy, since it cannot be opened for editing ({error})."
                f" Saving it again in a spreadsheet program may help. {INSTEAD}"
            ) from None
        self.results: dict[Cell, Any] = {
            cell: values[cell.parent.title].cell(cell.row, cell.column).value for cell in formulas if values
        }

    def save(self, path: Path) -> tuple[str, ...]:
        """Write the copy, and say what it lacks."""
        self.book.calculation.fullCalcOnLoad = True
        packed = io.BytesIO()
        self.book.save(packed)
        sheets = {sheet.path.lstrip("/"): sheet for sheet in self.book.worksheets}
        with zipfile.ZipFile(packed) as plain, zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as copy:
            for part in plain.namelist():
                data = plain.read(part)
                copy.writestr(part, self._with_results(sheets[part], data) if part in sheets else data)
        before, after = _fragile(self._data), _fragile(packed.getvalue())
        notes = []
        if lost := before - after:
            notes.append(f"The marked copy of {self.name} lacks its {', '.join(lost)}.")
        if after["charts"]:
            notes.append(f"The charts in the marked copy of {self.name} may have lost some of their look.")
        return tuple(f"{note} To keep them, paste the marked cells into your own workbook." for note in notes)

    def _load(self, **options: bool) -> Any:
        with warnings.catch_warnings(action="ignore"):
            return load_workbook(io.BytesIO(self._data), **options)

    def _with_results(self, sheet: Any, data: bytes) -> str:
        def filled(match: re.Match[str]) -> str:
            address, attributes, formula = match.groups()
            if sheet[address] not in self.results:
                return match[0]
            value = self.results[sheet[address]]
            if isinstance(value, date | time | timedelta):
                value = to_excel(value, self.book.epoch)
            kind = "b" if isinstance(value, bool) else "n" if isinstance(value, int | float) else "str"
            text = "" if value is None else escape(str(int(value) if kind == "b" else value))
            attributes = re.sub(r' t="\w+"', "", attributes)
            return f'<c r="{address}"{attributes} t="{kind}">{formula}<v>{text}</v>'

        return _FORMULA_CELL.sub(filled, data.decode())


def _parts(data: bytes) -> list[str]:
    return zipfile.ZipFile(io.BytesIO(data)).namelist() if zipfile.is_zipfile(io.BytesIO(data)) else []


def _fragile(data: bytes) -> Counter[str]:
    found: Counter[str] = Counter()
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        for part in archive.namelist():
            marks = {name: mark for name, (place, mark) in FRAGILE.items() if re.match(place, part)}
            content = archive.read(part) if marks else b""
            found.update({name: len(re.findall(mark, content)) for name, mark in marks.items()})
    return found
