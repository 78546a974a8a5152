"""Giving each date of a dated input its one meaning."""

import datetime as dt
from collections.abc import Iterable, Iterator
from functools import partial
from typing import Any

from rotplan.ingest import limits
from rotplan.ingest.config import Config
from rotplan.ingest.faults import Faults, quote
from rotplan.ingest.layouts import take_own_dates
from rotplan.ingest.schema import DATE_COLUMNS
from rotplan.ingest.tables.date_order import Calendar
from rotplan.ingest.tables.table import Table
from rotplan.ingest.values.dates import Dated
from rotplan.ingest.values.stamps import Stamp


def settle_dates(tables: Iterable[Table], config: Config, faults: Faults) -> None:
    """Put plain dates into the tables: also into each stamp, and as the first and last of each span.

    A table's own cells say whether the day or the month is first, or else those of all the others do. Where
    that stays open, it is reported and the cells become faulty.
    """
    calendars = [Calendar(table, config.reading, faults) for table in tables]
    for calendar in calendars:
        if calendar.unclear():
            calendar.prefer(partial(_in_sequence, calendar.table))
    shown = {calendar.orders[0]: calendar for calendar in calendars if len(calendar.orders) == 1}
    for calendar in calendars:
        if len(shown) == 1 and (mark := calendar.unclear()):
            calendar.prefer(shown.__contains__)
            date, other = calendar.date(mark), shown[calendar.orders[0]].table.origin
            text = f"{quote(mark.text)} is read as {date}, in the order that the dates in {other} have."
            faults.doubt(calendar.place(mark), text)
        _replace_dates(calendar, calendar.settled(), faults)


def _in_sequence(table: Table, order: int) -> bool:
    """Whether nothing ends before it begins, and no trip takes longer than a trip can."""

    def lengths(pairs: Iterable[tuple[Any, Any]]) -> Iterator[int]:
        for pair in pairs:
            first, last = (end.date if isinstance(end, Stamp) else end for end in pair)
            if isinstance(first, Dated) and isinstance(last, Dated):
                dates: Any = first.readings[order], last.readings[order]
                yield (dates[1] - dates[0]).days

    def between(*names: tuple[str, str]) -> Iterator[int]:
        return lengths(p for a, b in names for p in zip(table.column(a), table.column(b), strict=True))

    trips = between(("date", "departure_day"), ("date", "arrival_day"), ("departure_day", "arrival_day"))
    return all(0 <= days < limits.HOURS // 24 for days in trips) and all(
        days >= 0 for days in between(("valid_from", "valid_to"), ("from", "until"))
    )


def _replace_dates(calendar: Calendar, settled: bool, faults: Faults) -> None:
    table = calendar.table
    if table.name == "trips" and settled:
        take_own_dates(table, calendar, faults)
    for name in DATE_COLUMNS & table.values.keys():
        values = table.values[name]
        for index, value in enumerate(values):
            if value is None or isinstance(value, str | dt.date):
                continue
            values[index] = _plain(value, calendar) if settled else None
            if not settled:
                table.faulty.add((table.rows[index], name))


def _plain(value: Any, calendar: Calendar) -> Any:
    if isinstance(value, Dated):
        return calendar.date(value)
    if isinstance(value, tuple):
        return tuple(_plain(item, calendar) for item in value)
    return value
