"""Which services run when, and which week is typical."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np

from rotplan.ingest.faults import quote
from rotplan.ingest.gtfs.feed import Feed

WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_FIRST, _LAST = dt.date(1900, 1, 1).toordinal(), dt.date(2200, 1, 1).toordinal()


@dataclass
class Service:
    """Dates are ordinals. A span is its first date, its last, and its weekdays with Monday = 0."""

    spans: list[tuple[int, int, tuple[int, ...]]] = field(default_factory=list)
    exceptions: dict[int, bool] = field(default_factory=dict)

    def is_regular_on(self, date: int) -> bool:
        return any(first <= date <= last and (date - 1) % 7 in days for first, last, days in self.spans)

    def days_from(self, first: dt.date, count: int) -> tuple[int, ...]:
        dates = enumerate(range(first.toordinal(), first.toordinal() + count))
        return tuple(day for day, date in dates if self.exceptions.get(date, self.is_regular_on(date)))


@lru_cache(maxsize=4096)
def _ordinal(text: str) -> int | None:
    match = re.fullmatch(r"(\d{4})[-/.]?(\d\d)[-/.]?(\d\d)(?:\.0)?", text)
    try:
        return min(max(dt.date(*map(int, match.groups())).toordinal(), _FIRST), _LAST) if match else None
    except ValueError:
        return None


def read_services(feed: Feed, wanted: set[str]) -> dict[str, Service]:
    services: dict[str, Service] = defaultdict(Service)
    dated, removed = set(), {}
    for row, (service, start, end, *flags) in feed.rows(
        "calendar", ("service_id", "start_date", "end_date", *WEEKDAYS)
    ):
        dated.add(service)
        if service not in wanted or not (span := _span(feed, row, service, start, end)):
            continue
        days, spans = _weekdays(feed, row, service, flags), services[service].spans
        if any(first <= span[1] and span[0] <= last and own != days for first, last, own in spans[-50:]):
            text = f"service {quote(service)} has other weekdays in an earlier row. It runs on those of both."
            feed.warn("calendar", row, "service_id", text, "repeated services")
        spans.append((*span, days))
    for row, (service, day, exception) in feed.rows(
        "calendar_dates", ("service_id", "date", "exception_type")
    ):
        if exception == "2":
            removed[service] = row
        else:
            dated.add(service)
        if service not in wanted:
            continue
        date, running = _ordinal(day), {"1": True, "2": False}.get(exception.removesuffix(".0"))
        if not date:
            column, reason = "date", f"{quote(day)} is no date like 20250131"
        elif running is None:
            column, reason = "exception_type", f"{quote(exception)} is neither 1 nor 2"
        elif services[service].exceptions.setdefault(date, running) != running:
            column, reason = "exception_type", f"an earlier row says the opposite of {day}"
        else:
            continue
        text = f"this exception to service {quote(service)} is skipped: {reason}."
        feed.warn("calendar_dates", row, column, text, f"exceptions that are skipped for their {column}")
    for service in (service for service in removed if service not in dated and service not in wanted):
        text = f"service {quote(service)} has no dates to take this one from. Check its spelling."
        feed.warn("calendar_dates", removed[service], "service_id", text, "exceptions to unknown services")
    return dict(services)


def _span(feed: Feed, row: int, service: str, start: str, end: str) -> tuple[int, int] | None:
    first, last = _ordinal(start), _ordinal(end)
    if not last and (last := _meant_end(end)):
        text = f"{quote(end)} is no date, and is read as {dt.date.fromordinal(last)}."
        feed.warn("calendar", row, "end_date", text, "end dates that do not exist")
    if first and last and first <= last:
        return first, last
    column, value = ("end_date", end) if first else ("start_date", start)
    reason = f"is before its start_date {start}" if first and last else "is no date like 20250131"
    text = f"this row of service {quote(service)} is skipped: {quote(value)} {reason}."
    feed.warn("calendar", row, column, text, "calendar rows that are skipped")
    return None


def _meant_end(text: str) -> int | None:
    """The end of the month for a day like 31 November, and no end for 99999999."""
    if text == "99999999":
        return _LAST
    if text.endswith(("29", "30", "31")):
        return next(filter(None, (_ordinal(f"{text[:-2]}{day}") for day in (30, 29, 28))), None)
    return None


def _weekdays(feed: Feed, row: int, service: str, flags: list[str]) -> tuple[int, ...]:
    flags = [flag.removesuffix(".0") for flag in flags]
    for name, flag in zip(WEEKDAYS, flags, strict=True):
        if flag not in ("0", "1"):
            text = f"{quote(flag)} is neither 0 nor 1, so service {quote(service)} does not run that day."
            feed.warn("calendar", row, name, text, "weekdays that are neither 0 nor 1")
    return tuple(day for day, flag in enumerate(flags) if flag == "1")


class Traffic:
    """The number of runs on each date, in whole weeks from Monday."""

    def __init__(self, services: Mapping[str, Service], runs: Mapping[str, int]) -> None:
        steps = np.zeros(((_LAST - _FIRST) // 7 + 2, 7), dtype=np.int64)
        changes: dict[int, int] = defaultdict(int)
        for name, service in services.items():
            for first, last, days in service.spans:
                for day in days:
                    steps[(first - _FIRST - day + 6) // 7, day] += runs[name]
                    steps[(last - _FIRST - day) // 7 + 1, day] -= runs[name]
            for date, running in service.exceptions.items():
                changes[date - _FIRST] += runs[name] * (running - service.is_regular_on(date))
        self._counts = steps.cumsum(axis=0)
        for offset, change in changes.items():
            self._counts.flat[offset] += change

    def span(self) -> tuple[dt.date, dt.date] | None:
        """The first and last date with a run."""
        dates = np.flatnonzero(self._counts) + _FIRST
        return (dt.date.fromordinal(dates[0]), dt.date.fromordinal(dates[-1])) if len(dates) else None

    def typical_week(self, zone: ZoneInfo | None) -> dt.date:
        """The first busy week that is nearest to their median by day, if possible with no clock change."""
        totals = self._counts.sum(axis=1)
        days = np.count_nonzero(self._counts, axis=1)
        busy = np.flatnonzero(totals > totals.max() / 2)
        busy = busy[days[busy] == days[busy].max()] if len(busy) < 4 else busy
        median = np.quantile(self._counts[busy], 0.5, axis=0, method="higher")
        distance = np.abs(self._counts[busy] - median).sum(axis=1)
        mondays = [dt.date.fromordinal(_FIRST + 7 * week) for week in busy[distance == distance.min()][:60]]
        return next((monday for monday in mondays if not clocks_change(monday, zone)), mondays[0])


def utc_offset(date: dt.date, zone: ZoneInfo | None) -> int:
    """In minutes, at noon, which is what GTFS times are measured against."""
    offset = dt.datetime.combine(date, dt.time(12), zone).utcoffset()
    return round(offset.total_seconds() / 60) if offset else 0


def clocks_change(monday: dt.date, zone: ZoneInfo | None) -> bool:
    return utc_offset(monday, zone) != utc_offset(monday + dt.timedelta(days=6), zone)
