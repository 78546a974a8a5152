"""Sets of a feed's dates. A set is an int, with a bit for each date from the feed's first."""

import datetime as dt
from collections.abc import Iterable, Mapping

import numpy as np

from rotplan.ingest.gtfs.calendar import Service

Dates = int


class Calendar:
    """``of`` has the dates of each service, and ``weekdays`` those of each weekday from Monday."""

    def __init__(self, services: Mapping[str, Service]) -> None:
        bounds = [date for s in services.values() for span in s.spans for date in span[:2]]
        bounds += [date for s in services.values() for date, running in s.exceptions.items() if running]
        # A change of time zone can move a trip to the day before its service's first.
        self._first = min(bounds, default=2) - 1
        self._length = max(bounds, default=2) - self._first + 1
        weekday = (np.arange(self._length) + self._first - 1) % 7
        self.weekdays = [
            int.from_bytes(np.packbits(weekday == day, bitorder="little").tobytes(), "little")
            for day in range(7)
        ]
        self.of = {name: self._dates(service) for name, service in services.items()}

    def _dates(self, service: Service) -> Dates:
        dates = 0
        for first, last, days in service.spans:
            dates |= (2 * self.only(last) - self.only(first)) & sum(self.weekdays[day] for day in days)
        for date, running in service.exceptions.items():
            dates = dates | self.only(date) if running else dates & ~self.only(date)
        return dates

    def only(self, ordinal: int) -> Dates:
        return 1 << (ordinal - self._first) if 0 <= ordinal - self._first < self._length else 0

    def ordinals(self, dates: Dates) -> list[int]:
        data = np.frombuffer(dates.to_bytes(dates.bit_length() // 8 + 1, "little"), dtype=np.uint8)
        return (np.flatnonzero(np.unpackbits(data, bitorder="little")) + self._first).tolist()

    def first(self, dates: Dates) -> dt.date:
        return dt.date.fromordinal(self._first + earliest(dates) - 1)

    def last(self, dates: Dates) -> dt.date:
        return dt.date.fromordinal(self._first + dates.bit_length() - 1)


def earliest(dates: Dates) -> int:
    """A number that sorts sets by their first date. It is 0 for no date."""
    return (dates & -dates).bit_length()


def union(sets: Iterable[Dates]) -> Dates:
    dates = 0
    for each in sets:
        dates |= each
    return dates


def refined(parts: Iterable[Dates], cuts: Iterable[Dates]) -> list[Dates]:
    """The parts, cut so that each lies wholly inside or outside every cut. The earliest comes first."""
    parts = [part for part in parts if part]
    for cut in set(cuts):
        parts = [piece for part in parts for piece in (part & cut, part & ~cut) if piece]
    return sorted(parts, key=earliest)
