"""A table, apart from how it is drawn."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from datetime import date
from typing import Any, Literal, NamedTuple

Kind = Literal[
    "text", "prose", "whole", "id", "decimal", "money", "share", "clock", "duration", "moment", "date",
    "instant", "any",
]  # fmt: skip
"""Clock times, durations and moments of the week are in minutes. An instant is a datetime.
Prose is text that may be long."""

WORDS = ("text", "prose", "any")

ALARMING = {("Kept", "NO"), ("Formation", "uncovered"), ("Kind", "Broken rule"), ("Kind", "Uncovered run")}
"""The column titles and values that are shown in red."""

Row = Sequence[Any]


class Column(NamedTuple):
    """An ``optional`` column is left out when it has no value."""

    title: str
    kind: Kind = "text"
    optional: bool = False


DAY_COLUMN = Column("Day", optional=True)
FAULT_COLUMN = Column("Broken rule", optional=True)


def alarming(column: Column, value: Any) -> bool:
    return column == FAULT_COLUMN or (column.title, value) in ALARMING


@dataclass(frozen=True)
class Table:
    """None is an empty cell. ``total`` is a last row that sums up the others."""

    name: str
    note: str
    columns: Sequence[Column]
    rows: Sequence[Row]
    total: Row | None = None


def table(
    name: str, note: str, columns: Sequence[Column], rows: Iterable[Row], total: Row | None = None
) -> Table:
    body = list(rows)
    kept = [
        place
        for place, column in enumerate(columns)
        if not column.optional or any(row[place] not in (None, "") for row in body)
    ]
    if len(kept) < len(columns):
        body = [[row[place] for place in kept] for row in body]
        total = total and [total[place] for place in kept]
    shown = [_narrowest(columns[old], (row[new] for row in body)) for new, old in enumerate(kept)]
    return Table(name, note, shown, body, total)


def _narrowest(column: Column, values: Iterable[Any]) -> Column:
    """Drop the decimal from a column that has no use for it, and call a column of dates so."""
    if column == DAY_COLUMN and any(isinstance(value, date) for value in values):
        return Column("Date", "date")
    if column.kind == "decimal" and all(
        isinstance(value, int | float | None) and not (value or 0) % 1 for value in values
    ):
        return column._replace(kind="whole")
    return column
