"""What the reports take for granted: that a plan's names are its problem's, and its times within reason."""

from collections.abc import Container, Sequence

from rotplan.model.plan import Plan, Rotation, RunValue, Shortage, Uncovered
from rotplan.model.problem import DAY, Problem
from rotplan.report.planfile.codec import Mismatch, shown
from rotplan.report.planfile.problem_format import MOST_DAYS

MOST_UNITS = 1_000_000


def check_coherence(plan: Plan) -> None:
    """Raise Mismatch at the first thing that no report could show. The rules are not checked here."""
    problem = plan.problem
    runs = {run.key for run in problem.runs}
    units = 0
    for index, rotation in enumerate(plan.rotations):
        units += rotation.units
        if rotation.units < 1 or units > MOST_UNITS:
            complaint = f"is {rotation.units}, but must be at least 1, and at most {MOST_UNITS:,} in all"
            raise Mismatch(complaint, "rotations", index, "units")
        _check_rotation(rotation, problem, runs, "rotations", index)
    tables: dict[str, Sequence[Uncovered | Shortage | RunValue]] = {
        "uncovered": plan.uncovered,
        "seat_shortages": plan.shortages,
        "runs": plan.run_values,
    }
    for table, rows in tables.items():
        for index, row in enumerate(rows):
            _check_run(problem, row.trip, row.day, runs, table, index)


def check_problem(problem: Problem) -> None:
    """Raise Mismatch unless the problem is as ``Problem`` promises."""
    for index, formation in enumerate(problem.formations):
        for name in formation.units:
            _check_name(name, problem.unit_type, "unit_types", "problem", "formations", index, "units")
    for index, trip in enumerate(problem.trips):
        _check_name(trip.origin, problem.station, "stations", "problem", "trips", index, "from")
        _check_name(trip.destination, problem.station, "stations", "problem", "trips", index, "to")
    if problem.dated:
        _check_dated(problem)
    runs = {run.key for run in problem.runs} if problem.locks else ()
    for index, lock in enumerate(problem.locks):
        _check_name(lock.unit_type, problem.unit_type, "unit_types", "problem", "locks", index, "unit_type")
        for key, run in (("run", lock.run), ("into", lock.into)):
            if run:
                _check_run(problem, *run, runs, "problem", "locks", index, key)


def _check_dated(problem: Problem) -> None:
    if problem.minutes > 2 * MOST_DAYS * DAY:
        raise Mismatch(f"has times that lie more than {MOST_DAYS:,} days from its first date", "problem")
    for index, trip in enumerate(problem.trips):
        if outside := [day for day in trip.days if not 0 <= day < problem.days]:
            complaint = f"has {problem.day_name(outside[0])}, which is not in problem.horizon"
            raise Mismatch(complaint, "problem", "trips", index, "dates")
    known: dict[str, Container[str]] = {
        "station": problem.station,
        "unit_type": problem.unit_type,
        "vehicle": problem.vehicle,
    }
    for table in ("vehicles", "end_stock", "bookings"):
        for index, row in enumerate(getattr(problem, table)):
            for key, names in known.items():
                if (name := getattr(row, key, None)) is not None:
                    _check_name(name, names, f"{key}s", "problem", table, index, key)


def _check_rotation(rotation: Rotation, problem: Problem, runs: Container, *place: str | int) -> None:
    _check_name(rotation.unit_type, problem.unit_type, "unit_types", *place, "unit_type")
    if not rotation.legs:
        raise Mismatch("is empty, but a rotation has at least one leg", *place, "legs")
    for index, leg in enumerate(rotation.legs):
        _check_name(leg.origin, problem.station, "stations", *place, "legs", index, "from")
        _check_name(leg.destination, problem.station, "stations", *place, "legs", index, "to")
        if leg.kind == "trip":
            _check_run(problem, leg.trip, leg.day, runs, *place, "legs", index)
        if problem.dated and not 0 <= leg.start <= problem.minutes:
            complaint = f"is {leg.start}, which is before the first date or long after the last"
            raise Mismatch(complaint, *place, "legs", index, "start")
        if not 0 <= leg.end - leg.start <= rotation.units * problem.minutes:
            complaint = f"is {leg.end}, which is before its start or a whole rotation after it"
            raise Mismatch(complaint, *place, "legs", index, "end")


def _check_name(name: str, known: Container[str], table: str, *place: str | int) -> None:
    if name not in known:
        raise Mismatch(f"names {shown(name)}, which is not in problem.{table}", *place)


def _check_run(
    problem: Problem, trip: str | None, day: int | None, runs: Container, *place: str | int
) -> None:
    if (trip, day) not in runs:
        when = "" if day is None else f" on {problem.day_name(day)}"
        raise Mismatch(f"names trip {shown(trip)}{when}, which is no run of problem.trips", *place)
