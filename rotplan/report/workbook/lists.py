"""A table as a sheet to filter, sort and print."""

import heapq
import math
from collections.abc import Callable, Sequence
from dataclasses import replace
from datetime import date, datetime, time, timedelta
from functools import lru_cache
from typing import Any

from rotplan.model.problem import DAY
from rotplan.report.tables.table import Column, Row, Table, alarming
from rotplan.report.workbook.book import (
    ACCENT,
    ALARM,
    MUTED,
    RULE,
    TINT,
    Book,
    Cell,
    Sheet,
    lines_needed,
    text_pixels,
)

NUMBER_FORMATS = {
    "whole": "#,##0",
    "id": "0",
    "decimal": "#,##0.0",
    "money": "#,##0.00",
    "share": "0.0%",
    "gap": "0.00%",
    "clock": "[hh]:mm",
    "duration": "[h]:mm",
    "moment": "[$-409]ddd hh:mm",
    "date": "[$-409]ddd yyyy-mm-dd",
    "instant": "[$-409]ddd yyyy-mm-dd hh:mm",
}
NOT_PRINTED = "Not printed with the plan: to print this sheet, ignore or clear its print area."
MONDAY = 2  # The first serial date that is a Monday in every spreadsheet.
HEADER_ROW = 2
MOST_ROWS = 1_000_000
WIDEST_TEXT, WIDEST_PROSE, NARROWEST_SHEET, PORTRAIT = 260, 640, 420, 860
WIDEST_PAGE, MOST_JOINED = 2600, 12
LINE = 13
LONG = ("prose", "any")


def add_list(
    book: Book, table: Table, tab_colour: str, *, printed: bool = True, titled: bool = True
) -> Sheet:
    """Add a table, on further sheets too if one cannot hold it, and return the first."""
    widths = _widths(table)
    if not printed:
        table = replace(table, note=f"{table.note} {NOT_PRINTED}")
    sheets = []
    for first in range(0, len(table.rows) or 1, MOST_ROWS):
        sheet = book.add_sheet(table.name, tab_colour)
        rows = table.rows[first : first + MOST_ROWS]
        if titled:
            _add_title(book, sheet, table, widths)
        header = _add_header(book, sheet, table, widths)
        _add_rows(book, sheet, table.columns, widths, rows)
        if not rows and titled:
            sheet.add_row(
                [(0, book.style(italic=True, font_color=MUTED, indent=1)("None in this plan."))], 20
            )
        elif table.total and first + MOST_ROWS >= len(table.rows):
            sheet.add_row(height=4)  # Keeps the total out of what a filter sorts.
            makers = [cell_maker(book, column.kind, bold=True, bg_color=TINT) for column in table.columns]
            sheet.add_row(enumerate(make(value) for make, value in zip(makers, table.total, strict=True)), 18)
        sheet.autofilter(header, 0, header + len(rows), len(widths) - 1)
        sheet.freeze_panes(header + 1, 1)
        sheet.repeat_rows(0, header)
        sheet.fit_to_pages(math.ceil(sum(widths) / WIDEST_PAGE), 0)
        if sum(widths) > WIDEST_PAGE:
            sheet.repeat_columns(0)
        if sum(widths) > PORTRAIT:
            sheet.set_landscape()
        sheet.finish(len(widths))
        if not printed:
            sheet.keep_from_printing()
        sheets.append(sheet)
    return sheets[0]


def alignment(kind: str) -> dict[str, Any]:
    if kind in ("clock", "id", "moment", "date", "instant"):
        return {"align": "center"}
    return {"align": "right"} if kind in NUMBER_FORMATS else {"align": "left", "indent": 1}


def cell_maker(book: Book, kind: str, **look: Any) -> Callable[[Any], Cell]:
    if kind not in NUMBER_FORMATS:
        return book.style(text_wrap=True, **alignment(kind), **look)
    style = book.style(num_format=NUMBER_FORMATS[kind], **alignment(kind), **look)
    if kind in ("clock", "duration"):
        return lambda minutes: style(None if minutes is None else minutes / DAY)
    if kind == "moment":
        return lambda minutes: style(MONDAY + minutes / DAY)
    if kind in ("date", "instant"):
        return lambda when: style(serial(when) if isinstance(when, date) else when)
    return style


def serial(when: date) -> float:
    """A date, with its time if it has one, as a spreadsheet counts it."""
    moment = when if isinstance(when, datetime) else datetime.combine(when, time())
    return (moment - datetime(1899, 12, 30)) / timedelta(days=1)


