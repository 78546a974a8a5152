"""A timetable with a row for each stop."""

import datetime as dt
import re
from collections.abc import Iterator
from typing import Any

from rotplan.ingest.config import Config
from rotplan.ingest.faults import Faults
from rotplan.ingest.layouts.book.cells import time_in
from rotplan.ingest.layouts.calls import LONGEST_STEP, Train, trips_of_calls
from rotplan.ingest.layouts.dating import ONE_DAY, sort_out_dates
from rotplan.ingest.schema import STOPS, VALIDITY
from rotplan.ingest.sheets.grid import Grid
from rotplan.ingest.tables.header import ColumnMap
from rotplan.ingest.tables.matching import header_key
from rotplan.ingest.tables.parsing import Cells, cut_columns, parse_columns
from rotplan.ingest.tables.table import Table
from rotplan.ingest.values.cells import as_text
from rotplan.ingest.values.dates import Dated, DayMark
from rotplan.model.problem import DAY


def read_stops(grid: Grid, mapped: ColumnMap, config: Config, faults: Faults) -> Table:
    stops, cells = cut_columns(STOPS, grid, mapped, faults)
    if not {"trip", "station"} <= cells.keys():
        faults.raise_errors()
    ids = cells["trip"]
    for index in range(1, len(ids)):
        if ids[index] == "":
            ids[index] = ids[index - 1]
    for name in {"arrival", "departure"} & cells.keys():
        cells[name] = list(map(time_in, cells[name]))
    if _counts_days(stops, cells):
        cells["departure_day"], stops.headers["departure_day"] = cells.pop("days"), stops.headers.pop("days")
    if (
        "order" in cells
        and "sequence" not in cells
        and all(as_text(c).isdigit() for c in set(cells["order"]))
    ):
        cells["sequence"], stops.headers["sequence"] = cells.pop("order"), stops.headers.pop("order")
    sort_out_dates(stops, cells, config.dated, faults)
    parse_columns(stops, cells, grid.separator, config.reading, faults)
    return trips_of_calls(stops, list(_Grouping(stops).trains()), faults)


def _counts_days(stops: Table, cells: Cells) -> bool:
    """Whether a column "Day" counts the days of the journey: every train is somewhere on day 0 or 1."""
    if header_key(stops.headers.get("days", "")) not in ONE_DAY or "departure_day" in cells:
        return False
    if not all(re.fullmatch(r"\+?[0-9]?", as_text(cell)) for cell in set(cells["days"])):
        return False
    early = {
        trip for trip, day in zip(cells["trip"], cells["days"], strict=True) if int(as_text(day) or 0) < 2
    }
    return early == set(cells["trip"])


class _Grouping:
    """Sorts stops into trains. One number may be several trains, on other days or dates."""

    def __init__(self, stops: Table) -> None:
        self.ids, self.stations, self.sequence, self.arrivals, self.departures = map(
            stops.column, ("trip", "station", "sequence", "arrival", "departure")
        )
        self.has_both_times = {"arrival", "departure"} <= stops.values.keys()
        marks = zip(*map(stops.column, ("days", "date", "departure_day", "arrival_day")), strict=True)
        self.when: list[Any] = [_when(days, date, leaves or arrives) for days, date, leaves, arrives in marks]
        self.validity = list(zip(*map(stops.column, VALIDITY), strict=True))
        for call in range(1, len(self.when)):
            if not any(self.validity[call]) and self.ids[call] == self.ids[call - 1]:
                self.validity[call] = self.validity[call - 1]
            if self.when[call] == (None, None) and self.ids[call] == self.ids[call - 1]:
                self.when[call] = self.when[call - 1]

    def trains(self) -> Iterator[Train]:
        by_id: dict[str, dict[Any, Train]] = {}
        for call, (trip, when) in enumerate(zip(self.ids, self.when, strict=True)):
            by_id.setdefault(trip, {}).setdefault((when, self.validity[call]), []).append(call)
        for parts in by_id.values():
            groups = list(parts.values())
            # Where the day changes at midnight, the stops of one day are no train.
            if len(groups) > 1 and len({self.stations[self._ordered(group)[0]] for group in groups}) > 1:
                groups = [sorted(call for group in groups for call in group)]
            for group in groups:
                yield from map(self._ordered, self._cut(group))

    def _ordered(self, calls: Train) -> Train:
        numbered = all(self.sequence[call] is not None for call in calls)
        return sorted(calls, key=self.sequence.__getitem__) if numbered else calls

    def _cut(self, calls: Train) -> Iterator[Train]:
        train, seen = [calls[0]], {self.sequence[calls[0]]}
        for call in calls[1:]:
            if self._begins_anew(train, seen, call):
                yield train
                train, seen = [], set()
            train.append(call)
            seen.add(self.sequence[call])
        yield train

    def _begins_anew(self, train: Train, seen: set[Any], call: int) -> bool:
        first, last, number = train[0], train[-1], self.sequence[call]
        changed = self.when[call] != self.when[last]
        if first == last and self.stations[call] != self.stations[first] and number not in seen - {None}:
            return False
        if changed and not _next_day(self.when[last], self.when[call]):
            return True
        if number is not None:
            return number in seen and (changed or self.stations[call] != self.stations[last])
        at_start = self.stations[call] == self.stations[first] != self.stations[last]
        if changed:
            before, after = (
                self.departures[last] or self.arrivals[last],
                self.arrivals[call] or self.departures[call],
            )
            return at_start or (after or 0) + DAY - (before or 0) > LONGEST_STEP
        ended = self.has_both_times and not self.departures[last] and not self.arrivals[call]
        other = self.when[call] != self.when[first] or self.validity[call] != self.validity[first]
        return at_start and (ended or other)


def _when(days: Any, date: Dated | None, mark: DayMark | None) -> tuple[Any, Dated | None]:
    """The weekdays and the date that a row names."""
    return days or (mark if isinstance(mark, tuple) else None), date or (
        mark if isinstance(mark, Dated) else None
    )


def _next_day(before: Any, after: Any) -> bool:
    (days, date), (next_days, next_date) = before, after
    if date and next_date:
        pairs = zip(date.readings, next_date.readings, strict=True)
        return any(one and one + dt.timedelta(1) == other for one, other in pairs)
    return bool(days and next_days) and {(day + 1) % 7 for day in days} == set(next_days)
