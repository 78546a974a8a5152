"""Where the units stand at a moment, as input for what is left to plan.

Units that have begun their work come in by a *lead-in*: a trip from a station of their own to where they
stand. It has the id of their last run, so that connections, locks and wished turns reach across the moment,
and its turn lasts until they are free. After an empty run it ends with an empty run too.
"""

from collections import defaultdict
from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import groupby
from typing import TypeVar

from rotplan.model.dated import Booking, Vehicle
from rotplan.model.order import Course, Place
from rotplan.model.problem import (
    DAY,
    EmptyRun,
    Formation,
    FormationKey,
    Problem,
    RunKey,
    Station,
    Trip,
    formation_key,
)
from rotplan.verify import Train
from rotplan.whatif.again.past import Unit

# No name that a table holds has this in it.
MARK = "\1"
T = TypeVar("T")


@dataclass(frozen=True)
class LeadIn:
    """``units`` stand from front to rear."""

    units: Sequence[Unit]
    trip: Trip
    station: Station
    empty_run: EmptyRun | None = None

    def vehicles(self, order: bool) -> Iterator[Vehicle]:
        trip, coupled = self.trip, len(self.units) > 1
        row = [unit.done for unit in self.units[:: 1 if trip.course.from_side == "a" else -1]]
        for position, rotation in enumerate(row, 1):
            yield Vehicle(
                rotation.vehicle or "",
                rotation.unit_type,
                trip.origin,
                trip.days[0] * DAY + trip.departure,
                row[0].vehicle if coupled else None,
                position=position if order and coupled else None,
            )


class Formations:
    """A problem's formations, and those ``added`` for single units that are none."""

    def __init__(self, problem: Problem) -> None:
        self._names = {each.key: each.name for each in reversed(problem.formations)}
        self.added: list[Formation] = []

    def is_listed(self, key: FormationKey) -> bool:
        return key in self._names

    def name(self, units: Iterable[str]) -> str:
        if (key := formation_key(units)) not in self._names:
            self._names[key] = f"{MARK}{len(self.added)}"
            self.added.append(Formation(self._names[key], key))
        return self._names[key]


