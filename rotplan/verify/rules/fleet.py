"""No more units of a type are used than are available."""

import math
from collections.abc import Iterator

import numpy as np

from rotplan.model.plan import Violation, units_by_type
from rotplan.model.problem import RunKey
from rotplan.model.wording import clock, counted
from rotplan.verify.naming import violation
from rotplan.verify.possibilities import Possibilities
from rotplan.verify.rule import Rule
from rotplan.verify.stock import spans_over
from rotplan.verify.traffic import Traffic


def too_many_used(traffic: Traffic) -> Iterator[Violation]:
    used = units_by_type(traffic.rotations)
    for name, count in used.items():
        available = traffic.unit_type(name).available
        if available is not None and count > available:
            yield violation(
                "available",
                f"the plan uses {counted(count, 'unit')} of type {name}, but available is {available}.",
                _least_used(traffic, name, count - available),
            )


def _least_used(traffic: Traffic, unit_type: str, excess: int) -> Iterator[RunKey]:
    """No run is at fault, so name the first of each rotation that could best be spared."""
    rotations = [(i, r) for i, r in enumerate(traffic.rotations) if r.unit_type == unit_type and r.legs]
    for index, rotation in sorted(rotations, key=lambda each: len(each[1].legs) / max(each[1].units, 1)):
        if excess > 0:
            yield from traffic.runs_beside(index, 0)[-1:]
        excess -= rotation.units


def too_many_under_way(possible: Possibilities) -> Iterator[str]:
    """Count the units under way at once: of each limited type, and of all types together."""
    problem = possible.problem
    most = {name: possible.most_units(name) for name in problem.unit_type}
    limited = {name: int(count) for name, count in most.items() if count < math.inf}
    for names in [[name] for name in limited] + [list(limited)] * (len(limited) > 1):
        counts = {f.name: sum(unit in names for unit in f.units) for f in problem.formations}
        spans = []
        for trip, runs in possible.runs_of_rows():
            units = min((counts[formation.name] for formation in possible.formations(trip)), default=0)
            spans += [(run.start, run.end) for run in runs] * units
        running = spans_over(np.arange(problem.minutes), spans, problem.minutes)
        if running.max() > (available := sum(limited[name] for name in names)):
            if all(problem.unit_type[name].available == limited[name] for name in names):
                limit = f"available is {available}. Raise it"
            else:
                limit = f"only {counted(available, 'vehicle')} may work. Add vehicles"
            yield (
                f"at {clock(problem, int(running.argmax()))} the runs under way need "
                f"{counted(int(running.max()), 'unit')} of type {' or '.join(names)}, "
                f"but {limit}, or some runs stay uncovered."
            )


RULE = Rule(violations=(too_many_used,), contradictions=(too_many_under_way,))
