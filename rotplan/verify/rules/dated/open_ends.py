"""A dated rotation is one unit's work. Without vehicles it begins with a run."""

from collections.abc import Iterator

from rotplan.model.plan import Violation
from rotplan.model.wording import counted
from rotplan.verify.naming import leg_name, rotation_name, violation
from rotplan.verify.rule import Rule
from rotplan.verify.traffic import Traffic


def wrong_beginnings(traffic: Traffic) -> Iterator[Violation]:
    problem = traffic.problem
    for index, rotation in enumerate(traffic.rotations if problem.dated else ()):
        if not rotation.legs:
            continue
        name, first, runs = rotation_name(index, rotation), rotation.legs[0], traffic.runs_beside(index, 0)
        if rotation.units != 1:
            claim = f"{name} claims {counted(rotation.units, 'unit')}"
            yield violation("units", f"{claim}, but with dates a rotation is one unit's work.", runs)
        if first.kind != "trip" and not problem.vehicles:
            yield violation(
                "cycle",
                f"{name} begins with {leg_name(problem, first)}, but without vehicles a unit begins at its "
                "first run. Remove that leg.",
                runs,
            )


RULE = Rule(violations=(wrong_beginnings,))
