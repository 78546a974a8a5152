"""Why a plan leaves a run uncovered, and what would cover it.

A remedy says "is enough" only of changes that are known to be: with all of them, the plan and a rotation of
the run's own keep every rule, and cost less than the plan does. Other advice says "may".
"""

import math
from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from typing import NamedTuple

from rotplan.model.plan import Rotation, Uncovered, units_by_type
from rotplan.model.problem import Problem, Run, Trip
from rotplan.model.wording import counted, listing, number, run_name
from rotplan.verify.connected_runs import run_connections
from rotplan.verify.possibilities import Possibilities
from rotplan.verify.uncovered.own_rotations import OwnRotation, OwnRotations


class _Obstacle(NamedTuple):
    reason: str
    remedy: str


_HURRIED = _Obstacle("The search was stopped before it had covered this run.", "More time may cover it.")


def explain(
    problem: Problem, rotations: Sequence[Rotation], uncovered: Iterable[Uncovered], *, hurried: bool = False
) -> tuple[Uncovered, ...]:
    """Give each uncovered run its reason and remedy: all that stands in the way of adding it to this plan.

    If the search was ``hurried``, that is the reason wherever no other is certain.
    """
    uncovered = list(uncovered)
    if not uncovered:
        return ()
    runs = {run.key: run for run in problem.runs}
    diagnosis = _Diagnosis(problem, rotations, [runs[item.trip, item.day] for item in uncovered], hurried)
    return tuple(replace(item, **diagnosis.of(runs[item.trip, item.day])._asdict()) for item in uncovered)