class Stands:
    """The lead-ins by their run, the vehicles that have not yet moved, and the bookings that are left.

    A unit that is booked where it stands, before it could leave, is held there: that needs no search.

    Coupling that the earlier plan needs for a departure after the moment may begin before it. That would also
    let a unit run empty too early, so it is not allowed at the ``strict`` stations.
    """

    def __init__(
        self, problem: Problem, units: Sequence[Unit], formations: Formations, strict: Collection[str]
    ) -> None:
        self._problem, self._formations, self._strict = problem, formations, strict
        under_way = [unit for unit in units if unit.done.legs]
        self._held: dict[str | None, Booking] = {
            each.vehicle: each for unit in under_way for each in self._holding(unit)
        }
        self.bookings = [each for each in problem.bookings if self._held.get(each.vehicle) != each]
        self.lead_ins: dict[RunKey, LeadIn] = {}
        for group in self._groups(under_way):
            lead_in = self._lead_in(group)
            self.lead_ins[lead_in.trip.id, lead_in.trip.days[0]] = lead_in
        of = {unit.done.vehicle: unit for unit in units}
        self.unmoved = [each for train in problem.standing_trains for each in self._unmoved(train, of)]

    def _holding(self, unit: Unit) -> Iterator[Booking]:
        last, now = unit.done.legs[-1], self._problem.now
        station = self._problem.station[last.destination]
        free = max(now, last.end + station.turn_minutes * (last.kind == "trip"))
        if last.kind == "trip" or (unit.last and len(unit.last.units) == 1):
            for each in self._problem.bookings:
                if (each.vehicle, each.station) == (
                    unit.done.vehicle,
                    station.name,
                ) and each.start <= free < each.end:
                    yield each

    def _groups(self, units: Sequence[Unit]) -> Iterator[list[Unit]]:
        """The units that still stand coupled. What others have left is in the earlier plan's parts."""
        trains: dict[object, list[Unit]] = defaultdict(list)
        for unit in units:
            last = unit.done.legs[-1]
            taken_off = unit.done.vehicle in self._held and self._problem.station[last.destination].coupling
            trains[id(unit) if last.kind == "maintenance" or taken_off else unit.last].append(unit)
        for row in trains.values():
            row.sort(key=lambda unit: unit.done.legs[-1].position or 0)
            for part in self._parts(row, lambda unit: unit.next) if _is_left(row) else [row]:
                whole = self._formations.is_listed(formation_key(unit.done.unit_type for unit in part))
                yield from [part] if whole else ([unit] for unit in part)

    def _parts(self, row: Sequence[T], following: Callable[[T], Train | None]) -> list[list[T]]:
        if self._problem.order:
            return [list(part) for _, part in groupby(row, following)]
        return [[each for each in row if following(each) is to] for to in dict.fromkeys(map(following, row))]

    def _lead_in(self, units: Sequence[Unit]) -> LeadIn:
        first, own = units[0], f"{MARK}{len(self.lead_ins)}"
        last = first.done.legs[-1]
        station, trip = self._problem.station[last.destination], _last_run(first)
        course, midnight = first.last.course if first.last else Course("a", "b"), trip.days[0] * DAY
        trip = replace(
            trip,
            id=trip.id if trip.id and (trip.id, trip.days[0]) not in self.lead_ins else own,
            origin=own,
            formations=(self._formations.name(unit.done.unit_type for unit in units),),
            order=(tuple(map(self._place, units)),) if self._problem.order else (),
        )
        free = self._free(units, station, trip)
        if last.kind != "empty" or any(map(self._has_met_a_booking, units)):
            arrival = max(
                last.start if last.kind == "maintenance" else last.end, midnight + trip.departure + 1
            )
            trip = replace(trip, destination=station.name, arrival=arrival - midnight, course=course)
            return LeadIn(units, replace(trip, turn_minutes=max(free - arrival, 0)), Station(own))
        straight = Course(course.from_side, "b" if course.from_side == "a" else "a")
        return LeadIn(
            units,
            replace(
                trip, destination=own, arrival=max(free - 1 - midnight, 1), turn_minutes=0, course=straight
            ),
            Station(own, stabling_m=None if station.stabling_m is None else 0),
            EmptyRun(own, station.name, 1, course=course),
        )

    def _free(self, units: Sequence[Unit], station: Station, trip: Trip) -> int:
        last = units[0].done.legs[-1]
        free = last.end
        if last.kind == "trip":
            free += station.turn_minutes if trip.turn_minutes is None else trip.turn_minutes
        if last.kind != "maintenance" and _is_left(units):
            free += station.coupling_minutes
        held = (self._held[unit.done.vehicle].end for unit in units if unit.done.vehicle in self._held)
        return max(free, self._moment(station, [unit.next for unit in units]), *held)

    def _moment(self, station: Station, following: Sequence[Train | None]) -> int:
        """The moment, or so much before it as the earlier plan's next trains need for coupling."""
        splits, trains = (
            len(set(following)) > 1,
            () if station.name in self._strict else filter(None, following),
        )
        starts = (each.leg.start - station.coupling_minutes * (splits + each.joined) for each in trains)
        return min([self._problem.now, *starts])

    def _has_met_a_booking(self, unit: Unit) -> bool:
        """After that it may run empty again."""
        since, now = unit.done.legs[-1].end, self._problem.now
        begun = (b.vehicle == unit.done.vehicle and since <= b.start < now for b in self._problem.bookings)
        return unit.done.vehicle in self._held or any(begun)

    def _place(self, unit: Unit) -> Place:
        moves = [leg for leg in unit.done.legs if leg.kind != "maintenance"]
        vehicle, kind = self._problem.vehicle.get(unit.done.vehicle or ""), unit.done.unit_type
        end = moves[-1].leading_end if moves else vehicle.leading_end if vehicle else None
        return Place(kind, end if kind in self._problem.tracked_types else None)

    def _unmoved(self, train: Sequence[Vehicle], of: dict[str | None, Unit]) -> Iterator[Vehicle]:
        def following(vehicle: Vehicle) -> Train | None:
            return of[vehicle.name].next if vehicle.name in of else None

        left = [each for each in train if each.name not in of or not of[each.name].done.legs]
        station, ready = self._problem.station[train[0].station], train[0].ready
        if len(left) == len(train):
            ready = max(ready, self._moment(station, list(map(following, left))))
            yield from (replace(each, ready=ready) for each in left)
            return
        for part in self._parts(sorted(left, key=lambda each: each.position or 0), following):
            free = max(ready + station.coupling_minutes, self._moment(station, [following(part[0])]))
            coupled = len(part) > 1 and self._formations.is_listed(
                formation_key(each.unit_type for each in part)
            )
            for position, each in enumerate(part, 1):
                place = position if coupled and each.position else None
                yield replace(each, ready=free, coupled_to=part[0].name if coupled else None, position=place)


def _is_left(units: Sequence[Unit]) -> bool:
    """Whether other units of their last train have left them."""
    return units[0].last is not None and len(units) < len(units[0].last.units)


def _last_run(unit: Unit) -> Trip:
    """The id, day, departure and turn of a unit's last run, with nothing that it asks or costs."""
    leg = next((leg for leg in reversed(unit.done.legs) if leg.kind == "trip"), None)
    if leg is None:
        return Trip("", "", 0, "", 1, (0,))
    day, turn = leg.day or 0, unit.last.run.trip.turn_minutes if unit.last and unit.last.run else None
    return Trip(leg.trip or "", "", leg.start - day * DAY, "", leg.end - day * DAY, (day,), turn_minutes=turn)
