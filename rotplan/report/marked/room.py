"""Making room for rows in a sheet as a spreadsheet program does. openpyxl itself moves only the cells."""

import re
from bisect import bisect_left
from collections.abc import Callable, Mapping
from itertools import accumulate
from typing import Any

from openpyxl.formatting.formatting import ConditionalFormattingList

# A text in quotes, which is passed over, or a reference to cells or rows with its sheet.
_REFERENCE = re.compile(
    r""""[^"]*"|(?<![\w.$\]])(?P<sheet>'(?:[^']|'')+'!|[\w.]+!)?"""
    r"(?P<cells>\$?[A-Z]{1,3}\$?\d+(?::\$?[A-Z]{1,3}\$?\d+)?|\$?\d+:\$?\d+)(?![\w(!\[])"
)
LAST_ROW = 1_048_576


def add_rows(sheet: Any, counts: Mapping[int, int]) -> Callable[[int], int]:
    """Add so many blank rows under each row, and return where a row has gone.

    A range of several rows takes in those that are added under its last.
    """
    places = sorted(counts)
    totals = [0, *accumulate(counts[row] for row in places)]

    def row_of(row: int) -> int:
        return min(row + totals[bisect_left(places, row)], LAST_ROW)

    def cells(text: str) -> str:
        first, *_, last = [int(row) for row in re.findall(r"\d+", text)] * 2
        rows = iter([row_of(first), row_of(last) + counts.get(last, 0) * (last > first)])
        return re.sub(r"\d+", lambda _: str(next(rows)), text)

    def formula(text: str, home: Any) -> str:
        def moved(match: re.Match[str]) -> str:
            named = (match["sheet"] or "")[:-1].strip("'").replace("''", "'")
            ours = named.casefold() == sheet.title.casefold() if named else home is sheet
            return (match["sheet"] or "") + cells(match["cells"]) if match["cells"] and ours else match[0]

        return _REFERENCE.sub(moved, text)

    if counts:
        _move_rows(sheet, row_of)
        _move_ranges(sheet, lambda text: formula(text, sheet))
        _move_formulas(sheet.parent, formula)
    return row_of


def _move_rows(sheet: Any, row_of: Callable[[int], int]) -> None:
    for cell in sheet._cells.values():
        cell.row = row_of(cell.row)
    sheet._cells = {(cell.row, cell.column): cell for cell in sheet._cells.values()}
    for row in sorted(sheet.row_dimensions, reverse=True):
        sheet.row_dimensions[row_of(row)] = look = sheet.row_dimensions.pop(row)
        look.index = row_of(row)
    areas = list(sheet.merged_cells.ranges)
    for area in areas:
        area.max_row, area.min_row = row_of(area.max_row), row_of(area.min_row)
    sheet.merged_cells.ranges = set(areas)
    for page in sheet.row_breaks.brk:
        page.id = row_of(page.id + 1) - 1


def _move_ranges(sheet: Any, moved: Callable[[str], str]) -> None:
    filters = [table.autoFilter for table in sheet.tables.values()]
    for owner in (*sheet.tables.values(), *filters, sheet.auto_filter):
        if owner is not None and owner.ref:
            owner.ref = moved(owner.ref)
    if sheet.print_area:
        sheet.print_area = [moved(str(area)) for area in sheet._print_area.ranges]
    for rule in sheet.data_validations.dataValidation:
        rule.sqref = moved(str(rule.sqref))
        rule.formula1, rule.formula2 = (text and moved(text) for text in (rule.formula1, rule.formula2))
    formats, sheet.conditional_formatting = sheet.conditional_formatting, ConditionalFormattingList()
    for area in formats:
        for rule in area.rules:
            rule.formula = [moved(text) for text in rule.formula]
            sheet.conditional_formatting.add(moved(str(area.sqref)), rule)


def _move_formulas(book: Any, moved: Callable[[str, Any], str]) -> None:
    for owner in (book, *book.worksheets):
        for name in owner.defined_names.values():
            name.value = moved(name.value, None)
    for sheet in book.worksheets:
        for cell in sheet._cells.values():
            if cell.hyperlink:
                cell.hyperlink.ref = cell.coordinate
            if cell.data_type == "f" and isinstance(cell.value, str):
                cell.value = moved(cell.value, sheet)
            elif cell.data_type == "f" and hasattr(cell.value, "text"):
                cell.value.ref, cell.value.text = moved(cell.value.ref, sheet), moved(cell.value.text, sheet)
