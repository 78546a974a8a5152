"""Short ways to write down dated and ordered plans, beyond those in ``tests.cases``."""

from dataclasses import replace
from datetime import date

from rotplan.model.dated import Horizon
from rotplan.model.order import Course, Place
from rotplan.verify import check
from tests import cases

HORIZON = Horizon(date(2027, 3, 22), 3)


def broken(problem, rotations):
    return sorted(violation.rule for violation in check(problem, rotations))


def dated_problem(*trips, **fields):
    """A trip given as text runs on the first date."""
    trips = (cases.trip(row, days=(0,)) if isinstance(row, str) else row for row in trips)
    return cases.problem_of(*trips, **{"period": "dates", "horizon": HORIZON, **fields})


def work(problem, unit, *steps):
    """As ``rotation_of``, for a unit type or a vehicle. A train with no date is on the first."""
    vehicle = problem.vehicle.get(unit)

    def dated(step):
        name, mark, formation = step.partition("=")
        return step if " " in name or "/" in name else f"{name}/2027-03-22{mark}{formation}"

    rotation = cases.rotation_of(problem, vehicle.unit_type if vehicle else unit, *map(dated, steps), units=1)
    return replace(rotation, vehicle=vehicle and vehicle.name)


def course(text):
    """For example "ab" or "ab1"."""
    return Course(text[0], text[1], int(text[2:] or 0))


def patterns(text):
    def place(item):
        name, _, end = item.partition(":")
        return Place(None if name == "*" else name, int(end) if end else None)

    return tuple(tuple(map(place, pattern.split("+"))) for pattern in text.split())


def standing(rotation, places):
    """One word for each leg: "2" is a position, "2:1" has a leading end too, and "-" states neither."""

    def stated(leg, word):
        position, _, end = word.strip("-").partition(":")
        return replace(
            leg, position=int(position) if position else None, leading_end=int(end) if end else None
        )

    pairs = zip(rotation.legs, places.split(), strict=True)
    return replace(rotation, legs=tuple(stated(*pair) for pair in pairs))
