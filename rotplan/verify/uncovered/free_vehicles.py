"""Whether the vehicles that a plan leaves idle could work a run."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from functools import cache

from rotplan.model.dated import Vehicle
from rotplan.model.plan import Rotation
from rotplan.model.problem import Formation, Run
from rotplan.model.wording import clock, counted, listing
from rotplan.verify.possibilities import Possibilities, Reach
from rotplan.verify.stock import missing_stock
from rotplan.verify.uncovered.obstacles import Obstacle


class FreeVehicles:
    """Nothing stands in the way here where the input lists no vehicles."""

    def __init__(self, possible: Possibilities, rotations: Sequence[Rotation]) -> None:
        self._problem, self._reach = possible.problem, Reach(possible)
        self._ready = cache(lambda unit, station, time: self._reach.ready(unit, [(station, time)]))
        self._used = {rotation.vehicle for rotation in rotations}
        one_more = tuple(replace(row, units=row.units + 1) for row in self._problem.end_stock)
        lacking = missing_stock(replace(self._problem, end_stock=one_more), rotations)
        self._none_to_spare = {(each.station, each.unit_type) for each in lacking}
        self._of_type: dict[str, list[Vehicle]] = defaultdict(list)
        for vehicle in self._problem.vehicles:
            self._of_type[vehicle.unit_type].append(vehicle)

    def existing(self, formations: Sequence[Formation]) -> list[Formation]:
        """Those for which there are vehicles enough."""
        if not self._problem.vehicles:
            return list(formations)
        return [f for f in formations if all(f.units.count(u) <= len(self._of_type[u]) for u in f.units)]

    def out_of_reach(self, run: Run, formations: Sequence[Formation]) -> Obstacle | None:
        """Why no plan has vehicles for a run."""
        if not self._problem.vehicles:
            return None
        origin, remedy = run.trip.origin, "It may help to add"
        whole = self.existing(formations)
        if not whole:
            return Obstacle(
                "The vehicles table lacks the units for any formation that can work it "
                f"({listing(each.name for each in formations)}).",
                f"{remedy} vehicles, or to allow another formation.",
            )
        ready = min(self._reach.earliest(formation, origin) for formation in whole)
        if ready <= run.start:
            return None
        when = "ever" if ready == math.inf else f"before {clock(self._problem, int(ready))}"
        return Obstacle(
            f"No vehicles that could work it can leave {origin} {when}.",
            f"{remedy} a vehicle at {origin}, or an empty run to it.",
        )

    def none_free(self, run: Run, formation: Formation) -> Iterator[Obstacle]:
        for unit, count in Counter(formation.units).items() if self._problem.vehicles else ():
            vehicles, origin = self._of_type[unit], run.trip.origin
            booked = {b.vehicle for b in self._problem.bookings if b.start < run.end and run.start < b.end}
            states = Counter(self._state(vehicle, run, booked) for vehicle in vehicles)
            if states.pop("free", 0) < count:
                found = ", ".join(f"{number} {state}" for state, number in sorted(states.items()))
                yield Obstacle(
                    f"Too few of the {counted(len(vehicles), 'vehicle')} of type {unit} are free for it"
                    + (f": {found}." if found else "."),
                    f"add a vehicle of type {unit} at {origin}",
                )

    def _state(self, vehicle: Vehicle, run: Run, booked: set[str]) -> str:
        if vehicle.name in booked:
            return "booked at that time"
        if vehicle.name in self._used:
            return "with other work"
        ready = self._ready(vehicle.unit_type, vehicle.station, vehicle.ready).get(run.trip.origin, math.inf)
        if ready > run.start:
            return f"unable to be at {run.trip.origin} in time"
        counted_on = self._none_to_spare & {(vehicle.station, None), (vehicle.station, vehicle.unit_type)}
        leaves = run.trip.destination != vehicle.station
        return f"needed for the end stock at {vehicle.station}" if counted_on and leaves else "free"
