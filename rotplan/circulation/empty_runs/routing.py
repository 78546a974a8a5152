"""Rotations with their empty runs inferred."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import takewhile

from rotplan.circulation.arranging import arrange
from rotplan.circulation.empty_runs.choice import cheapest_ways
from rotplan.circulation.empty_runs.order import Stance
from rotplan.circulation.empty_runs.turns import Turn, Turns
from rotplan.circulation.empty_runs.way import Way, types_of
from rotplan.circulation.timing import time_empty_runs
from rotplan.model.budget import Budget
from rotplan.model.collector import collector_paused
from rotplan.model.plan import Leg, Rotation
from rotplan.model.problem import Problem
from rotplan.verify import Parts, account, check

_TOLERANCE = 1e-12


@collector_paused()
def routed(
    problem: Problem, rotations: Sequence[Rotation], budget: Budget | None = None
) -> tuple[Rotation, ...]:
    """Put the cheapest empty runs that keep the rules in place of those that these rotations have.

    No unit changes its trips or its visits. A turn for which there is no such way stands all the same, for
    the check to report. The order of units is kept where it is stated, and inferred elsewhere.
    """
    working = {rotation.vehicle for rotation in rotations}
    idle = [Rotation(v.unit_type, 1, (), vehicle=v.name) for v in problem.vehicles if v.name not in working]
    turns = Turns(problem, [*rotations, *idle])
    legs = _Legs(problem, cheapest_ways(problem, turns, budget or Budget()))
    done = [
        replace(rotation, legs=(*_early_visits(problem, rotation), *legs.of(own)))
        for rotation, own in zip(turns.rotations, turns.of_rotation, strict=True)
    ]
    arranged = arrange(problem, [rotation for rotation in done if rotation.legs])
    return time_empty_runs(problem, arranged) if problem.stabling_minutes else arranged


@collector_paused()
def rerouted(
    problem: Problem, rotations: Sequence[Rotation], bound: float, budget: Budget
) -> tuple[Rotation, ...]:
    """The same turns with cheaper empty runs or a cheaper order of units, if that breaks no further rule.

    Nothing is tried for a plan that costs no more than the ``bound``.
    """
    best = tuple(rotations)
    runs_empty = any(leg.kind == "empty" for rotation in best for leg in rotation.legs)
    if problem.now or not (runs_empty or problem.order) or budget.spent():
        return best
    cost = account(problem, best).cost
    for afresh in (False, True) if problem.order else (False,):
        if cost * (1 - _TOLERANCE) <= bound or budget.spent():
            break
        found = routed(problem, [_without_order(each) for each in best] if afresh else best, budget)
        if (lower := account(problem, found).cost) < cost * (1 - _TOLERANCE):
            broken = _broken(problem, found)
            if not broken or broken <= _broken(problem, best):
                best, cost = found, lower
    return best


def _without_order(rotation: Rotation) -> Rotation:
    return replace(
        rotation, legs=tuple(replace(leg, position=None, leading_end=None) for leg in rotation.legs)
    )


def _broken(problem: Problem, rotations: Sequence[Rotation]) -> Counter[str]:
    return Counter(violation.rule for violation in check(problem, rotations))


def _early_visits(problem: Problem, rotation: Rotation) -> Iterator[Leg]:
    """With dates, a unit that is no vehicle has no turn before its first trip."""
    if problem.dated and rotation.vehicle not in problem.vehicle:
        yield from takewhile(lambda leg: leg.kind == "maintenance", rotation.legs)


class _Legs:
    """Writes turns as legs. Empty trains are numbered in order of departure, and so are visits."""

    def __init__(self, problem: Problem, ways: list[Way]) -> None:
        self._problem, self._parts = problem, Parts(problem)
        self._way = {turn: way for way in ways for turn in way.turns}
        empty = {
            way.train(hop)[0]: way.bundle.before.time + start
            for way in ways
            for hop, start in enumerate(way.starts)
        }
        visits: dict[object, int] = {
            (turn, stay): way.bundle.before.time + stay.start
            for turn, way in self._way.items()
            for stay in turn.stays
            if stay.visit
        }
        self._names = self._numbered("E", empty) | self._numbered("W", visits)

    def _numbered(self, letter: str, starts: dict[object, int]) -> dict[object, str]:
        prefix, taken = letter, {trip.id for trip in self._problem.trips}
        while any(f"{prefix}{number + 1}" in taken for number in range(len(starts))):
            prefix += letter
        order = sorted(starts, key=lambda key: starts[key] % self._problem.minutes)
        return {key: f"{prefix}{number}" for number, key in enumerate(order, 1)}

    def of(self, turns: list[Turn]) -> Iterator[Leg]:
        for turn in turns:
            if turn.before:
                yield turn.before
            if turn.stays or self._way[turn].route:
                yield from sorted(self._between(turn), key=lambda leg: (leg.start, leg.end))

    def _between(self, turn: Turn) -> Iterator[Leg]:
        way = self._way[turn]
        # Where nothing is stated, the course is left for those who arrange the units.
        stated = any(unit.came != Stance() != unit.goes for unit in way.first + way.last)
        for hop, row in enumerate(way.route):
            (train, units), start = way.train(hop), turn.arrival + way.starts[hop]
            yield Leg(
                "empty",
                self._names[train],
                row.origin,
                row.destination,
                start,
                start + row.minutes,
                row.km,
                self._parts.name(types_of(units)),
                course=row.course if stated else None,
            )
        for stay in turn.stays:
            if name := self._names.get((turn, stay)):
                start, end = turn.arrival + stay.start, turn.arrival + stay.end
                yield Leg("maintenance", name, stay.station, stay.station, start, end)
