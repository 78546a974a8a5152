"""The moment from which a dated plan is made again, and what each unit has done by then."""

import re
from collections.abc import Iterator, Sequence
from contextlib import suppress
from dataclasses import dataclass, replace
from datetime import date, datetime

from rotplan.ingest import InputError, quote
from rotplan.model.plan import Leg, Plan, Rotation
from rotplan.model.problem import DAY, Problem, Run, RunKey
from rotplan.model.wording import clock, run_name
from rotplan.verify import Traffic, Train

_MOMENT = re.compile(r"\s*(\d{4})-(\d\d?)-(\d\d?)(?:[ Tt,]+(\d\d?)[:.](\d\d)(?::00)?)?\s*", re.ASCII)


@dataclass(frozen=True)
class Unit:
    """A unit of the earlier plan: the legs that stay and its last train, and those ``ahead`` with theirs."""

    done: Rotation
    last: Train | None
    ahead: tuple[Leg, ...]
    trains: Sequence[Train | None]

    @property
    def next(self) -> Train | None:
        return next(filter(None, self.trains), None)


def minute_of(moment: str | datetime, problem: Problem) -> int:
    """Count from the start of the horizon."""
    if problem.horizon is None:
        raise InputError(
            f"--from needs a plan for real dates, and this input is for a {problem.period}."
            " Set `period: dates`, or leave out --from."
        )
    given = moment if isinstance(moment, datetime) else None
    if given is None and (match := _MOMENT.fullmatch(str(moment))):
        with suppress(ValueError):
            given = datetime(*(int(part or 0) for part in match.groups()))  # type: ignore[arg-type]
    first: date = problem.horizon.first
    if given is None or given.tzinfo:
        raise InputError(
            f'--from is {quote(str(moment))}. Give a date and a time on the clock, as in "{first} 14:30".'
        )
    minute = (given.date() - first).days * DAY + given.hour * 60 + given.minute
    end = max([problem.days * DAY, *(run.start + 1 for run in problem.runs)])
    if not 0 <= minute < end:
        raise InputError(
            f"--from is {given:%Y-%m-%d %H:%M}, but the horizon runs from {clock(problem, 0)}"
            f" to {clock(problem, end - 1)}. Give a moment within it."
        )
    return minute


def units_at(problem: Problem, previous: Plan) -> list[Unit]:
    """The units of an earlier plan at ``problem.now``.

    Raises
    ------
    InputError
        If what has been done is not of this problem.
    """
    if fault := next(_strangers(problem, previous), None):
        raise InputError(f"--from keeps the start of the earlier plan, but {fault}")
    return units_of(problem, previous.rotations)


def units_of(problem: Problem, given: Sequence[Rotation]) -> list[Unit]:
    """Cut each rotation at ``problem.now``. A trip that was under way has the times that it has now."""
    runs = {run.key: run for run in problem.runs}
    rotations = [
        replace(rotation, legs=tuple(_retimed(leg, runs) for leg in rotation.legs), diagrams=())
        for rotation in given
    ]
    units = []
    for old, new, path in zip(given, rotations, Traffic(problem, rotations).paths, strict=True):
        starts = (max(was.start, leg.start) for was, leg in zip(old.legs, new.legs, strict=True))
        count = next((place for place, start in enumerate(starts) if start >= problem.now), len(path))
        count += _is_bound_for_a_visit(problem, new, count)
        last = next(filter(None, path[:count][::-1]), None)
        units.append(Unit(replace(new, legs=new.legs[:count]), last, new.legs[count:], path[count:]))
    return units


def _retimed(leg: Leg, runs: dict[RunKey, Run]) -> Leg:
    run = runs.get((leg.trip or "", leg.day))
    if run is None or (run.start, run.end, run.trip.km) == (leg.start, leg.end, leg.km):
        return leg
    return replace(leg, start=run.start, end=run.end, km=run.trip.km)


def _is_bound_for_a_visit(problem: Problem, rotation: Rotation, count: int) -> bool:
    """Only the visit lets a unit that has run empty to a workshop run empty again."""
    legs = rotation.legs[max(count - 1, 0) : count + 1]
    return (
        [leg.kind for leg in legs] == ["empty", "maintenance"]
        and count > 0
        and all(
            each.station == legs[1].origin or each.end <= legs[1].start or each.start >= legs[1].end
            for each in problem.bookings
            if each.vehicle == rotation.vehicle
        )
    )


def _strangers(problem: Problem, previous: Plan) -> Iterator[str]:
    old = previous.problem
    if not (old.horizon and problem.horizon):
        yield f"that is for a {old.period}. First roll it onto the dates, without --from."
        return
    if old.horizon.first != problem.horizon.first:
        yield (
            f"that begins on {old.horizon.first} and this input on {problem.horizon.first}."
            " Let both begin on the same date."
        )
    if bool(old.vehicles) != bool(problem.vehicles):
        yield "only one of the two has a table of vehicles. First plan with this input, without --from."
    ways = {run.key: (run.trip.origin, run.trip.destination) for run in problem.runs}
    way_out = "Put it back as it was, or give an earlier moment."
    for rotation in previous.rotations:
        for leg in (leg for leg in rotation.legs if leg.start < problem.now):
            when = f"it sets out at {clock(problem, leg.start)}"
            vehicle = problem.vehicle.get(rotation.vehicle or "")
            if rotation.unit_type not in problem.unit_type:
                yield f"this input has no unit type {quote(rotation.unit_type)}. {way_out}"
            if problem.vehicles and (vehicle is None or vehicle.unit_type != rotation.unit_type):
                yield (
                    f"this input has no vehicle {quote(rotation.vehicle or '')} of type {rotation.unit_type},"
                    f" and {when}. Put it back, and give it a booking for the time in which it cannot work."
                )
            if leg.kind == "trip" and ways.get((leg.trip or "", leg.day)) != (leg.origin, leg.destination):
                name = run_name(leg.trip, leg.day, problem)
                way = f"from {leg.origin} to {leg.destination}"
                yield f"this input has no {name} {way}, and {when}. {way_out}"
            for station in {leg.origin, leg.destination} - problem.station.keys():
                yield f"this input has no station {quote(station)}. {way_out}"
