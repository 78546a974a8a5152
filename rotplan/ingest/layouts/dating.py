"""Turning the dates and day offsets of trips into weekdays and times."""

import datetime as dt
from typing import Any

from rotplan.ingest import limits
from rotplan.ingest.config import Config
from rotplan.ingest.faults import Faults, quote
from rotplan.ingest.layouts.day_counts import own_day_number
from rotplan.ingest.tables.clock import MORNING
from rotplan.ingest.tables.date_order import Calendar
from rotplan.ingest.tables.matching import header_key
from rotplan.ingest.tables.parsing import Cells
from rotplan.ingest.tables.table import Table
from rotplan.ingest.tables.unread import warn_of_restriction
from rotplan.ingest.values.cells import as_text
from rotplan.ingest.values.dates import Dated, DayCount, read_date
from rotplan.ingest.values.days import days_text
from rotplan.model.problem import DAY, DAY_NAMES, Period

# Headers that speak of one day, and so may stand over dates or over a count of days.
ONE_DAY = ("day", "tag", "verkehrstag", "betriebstag", "jour", "dag")
_COLUMNS = ("date", "departure_day", "arrival_day")
# A week of departures, and the longest trip after it.
_MOST_DAYS_APART = 17


def sort_out_dates(table: Table, cells: Cells, dated: bool, faults: Faults) -> None:
    """Take a column "Day" that holds dates for date.

    In a plan that repeats, pass over a "Date" that holds none, if it stands beside full days.
    """
    if "date" not in cells and header_key(table.headers.get("days", "")) in ONE_DAY:
        filled = set(cells["days"]) - {""}
        if filled and all(len(as_text(cell)) > 5 and read_date(cell) for cell in filled):
            cells["date"], table.headers["date"] = cells.pop("days"), table.headers.pop("days")
    elif not dated and "date" in cells and "" not in cells.get("days", [""]):
        distinct = [cell for cell in dict.fromkeys(cells["date"]) if cell != ""]
        if not all(map(read_date, distinct)):
            del cells["date"]
            table.unused.append(name := quote(table.headers.pop("date")))
            warn_of_restriction(table.origin, f"column {name}", "date", distinct, faults)


def take_own_dates(table: Table, calendar: Calendar, faults: Faults) -> None:
    """For real dates: give the column date each trip's own, and count its times from the start of that."""
    pairs = zip(table.column("date"), table.column("departure_day"), strict=True)
    dates = [calendar.date(own) or calendar.date(start) for own, start in pairs]
    if any(any(table.column(name)) for name in _COLUMNS) and {"departure", "arrival"} <= table.values.keys():
        own = own_day_number(table, "dates", faults)
        if own is not None:
            _move_times(table, dates, calendar, own, faults)
    table.faulty |= {(row, "days") for row, name in table.faulty if name in (*_COLUMNS, "departure")}
    for name in _COLUMNS:
        table.values.pop(name, None)
    table.values["date"] = dates


def apply_dates(table: Table, config: Config, faults: Faults) -> None:
    """Replace the columns date, departure_day and arrival_day by what they mean for days and times."""
    if any(any(table.column(name)) for name in _COLUMNS) and {"departure", "arrival"} <= table.values.keys():
        period, calendar = config.period, Calendar(table, config.reading, faults)
        calendar.prefer(lambda order: calendar.days_apart(order) <= _MOST_DAYS_APART)
        own = own_day_number(table, period, faults)
        if calendar.sound and own is not None:
            dates = _trip_dates(table, calendar)
            _move_times(table, dates, calendar, own, faults)
            if any(dates):
                _take_weekdays(table, dates, calendar, period, faults)
        if faults.failed:  # a repeated trip may only seem so
            table.faulty.update((row, "days") for row in table.rows)
    table.faulty.update([(row, "days") for row, name in table.faulty if name in _COLUMNS])
    for name in _COLUMNS:
        table.values.pop(name, None)


def _trip_dates(table: Table, calendar: Calendar) -> list[dt.date | None]:
    """Departures on one date and in the night after it are one day's."""
    if any(table.column("date")):
        pairs = zip(table.column("date"), table.column("departure_day"), strict=True)
        return [calendar.date(own) or calendar.date(start) for own, start in pairs]
    dates = list(map(calendar.date, table.column("departure_day")))
    dated = [(date, time or 0) for date, time in zip(dates, table.values["departure"], strict=True) if date]
    first = min((date for date, _ in dated), default=None)
    if first and all((date - first).days * DAY + time % DAY < DAY + MORNING for date, time in dated):
        return [date and first for date in dates]
    return dates