def _add_title(book: Book, sheet: Sheet, table: Table, widths: list[int]) -> None:
    sheet.add_row([(0, book.title(table.name))], 26)
    note = book.style(font_color=MUTED, font_size=9, text_wrap=True, valign="top")(table.note)
    row = sheet.add_row([(0, note)], 12 * lines_needed(table.note, sum(widths[:MOST_JOINED]), 9) + 6)
    sheet.join_cells(row, 0, min(len(widths), MOST_JOINED) - 1)


def _add_header(book: Book, sheet: Sheet, table: Table, widths: list[int]) -> int:
    for place, width in enumerate(widths):
        sheet.set_column_pixels(place, place, width)
    look = {"bold": True, "font_size": 9, "font_color": "#FFFFFF", "bg_color": ACCENT, "text_wrap": True}
    look |= {"left": 1, "left_color": "#7F93AD"}
    cells = [
        book.style(valign="top", **alignment(column.kind), **look)(column.title) for column in table.columns
    ]
    lines = max(lines_needed(c.title, width - 4, 9.5) for c, width in zip(table.columns, widths, strict=True))
    # The filter's buttons sit in a line of their own at the foot of the header.
    return sheet.add_row(enumerate(cells), 12 * min(lines, 3) + 14)


def _add_rows(
    book: Book, sheet: Sheet, columns: Sequence[Column], widths: list[int], rows: Sequence[Row]
) -> None:
    makers = [_column_maker(book, column) for column in columns]
    wrapped = [
        (place, widths[place] - 10)
        for place, column in enumerate(columns)
        if column.kind in LONG or (column.kind == "text" and widths[place] >= WIDEST_TEXT)
    ]
    for row in rows:
        lines = max([lines_needed(str(row[place]), width) for place, width in wrapped], default=1)
        sheet.add_row(
            enumerate([make(value) for make, value in zip(makers, row, strict=True)]), LINE * lines + 2.5
        )


def _column_maker(book: Book, column: Column) -> Callable[[Any], Cell]:
    look = {"bottom": 1, "bottom_color": RULE}
    plain = cell_maker(book, column.kind, **look)
    alarm = cell_maker(book, column.kind, bold=True, font_color=ALARM, **look)
    return lru_cache(maxsize=4096)(lambda value: (alarm if alarming(column, value) else plain)(value))


def _widths(table: Table) -> list[int]:
    rows = [*table.rows, table.total] if table.total else table.rows
    widest_prose = WIDEST_PROSE if len(table.columns) < 5 else WIDEST_TEXT + 60
    widths = []
    for place, column in enumerate(table.columns):
        body = _body_pixels(column, [row[place] for row in rows]) * 1.08 + 18
        words = max(text_pixels(word, 9.5) for word in column.title.split())
        title = max(words, text_pixels(column.title, 9.5) * 0.6) + 18
        widths.append(round(min(max(body, title), widest_prose if column.kind in LONG else WIDEST_TEXT)))
    spare = max(NARROWEST_SHEET - sum(widths), 0) // len(widths)
    return [width + spare for width in widths]


def _body_pixels(column: Column, cells: list[Any]) -> float:
    """The width of the widest cell. In a long column of prose the widest few are left to wrap."""
    if column.kind in ("date", "instant"):
        return text_pixels("Wed 2000-00-00" + " 00:00" * (column.kind == "instant"))
    if column.kind == "prose":
        texts = sorted(filter(None, cells), key=len)
        return max(map(text_pixels, texts[: len(texts) - len(texts) // 12][-30:]), default=0)
    values = set(cells) - {None}
    texts = [value for value in values if isinstance(value, str)]
    if numbers := [abs(value) for value in values if not isinstance(value, str)]:
        texts.append(_sample(column.kind, max(numbers)))
    return max(map(text_pixels, heapq.nlargest(200, texts, key=lambda text: (len(text), text))), default=0)


def _sample(kind: str, largest: float) -> str:
    """A text as wide as the largest number of a column."""
    if kind in ("clock", "duration"):
        return f"{largest // 60:02.0f}:00"
    if kind == "moment":
        return "Wed 00:00"
    if kind == "share":
        return f"{largest:.1%}"
    decimals = {"decimal": 1, "money": 2, "any": 4}.get(kind, 0)
    return f"{largest:,.{decimals}f}"
