"""What a plan costs and which rules it breaks: in full, or from what one move adds and takes away."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

import numpy as np
from numpy.typing import NDArray

from rotplan.model.plan import Rotation, Violation, units_by_type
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

    ``irregular`` is the price of the runs that differ from their trip's other days.
    """

    cost: float
    units: Counter[str]
    uncovered: int
    metres: Metres
    violations: tuple[Violation, ...] = ()
    irregular: float = 0


def _fault(violation: Violation) -> tuple:
    return violation.rule, frozenset(() if violation.rule in OF_ROTATIONS else violation.runs)


class Judge:
    """Gives the standing of plans for one problem, and compares them."""

    def __init__(self, problem: Problem) -> None:
        self.problem = problem
        self.runs: dict[Key, Run] = {run.key: run for run in problem.runs}
        self._parts, self._sidings = Parts(problem), Stock(problem, ())
        self._effects: dict[Move, Standing] = {}

    def in_full(self, rotations: Sequence[Rotation]) -> Standing:
        problem = self.problem
        accounts, stock = account(problem, rotations), Stock(problem, rotations)
        usual, covered = accounts.regularity, len(problem.runs) - len(accounts.uncovered)
        weight = problem.costs.irregularity if problem.period == "week" else 0
        return Standing(
            accounts.cost,
            units_by_type(rotations),
            len(accounts.uncovered),
            {
                station: stock.metres(station)
                if room
                else sum(stock.units[station].values(), stock.times * 0.0)
                for station, room in stock.room.items()
            },
            tuple(each for each in check(problem, rotations) if each.rule not in MEASURED),
            weight * covered * (2 - usual.formation - usual.next_trip),
        )

    def saving(self, move: Move) -> float:
        return -self._effect(move).cost

    def after(self, standing: Standing, move: Move) -> Standing:
        """Exact if each side of a run keeps the rules, and no rule looks beyond one turn but the limits."""
        effect, units = self._effect(move), Counter(standing.units)
        units.update(effect.units)
        return replace(
            standing,
            cost=standing.cost + effect.cost,
            units=units,
            uncovered=standing.uncovered + effect.uncovered,
            metres=standing.metres | {at: standing.metres[at] + more for at, more in effect.metres.items()},
        )

    def breaks(self, old: Standing, new: Standing) -> set[str]:
        """The rules that the new plan breaks in another place than the old one, or by more."""
        return {rule for rule, _ in self.mends(new, old)}

    def mends(self, old: Standing, new: Standing) -> list[Mended]:
        """The rules that the new plan keeps better: each with a violation, a unit type or a station."""
        found: list[Mended] = [("uncovered", None)] * (new.uncovered < old.uncovered)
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

    def is_sound(self, standing: Standing) -> bool:
        limits = ((unit.available, standing.units[unit.name]) for unit in self.problem.unit_types)
        too_many = any(available is not None and used > available for available, used in limits)
        return not (too_many or standing.violations or standing.uncovered or self.overfull(standing))

    def _effect(self, move: Move) -> Standing:
        if move not in self._effects:
            cost, uncovered, problem = 0.0, 0, self.problem
            minutes: Counter[str] = Counter()
            metres: Metres = defaultdict(lambda: np.zeros(len(self._sidings.times)))
            for sign, duties in ((-1, move.old), (1, move.new)):
                cost += sign * self._running_cost(duties)
                for key, duty in duties.items():
                    uncovered += sign * (not duty and key in self.runs)
                    for turn in duty:
                        name = turn.way.unit_type
                        begins = problem.minutes * isinstance(key, Start)
                        minutes[name] += sign * (begins if problem.dated else turn.way.step)
                        for station, start, end in self._stands(turn) if self._sidings.room else ():
                            length = self._unit(name).length_m if self._sidings.room[station] else 1
                            metres[station] += sign * length * self._sidings.within(start, end)
            units = Counter({name: round(total / problem.minutes) for name, total in minutes.items()})
            cost += sum(count * self._unit(name).cost_per_day * problem.days for name, count in units.items())
            self._effects[move] = Standing(cost, units, uncovered, dict(metres))
        return self._effects[move]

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
