"""No rotation takes longer than ``max_rotation_days``. With dates the cap does not apply."""

from collections.abc import Iterator

from rotplan.model.plan import Violation
from rotplan.verify.naming import rotation_name, violation
from rotplan.verify.possibilities import Possibilities
from rotplan.verify.rule import Rule
from rotplan.verify.traffic import Traffic


def too_long(traffic: Traffic) -> Iterator[Violation]:
    cap = None if traffic.problem.dated else traffic.problem.max_rotation_days
    for index, rotation in enumerate(traffic.rotations):
        days = rotation.units * traffic.problem.days
        if cap is not None and days > cap:
            yield violation(
                "max_rotation_days",
                f"{rotation_name(index, rotation)} takes {days} days, but max_rotation_days is {cap}. "
                "Divide it, or raise the cap.",
                traffic.runs_beside(index, 0) if rotation.legs else (),
            )


def cap_below_a_period(possible: Possibilities) -> Iterator[str]:
    problem = possible.problem
    if (
        not problem.dated
        and problem.max_rotation_days is not None
        and problem.max_rotation_days < problem.days
    ):
        yield (
            f"a rotation takes at least one {problem.period}, but max_rotation_days is "
            f"{problem.max_rotation_days}. Raise it to {problem.days} or more."
        )


RULE = Rule(violations=(too_long,), contradictions=(cap_below_a_period,))
