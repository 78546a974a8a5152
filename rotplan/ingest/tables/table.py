"""One table, parsed."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import Any

from rotplan.ingest import limits
from rotplan.ingest.config import ReadingSection
from rotplan.ingest.faults import Faults, InputError, Origin, listing, quote
from rotplan.ingest.schema import TABLES, Column
from rotplan.ingest.sheets.grid import Grid, Row, too_many_rows
from rotplan.ingest.tables.columns import Parsers
from rotplan.ingest.tables.header import ColumnMap, Header, find_header, report_header
from rotplan.ingest.values.cells import Broken, Cell, as_text
from rotplan.ingest.values.words import parse_flag

Record = dict[str, Any]

_TOTAL = re.compile(r"(?:grand |sub)?(?:total|totals|sum|summe|gesamt|insgesamt|totaal):?", re.IGNORECASE)
_UNIT = re.compile(r"[\[(]?(?:|-|km|m|min|minutes|days|hh?:mm(?::ss)?|€|EUR|yes/no)[\])]?")
_BLANK_ADVICE = {
    "time": "the time is blank. Write one like 06:05, or 00:00 for midnight.",
    "rule": "the rule is blank. Write through, required or forbidden.",
}


@dataclass
class Table:
    """``values`` has a list for each column that is there, with None for a blank or faulty cell.

    ``faulty`` holds the row and column of each cell whose fault is already reported.
    """

    name: str
    origin: Origin
    rows: list[int] = field(default_factory=list)
    headers: dict[str, str] = field(default_factory=dict)
    values: dict[str, list[Any]] = field(default_factory=dict)
    unused: list[str] = field(default_factory=list)
    faulty: set[tuple[int, str]] = field(default_factory=set)

    def records(self) -> Iterator[tuple[int, Record]]:
        """Each row's number and its cells that have a value."""
        for row, *cells in zip(self.rows, *self.values.values(), strict=True):
            yield row, {name: cell for name, cell in zip(self.values, cells, strict=True) if cell is not None}

    def at(self, row: int, column: str | None = None) -> str:
        return self.origin.at(row, column and self.headers.get(column, column))


def parse_table(name: str, grid: Grid, mapped: ColumnMap, reading: ReadingSection, faults: Faults) -> Table:
    table = Table(name, grid.origin)
    if not grid.rows:
        return table
    header = find_header(name, grid.rows, mapped)
    header_row = grid.rows[header.index][0]
    if not mapped and header.missing(name) and not header.has_clear_name(name):
        raise _no_header(name, grid)
    report_header(name, header, mapped, grid.origin.at(header_row), grid.origin, faults)
    rows = _data_rows(name, grid, header, faults)
    if len(rows) > limits.ROWS:
        raise too_many_rows(grid.origin)
    table.rows, table.unused = [number for number, _ in rows], header.unused
    columns: dict[Column, list[Cell]] = {}
    for column in TABLES[name]:
        if places := header.places.get(column.name):
            table.headers[column.name] = header.texts[places[0]]
            columns[column] = [cells[places[0]] for _, cells in rows]
            if any([cells[place] for _, cells in rows] != columns[column] for place in places[1:]):
                faults.error(grid.origin.at(header_row), _two_columns(name, column, header))
        elif column.kind == "days" and header.weekdays:
            table.headers[column.name] = " ".join(header.texts[place] for place in header.weekdays)
            columns[column] = [_mask(row, header, grid.origin, faults) for row in rows]
    distinct = {
        column: [cell for cell in dict.fromkeys(cells) if cell != ""] for column, cells in columns.items()
    }
    parsers = Parsers(distinct, grid.separator, reading)
    if parsers.table_remark:
        faults.warn(grid.origin, parsers.table_remark)
    for column, cells in columns.items():
        table.values[column.name] = _parse_column(table, column, cells, parsers, faults)
    return table


def _no_header(name: str, grid: Grid) -> InputError:
    required = ", ".join(column.name for column in TABLES[name] if column.required)
    row, cells = grid.rows[0]
    return InputError(
        f"{grid.origin.at(row)}: no header row names the columns of {name}; it begins with "
        f"{listing((quote(as_text(cell)) for cell in cells if cell != ''), 6)}. Add a row with {required}, "
        f"or name the headers under columns.{name} in the config."
    )


