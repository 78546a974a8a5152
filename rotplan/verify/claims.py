"""The figures that a plan states, against those that follow from its legs."""

import math
from collections.abc import Iterable, Iterator, Mapping, Sequence

from rotplan.model.plan import Rotation, Violation, units_by_type
from rotplan.model.problem import Problem, RunKey
from rotplan.model.wording import counted, run_name
from rotplan.verify.accounts import account
from rotplan.verify.naming import violation


def check_claims(
    problem: Problem,
    rotations: Sequence[Rotation],
    *,
    cost: float | None = None,
    fleet: Mapping[str, int] | None = None,
    uncovered: Iterable[RunKey] | None = None,
) -> tuple[Violation, ...]:
    """Compare a plan's total cost, units by type and uncovered (trip, day) pairs with its rotations.

    A figure of None is not checked. The cost may be rounded to the cent.
    """
    accounts = account(problem, rotations)
    found = []
    if cost is not None and not math.isclose(cost, accounts.cost, rel_tol=1e-9, abs_tol=0.01):
        message = f"the plan states a cost of {cost:,.2f}, but its legs cost {accounts.cost:,.2f}."
        found.append(violation("claimed_cost", message))
    if fleet is not None:
        found.extend(_fleet(rotations, fleet))
    if uncovered is not None:
        found.extend(
            _uncovered(problem, list(uncovered), [(run.trip, run.day) for run in accounts.uncovered])
        )
    return tuple(found)


def _fleet(rotations: Sequence[Rotation], claimed: Mapping[str, int]) -> Iterator[Violation]:
    used = units_by_type(rotations)
    for name in sorted({*used, *claimed}):
        if claimed.get(name, 0) != used[name]:
            yield violation(
                "claimed_fleet",
                f"the plan states {counted(claimed.get(name, 0), 'unit')} of type {name}, "
                f"but its rotations need {used[name]}.",
            )


def _uncovered(problem: Problem, claimed: list[RunKey], actual: list[RunKey]) -> Iterator[Violation]:
    for runs, others, fault in (
        (actual, set(claimed), "is worked by no rotation, but the plan does not list it as uncovered"),
        (claimed, set(actual), "is listed as uncovered, but it is worked or is no run of the timetable"),
    ):
        for run in runs:
            if run not in others:
                yield violation("claimed_uncovered", f"{run_name(*run, problem)} {fault}.", [run])
