"""Seeded small problems with every rule, each with a plan that is dearer than the best or breaks rules."""

import random
from collections import Counter, defaultdict
from dataclasses import replace
from itertools import pairwise

import pytest

from rotplan.circulation import add_visits, meet_bookings
from rotplan.model.budget import Budget
from rotplan.model.options import Options
from rotplan.ownplan.improvement import in_steps
from rotplan.planning import Job
from rotplan.verify import account, check
from tests.circulation.samples import on_dates, with_locks, with_maintenance
from tests.network.ordered import with_order
from tests.network.pairwise import STEP
from tests.network.samples import best_plan, depot_problem, random_problem

KINDS = ("day", "week", "maintenance", "dates", "order", "dates maintenance order")


def problem_and_plan(kind, seed):
    """The plan is the best for other prices and turn times, and sometimes for fewer limits."""
    rng = random.Random(f"typed {seed}")
    problem = depot_problem(seed) if seed % 3 == 0 else random_problem(seed)
    if "week" in kind or "dates" in kind:
        problem = replace(problem, period="week")
    if "order" in kind:
        problem = with_order(problem, seed)
    if "maintenance" in kind:
        problem = with_maintenance(problem, seed)
    if "dates" in kind:
        problem = on_dates(problem, seed, days=3)
    limited = rng.random() < 0.7
    other = replace(
        problem,
        stations=tuple(
            replace(
                each,
                turn_minutes=rng.choice((0, each.turn_minutes + STEP, each.turn_minutes + 3 * STEP)),
                stabling_m=each.stabling_m if limited else None,
            )
            for each in problem.stations
        ),
        unit_types=tuple(
            replace(
                each,
                cost_per_day=rng.choice((10, 1000)),
                cost_per_km=rng.choice((0, 2, 9)),
                available=each.available if limited else None,
            )
            for each in problem.unit_types
        ),
        costs=replace(problem.costs, coupling=rng.choice((0, 900)), empty_train_km=rng.choice((0, 50))),
    )
    rotations = add_visits(other, meet_bookings(other, best_plan(other)[0]))
    return with_locks(problem, rotations, seed) if seed % 4 == 0 else problem, rotations


def changes(first, second):
    """The runs whose formation or set of next runs differs."""
    work = []
    for problem, rotations in (first, second):
        units, after = defaultdict(Counter), defaultdict(set)
        for rotation in rotations:
            runs = [(leg.trip, leg.day) for leg in rotation.legs if leg.kind == "trip"]
            for run in runs:
                units[run][rotation.unit_type] += 1
            for run, following in pairwise(runs if problem.dated else runs + runs[:1]):
                after[run].add(following)
        work.append({run: (units[run], after[run]) for run in units})
    return sum(work[0].get(run) != work[1].get(run) for run in work[0] | work[1])


def improved(problem, rotations, max_changes=None, steps=None):
    job = Job(problem, Options(), Budget())
    rounded, _, taken = in_steps(job, job.relax(), rotations, max_changes, steps)
    return rounded.rotations, taken


def every_prefix_holds(problem, rotations, max_changes=None):
    """Each prefix costs and changes what its steps say, and breaks no rule that the one before it kept."""
    result, steps = improved(problem, rotations, max_changes)
    plans = [improved(problem, rotations, max_changes, count)[0] for count in range(1, len(steps))] + [result]
    total = 0
    for step, (before, after) in zip(steps, pairwise([rotations, *plans]), strict=False):
        old, new = account(problem, before), account(problem, after)
        broken, still = (Counter(each.rule for each in check(problem, plan)) for plan in (before, after))
        assert set(still) <= set(broken), step.text
        assert set(new.uncovered) <= set(old.uncovered), step.text
        assert new.cost < old.cost or any(word in step.text for word in ("mends", "eases", "covers"))
        assert (step.cost, step.units) == (pytest.approx(new.cost), sum(each.units for each in after))
        total += step.changes
        assert changes((problem, rotations), (problem, after)) == total, step.text
        assert max_changes is None or total <= max_changes
    return result, steps
