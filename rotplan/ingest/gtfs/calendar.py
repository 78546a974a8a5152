"""Which services run when, and which week is typical."""

import datetime as dt
import re
from collections import defaultdict
from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import lru_cache
from zoneinfo import ZoneInfo

import numpy as np

from rotplan.ingest.faults import Faults, quote
from rotplan.ingest.gtfs.feed import Feed

_WEEKDAYS = ("monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday")
_FIRST, _LAST = dt.date(1900, 1, 1).toordinal(), dt.date(2200, 1, 1).toordinal()


@dataclass
class Service:
    """Dates are ordinals. A span is its first date, its last, and its weekdays with Monday = 0."""

    spans: list[tuple[int, int, tuple[int, ...]]] = field(default_factory=list)
    exceptions: dict[int, bool] = field(default_factory=dict)

    def is_regular_on(self, date: int) -> bool:
        return any(first <= date <= last and (date - 1) % 7 in days for first, last, days in self.spans)

    def days_in_week(self, monday: dt.date) -> tuple[int, ...]:
        dates = enumerate(range(monday.toordinal(), monday.toordinal() + 7))
        return tuple(day for day, date in dates if self.exceptions.get(date, self.is_regular_on(date)))


@lru_cache(maxsize=4096)
def _ordinal(text: str) -> int | None:
    match = re.fullmatch(r"(\d{4})-?(\d\d)-?(\d\d)", text)
    try:
        return min(max(dt.date(*map(int, match.groups())).toordinal(), _FIRST), _LAST) if match else None
    except ValueError:
        return None


def read_services(feed: Feed, wanted: set[str], faults: Faults) -> dict[str, Service]:
    services: dict[str, Service] = defaultdict(Service)
    kind = "calendar rows that cannot be read"
    for row, (service, start, end, *flags) in feed.rows(
        "calendar", ("service_id", "start_date", "end_date", *_WEEKDAYS)
    ):
        if service not in wanted:
            continue
        first, last = _ordinal(start), _ordinal(end)
        if first and last and set(flags) <= {"0", "1", ""}:
            services[service].spans.append((first, last, tuple(day for day in range(7) if flags[day] == "1")))
        else:
            text = f"service {quote(service)} is skipped: dates must be like 20250131, and weekdays 0 or 1."
            faults.warn(feed.at("calendar", row), text, kind)
    for row, (service, text, exception) in feed.rows(
        "calendar_dates", ("service_id", "date", "exception_type")
    ):
        if service not in wanted:
            continue
        if (date := _ordinal(text)) and exception in ("1", "2"):
            services[service].exceptions[date] = exception == "1"
        else:
            text = "the row is skipped: its date must be like 20250131, and its exception_type 1 or 2."
            faults.warn(feed.at("calendar_dates", row), text, kind)
    return dict(services)


class Traffic:
    """The number of runs on each date, in whole weeks from Monday."""

    def __init__(self, services: Mapping[str, Service], runs: Mapping[str, int]) -> None:
        steps = np.zeros(((_LAST - _FIRST) // 7 + 2, 7), dtype=np.int64)
        changes: dict[int, int] = defaultdict(int)
        for name, service in services.items():
            for first, last, days in service.spans:
                for day in days if first <= last else ():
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