def _move_times(
    table: Table, dates: list[dt.date | None], calendar: Calendar, own: int, faults: Faults
) -> None:
    """Count both times of each trip from the start of its own day."""
    days, departures, arrivals = table.column("days"), table.values["departure"], table.values["arrival"]
    marks = zip(table.column("departure_day"), table.column("arrival_day"), strict=True)
    for index, (start, end) in enumerate(marks):
        if isinstance(start, tuple) and days[index] is None and not dates[index]:
            days[index] = start
        if (start is None and end is None) or None in (departures[index], arrivals[index]):
            continue
        column, date = "departure", dates[index]
        weekdays = (date.weekday(),) if date else days[index]
        try:
            shift = _days_after(start, date, weekdays, calendar, own) or 0
            departures[index] = _moved(departures[index], shift)
            column, later = "arrival", _days_after(end, date, weekdays, calendar, own)
            arrivals[index] = _moved(arrivals[index], shift if later is None else later)
            if later is not None and arrivals[index] <= departures[index]:
                raise ValueError(
                    "on that day the arrival is not after the departure. Correct the day or the time."
                )
        except ValueError as error:
            named = f"{column}_day" if f"{column}_day" in table.headers else column
            faults.error(table.at(table.rows[index], named), str(error))
            arrivals[index] = None
    if any(days):
        table.values["days"] = days
    if any(isinstance(mark, DayCount) and mark.own is None for mark in table.column("arrival_day")):
        table.layout.append(f"day {own} is the trip's own day")


def _days_after(
    mark: Any, date: dt.date | None, weekdays: tuple[int, ...] | None, calendar: Calendar, own: int
) -> int | None:
    """How many days after the trip's own day a time is, where a mark says so."""
    if isinstance(mark, DayCount):
        return mark.number - (own if mark.own is None else mark.own)
    if isinstance(mark, Dated):
        if date is None:
            raise ValueError(f"{quote(mark.text)} is a date, but the departure has none. Write both, or +1.")
        return ((calendar.date(mark) or date) - date).days
    if mark is None or len(mark) == 7:
        return None
    for later in range(7) if weekdays else ():
        if {(day + later) % 7 for day in weekdays or ()} == set(mark):
            return later
    runs = days_text(weekdays) if weekdays else "daily"
    raise ValueError(f"{days_text(mark)} does not fit a trip that runs {runs}. Write +1 for the next day.")


def _moved(time: int, days: int) -> int:
    """A time like 25:10 is on the next day already."""
    if not 0 <= days < limits.HOURS // 24:
        raise ValueError(
            f"this is {abs(days):,} days {'before' if days < 0 else 'after'} the trip's own day, and only up "
            f"to {limits.HOURS // 24 - 1} after it are possible. Correct the day."
        )
    return max(time, time % DAY + days * DAY)


def _take_weekdays(
    table: Table, dates: list[dt.date | None], calendar: Calendar, period: Period | None, faults: Faults
) -> None:
    days, column = table.column("days"), "date" if any(table.column("date")) else "departure"
    first, last = min(filter(None, dates)), max(filter(None, dates))
    both = [(row, date, own) for row, date, own in zip(table.rows, dates, days, strict=True) if date and own]
    clashes = [(row, date, own) for row, date, own in both if own != (date.weekday(),)]
    if first == last and (period != "week" or both):
        if column == "departure":
            text = f"the times have dates. They count from the start of {first}, and that date is not used."
        else:
            text = f"every date is {first}, and it is not used. To plan it as a weekday, set period to week."
        if clashes or not both:
            faults.warn(table.origin, text.partition(" To plan")[0] if both else text)
    elif 2 * len(clashes) > len(both):
        text = "the table has both days and dates. The days are used, and the dates restrict nothing."
        faults.warn(table.origin, text)
    elif clashes:
        for row, date, own in clashes:
            text = (
                f"the date is a {DAY_NAMES[date.weekday()]}, but the days are {days_text(own)}. Correct one."
            )
            faults.error(table.at(row, column), text)
    elif period == "day" or not _within_a_week(table, dates, column):
        advice = (
            "Set period to week, or keep one date's rows"
            if (last - first).days < 7
            else "Keep the rows of one week"
        )
        faults.error(
            table.at(table.rows[dates.index(last)], column),
            f"the dates run from {first} to {last}, which is more than the {period or 'week'} that is "
            f"planned. {advice}, or write weekdays in a column days in place of the dates. To plan the dates "
            "themselves, set period to dates and give a horizon.",
        )
    elif calendar.settled():
        table.values["days"] = [
            (date.weekday(),) if date else own for date, own in zip(dates, days, strict=True)
        ]
        span = f"the dates {first} to {last} give" if first < last else f"the date {first} gives"
        table.layout.append(f"{span} the days")
        if None in (filled := table.values["days"]):
            text = (
                f"a trip without a date runs daily, as {filled.count(None):,} do. Fill it in if that is "
                "wrong."
            )
            faults.warn(table.at(table.rows[filled.index(None)], column), text)


def _within_a_week(table: Table, dates: list[dt.date | None], column: str) -> bool:
    """Dated times may go on into the night after the seventh day."""
    first = min(filter(None, dates))
    night = MORNING if column == "departure" else 0
    pairs = zip(dates, table.values["departure"], strict=True)
    return all(
        (date - first).days * DAY + (time or 0) % DAY < 7 * DAY + night for date, time in pairs if date
    )
