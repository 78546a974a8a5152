"""What a plan costs and which rules it breaks: in full, or from what one move adds and takes away."""

from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, replace
from weakref import WeakKeyDictionary

import numpy as np
from numpy.typing import NDArray

from rotplan.model.plan import Leg, Rotation, Violation, units_by_type
from rotplan.model.problem import Problem, Run, UnitType, formation_key
from rotplan.ownplan.improvement.duties import Duties, Duty, Key, Start, Turn
from rotplan.ownplan.improvement.moves import Move
from rotplan.verify import Parts, Stock, account, check

# Limits, whose excess is measured; and rules of whole rotations, whose runs differ after any change.
MEASURED = ("available", "stabling")
OF_ROTATIONS = ("max_km", "max_days", "max_rotation_days", "tracks", "end_stock", "units")
TINY = 1e-6

Metres = dict[str, NDArray[np.float64]]
Mended = tuple[str, Violation | str | None]


@dataclass(frozen=True)
class Standing:
    """``metres`` are those in use at each stabling time. ``violations`` are all but the measured ones.

    ``irregular`` is the price of the runs that differ from their trip's other days, and ``lacking`` is for
    each row of the end stock: the units that it asks for, less those that are there.
    """

    cost: float
    units: Counter[str]
    uncovered: frozenset[Key]
    metres: Metres
    lacking: NDArray[np.int64]
    violations: tuple[Violation, ...] = ()
    irregular: float = 0


def _fault(violation: Violation) -> tuple:
    return violation.rule, frozenset(() if violation.rule in OF_ROTATIONS else violation.runs)


