"""Whether a table's dates have the day or the month first."""

import datetime as dt
from collections.abc import Callable, Iterator

from rotplan.ingest.config import ReadingSection
from rotplan.ingest.faults import Faults, quote
from rotplan.ingest.schema import DATE_COLUMNS
from rotplan.ingest.tables.table import Table
from rotplan.ingest.values.dates import Dated

ORDERS = ("day_first", "month_first")


def _dates_in(value: object) -> Iterator[Dated]:
    if isinstance(value, Dated):
        yield value
    elif isinstance(value, tuple):
        for item in value:
            yield from _dates_in(item)


class Calendar:
    """The dates of a table. ``orders`` are the places in ORDERS of those that make a date of every cell."""

    def __init__(self, table: Table, reading: ReadingSection, faults: Faults) -> None:
        self.table, self._faults = table, faults
        self._places: dict[Dated, tuple[int, str]] = {}
        for name in (name for name in table.values if name in DATE_COLUMNS):
            column = name if name in table.headers else name.removesuffix("_day")
            for row, value in zip(table.rows, table.values[name], strict=True):
                for mark in _dates_in(value):
                    self._places.setdefault(mark, (row, column))
        readings = [[mark.readings[order] for mark in self._places] for order in (0, 1)]
        self.orders = [order for order, dates in enumerate(readings) if None not in dates]
        self.sound = bool(self.orders)
        if not self.sound:
            month_first, day_first = (list(self._places)[dates.index(None)] for dates in readings)
            faults.error(
                self.place(month_first),
                f"{quote(month_first.text)} has the month first, but {quote(day_first.text)} the day. Write "
                "all dates like 2027-03-01.",
            )
        self.prefer(lambda order: ORDERS[order] == reading.dates)

    def prefer(self, fits: Callable[[int], bool]) -> None:
        """Keep the orders that fit, if any does."""
        if len(self.orders) > 1:
            self.orders = list(filter(fits, self.orders)) or self.orders

    def days_apart(self, order: int) -> int:
        dates = [date for mark in self._places if (date := mark.readings[order])]
        return (max(dates) - min(dates)).days if dates else 0

    def date(self, mark: object) -> dt.date | None:
        return mark.readings[self.orders[0]] if isinstance(mark, Dated) else None

    def place(self, mark: Dated) -> str:
        return self.table.at(*self._places[mark])

    def unclear(self) -> Dated | None:
        """A date on which the remaining orders differ."""
        return next((m for m in self._places if len({m.readings[order] for order in self.orders}) > 1), None)

    def settled(self) -> bool:
        """Whether the order is known, or makes no difference. If not, that is reported."""
        if (mark := self.unclear()) is None:
            return self.sound
        options = " or ".join(f"{date.day} {date:%B %Y}" for date in mark.readings if date)
        self._faults.error(
            self.place(mark),
            f"{quote(mark.text)} is ambiguous: it may mean {options}. Write it like {mark.readings[0]}, or "
            "set reading.dates to day_first or month_first in the config.",
        )
        return False
