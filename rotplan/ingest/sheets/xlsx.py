"""Surveying an xlsx sheet.

Calamine reads an error or a formula without a stored value as a blank, drops the zeros of a format like
0000, and wraps times just under 24:00 or below zero. The survey finds those cells.
"""

import re
import zipfile
from functools import cache

from rotplan.ingest import limits
from rotplan.ingest.faults import Origin
from rotplan.ingest.sheets.grid import Survey, too_many_rows
from rotplan.ingest.sheets.xml_parts import Attributes, local, scan
from rotplan.ingest.values.cells import Broken


class XlsxSurveyor:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self._archive = archive
        self._parts = {name.lower().replace("\\", "/"): name for name in archive.namelist()}
        targets = {
            a.get("Id"): a.get("Target", "") for a in self._all("_rels/workbook.xml.rels", "Relationship")
        }
        self._sheets = {
            sheet.get("name"): targets.get(next((v for k, v in sheet.items() if local(k) == "id"), ""), "")
            for sheet in self._all("workbook.xml", "sheet")
        }
        self._paddings = self._read_paddings()
        self._string_sizes = self._read_string_sizes()

    def survey(self, origin: Origin) -> Survey:
        target = self._sheets[origin.sheet].lower().removeprefix("/").removeprefix("xl/")
        self._count_rows(self._parts[f"xl/{target}"], origin)
        cells = _SheetScan(Survey(origin), self._paddings, self._string_sizes)
        scan(self._archive, self._parts[f"xl/{target}"], cells.start, cells.end, cells.text)
        return cells.survey

    def _count_rows(self, part: str, origin: Origin) -> None:
        """Refuse a long sheet without parsing it. Rows that end in a filled cell are a lower bound."""
        rows = 0
        with self._archive.open(part) as file:
            while block := file.read(limits.MB):
                rows += block.count(b"</v></c></row>") + block.count(b"</is></c></row>")
                if rows > limits.ROWS + 100:
                    raise too_many_rows(origin)

    def _all(self, part: str, *tags: str) -> list[Attributes]:
        """The attributes of each such element, with its tag under the key ""."""
        found = []

        def start(tag: str, attributes: Attributes) -> None:
            if local(tag) in tags:
                found.append(attributes | {"": local(tag)})

        if f"xl/{part}" in self._parts:
            scan(self._archive, self._parts[f"xl/{part}"], start)
        return found

    def _read_paddings(self) -> dict[str, int]:
        """For each cell style with a format like 0000, its number of digits."""
        elements = self._all("styles.xml", "numFmt", "cellXfs", "xf")
        codes = {a.get("numFmtId"): a.get("formatCode", "") for a in elements if a[""] == "numFmt"}
        first = next((index for index, a in enumerate(elements) if a[""] == "cellXfs"), len(elements))
        formats = (codes.get(a.get("numFmtId"), "") for a in elements[first:] if a[""] == "xf")
        return {str(style): digits for style, code in enumerate(formats) if (digits := padding(code))}

    def _read_string_sizes(self) -> dict[str, int]:
        """The sizes of the long shared strings. The reader copies one into each cell that uses it."""
        sizes: dict[str, int] = {}
        index, size = -1, 0

        def start(tag: str, _: Attributes) -> None:
            nonlocal index, size
            if local(tag) == "si":
                index, size = index + 1, 0

        def text(characters: str) -> None:
            nonlocal size
            size += len(characters)
            if size > 50:
                sizes[str(index)] = size

        if "xl/sharedstrings.xml" in self._parts:
            scan(self._archive, self._parts["xl/sharedstrings.xml"], start, text=text)
        return sizes


def padding(number_format: str) -> int:
    return len(number_format) if re.fullmatch("0{2,20}", number_format) else 0


@cache
def _column(letters: str) -> int:
    return _column(letters[:-1]) * 26 + ord(letters[-1].upper()) - 64 if letters else 0


def _place(reference: str) -> tuple[int, int]:
    letters = reference.rstrip("0123456789")
    return int(reference[len(letters) :]) - 1, _column(letters[:9]) - 1


class _SheetScan:
    def __init__(self, survey: Survey, paddings: dict[str, int], string_sizes: dict[str, int]) -> None:
        self.survey, self.paddings, self.string_sizes = survey, paddings, string_sizes
        self.row = self.column = -1
        self.cell: Attributes = {}
        self.value = ""
        self.formula = self.filled = self.in_value = False

    def start(self, tag: str, attributes: Attributes) -> None:
        tag = local(tag) if ":" in tag else tag
        if tag == "c":
            self.cell, self.value, self.formula, self.filled = attributes, "", False, False
            self.column += 1
            if reference := attributes.get("r"):
                self.row, self.column = _place(reference)
        elif tag in ("v", "is"):
            self.filled, self.in_value = True, tag == "v"
        elif tag == "f":
            self.formula = True
        elif tag == "mergeCell":
            first, _, last = attributes.get("ref", "A1").partition(":")
            self.survey.merges.append((*_place(first), *_place(last or first)))
        elif tag == "row":
            self.row, self.column = int(attributes.get("r", self.row + 2)) - 1, -1

    def text(self, characters: str) -> None:
        if self.in_value and len(self.value) < 100:
            self.value += characters

    def end(self, tag: str) -> None:
        self.in_value = False
        if (tag == "c" or tag.endswith(":c")) and (self.filled or self.formula):
            if self.row >= self.survey.height or self.column >= self.survey.width:
                self.survey.reach(self.row, self.column)
            self._note(self.cell.get("t", "n"), self.value)

    def _note(self, kind: str, value: str) -> None:
        place = self.row, self.column
        if kind == "s":
            if value in self.string_sizes:
                self.survey.count_text(self.string_sizes[value])
        elif kind == "e":
            self.survey.corrections[place] = Broken(value or "#N/A")
        elif self.formula and not value and not (self.filled and kind in ("str", "inlineStr")):
            self.survey.corrections[place] = Broken()
        elif kind == "n":
            if value.startswith(("-", "0.99999")):
                self.survey.serials[place] = float(value)
            elif self.cell.get("s") in self.paddings and value.isdigit():
                self.survey.corrections[place] = value.zfill(self.paddings[self.cell["s"]])