def _two_columns(name: str, column: Column, header: Header) -> str:
    texts = " and ".join(quote(header.texts[place]) for place in header.places[column.name][:5])
    return (
        f"the columns {texts} could each be {quote(column.name)}. Rename one, or name the right one under "
        f"columns.{name}.{column.name} in the config."
    )


def _data_rows(name: str, grid: Grid, header: Header, faults: Faults) -> list[Row]:
    """The rows under the header, as wide as it is, without repeated headers, units, remarks and totals."""
    heading = grid.rows[header.index][1]
    width = max(len(heading), len(header.texts))
    used = [places[0] for places in header.places.values()]
    required = [
        header.places[c.name][0] for c in TABLES[name] if c.required and c.name in header.places
    ] or used
    rows: list[Row] = []
    previous = grid.rows[header.index][0]
    for number, cells in grid.rows[header.index + 1 :]:
        if len(cells) > width and grid.separator and any(cells[width:]) and not _is_comment(cells):
            faults.error(
                grid.origin.at(number),
                f"the row has more cells than the header's {width}. Put a value that contains "
                f"{quote(grid.separator)} in quotation marks, or give the last column a header.",
            )
            continue
        if len(cells) < width:
            cells = cells + [""] * (width - len(cells))
        if cells == heading or not required:
            continue
        if not rows and _is_units_row([as_text(cells[place]) for place in used]):
            continue
        named = [cells[place] for place in required]
        if "" in named or named[0] == named[-1] or _is_comment(cells):
            if all(cells[place] == "" for place in used):
                continue
            if _is_remark(cells, required, apart=number > previous + 1):
                text = quote(next(as_text(cell) for cell in cells if cell != ""))
                faults.warn(grid.origin.at(number), f"{text} is taken for a remark and skipped.", "remarks")
                continue
        rows.append((number, cells))
        previous = number
    return rows


def _is_units_row(texts: list[str]) -> bool:
    return len(texts) > 1 and all(map(_UNIT.fullmatch, texts))


def _is_comment(cells: list[Cell]) -> bool:
    return isinstance(cells[0], str) and cells[0].startswith(("# ", "```"))


def _is_remark(cells: list[Cell], required: list[int], apart: bool) -> bool:
    """A comment, a total, a heading merged across the table, or a footnote set apart by an empty row."""
    filled = [cell for cell in cells if cell != ""]
    if not isinstance(filled[0], str):
        return False
    named = sum(cells[place] != "" for place in required)
    worded = any(isinstance(cell, str) and cell.isalpha() for cell in filled[1:])
    if _TOTAL.fullmatch(filled[0]) and not worded and named <= max(len(required) - 1, 1) and named < 3:
        return True
    if _is_comment(cells) and (named < len(required) or len(filled) == 1):
        return True
    if len(set(filled)) > 1 or len(required) == 1:
        return False
    return min(len(filled), len(required)) > 2 or (len(filled) == 1 and apart and " " in filled[0])


def _mask(row: Row, header: Header, origin: Origin, faults: Faults) -> str:
    number, cells = row
    mask = ""
    for place in header.weekdays:
        try:
            mask += "1" if cells[place] != "" and parse_flag(cells[place]) else "0"
        except ValueError as error:
            faults.error(origin.at(number, header.texts[place]), str(error))
            mask += "0"
    return mask


def _parse_column(
    table: Table, column: Column, cells: list[Cell], parsers: Parsers, faults: Faults
) -> list[Any]:
    """Parse each distinct cell once."""
    parse = parsers.parser(column)
    values: dict[Cell, Any] = dict.fromkeys(cells)
    errors: dict[Cell, str] = {}
    remarks: dict[Cell, tuple[str, str]] = {}
    for cell in values:
        parsers.remark = None
        if isinstance(cell, Broken):
            errors[cell] = cell.advice
        elif cell != "":
            try:
                values[cell] = parse(cell)
            except ValueError as error:
                errors[cell] = str(error)
        elif column.required:
            errors[cell] = _BLANK_ADVICE.get(column.kind, "the cell is blank. Fill it in, or delete the row.")
        if parsers.remark:
            remarks[cell] = parsers.remark
    if errors or remarks:
        for row, cell in zip(table.rows, cells, strict=True):
            if cell in errors:
                faults.error(table.at(row, column.name), errors[cell])
                table.faulty.add((row, column.name))
            elif cell in remarks:
                faults.warn(table.at(row, column.name), *remarks[cell])
    return [values[cell] for cell in cells]
