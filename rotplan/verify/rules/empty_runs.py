"""Each empty run is one that is listed for its units, and takes its minutes."""

from collections.abc import Iterator

from rotplan.model.order import Course
from rotplan.model.plan import Violation
from rotplan.model.wording import counted, listing
from rotplan.verify.naming import leg_name, violation
from rotplan.verify.rule import Rule
from rotplan.verify.traffic import Traffic, Train


def not_as_listed(traffic: Traffic) -> Iterator[Violation]:
    for train in traffic.trains:
        if train.empty and (fault := _fault(traffic, train)):
            message = f"{leg_name(traffic.problem, train.leg)} {fault}"
            yield violation("empty_run", message, traffic.runs_at(train))


def _fault(traffic: Traffic, train: Train) -> str | None:
    leg, listed = train.leg, train.listed
    if listed is None:
        return "is not in the empty_runs table. List it, or take another way."
    if not listed.allows(train.units):
        return (
            f"has units of type {listing(sorted(set(train.units)))}, "
            "but no row of the empty_runs table allows that. Add to its unit_types, or take another way."
        )
    if leg.end - leg.start != listed.minutes:
        return f"takes {leg.end - leg.start} minutes, but the empty_runs table says {listed.minutes}."
    for course in (each.course for each in train.legs if traffic.problem.order):
        if course and course != listed.course:
            return f"{_course(course)}, but its row of the empty_runs table {_course(listed.course)}."
    return None


def _course(course: Course) -> str:
    reversals = counted(course.reversals, "reversal")
    return f"leaves by side {course.from_side} and comes in by side {course.to_side} after {reversals}"


RULE = Rule(violations=(not_as_listed,))