class Judge:
    """Gives the standing of plans for one problem, and compares them.

    ``checked_runs`` counts the work of the full checks.
    """

    def __init__(self, problem: Problem) -> None:
        self.problem, self.checked_runs = problem, 0
        self.runs: dict[Key, Run] = {run.key: run for run in problem.runs}
        self._parts, self._sidings = Parts(problem), Stock(problem, ())
        self._effects: WeakKeyDictionary[Move, Standing] = WeakKeyDictionary()

    def in_full(self, rotations: Sequence[Rotation]) -> Standing:
        problem = self.problem
        self.checked_runs += len(problem.runs)
        accounts, stock = account(problem, rotations), Stock(problem, rotations)
        usual, covered = accounts.regularity, len(problem.runs) - len(accounts.uncovered)
        weight = problem.costs.irregularity if problem.period == "week" else 0
        return Standing(
            accounts.cost,
            units_by_type(rotations),
            frozenset((run.trip, run.day) for run in accounts.uncovered),
            {
                station: stock.metres(station)
                if room
                else sum(stock.units[station].values(), stock.times * 0).astype(float)
                for station, room in stock.room.items()
            },
            np.array([row.units for row in problem.end_stock], np.int64)
            - self._stock((each.station, each.unit_type) for each in problem.vehicles)
            - sum(self._moved_stock(each.unit_type, each.vehicle, each.legs) for each in rotations),
            tuple(each for each in check(problem, rotations) if each.rule not in MEASURED),
            weight * covered * (2 - usual.formation - usual.next_trip),
        )

    def saving(self, standing: Standing, move: Move) -> float:
        effect = self._effect(move)
        missing = np.maximum(standing.lacking + effect.lacking, 0) - np.maximum(standing.lacking, 0)
        return -effect.cost - int(missing.sum()) * self.problem.costs.missing_unit

    def after(self, standing: Standing, move: Move) -> Standing:
        """Exact if each side of a run keeps the rules, and no rule looks beyond one turn but the limits."""
        effect, units = self._effect(move), Counter(standing.units)
        units.update(effect.units)
        return replace(
            standing,
            cost=standing.cost - self.saving(standing, move),
            units=units,
            uncovered=standing.uncovered ^ effect.uncovered,
            lacking=standing.lacking + effect.lacking,
            metres=standing.metres | {at: standing.metres[at] + more for at, more in effect.metres.items()},
        )

    def breaks(self, old: Standing, new: Standing) -> set[str]:
        """The rules that the new plan breaks in another place than the old one, or by more."""
        return {rule for rule, _ in self.mends(new, old)}

    def mends(self, old: Standing, new: Standing) -> list[Mended]:
        """The rules that the new plan keeps better: each with a violation, a unit type or a station."""
        found: list[Mended] = [("uncovered", None)] * bool(old.uncovered - new.uncovered)
        for unit in self.problem.unit_types:
            if unit.available is not None and old.units[unit.name] > max(
                new.units[unit.name], unit.available
            ):
                found.append(("available", unit.name))
        for station, room in self._sidings.room.items():
            before, after = old.metres[station], new.metres[station]
            if before is not after and (before > np.maximum(after, room) + TINY).any():
                found.append(("stabling", station))
        if old.violations is not new.violations:
            left = Counter(map(_fault, new.violations))
            for violation in old.violations:
                left[_fault(violation)] -= 1
                if left[_fault(violation)] < 0:
                    found.append((violation.rule, violation))
        return found

    def overfull(self, standing: Standing) -> list[str]:
        rooms = self._sidings.room.items()
        return [station for station, room in rooms if (standing.metres[station] > room + TINY).any()]

    def faults(self, standing: Standing) -> int:
        """Broken rules, uncovered runs, overfull stations and units too many."""
        limits = ((unit.available, standing.units[unit.name]) for unit in self.problem.unit_types)
        too_many = sum(max(used - available, 0) for available, used in limits if available is not None)
        return too_many + len(standing.violations) + len(standing.uncovered) + len(self.overfull(standing))

    def _effect(self, move: Move) -> Standing:
        """What the move adds. ``uncovered`` has the runs that become so, or cease to be."""
        if move not in self._effects:
            cost, problem, lacking = 0.0, self.problem, self._stock(())
            minutes: Counter[str] = Counter()
            metres: Metres = defaultdict(lambda: np.zeros(len(self._sidings.times)))
            for sign, duties in ((-1, move.old), (1, move.new)):
                cost += sign * self._running_cost(duties)
                for key, turn in ((key, turn) for key, duty in duties.items() for turn in duty):
                    name, begins = turn.way.unit_type, problem.minutes * isinstance(key, Start)
                    minutes[name] += sign * (begins if problem.dated else turn.way.step)
                    if problem.end_stock:
                        last = () if turn.way.after else turn.legs
                        lacking -= sign * self._moved_stock(name, turn.way.vehicle, last)
                    for station, start, end in self._stands(turn) if self._sidings.room else ():
                        length = self._unit(name).length_m if self._sidings.room[station] else 1
                        metres[station] += sign * length * self._sidings.within(start, end)
            units = Counter({name: round(total / problem.minutes) for name, total in minutes.items()})
            cost += sum(count * self._unit(name).cost_per_day * problem.days for name, count in units.items())
            flipped = (
                key for key in move.old if key in self.runs and bool(move.old[key]) != bool(move.new[key])
            )
            self._effects[move] = Standing(cost, units, frozenset(flipped), dict(metres), lacking)
        return self._effects[move]

    def _moved_stock(self, unit_type: str, name: str | None, legs: Sequence[Leg]) -> NDArray[np.int64]:
        """A unit ends after these legs, if there are any, and is missed where that vehicle stood."""
        vehicle = self.problem.vehicle.get(name or "")
        ends = self._stock((leg.destination, unit_type) for leg in legs[-1:])
        return ends - self._stock([(vehicle.station, unit_type)] if vehicle else [])

    def _stock(self, units: Iterable[tuple[str, str]]) -> NDArray[np.int64]:
        """How many of these units, by station and type, count for each row of the end stock."""
        there = Counter((station, kind) for station, unit in units for kind in (unit, None))
        return np.array([there[row.station, row.unit_type] for row in self.problem.end_stock], np.int64)

    def _unit(self, name: str) -> UnitType:
        return self.problem.unit_type.get(name) or UnitType(name)

    def _stands(self, turn: Turn) -> Iterator[tuple[str, int, int]]:
        starts = [leg.start for leg in turn.legs[1:]] + [turn.since + turn.way.step] * bool(turn.way.after)
        for leg, leaves in zip(turn.legs, starts, strict=False):
            if leg.destination in self._sidings.room:
                yield leg.destination, leg.end, leaves

    def _running_cost(self, duties: Duties) -> float:
        """All but the units. Each part that is handed on is a cut and a joint, but for one of each train."""
        costs = self.problem.costs
        cost, empty_km = 0.0, {}
        handed: dict[tuple, list[str]] = defaultdict(list)
        for key, duty in duties.items():
            if run := self.runs.get(key):
                cost += self._run_cost(run, duty)
            for turn in duty:
                way, empties = turn.way, (leg for leg in turn.legs if leg.kind == "empty")
                for train, leg in zip(turn.trains, empties, strict=True):
                    cost += leg.km * self._unit(way.unit_type).cost_per_km
                    empty_km[train] = leg.km
                trains: list[Key | tuple | None] = [key, *turn.trains, way.after and (way.after, way.step)]
                for pair in zip(trains, trains[1:], strict=False):
                    handed[pair].append(way.unit_type)
        for (before, after), units in handed.items():
            price = costs.uncoupling * (not isinstance(before, Start)) + costs.coupling * (after is not None)
            cost += price * len(self._parts.fewest(formation_key(units)))
        trains_run = len(empty_km) + sum(bool(duty) for key, duty in duties.items() if key in self.runs)
        both = costs.coupling + costs.uncoupling
        return cost + costs.empty_train_km * sum(empty_km.values()) - both * trains_run

    def _run_cost(self, run: Run, duty: Duty) -> float:
        trip, units = run.trip, [self._unit(turn.way.unit_type) for turn in duty]
        if not units:
            return self.problem.uncovered_cost(trip)
        missing = max(trip.seats - sum(unit.seats for unit in units), 0)
        missing += max(trip.seats_first - sum(unit.seats_first for unit in units), 0)
        shortage = missing * (self.problem.costs.seat_shortage_km or 0)
        return trip.km * (shortage + sum(unit.cost_per_km for unit in units))
