"""From the cells of a file to a table's columns, and from those to values."""

from collections.abc import Sequence
from typing import Any

from rotplan.ingest import limits
from rotplan.ingest.config import ReadingSection
from rotplan.ingest.faults import Faults, InputError, Origin, listing, quote
from rotplan.ingest.schema import FORMS, Column, table_of
from rotplan.ingest.sheets.grid import Grid, Row, too_many_rows
from rotplan.ingest.tables.columns import Parsers
from rotplan.ingest.tables.header import ColumnMap, Header, find_header, report_header
from rotplan.ingest.tables.matching import language_of
from rotplan.ingest.tables.rows import data_rows
from rotplan.ingest.tables.table import Table
from rotplan.ingest.tables.unread import unread_columns
from rotplan.ingest.values.cells import Broken, Cell, as_text
from rotplan.ingest.values.dates import Dated
from rotplan.ingest.values.words import parse_flag

# A table's cells, by the name of their column.
Cells = dict[str, list[Cell]]

_BLANK_ADVICE = {
    "time": "the time is blank. Write one like 06:05, or 00:00 for midnight.",
    "rule": "the rule is blank. Write through, required or forbidden.",
}


def parse_table(name: str, grid: Grid, mapped: ColumnMap, reading: ReadingSection, faults: Faults) -> Table:
    table, cells = cut_columns(name, grid, mapped, faults)
    parse_columns(table, cells, grid.separator, reading, faults)
    return table


def cut_columns(form: str, grid: Grid, mapped: ColumnMap, faults: Faults) -> tuple[Table, Cells]:
    """Find the header and the cells under it. The table has no values yet."""
    table = Table(form, grid.origin)
    if not grid.rows:
        return table, {}
    header = find_header(form, grid.rows, mapped)
    header_row = grid.rows[header.index][0]
    if set(mapped.values()) <= {""} and header.missing(form) and not header.has_clear_name(form):
        raise _no_header(form, grid)
    report_header(form, header, mapped, grid.origin.at(header_row), grid.origin, faults)
    rows = data_rows(form, grid, header, faults)
    if len(rows) > limits.ROWS:
        raise too_many_rows(grid.origin)
    table.rows = [number for number, _ in rows]
    table.unused = unread_columns(form, grid.origin, header, rows, mapped, faults)
    columns: Cells = {}
    for column in FORMS[form]:
        if places := header.places.get(column.name):
            table.headers[column.name] = header.texts[places[0]]
            columns[column.name] = [cells[places[0]] for _, cells in rows]
            others = ([cells[place] for _, cells in rows] for place in places[1:] if not column.aside)
            if any(other != columns[column.name] for other in others):
                faults.error(grid.origin.at(header_row), _two_columns(form, column, header))
        elif column.kind == "days" and header.weekdays:
            table.headers[column.name] = " ".join(header.texts[place] for place in header.weekdays)
            columns[column.name] = [_mask(row, header, grid.origin, faults) for row in rows]
    return table, columns


def parse_columns(
    table: Table,
    cells: Cells,
    separator: str | None,
    reading: ReadingSection,
    faults: Faults,
    form: Sequence[Column] = (),
) -> None:
    """Fill in the table's values. A day that a trip's time names goes to departure_day or arrival_day."""
    columns = [column for column in form or FORMS[table.name] if column.name in cells]
    distinct = {
        column: [cell for cell in dict.fromkeys(cells[column.name]) if cell != ""] for column in columns
    }
    parsers = Parsers(distinct, table.headers, language_of(table.headers.values()), separator, reading)
    if parsers.clock.remark:
        faults.warn(table.origin, parsers.clock.remark)
    for column in columns:
        table.values[column.name] = _parse_column(table, column, cells[column.name], parsers, faults)
    for column in columns if parsers.clock.names_days else ():
        if column.kind == "time":
            _take_days(table, column, cells[column.name], parsers, faults)


def _take_days(table: Table, column: Column, cells: list[Cell], parsers: Parsers, faults: Faults) -> None:
    days = {cell: parsers.clock.day(cell) for cell in set(cells)}
    named = set(days.values()) - {None}
    if table_of(table.name) == "trips":
        name = f"{column.name}_day"
        table.values[name] = [days[cell] or own for cell, own in zip(cells, table.column(name), strict=True)]
    elif len(named) > 1 + (column.name == "closes") or not all(isinstance(day, Dated) for day in named):
        row = next(row for row, cell in zip(table.rows, cells, strict=True) if days[cell])
        advice = "Write the time alone, like 06:05, and the weekdays in the column days."
        faults.error(table.at(row, column.name), f"the times name days of their own. {advice}")
    elif named and column.name == "opens":
        faults.warn(table.origin, "the times have dates, which are not used.")


def _no_header(name: str, grid: Grid) -> InputError:
    required = ", ".join(column.name for column in FORMS[name] if column.required)
    row, cells = grid.rows[0]
    texts = (quote(as_text(cell)) for cell in dict.fromkeys(cells) if cell != "")
    return InputError(
        f"{grid.origin.at(row)}: no header row names the columns of {name}; it begins with "
        f"{listing(texts, 6)}. Add a row with {required}, "
        f"or name the headers under columns.{name} in the config."
    )


def _two_columns(name: str, column: Column, header: Header) -> str:
    texts = " and ".join(quote(header.texts[place]) for place in header.places[column.name][:5])
    return (
        f"the columns {texts} could each be {quote(column.name)}. Rename one, or name the right one under "
        f"columns.{table_of(name)}.{column.name} in the config."
    )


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
            if cell in errors and column.aside:
                faults.warn(table.at(row, column.name), errors[cell], f"faults in the column {column.name}")
            elif cell in errors:
                faults.error(table.at(row, column.name), errors[cell])
                table.faulty.add((row, column.name))
            elif cell in remarks:
                faults.warn(table.at(row, column.name), *remarks[cell])
    return [values[cell] for cell in cells]
