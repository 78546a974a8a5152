"""The days of the horizon on which each row of a table applies."""

import datetime as dt
from typing import NamedTuple

from rotplan.ingest.calendar.horizon import days_of, days_within
from rotplan.ingest.faults import Faults
from rotplan.ingest.schema import DATE_COLUMNS
from rotplan.ingest.tables.table import Table
from rotplan.ingest.values.days import AndHolidays, ExceptHolidays, days_text
from rotplan.model.dated import Horizon
from rotplan.model.problem import DAY_NAMES, EVERY_DAY

Spans = tuple[tuple[dt.date, dt.date], ...]


class _When(NamedTuple):
    """A row's calendar columns."""

    days: tuple[int, ...] | None
    date: dt.date | None
    valid_from: dt.date | None
    valid_to: dt.date | None
    not_on: Spans | None
    also_on: Spans | None


def resolve_days(table: Table, horizon: Horizon, faults: Faults) -> None:
    """Make the column days hold days of the horizon."""
    table.faulty |= {(row, "days") for row, name in table.faulty if name in DATE_COLUMNS - {"from"}}
    rows = list(zip(table.rows, map(_When, *map(table.column, _When._fields)), strict=True))
    known: dict[tuple[_When, type], tuple[int, ...]] = {}
    for row, when in rows:
        if (row, "days") not in table.faulty and (when, type(when.days)) not in known:
            known[when, type(when.days)] = _days(when, horizon, table, row, faults)
    table.values["days"] = [known.get((when, type(when.days)), ()) for _, when in rows]
    blank = [row for row, when in rows if when == (None,) * 6 and (row, "days") not in table.faulty]
    if table.name == "trips" and blank and any(when.date for _, when in rows):
        text = f"a trip without a date runs daily, as {len(blank):,} do. Fill it in if that is wrong."
        faults.warn(table.at(blank[0], "date" if "date" in table.headers else "departure"), text)


def _days(when: _When, horizon: Horizon, table: Table, row: int, faults: Faults) -> tuple[int, ...]:
    def refuse(column: str, text: str) -> tuple[int, ...]:
        faults.error(table.at(row, column), text)
        table.faulty.add((row, "days"))
        return ()

    if when.date:
        day = (when.date - horizon.first).days
        if when.days is not None and {when.date.weekday(), horizon.runs_as(day)}.isdisjoint(when.days):
            name = DAY_NAMES[when.date.weekday()]
            return refuse(
                "days", f"{when.date} is a {name}, but the days are {days_text(when.days)}. Correct one."
            )
        usual = {day} if 0 <= day < horizon.days else set()
    else:
        usual = set(days_of(horizon, EVERY_DAY if when.days is None else when.days))
        if isinstance(when.days, AndHolidays):
            usual.update(horizon.holidays)
        elif isinstance(when.days, ExceptHolidays):
            usual.difference_update(horizon.holidays)
    first, last = when.valid_from or dt.date.min, when.valid_to or dt.date.max
    if last < first:
        return refuse("valid_to", f"{last} is before valid_from, {first}. Swap or correct the dates.")
    valid = days_within(horizon, [(first, last)], "", faults)
    without = days_within(horizon, when.not_on or (), table.at(row, "not_on"), faults)
    added = days_within(horizon, when.also_on or (), table.at(row, "also_on"), faults)
    if both := without & added:
        return refuse("also_on", f"{horizon.date(min(both))} is in not_on too. Take it out of one of them.")
    if outside := added - valid:
        text = (
            f"the row does not apply on {horizon.date(min(outside))}, which is outside valid_from and "
            "valid_to. Widen those, or give that date a row of its own."
        )
        faults.warn(table.at(row, "also_on"), text, "added dates on which their row does not apply")
    elif when.also_on and when.days is None and not when.date:
        text = "days is blank, so the row applies daily anyway. For these dates alone, write 0000000 in days."
        faults.warn(table.at(row, "also_on"), text, "added dates that add nothing")
    return tuple(sorted((usual - without | added) & valid))
