"""Reading a plan without taking its word: the file may have been edited."""

import math
import os
from collections.abc import Iterator
from dataclasses import replace

from rotplan.model.plan import Plan, Violation
from rotplan.model.problem import Problem
from rotplan.report import planfile
from rotplan.verify import Traffic, audit, check_claims

NOT_WORKED = "No rotation in the file works it."


def read_plan(path: str | os.PathLike[str], problem: Problem | None = None) -> Plan:
    """Read a plan that rotplan wrote, and check it again against its own timetable, or against ``problem``.

    Its costs, uncovered runs and violations are those that follow from its legs. A figure that the file
    states otherwise is a violation too.

    Raises
    ------
    PlanFileError
        If the file is missing, damaged, no plan, or of a newer format.
    """
    plan = planfile.read_plan(path)
    if plan.relaxed:
        return plan
    problem = problem or plan.problem
    stated = planfile.read_outline(path, problem)
    rotations = plan.rotations if problem.horizon == plan.problem.horizon else stated.rotations
    accounts, violations = audit(problem, rotations)
    listed = {(run.trip, run.day): run for run in stated.uncovered}
    found = [
        *violations,
        *check_claims(problem, rotations, cost=stated.cost, fleet=stated.fleet, uncovered=listed),
        *_false_distances(Traffic(problem, rotations)),
    ]
    if not math.isclose(plan.cost, accounts.cost, rel_tol=1e-9, abs_tol=0.01):
        found += check_claims(problem, rotations, cost=plan.cost)
    bound = plan.lower_bound
    if not found and bound > accounts.cost + max(0.01, 1e-6 * abs(accounts.cost)):
        message = f"The plan states a lower bound of {bound:,.2f}, but itself costs {accounts.cost:,.2f}."
        found, bound = [Violation("claimed_bound", message)], 0.0
    return replace(
        accounts.entered_in(plan),
        problem=problem,
        rotations=rotations,
        lower_bound=bound,
        uncovered=tuple(
            listed.get((run.trip, run.day)) or replace(run, reason=NOT_WORKED) for run in accounts.uncovered
        ),
        regularity=plan.regularity and accounts.regularity,
        violations=tuple(dict.fromkeys(found)),
    )


def _false_distances(traffic: Traffic) -> Iterator[Violation]:
    """The reports add up the legs' own km."""
    for train in traffic.trains:
        for leg in train.legs:
            if not math.isclose(leg.km, train.km, rel_tol=1e-9, abs_tol=0.001):
                message = f"The plan states {leg.km:g} km for train {leg.train}, but it runs {train.km:g}."
                yield Violation("claimed_km", message)