class _Diagnosis:
    def __init__(
        self, problem: Problem, rotations: Sequence[Rotation], uncovered: list[Run], hurried: bool
    ) -> None:
        self._problem, self._hurried, self._uncovered = problem, hurried, len(uncovered)
        self._possible = Possibilities(problem)
        self._used = units_by_type(rotations)
        self._arrivals = Counter(run.trip.destination for run in problem.runs)
        self._departures = Counter(run.trip.origin for run in problem.runs)
        self._tied = {
            run.key: (link.rule, other)
            for link in run_connections(problem)
            for run, other in ((link.before, link.after), (link.after, link.before))
            if link.rule != "forbidden"
        }
        self._own = OwnRotations(self._possible, rotations, uncovered)

    def of(self, run: Run) -> _Obstacle:
        formations = self._possible.formations(run.trip)
        if not formations:
            return self._no_formation(run.trip)
        # Time is up, so no rotation is worked out for a run that had units to spare and a way back.
        if self._hurried and self._seems_open(run.trip):
            return _HURRIED
        found = [own for formation in formations for own in self._own.of(run, formation)]
        if not found:
            return self._no_way_back(run.trip)
        own = min(found, key=self._effort)
        obstacles = [*self._no_units(own), *self._no_sidings(own), *self._too_dear(own)]
        ties = list(self._ties(own))
        if self._hurried and not obstacles:
            return _HURRIED
        if not obstacles and not ties:
            return _Obstacle(
                f"The search found no plan that covers it, though it could run {self._how(own)}.",
                "More time, or a smaller gap, may cover it.",
            )
        reason = " ".join(each.reason for each in (*obstacles, *ties))
        changes = ", and ".join(dict.fromkeys(each.remedy for each in (*obstacles, *ties)))
        if ties:
            return _Obstacle(reason, f"It may help to {changes}.")
        if doubt := self._doubt(own):
            return _Obstacle(reason, f"It may help to {changes}, but {doubt}.")
        remedy = f"{changes[0].upper()}{changes[1:]}. That is enough to run it {self._how(own)}"
        shared = self._uncovered > len(own.runs) and (self._lacking(own) or own.stabling_m)
        rival = ", though a new plan may use the gain for another uncovered run" if shared else ""
        return _Obstacle(reason, f"{remedy}{rival}.")

    def _seems_open(self, trip: Trip) -> bool:
        spare = [f for f in self._possible.formations(trip) if not self._possible.lacking(f, self._used)]
        return any(self._own.comes_back(trip, formation) for formation in spare)

    def _effort(self, own: OwnRotation) -> tuple:
        unsure = any(run.key in self._tied for run in own.runs) or bool(self._doubt(own))
        loss = own.cost - self._penalty(own.runs)
        return unsure, sum(self._lacking(own).values()) + len(own.stabling_m) + (loss >= 0), loss

    def _penalty(self, runs: Iterable[Run]) -> float:
        return sum(self._problem.uncovered_cost(run.trip) for run in runs)

    def _lacking(self, own: OwnRotation) -> dict[str, int]:
        return self._possible.lacking(own.formation, self._used, own.sets)

    def _no_formation(self, trip: Trip) -> _Obstacle:
        possible, first = self._possible, "It needs a formation first:"
        if seating := possible.seating(trip):
            shortest = min(seating, key=lambda formation: possible.total(formation, "length_m"))
            length = possible.total(shortest, "length_m")
            limits = [(limit, place) for limit, place in possible.length_limits(trip) if limit < length]
            return _Obstacle(
                f"The shortest formation that could work it, {shortest.name}, is {number(length)} m long, "
                f"but {min(limits)[1]} allows {number(min(limits)[0])} m.",
                f"{first} raise max_length_m to {_at_least(length)} for "
                f"{' and '.join(place for _, place in limits)}, or allow a shorter one with enough seats.",
            )
        need = f"{number(trip.seats)} seats" + (
            f" and {number(trip.seats_first)} in first class" * bool(trip.seats_first)
        )
        reason = f"No formation allowed on it has {need}."
        if others := possible.formations(replace(trip, formations=())):
            return _Obstacle(reason, f"{first} allow {listing(each.name for each in others)} on the trip.")
        return _Obstacle(
            reason, f"{first} one with more seats, fewer seats on the trip, or costs.seat_shortage_km may do."
        )

    def _no_way_back(self, trip: Trip) -> _Obstacle:
        way = f"from {trip.destination} to {trip.origin}"
        barred = bool(self._possible.ways(trip.destination, trip.origin))
        reason = f"Its units would have no way back: no empty run {'for them ' * barred}leads {way}"
        for station in (trip.destination, trip.origin):
            arrivals, departures = self._arrivals[station], self._departures[station]
            if arrivals > departures if station == trip.destination else departures > arrivals:
                reason += (
                    f", and {station} has {counted(arrivals, 'arrival')} for "
                    f"{counted(departures, 'departure')}"
                )
                break
        return _Obstacle(
            f"{reason}.", f"It may help to add an empty run or a trip {way}{' for them' * barred}."
        )

    def _no_units(self, own: OwnRotation) -> Iterator[_Obstacle]:
        for name, count in self._lacking(own).items():
            available = self._problem.unit_type[name].available or 0
            yield _Obstacle(
                f"Too few units of type {name} are left: "
                f"the plan uses {self._used[name]} of the {available} available.",
                f"raise available for {name} to {available + count}",
            )

    def _no_sidings(self, own: OwnRotation) -> Iterator[_Obstacle]:
        for station, metres in own.stabling_m.items():
            yield _Obstacle(
                f"The sidings at {station} have no room for units of its own.",
                f"raise stabling_m for {station} to {_at_least(metres)}",
            )

    def _too_dear(self, own: OwnRotation) -> Iterator[_Obstacle]:
        run, *others = own.runs
        if own.cost >= (penalty := self._penalty(own.runs)):
            key = "costs.uncovered_trip" if run.trip.uncovered_cost is None else "its uncovered_cost"
            them = "them" if others else "it"
            yield _Obstacle(
                f"Working it{self._with(others)} on units of its own costs {number(own.cost)}, "
                f"and leaving {them} uncovered {number(penalty)}.",
                f"raise {key} well above {_at_least(own.cost - self._penalty(others))}",
            )

    def _ties(self, own: OwnRotation) -> Iterator[_Obstacle]:
        for run in own.runs:
            if run.key in self._tied:
                rule, other = self._tied[run.key]
                which = (
                    "it"
                    if run is own.runs[0]
                    else f"{run_name(*run.key, self._problem)}, which could bring its units back,"
                )
                yield _Obstacle(
                    f"A {rule} connection ties {which} to {run_name(*other.key, self._problem)}.",
                    "remove that connection, or give both trips a formation in common and time to turn",
                )
                return

    def _doubt(self, own: OwnRotation) -> str | None:
        """A rule that the rotation was not made to keep."""
        problem = self._problem
        if any(problem.unit_type[unit].has_interval for unit in own.formation.units):
            return "its units also need workshop visits"
        if problem.max_rotation_days is not None and own.sets * problem.days > problem.max_rotation_days:
            return "its rotation may be longer than max_rotation_days"
        return None

    def _with(self, others: Sequence[Run]) -> str:
        return f" with {listing(run_name(*run.key, self._problem) for run in others)}" if others else ""

    def _how(self, own: OwnRotation) -> str:
        return f"as {own.formation.name}{self._with(own.runs[1:])}"


def _at_least(value: float) -> str:
    return number(math.ceil(value - 1e-6))
