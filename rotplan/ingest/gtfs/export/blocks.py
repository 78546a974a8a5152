"""A plan's rotations as blocks, and as the turns from one of the feed's trips to the next."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count, pairwise
from typing import NamedTuple

from rotplan.ingest.gtfs.export.dates import Dates
from rotplan.ingest.gtfs.export.matching import Placement
from rotplan.ingest.gtfs.export.timetable import Timetable
from rotplan.ingest.gtfs.journeys import Journey
from rotplan.ingest.gtfs.trips import Working
from rotplan.model.plan import Leg, Plan
from rotplan.model.problem import DAY


class Shift(NamedTuple):
    """One unit's trips of one service day, and its ``next`` trip, which is so many days ``later``."""

    legs: list[Leg]
    next: Leg | None
    later: int


def shifts_by_day(plan: Plan) -> dict[int | None, list[Shift]]:
    problem = plan.problem
    departures = {run.key: run.trip.departure for run in problem.runs}
    shifts = defaultdict(list)
    for rotation in plan.rotations:
        legs = [leg for leg in rotation.legs if (leg.trip, leg.day) in departures]
        days = [(leg.start - departures[leg.trip or "", leg.day]) // DAY for leg in legs]
        # After the last leg of a repeating plan comes the first, perhaps on the same service day.
        days += [] if problem.dated or not legs else [days[0] + rotation.units * problem.days]
        ends = [n for n in range(len(legs)) if n + 1 == len(days) or days[n] != days[n + 1]]
        before = -1 if problem.dated or not ends else ends[-1] - len(legs)
        for start, end in pairwise([before, *ends]):
            own = [legs[n] for n in range(start + 1, end + 1)]
            after = (legs[(end + 1) % len(legs)], days[end + 1] - days[end]) if end + 1 < len(days) else None
            shifts[own[0].day].append(Shift(own, *(after or (None, 0))))
    return shifts


def has_one_block(working: Working) -> bool:
    """Whether a block_id can speak of this working. A frequency has one for all its departures."""
    return not working.journey.starts and not working.early


@dataclass(frozen=True)
class Ride:
    """A unit on one of the feed's trips, from the part ``first`` to the part ``last``."""

    first: Journey
    last: Journey
    first_leg: Leg
    last_leg: Leg

    @property
    def trip(self) -> str:
        return self.first.id


def ride_of(leg: Leg, placement: Placement) -> Ride | None:
    working = placement.match[leg.trip or ""]
    return Ride(working.journey, working.journey, leg, leg) if has_one_block(working) else None


def rides_of(shift: Shift, placement: Placement) -> list[Ride | None]:
    """None stands for a trip that can have no block."""
    rides: list[Ride | None] = []
    for ride in (ride_of(leg, placement) for leg in shift.legs):
        if ride and rides and (last := rides[-1]) and last.trip == ride.trip:
            rides[-1] = replace(last, last=ride.last, last_leg=ride.last_leg)
        else:
            rides.append(ride)
    return rides


class Blocks:
    """``dates`` has, for each of the feed's trips in the plan, the dates of each of its blocks.

    ``planned`` has all those dates. The block is blank where no one unit works the whole trip.
    """

    def __init__(
        self, timetable: Timetable, placements: Sequence[Placement], shifts: dict[int | None, list[Shift]]
    ) -> None:
        self._trips = timetable.trips
        self.planned: dict[str, Dates] = defaultdict(int)
        self.dates: dict[str, dict[str, Dates]] = defaultdict(lambda: defaultdict(int))
        self._named: dict[tuple[str, ...], str] = {}
        self._numbers = count(1)
        placed = [
            dict.fromkeys(w.journey.id for w in each.match.values() if has_one_block(w))
            for each in placements
        ]
        for placement, trips in zip(placements, placed, strict=True):
            for trip in trips:
                self.planned[trip] |= placement.dates
        in_blocks = defaultdict(list)
        # GTFS wants one route type for a block, on all its dates.
        self._kinds: dict[str, str] = {}
        for journey in self._trips.values():
            if journey.block and timetable.dates(journey.id) & ~self.planned.get(journey.id, 0):
                in_blocks[journey.service].append(journey)
                self._kinds[journey.block] = journey.route.kind
        for placement, trips in zip(placements, placed, strict=True):
            staying = {
                journey.block
                for journeys in in_blocks.values()
                if timetable.dates(journeys[0].id) & placement.dates
                for journey in journeys
                if journey.id not in trips
            }
            blocks = self._blocks([rides_of(shift, placement) for shift in shifts.get(placement.day, ())])
            names = {trip: name for block, name in self._names(blocks, staying).items() for trip in block}
            for trip in trips:
                self.dates[trip][names.get(trip, "")] |= placement.dates

    def _blocks(self, units: list[list[Ride | None]]) -> dict[tuple[str, ...], str | None]:
        """The trips of each block, and its diagram. A trip of coupled units goes to the busiest."""
        units.sort(key=lambda rides: (-len(rides), [(r.first.departure, r.first.row) for r in rides if r]))
        blocks: list[list[Ride]] = []
        taken: set[str] = set()
        for rides in units:
            before = None
            for ride in rides:
                if not ride or ride.trip in taken or not self._is_whole(ride):
                    before = None
                    continue
                if not before or _overlap(before.last, ride.first):
                    blocks.append([])
                blocks[-1].append(before := ride)
                taken.add(ride.trip)
        blocks.sort(key=lambda block: (block[0].first.departure, block[0].first.row))
        return {tuple(ride.trip for ride in block): block[0].first_leg.diagram for block in blocks}

    def _is_whole(self, ride: Ride) -> bool:
        calls = self._trips[ride.trip].calls
        return ride.first.calls[0] == calls[0] and ride.last.calls[-1] == calls[-1]

    def _names(
        self, blocks: dict[tuple[str, ...], str | None], taken: set[str]
    ) -> dict[tuple[str, ...], str]:
        """Each new name splits trips, so the same work keeps its name whatever its diagram is called."""
        names: dict[tuple[str, ...], str] = {}

        def give(block: tuple[str, ...], name: str) -> bool:
            kind = self._trips[block[0]].route.kind
            if free := name not in taken and self._kinds.setdefault(name, kind) == kind:
                names[block] = name
                taken.add(name)
            return free

        wishes = [
            *((block, self._named.get(block)) for block in blocks),
            *sorted(blocks.items(), key=lambda wish: -len(wish[0])),
            *self._earlier_names([block for block, diagram in blocks.items() if not diagram]),
        ]
        for block, name in wishes:
            if name and block not in names:
                give(block, name)
        for block, diagram in blocks.items():
            if block not in names:
                fresh = (f"{diagram}_{n}" for n in count(2)) if diagram else map(str, self._numbers)
                while not give(block, next(fresh)):
                    pass
        self._named = names | self._named
        return names

    def _earlier_names(self, blocks: list[tuple[str, ...]]) -> Iterator[tuple[tuple[str, ...], str]]:
        """The names that the trips of each block have on other dates, the most shared first."""
        shared = Counter((b, name) for b in blocks for trip in b for name in self.dates.get(trip, ()))
        return (wish for wish, _ in shared.most_common())


def _overlap(first: Journey, second: Journey) -> bool:
    """In a block, a trip lasts from the arrival at its first stop to the departure from its last."""
    last, following = first.calls[-1], second.calls[0]
    if (last.arrival, last.departure) == (following.arrival, following.departure):
        return False
    return min(following.arrival or 0, second.departure) < max(last.departure or 0, first.arrival)
