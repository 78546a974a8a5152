"""The linked trips of the export: the plan's turns, and those of the feed's that it does not replace."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from rotplan.ingest.gtfs.export.blocks import Blocks, Ride, Shift, ride_of, rides_of
from rotplan.ingest.gtfs.export.dates import Dates, union
from rotplan.ingest.gtfs.export.matching import Placement
from rotplan.ingest.gtfs.export.timetable import Timetable
from rotplan.ingest.gtfs.journeys import Journey
from rotplan.ingest.gtfs.links import LinkRow, days_later
from rotplan.ingest.values.times import nearest_minute
from rotplan.model.problem import Problem


@dataclass
class Link:
    """It holds on ``dates`` of the first trip; the second runs so many days ``later``.

    ``row`` is that of transfers.txt, and None for a new one.
    """

    first: str
    second: str
    later: int
    in_seat: bool
    stops: tuple[str, str]
    dates: Dates
    row: int | None = None


class _Turn(NamedTuple):
    first: str
    second: str
    later: int
    through: bool
    stops: tuple[str, str]


class Linker:
    """``links`` are all that touch a trip of the plan. ``broken`` are in-seat ones that it does not keep."""

    def __init__(
        self,
        timetable: Timetable,
        problem: Problem,
        placements: Sequence[Placement],
        shifts: dict[int | None, list[Shift]],
        blocks: Blocks,
    ) -> None:
        self._timetable, self._blocks = timetable, blocks
        self._turns: dict[_Turn, Dates] = defaultdict(int)
        self._through = {
            (connection.from_trip, connection.to_trip, day)
            for connection in problem.connections
            if connection.rule == "through"
            for day in ((None,) if problem.period == "day" else connection.days)
        }
        by_day = defaultdict(list)
        for placement in placements:
            by_day[placement.day].append(placement)
        for placement in placements:
            for shift in shifts.get(placement.day, ()):
                self._follow(shift, placement, by_day[shift.next.day] if shift.next else [])
        self._worked: dict[tuple[str, str], Dates] = defaultdict(int)
        for turn, dates in self._turns.items():
            self._worked[turn.first, turn.second] |= dates
        self.broken: list[Link] = []
        rows = [row for row in timetable.links if not blocks.planned.keys().isdisjoint(row.trips)]
        kept = [link for row in rows for link in self._kept(row)]
        self.links = [*kept, *self._new(kept)]

    def _follow(self, shift: Shift, placement: Placement, following: list[Placement]) -> None:
        rides = rides_of(shift, placement)
        for first, second in pairwise(rides):
            self._turn(first, second, 0, placement.dates)
        for other in following if shift.later >= 0 else ():
            if shift.next and (dates := placement.dates & other.dates >> shift.later):
                self._turn(rides[-1], ride_of(shift.next, other), shift.later, dates)

    def _turn(self, first: Ride | None, second: Ride | None, later: int, dates: Dates) -> None:
        # A link does not name the second trip's day, which follows from the times.
        if first and second and _later(first.last, second.first) == later:
            through = (first.last_leg.trip, second.first_leg.trip, first.last_leg.day) in self._through
            stops = first.last.calls[-1].stop, second.first.calls[0].stop
            self._turns[_Turn(first.trip, second.trip, later, through, stops)] |= dates

    def _kept(self, row: LinkRow) -> Iterator[Link]:
        """A link of the feed, without the dates on which the plan has both trips and another turn."""
        (first, second), meeting = row.trips, self._timetable.meetings.get(row.row)
        later = _later(meeting.first, meeting.second) if meeting else 0
        dates = self._timetable.dates(first) & self._timetable.dates(second) >> later
        planned = self._blocks.planned.get(first, 0) & self._blocks.planned.get(second, 0) >> later
        stale = planned & ~self._worked[first, second]
        link = Link(first, second, later, row.in_seat, (row.stops[0], row.stops[1]), dates & ~stale, row.row)
        if stale and row.in_seat:
            self.broken.append(link)
        if dates:
            yield link

    def _new(self, kept: list[Link]) -> Iterator[Link]:
        """The turns that the feed has no link for, where its blocks alone do not say all."""
        given: dict[tuple[str, str], Dates] = defaultdict(int)
        # A second link beside one to a trip outside the plan would say that the train divides or combines.
        left: dict[str, Dates] = defaultdict(int)
        entered: dict[str, Dates] = defaultdict(int)
        for link in kept:
            given[link.first, link.second] |= link.dates
            outside = link.dates & ~self._worked[link.first, link.second]
            left[link.first] |= outside
            entered[link.second] |= outside << link.later
        branching, places = self._branching(), self._timetable.places
        for turn, dates in self._turns.items():
            first, second, later, through, stops = turn
            dates &= ~(given[first, second] | left[first] | entered[second] >> later)
            if later and not through:
                continue
            if not through and places[stops[0]] is not places[stops[1]]:
                dates &= branching[first, 0] | branching[second, 1] | ~self._in_one_block(first, second)
            if dates:
                yield Link(first, second, later, through, stops, dates)

    def _branching(self) -> dict[tuple[str, int], Dates]:
        """The dates on which the units of a trip go to several others (0), or come from several (1)."""
        seen: dict[tuple[str, int], Dates] = defaultdict(int)
        several: dict[tuple[str, int], Dates] = defaultdict(int)
        for turn, dates in self._turns.items():
            for end in () if turn.later else ((turn.first, 0), (turn.second, 1)):
                several[end] |= seen[end] & dates
                seen[end] |= dates
        return several

    def _in_one_block(self, first: str, second: str) -> Dates:
        own, other = self._blocks.dates[first], self._blocks.dates[second]
        return union(dates & other.get(name, 0) for name, dates in own.items() if name)


def _later(first: Journey, second: Journey) -> int:
    return days_later(nearest_minute(first.arrival), nearest_minute(second.departure))
