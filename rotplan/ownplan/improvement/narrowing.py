"""Problems with the same runs as the planner's, in which to look for a better plan."""

from collections import Counter
from collections.abc import Sequence
from dataclasses import replace

from rotplan.model.problem import FormationKey, Problem, Run, Trip
from rotplan.ownplan.improvement.duties import Duties, units_of
from rotplan.ownplan.improvement.walk import Walk
from rotplan.planning import Relaxed


def narrowed(
    problem: Problem, plans: Sequence[Duties], lp: Relaxed | None, *, every_empty_run: bool = False
) -> Problem:
    """With only the formations and the empty runs that one of these plans has, or the LP."""
    ways = (turn.way for plan in plans for duty in plan.values() for turn in duty)
    used = {empty[:2] for way in ways for empty in way.empties}
    rows = lp.network.empty_runs_in(lp.relaxation.flow) if lp else set()
    empty_runs = (
        each
        for row, each in enumerate(problem.empty_runs)
        if every_empty_run or row in rows or (each.origin, each.destination) in used
    )
    trips = []
    for run, keys in zip(problem.runs, _formations_in(lp, len(problem.runs)), strict=True):
        keys |= {units_of(plan.get(run.key, ())) for plan in plans}
        names = run.trip.formations or tuple(problem.formation)
        names = tuple(name for name in names if problem.formation[name].key in keys) or names
        trips.append(replace(_alone(run), formations=names))
    return replace(problem, trips=tuple(trips), empty_runs=tuple(empty_runs))


def with_a_unit_less(problem: Problem, units: Counter[str], name: str) -> Problem:
    """One of this type, and no more of the others."""
    types = (replace(each, available=units[each.name] - (each.name == name)) for each in problem.unit_types)
    return replace(problem, unit_types=tuple(types))


def keeping_cover(walk: Walk, relaxed: Relaxed) -> Problem:
    """No step gives up a run. If the LP does, make that dear, and allow the limits that the plan has."""
    problem, standing = walk.problem, walk.standing
    if relaxed.relaxation.summary.status != "optimal" or relaxed.covered > len(problem.runs) - 1e-3:
        return problem
    dear = walk.running_cost + 2 * max(map(problem.uncovered_cost, problem.trips))
    overfull = walk.judge.overfull(standing)
    return replace(
        problem,
        trips=tuple(
            replace(_alone(run), uncovered_cost=dear) if run.key in walk.duties else _alone(run)
            for run in problem.runs
        ),
        unit_types=tuple(
            unit
            if unit.available is None
            else replace(unit, available=max(unit.available, standing.units[unit.name]))
            for unit in problem.unit_types
        ),
        stations=tuple(
            replace(each, stabling_m=None) if each.name in overfull else each for each in problem.stations
        ),
    )


def _alone(run: Run) -> Trip:
    return replace(run.trip, days=(run.day or 0,))


def _formations_in(lp: Relaxed | None, runs: int) -> list[set[FormationKey]]:
    if lp is None:
        return [set() for _ in range(runs)]
    formation = lp.network.problem.formation
    values = lp.network.run_values(lp.relaxation.flow, lp.relaxation.potential)
    return [{formation[name].key for name in value.formations} for value in values]
