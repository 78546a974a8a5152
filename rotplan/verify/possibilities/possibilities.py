"""What the input alone leaves open to a trip: its formations, and the ways on from where it ends."""

import math
from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence

from rotplan.model.problem import EmptyRun, Formation, Problem, Run, RunKey, Trip
from rotplan.verify.possibilities.patterns import can_fit


class Possibilities:
    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.empty_runs: dict[str, list[EmptyRun]] = defaultdict(list)
        for run in problem.empty_runs:
            self.empty_runs[run.origin].append(run)
        self.locked: dict[RunKey, Counter[str]] = defaultdict(Counter)
        for lock in problem.locks:
            self.locked[lock.run][lock.unit_type] += 1
        self._formations: dict[tuple, list[Formation]] = {}
        self._vehicles = Counter(vehicle.unit_type for vehicle in problem.vehicles)
        self._totals = {
            (formation.name, field): sum(getattr(problem.unit_type[unit], field) for unit in formation.units)
            for formation in problem.formations
            for field in ("seats", "seats_first", "length_m", "cost_per_day", "cost_per_km")
        }

    def total(self, formation: Formation, field: str) -> float:
        """The sum of a unit type's field over the formation's units."""
        return self._totals[formation.name, field]

    def allowed(self, trip: Trip) -> list[Formation]:
        return [f for f in self.problem.formations if not trip.formations or f.name in trip.formations]

    def seating(self, trip: Trip) -> list[Formation]:
        """The allowed formations with enough seats, which is all of them if missing seats have a price."""
        if self.problem.costs.seat_shortage_km is not None:
            return self.allowed(trip)
        return [
            formation
            for formation in self.allowed(trip)
            if self.total(formation, "seats") >= trip.seats - 1e-9
            and self.total(formation, "seats_first") >= trip.seats_first - 1e-9
        ]

    def length_limits(self, trip: Trip) -> list[tuple[float, str]]:
        """Each limit on the length of a trip's train, and what sets it."""
        ends = dict.fromkeys((trip.origin, trip.destination))
        limits = [
            *((self.problem.station[end].max_length_m, end) for end in ends),
            (trip.max_length_m, "the trip"),
        ]
        return [(limit, place) for limit, place in limits if limit is not None]

    def formations(self, trip: Trip) -> list[Formation]:
        """Those that can work a trip."""
        order = trip.order if self.problem.order else ()
        needs = trip.formations, trip.seats, trip.seats_first, trip.max_length_m
        key = trip.origin, trip.destination, needs, order
        if key not in self._formations:
            self._formations[key] = [
                formation
                for formation in self.short_enough(trip)
                if not order or any(can_fit(pattern, formation.units) for pattern in order)
            ]
        return self._formations[key]

    def holding(self, run: Run) -> list[Formation]:
        """Those that can work a run, and have the units that are locked to it."""
        locked = self.locked.get(run.key)
        return [f for f in self.formations(run.trip) if not locked or locked <= Counter(f.units)]

    def short_enough(self, trip: Trip) -> list[Formation]:
        """Those that could work a trip if it asked for no order."""
        limit, _ = min(self.length_limits(trip), default=(math.inf, ""))
        return [f for f in self.seating(trip) if self.total(f, "length_m") <= limit + 1e-6]

    def runs_of_rows(self) -> Iterator[tuple[Trip, Sequence[Run]]]:
        """Each row of the timetable, with its runs."""
        first = 0
        for trip in self.problem.trips:
            count = 1 if self.problem.period == "day" else len(trip.days)
            yield trip, self.problem.runs[first : first + count]
            first += count

    def most_units(self, unit_type: str) -> float:
        """How many units of a type may work: those available, and no more than there are vehicles."""
        available = self.problem.unit_type[unit_type].available
        exist = self._vehicles[unit_type] if self.problem.vehicles else math.inf
        return exist if available is None else min(available, exist)

    def lacking(self, formation: Formation, used: Counter[str], times: int = 1) -> dict[str, int]:
        """The units by type that are missing for this many more of a formation."""
        missing = {
            name: used[name] + count * times - available
            for name, count in Counter(formation.units).items()
            if (available := self.problem.unit_type[name].available) is not None
        }
        return {name: count for name, count in missing.items() if count > 0}

    def turn_minutes(self, trip: Trip) -> int:
        own = trip.turn_minutes
        return self.problem.station[trip.destination].turn_minutes if own is None else own

    def ways(self, origin: str, destination: str, also_by: Iterable[str] = ()) -> list[tuple[EmptyRun, ...]]:
        """The empty runs between two trips: none, one, or two by a yard or one of ``also_by``."""
        if origin == destination:
            return [()]
        between = self.problem.empty_runs_between
        ways: list[tuple[EmptyRun, ...]] = []
        for run in self.empty_runs[origin]:
            stop = run.destination
            if stop == destination:
                ways.append((run,))
            elif self.problem.station[stop].yard or stop in also_by:
                ways += [(run, second) for second in between.get((stop, destination), ())]
        return ways

    def until_stabling(self, time: int) -> float:
        """The minutes from a time to the next at which the sidings' limits hold."""
        times, period = self.problem.stabling_minutes, self.problem.minutes
        if self.problem.dated and times and time > times[-1]:
            return math.inf
        return (times[bisect_left(times, time % period) % len(times)] - time) % period if times else math.inf
