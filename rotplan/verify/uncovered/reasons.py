"""Why a plan leaves a run uncovered, and what would cover it.

A remedy says "is enough" only of changes that are known to be: with all of them, the plan and a rotation of
the run's own keep every rule, and cost less than the plan does. Other advice says "may".
"""

from collections import Counter
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace

from rotplan.model.plan import Rotation, Uncovered, units_by_type
from rotplan.model.problem import Problem, Run, Trip
from rotplan.model.wording import counted, listing, number, run_name, sentence
from rotplan.verify.connected_runs import run_connections
from rotplan.verify.possibilities import Possibilities, Turning, order_name
from rotplan.verify.uncovered.free_vehicles import FreeVehicles
from rotplan.verify.uncovered.obstacles import Obstacle, at_least, no_formation
from rotplan.verify.uncovered.own_rotations import OwnRotation, OwnRotations

_HURRIED = Obstacle("The search was stopped before it had covered this run.", "More time may cover it.")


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
        self._turning = Turning(self._possible)
        self._vehicles = FreeVehicles(self._possible, rotations)
        self._runs = {run.key: run for run in problem.runs} if problem.locks else {}
        self._locked_turns = {
            here: there
            for lock in problem.locks
            if lock.into
            for here, there in ((lock.run, lock.into), (lock.into, lock.run))
        }

    def of(self, run: Run) -> Obstacle:
        formations = self._possible.holding(run)
        if not formations:
            return no_formation(self._possible, run)
        if self._turning.cannot_meet(run.trip):
            return Obstacle(
                f"No way of turning lets units stand as its order asks ({order_name(run.trip.order)}).",
                "It may help to add a loop to the empty runs, to allow coupling, or to allow another order.",
            )
        if obstacle := self._vehicles.out_of_reach(run, formations):
            return obstacle
        formations = self._vehicles.existing(formations)
        # Time is up, so no rotation is worked out for a run that had units to spare and a way back.
        if self._hurried and self._seems_open(run.trip):
            return _HURRIED
        found = [own for formation in formations for own in self._own.of(run, formation)]
        if not found:
            return self._no_way_back(run.trip)
        own = min(found, key=self._effort)
        obstacles = [*self._no_units(own), *self._no_sidings(own), *self._too_dear(own)]
        ties = [*self._vehicles.none_free(run, own.formation), *self._ties(own), *self._patterns(own)]
        if self._hurried and not obstacles:
            return _HURRIED
        if not obstacles and not ties:
            return Obstacle(
                f"The search found no plan that covers it, though it could run {self._how(own)}.",
                "More time, or a smaller gap, may cover it.",
            )
        reason = " ".join(each.reason for each in (*obstacles, *ties))
        changes = ", and ".join(dict.fromkeys(each.remedy for each in (*obstacles, *ties)))
        if ties:
            return Obstacle(reason, f"It may help to {changes}.")
        if doubt := self._doubt(own):
            return Obstacle(reason, f"It may help to {changes}, but {doubt}.")
        remedy = f"{changes[0].upper()}{changes[1:]}. That is enough to run it {self._how(own)}"
        shared = self._uncovered > len(own.runs) and (self._lacking(own) or own.stabling_m)
        rival = ", though a new plan may use the gain for another uncovered run" if shared else ""
        return Obstacle(reason, f"{remedy}{rival}.")

    def _seems_open(self, trip: Trip) -> bool:
        spare = [f for f in self._possible.formations(trip) if not self._possible.lacking(f, self._used)]
        return any(self._own.comes_back(trip, formation) for formation in spare)

    def _effort(self, own: OwnRotation) -> tuple:
        unsure = any(self._ties(own)) or any(self._patterns(own)) or bool(self._doubt(own))
        busy = sum(1 for _ in self._vehicles.none_free(own.runs[0], own.formation))
        loss = own.cost - self._penalty(own.runs)
        return unsure, busy + sum(self._lacking(own).values()) + len(own.stabling_m) + (loss >= 0), loss

    def _penalty(self, runs: Iterable[Run]) -> float:
        return sum(self._problem.uncovered_cost(run.trip) for run in runs)

    def _lacking(self, own: OwnRotation) -> dict[str, int]:
        return self._possible.lacking(own.formation, self._used, own.sets)

    def _no_way_back(self, trip: Trip) -> Obstacle:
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
        return Obstacle(
            f"{reason}.", f"It may help to add an empty run or a trip {way}{' for them' * barred}."
        )

    def _no_units(self, own: OwnRotation) -> Iterator[Obstacle]:
        for name, count in self._lacking(own).items():
            available = self._problem.unit_type[name].available or 0
            yield Obstacle(
                f"Too few units of type {name} are left: "
                f"the plan uses {self._used[name]} of the {available} available.{self._held(own, name)}",
                f"raise available for {name} to {available + count}",
            )

    def _held(self, own: OwnRotation, unit_type: str) -> str:
        run, period, held = own.runs[0], self._problem.minutes, []
        for lock in self._problem.locks:
            if lock.unit_type == unit_type and lock.run != run.key and (other := self._runs.get(lock.run)):
                since, ahead = (run.start - other.start) % period, (other.start - run.start) % period
                if since < other.end - other.start or ahead < run.end - run.start:
                    held.append(run_name(*lock.run, self._problem))
        return f" Locks hold some on {listing(dict.fromkeys(held), 3)} at that time." if held else ""

    def _no_sidings(self, own: OwnRotation) -> Iterator[Obstacle]:
        for station, metres in own.stabling_m.items():
            yield Obstacle(
                f"The sidings at {station} have no room for units of its own.",
                f"raise stabling_m for {station} to {at_least(metres)}",
            )

    def _too_dear(self, own: OwnRotation) -> Iterator[Obstacle]:
        run, *others = own.runs
        if own.cost >= (penalty := self._penalty(own.runs)):
            key = "costs.uncovered_trip" if run.trip.uncovered_cost is None else "its uncovered_cost"
            them = "them" if others else "it"
            yield Obstacle(
                f"Working it{self._with(others)} on units of its own costs {number(own.cost)}, "
                f"and leaving {them} uncovered {number(penalty)}.",
                f"raise {key} well above {at_least(own.cost - self._penalty(others))}",
            )

    def _ties(self, own: OwnRotation) -> Iterator[Obstacle]:
        for run in own.runs:
            if run.key in self._tied:
                rule, other = self._tied[run.key]
                which = (
                    "it"
                    if run is own.runs[0]
                    else f"{run_name(*run.key, self._problem)}, which could bring its units back,"
                )
                yield Obstacle(
                    f"A {rule} connection ties {which} to {run_name(*other.key, self._problem)}.",
                    "remove that connection, or give both trips a formation in common and time to turn",
                )
                return
            if locked := self._locked_turns.get(run.key):
                name = "it" if run is own.runs[0] else run_name(*run.key, self._problem)
                yield Obstacle(
                    f"A locked turn ties {name} to {run_name(*locked, self._problem)}.", "unlock that turn"
                )
                return

    def _patterns(self, own: OwnRotation) -> Iterator[Obstacle]:
        for run in own.runs if self._problem.order else ():
            if run.trip.order:
                name = "It" if run is own.runs[0] else sentence(run_name(*run.key, self._problem))
                yield Obstacle(
                    f"{name} asks for the order {order_name(run.trip.order)}, in which no units that are "
                    "free may stand.",
                    "allow another order, or add a loop that turns trains",
                )
                return

    def _doubt(self, own: OwnRotation) -> str | None:
        """A rule that the rotation was not made to keep."""
        problem = self._problem
        if any(problem.unit_type[unit].has_interval for unit in own.formation.units):
            return "its units also need workshop visits"
        if problem.vehicles:
            return "the vehicles must also be brought together and find sidings"
        if any(run.key in self._possible.locked for run in own.runs[1:]):
            return "locks may ask for other units"
        if (
            not problem.dated
            and problem.max_rotation_days is not None
            and own.sets * problem.days > problem.max_rotation_days
        ):
            return "its rotation may be longer than max_rotation_days"
        return None

    def _with(self, others: Sequence[Run]) -> str:
        return f" with {listing(run_name(*run.key, self._problem) for run in others)}" if others else ""

    def _how(self, own: OwnRotation) -> str:
        return f"as {own.formation.name}{self._with(own.runs[1:])}"
