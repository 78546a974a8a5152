"""Workshop visits that keep each unit type's intervals, at the least extra cost that a search finds."""

from collections.abc import Sequence
from dataclasses import replace

from rotplan.circulation.maintenance.compilation import compile_kernels, compiling_aside, is_compiled
from rotplan.circulation.maintenance.reserve import leave_reserve
from rotplan.circulation.maintenance.resorts import plan_visits, plan_visits_quickly
from rotplan.circulation.maintenance.search import Search
from rotplan.circulation.moves import Circulation, Writer, cycle_from, likeness_of
from rotplan.circulation.regularity import make_alike
from rotplan.circulation.rotation_lengths import Lengths, most_periods
from rotplan.model.budget import Budget
from rotplan.model.plan import Rotation
from rotplan.model.preferences import Preferences
from rotplan.model.problem import Problem

__all__ = ["add_visits", "compile_kernels", "compiling_aside", "is_compiled", "maintain", "mend_visits"]


def maintain(
    problem: Problem,
    rotations: Sequence[Rotation],
    *,
    seed: int = 0,
    budget: Budget | None = None,
    preferences: Preferences | None = None,
    reserve: bool = False,
) -> tuple[Rotation, ...]:
    """Add workshop visits to rotations that keep every other rule.

    Standing time and free swaps between units come first, then empty runs, and an extra unit last. No
    other rule is broken for it: an interval that cannot be kept is left for the check to report. The
    wished turns of ``preferences``, and regular turns, are changed only at their price. With ``reserve``,
    vehicles end a horizon some days' work short of their limits, where that is cheap.
    """
    if not _needs_visits(problem, rotations):
        return tuple(rotations)
    budget = budget or Budget()
    circulation = Circulation(problem, rotations, preferences)
    search = Search(circulation, seed, budget, likeness=likeness_of(circulation, preferences))
    kept = plan_visits(search)
    if search.likeness and search.keep().variety > 0:
        make_alike(circulation, search.likeness, search.intervals, budget)
    if reserve and problem.vehicles and not budget.spent():
        leave_reserve(search, seed)
    if not kept or problem.max_rotation_days is None or problem.dated or budget.spent():
        return circulation.rotations()
    if Lengths(circulation, search.intervals, search.likeness, seed, budget).shorten() or budget.spent():
        return circulation.rotations()
    # Swaps for maintenance make rotations long. Where they cannot be cut afterwards, cut them first.
    short = Circulation(problem, rotations, preferences)
    likeness = likeness_of(short, preferences)
    cut = Lengths(short, None, likeness, seed, budget).shorten()
    if cut and plan_visits(Search(short, seed, budget, most_periods(short), likeness)):
        return short.rotations()
    return circulation.rotations()


def add_visits(
    problem: Problem, rotations: Sequence[Rotation], *, seed: int = 0, budget: Budget | None = None
) -> tuple[Rotation, ...]:
    """Add workshop visits, and empty runs to them, but change no turn and add no unit.

    The rotations may break other rules. They keep their order and the names of their diagrams.
    """
    working = [each for each in rotations if problem.dated or _has_trips(each)]
    if not _needs_visits(problem, working):
        return tuple(rotations)
    circulation = Circulation(problem, working, None, frozen="units")
    plan_visits(Search(circulation, seed, budget or Budget()))
    writer, firsts, result = Writer(problem, working, named=True), iter(circulation.firsts), []
    for rotation in rotations:
        if problem.dated or _has_trips(rotation):
            first = next(firsts)
            # It is written from its first job, which an empty run may have pushed into a later period.
            skipped = first.leg.start // problem.minutes * problem.days if first.leg else 0
            names = rotation.diagrams[skipped:] + rotation.diagrams[:skipped]
            rotation = replace(rotation, legs=writer.rotation(list(cycle_from(first))).legs, diagrams=names)
        result.append(rotation)
    return tuple(result)


def mend_visits(
    problem: Problem, rotations: Sequence[Rotation], *, seed: int = 0, budget: Budget | None = None
) -> tuple[Rotation, ...]:
    """Quickly add visits where an interval is broken. Coupled units may swap; no run's next runs change."""
    if not _needs_visits(problem, rotations):
        return tuple(rotations)
    working = [each for each in rotations if problem.dated or _has_trips(each)]
    circulation = Circulation(problem, working, None, frozen="turns")
    search = Search(circulation, seed, budget or Budget())
    before = search.keep().excess
    plan_visits_quickly(search)
    if search.keep().excess == before:
        return tuple(rotations)
    return *circulation.rotations(), *(each for each in rotations if not (problem.dated or _has_trips(each)))


def _has_trips(rotation: Rotation) -> bool:
    return any(leg.kind == "trip" for leg in rotation.legs)


def _needs_visits(problem: Problem, rotations: Sequence[Rotation]) -> bool:
    return bool(problem.workshops) and any(problem.unit_type[r.unit_type].has_interval for r in rotations)
