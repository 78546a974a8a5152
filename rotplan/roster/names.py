"""Names for the diagrams of a plan that follows no earlier one."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import replace
from itertools import count

from rotplan.model.plan import Leg, Rotation
from rotplan.model.problem import DAY, Problem
from rotplan.roster.days import RotationDay, days_of, quietest_hour, trips_by_day
from rotplan.roster.numbering import Work, number_days


def fresh_names(problem: Problem, rotations: Sequence[Rotation]) -> tuple[Rotation, ...]:
    """``S 4``, the same for the same trips on any weekday. With dates, a diagram is named after its unit."""
    return _named(problem, rotations, by_timetable=True)


def with_names(problem: Problem, rotations: Sequence[Rotation]) -> tuple[Rotation, ...]:
    """Rotations that have their names, or else get the numbers that their reports have always shown."""
    if all(len(each.diagrams) == each.units * problem.days for each in rotations):
        return tuple(rotations)
    return _named(problem, rotations, by_timetable=False)


def labelled(rotation: Rotation, of_days: Sequence[str], of_trips: Mapping[Leg, str]) -> Rotation:
    legs = (
        leg if leg.trip is None or leg.diagram == (name := of_trips[leg]) else replace(leg, diagram=name)
        for leg in rotation.legs
    )
    return replace(rotation, legs=tuple(legs), diagrams=tuple(of_days))


def _named(problem: Problem, rotations: Sequence[Rotation], *, by_timetable: bool) -> tuple[Rotation, ...]:
    trips = trips_by_day(problem, rotations)
    if problem.dated:
        names = [[name] * problem.days for name in _unit_names(problem, rotations)]
    else:
        names = _day_names(problem, rotations, trips if by_timetable else None)
    return tuple(
        labelled(rotation, own, {leg: name for name, day in zip(own, days, strict=False) for leg in day})
        for rotation, own, days in zip(rotations, names, trips, strict=True)
    )


def _unit_names(problem: Problem, rotations: Sequence[Rotation]) -> list[str]:
    numbers = {name: count(1) for name in problem.unit_type}
    taken, names = {name.casefold() for name in problem.vehicle}, []
    for rotation in rotations:
        made_up = (f"{rotation.unit_type}-{number}" for number in numbers[rotation.unit_type])
        names.append(rotation.vehicle or next(name for name in made_up if name.casefold() not in taken))
    return names


def _day_names(
    problem: Problem, rotations: Sequence[Rotation], trips: list[list[list[Leg]]] | None
) -> list[list[str]]:
    """Days are compared by these ``trips``, or else by those that begin in their 24 hours."""
    day_start = quietest_hour(problem, rotations)
    by_rotation = [days_of(problem, each, index, day_start) for index, each in enumerate(rotations)]
    by_type: dict[str, dict[RotationDay, list[Leg]]] = defaultdict(dict)
    for index, days in enumerate(by_rotation):
        for at, day in enumerate(days):
            by_type[day.unit_type][day] = trips[index][at] if trips else day.legs
    for own in by_type.values():
        place = {day: at for at, day in enumerate(own)}
        work = [
            Work(day.weekday or 0, _trips(day, own[day]), _detail(day), place[day.successor]) for day in own
        ]
        for day, number in zip(own, number_days(work), strict=True):
            day.name = f"{day.unit_type} {number}"
    return [[day.name for day in days] for days in by_rotation]


def _trips(day: RotationDay, legs: list[Leg]) -> tuple[str, ...]:
    """A day's own trips, or else the part of a longer one that falls on it."""
    own = tuple(leg.trip for leg in legs if leg.trip is not None)
    if own or not day.carried or day.carried[0].trip is None:
        return own
    return (f"{day.carried[0].trip} until {day.carried[1]}",)


def _detail(day: RotationDay) -> tuple[object, ...]:
    return day.origin, *((leg.kind, leg.destination, leg.start % DAY) for leg in day.legs)
