"""Splitting each trip whose block or links differ by date into copies with services of their own."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import combinations, count

from rotplan.ingest.gtfs.export.blocks import Blocks
from rotplan.ingest.gtfs.export.dates import Dates, earliest, refined
from rotplan.ingest.gtfs.export.linking import Link
from rotplan.ingest.gtfs.export.timetable import Timetable


@dataclass(frozen=True)
class Copy:
    """A trip of the feed on some of its dates."""

    id: str
    service: str
    block: str
    dates: Dates


class Splitter:
    """``copies`` has those of each trip in the plan; the first keeps its id. ``services`` are new."""

    def __init__(self, timetable: Timetable, blocks: Blocks, links: Sequence[Link]) -> None:
        self._timetable, self._blocks = timetable, blocks
        self._ids = set(timetable.ids)
        self._service_ids = {
            service
            for table in ("calendar", "calendar_dates", "trips")
            for _, (service,) in timetable.feed.rows(table, ("service_id",))
        }
        self._service_of = {dates: name for name, dates in reversed(timetable.calendar.of.items())}
        self.services: dict[str, Dates] = {}
        portions = [
            pair for pair in _portions(links) if pair[0] in blocks.planned and pair[1] in blocks.planned
        ]
        parts = self._parts(links, portions)
        shared = {trip for pair in portions for trip in pair[:2]}
        for trip in sorted(shared, reverse=True):
            if len(parts[trip]) == 1:
                self._service_of[parts[trip][0]] = timetable.trips[trip].service
        self.copies = {
            trip: list(self._copies(trip, parts[trip], trip in shared))
            for trip in sorted(parts, key=timetable.ids.__getitem__)
        }

    def _block_dates(self, trip: str) -> dict[str, Dates]:
        """Where the plan does not hold, a trip stays in the feed's block."""
        own, rest = (
            self._timetable.trips[trip].block,
            self._timetable.dates(trip) & ~self._blocks.planned[trip],
        )
        dates = dict(self._blocks.dates[trip])
        return dates | {own: dates.get(own, 0) | rest}

    def _parts(self, links: Sequence[Link], portions: list[tuple[str, str, Dates]]) -> dict[str, list[Dates]]:
        cuts: dict[str, list[Dates]] = defaultdict(list)
        for link in links:
            given = self._timetable.dates(link.first) & self._timetable.dates(link.second) >> link.later
            if not link.row or link.dates != given:
                cuts[link.first].append(link.dates)
        for first, second, dates in portions:
            cuts[first].append(dates)
            cuts[second].append(dates)
        parts = {trip: refined(self._block_dates(trip).values(), cuts[trip]) for trip in self._blocks.planned}
        settled = False
        while not settled:
            settled = True
            for first, second, dates in portions:
                for own, other in ((first, second), (second, first)):
                    finer = refined(parts[own], (part for part in parts[other] if part & dates))
                    settled &= len(finer) == len(parts[own])
                    parts[own] = finer
        return parts

    def _copies(self, trip: str, parts: list[Dates], shared: bool) -> Iterator[Copy]:
        planned, blocks = self._blocks.planned[trip], self._block_dates(trip)
        service = self._timetable.trips[trip].service
        parts = sorted(parts, key=lambda dates: (not dates & planned, earliest(dates & planned or dates)))
        for number, dates in enumerate(parts):
            yield Copy(
                unused(trip, self._ids) if number else trip,
                self._service(service, dates) if shared or len(parts) > 1 else service,
                next(name for name, own in blocks.items() if own & dates),
                dates,
            )

    def _service(self, like: str, dates: Dates) -> str:
        if dates not in self._service_of:
            self._service_of[dates] = name = unused(like, self._service_ids)
            self.services[name] = dates
        return self._service_of[dates]


def _portions(links: Sequence[Link]) -> Iterator[tuple[str, str, Dates]]:
    """Each two trips that a train divides into or combines from, and when. GTFS wants one service."""
    ends: dict[tuple[str, bool, int], list[tuple[str, Dates]]] = defaultdict(list)
    for link in links:
        ends[link.first, True, link.later].append((link.second, link.dates << link.later))
        ends[link.second, False, link.later].append((link.first, link.dates))
    for portions in ends.values():
        for (first, own), (second, other) in combinations(portions, 2):
            if first != second and own & other:
                yield first, second, own & other


def unused(name: str, taken: set[str]) -> str:
    found = next(each for number in count(2) if (each := f"{name}_{number}") not in taken)
    taken.add(found)
    return found
