"""The units of a dated plan, idle ones too, and where each is at any time."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import pairwise
from typing import NamedTuple

from rotplan.model.dated import Booking, Vehicle
from rotplan.model.plan import Leg, Plan
from rotplan.model.problem import DAY

NIGHT = 3 * 60
BOOKED = "Booked"


class Stay(NamedTuple):
    station: str
    start: int
    end: int


@dataclass(frozen=True, eq=False)
class Unit:
    """``rotation`` is None for an idle vehicle, and ``vehicle`` where the input has no vehicles."""

    name: str
    unit_type: str
    rotation: int | None
    vehicle: Vehicle | None
    legs: Sequence[Leg]
    bookings: Sequence[Booking]

    @property
    def origin(self) -> str:
        return self.vehicle.station if self.vehicle else self.legs[0].origin

    @property
    def destination(self) -> str:
        return self.legs[-1].destination if self.legs else self.origin

    def stays(self, end: int) -> Iterator[Stay]:
        """Where it stands. Only a vehicle does so before its first leg and after its last, until ``end``."""
        legs = self.legs
        if self.vehicle:
            yield Stay(self.origin, self.vehicle.ready, legs[0].start if legs else end)
        yield from (Stay(leg.destination, leg.end, after.start) for leg, after in pairwise(legs))
        if self.vehicle and legs:
            yield Stay(self.destination, legs[-1].end, end)

    def night(self, day: int) -> str | None:
        """Where it is in the night after a day, in words. None if it is not in the plan yet."""
        time = (day + 1) * DAY + NIGHT
        begun = bisect_right(self.legs, time, key=lambda leg: leg.start)
        if not begun and not self.vehicle:
            return None
        leg = self.legs[begun - 1] if begun else None
        station = leg.destination if leg else self.origin
        if leg and leg.end > time:
            return f"{station} (workshop)" if leg.kind == "maintenance" else f"under way to {station}"
        if any(each.start <= time < each.end and each.station == station for each in self.bookings):
            return f"{station} (booked)"
        return f"{station} (not ready)" if self.vehicle and self.vehicle.ready > time else station

    def booked(self, start: int, end: int) -> Iterator[Leg]:
        """The bookings that touch these minutes, as legs named ``BOOKED``, less the time of real legs."""
        for booking in self.bookings:
            if booking.start < end and booking.end > start:
                inside = [leg for leg in self.legs if leg.start < booking.end and leg.end > booking.start]
                begins = [booking.start, *(leg.end for leg in inside)]
                for first, last in zip(begins, [*(leg.start for leg in inside), booking.end], strict=True):
                    if max(first, start) < min(last, end):
                        yield Leg("maintenance", BOOKED, booking.station, booking.station, first, last)


def units_of(plan: Plan, names: Sequence[str]) -> list[Unit]:
    """By type, and then in the order of the input's vehicles. ``names`` has one for each rotation."""
    problem = plan.problem
    bookings = defaultdict(list)
    for booking in sorted(problem.bookings, key=lambda booking: booking.start):
        bookings[booking.vehicle].append(booking)
    units = [
        Unit(name, rotation.unit_type, index, vehicle, rotation.legs, bookings[name] if vehicle else ())
        for index, (name, rotation) in enumerate(zip(names, plan.rotations, strict=True))
        for vehicle in [problem.vehicle.get(rotation.vehicle or "")]
        if vehicle or rotation.legs
    ]
    working = {rotation.vehicle for rotation in plan.rotations}
    units += [
        Unit(vehicle.name, vehicle.unit_type, None, vehicle, (), bookings[vehicle.name])
        for vehicle in problem.vehicles
        if vehicle.name not in working
    ]
    types = {name: place for place, name in enumerate(problem.unit_type)}
    listed = {name: place for place, name in enumerate(problem.vehicle)}
    return sorted(units, key=lambda unit: (types[unit.unit_type], listed.get(unit.name, len(listed))))
