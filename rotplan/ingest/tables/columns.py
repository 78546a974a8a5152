"""Choosing how each column is parsed. What one cell leaves open, the rest of the table often settles."""

import datetime as dt
import math
import re
from collections.abc import Callable
from typing import Any

from rotplan.ingest.config import ReadingSection
from rotplan.ingest.faults import quote
from rotplan.ingest.schema import Column
from rotplan.ingest.tables.clock import Clock
from rotplan.ingest.values.cells import Cell, as_text, plain
from rotplan.ingest.values.dates import NEXT_DAY, parse_date, parse_day_mark
from rotplan.ingest.values.day_names import ENGLISH, GERMAN
from rotplan.ingest.values.days import day_style, parse_days
from rotplan.ingest.values.numbers import OTHER_MARK, decimal_marks, parse_number, unclear_mark
from rotplan.ingest.values.spans import parse_spans
from rotplan.ingest.values.stamps import parse_stamp
from rotplan.ingest.values.times import parse_duration
from rotplan.ingest.values.words import parse_end, parse_flag, parse_name, parse_rule, parse_side

Parser = Callable[[Cell], Any]

_NO_LIMIT = {"unlimited", "no limit", "inf", "∞", "unbegrenzt", "illimité", "onbeperkt"}
_COUNTED = {"seats", "seats_first", "available", "max_km", "km_since_visit"}
_OFFSETS = re.compile(rf"\+|offset|plus|later|versatz|wechsel|{NEXT_DAY.replace(' ', '.?')}")


def stated_language(reading: ReadingSection) -> str | None:
    return {"german": GERMAN, "british": ENGLISH, None: None}[reading.days]


def _or_dash(parse: Parser) -> Parser:
    return lambda cell: None if plain(cell) == "-" else parse(cell)


class Parsers:
    """Parsers for one table's columns, given their distinct cells. A parser gives None for a blank.

    After a call, ``remark`` may hold a warning about that cell, and the kind of warning it is.
    """

    def __init__(
        self,
        cells: dict[Column, list[Cell]],
        headers: dict[str, str],
        language: str | None,
        separator: str | None,
        reading: ReadingSection,
    ) -> None:
        self._cells, self._headers, self._separator = cells, headers, separator
        self._languages = language, stated_language(reading)
        self._decimal = {"point": ".", "comma": ",", None: None}[reading.decimal]
        self._marks = {
            column: decimal_marks(distinct, column.unit, column.most)
            for column, distinct in cells.items()
            if column.kind in ("number", "count", "minutes")
        }
        self.clock = Clock([distinct for column, distinct in cells.items() if column.kind == "time"], reading)
        self.remark: tuple[str, str] | None = None

    def parser(self, column: Column) -> Parser:
        if column in self._marks:
            return lambda cell: self._quantity(column, cell)
        if column.kind == "days":
            style = day_style(self._cells[column], *self._languages)
            return lambda cell: parse_days(cell, style)
        if column.kind == "day":
            style = day_style(self._cells[column], *self._languages)
            offsets = bool(_OFFSETS.search(plain(self._headers.get(column.name, ""))))
            return lambda cell: parse_day_mark(cell, style, offsets)
        parsers: dict[str, Parser] = {
            "time": self._time,
            "date": _or_dash(parse_date) if column.needs else parse_date,
            "dates": parse_spans,
            "stamp": parse_stamp if column.required else _or_dash(parse_stamp),
            "side": parse_side,
            "end": parse_end,
            "flag": parse_flag,
            "rule": parse_rule,
        }
        return parsers.get(column.kind, self._name if column.required else self._optional_name)

    def _name(self, cell: Cell) -> str:
        name = parse_name(cell)
        if isinstance(cell, dt.date | dt.timedelta):
            advice = f"the spreadsheet holds a date here, read as {quote(name)}. If that is not the name, "
            self.remark = advice + "format the column as text and type it again.", "names stored as dates"
        return name

    def _optional_name(self, cell: Cell) -> str | None:
        return None if plain(cell) == "-" else self._name(cell)

    def _time(self, cell: Cell) -> int:
        minutes, rounded = self.clock.minutes(cell)
        if rounded:
            self.remark = f"{quote(as_text(cell))} is rounded to the nearest minute.", "times with seconds"
        return minutes

    def _quantity(self, column: Column, cell: Cell) -> float | None:
        if isinstance(cell, str) and len(cell) < 5 and cell.isascii() and cell.isdigit():
            return int(cell)
        if (
            as_text(cell)[0] not in "0123456789"
            and plain(cell) in (_NO_LIMIT if column.limit else ("-",))
            and not column.required
        ):
            return None
        decimal = self._decimal_for(column, cell)
        try:
            if column.kind == "minutes":
                value = parse_duration(cell, decimal) / 60
            else:
                value = parse_number(cell, decimal, column.unit)
        except ValueError as error:
            raise ValueError(f"{error} Blank is no limit." if column.limit else error) from None
        if value > column.most:
            raise ValueError(
                f"{quote(as_text(cell))} is over the limit of {column.most:,.0f}. Check its unit."
            )
        if value % 1 and column.kind == "count":
            raise ValueError(f"{quote(as_text(cell))} is not a whole number. Round it.")
        if value % 1 and column.kind == "minutes":
            self.remark = f"{quote(as_text(cell))} is rounded up to whole minutes.", "fractions of minutes"
        return math.ceil(value) if column.kind in ("minutes", "count") else value

    def _decimal_for(self, column: Column, cell: Cell) -> str | None:
        """The decimal mark, for a number like 1.234."""
        mark = unclear_mark(cell, column.unit)
        if mark is None or self._decimal:
            return self._decimal
        for proved in (self._marks[column], set().union(*self._marks.values())):
            if len(proved) == 1:
                return next(iter(proved))
            if proved:
                return None
        decimal = (
            OTHER_MARK[mark] if column.name in _COUNTED else {",": ".", ";": ","}.get(self._separator or "")
        )
        if decimal is None or (self._separator, mark, column.name in _COUNTED) == (";", ".", False):
            return None
        if (self._separator, mark) != (",", ".") or as_text(cell).endswith("00") or column.name in _COUNTED:
            self.remark = (
                f"{quote(as_text(cell))} is read as {parse_number(cell, decimal, column.unit):g}. If that is "
                "wrong, set reading.decimal to point or comma in the config.",
                "numbers with an unclear decimal mark",
            )
        return decimal
