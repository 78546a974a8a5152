"""No unit goes further or longer between two visits than its type allows."""

from collections.abc import Iterator, Sequence

from rotplan.model.plan import Violation
from rotplan.model.problem import DAY, UnitType
from rotplan.model.wording import number
from rotplan.verify.naming import leg_name, rotation_name, violation
from rotplan.verify.traffic import Traffic, Train

_WAY_OUT = (
    "Add a visit; it may take more workshop tracks or hours, an empty run to a workshop, or another unit."
)


def overdue(traffic: Traffic) -> Iterator[Violation]:
    for index, (rotation, path) in enumerate(zip(traffic.rotations, traffic.paths, strict=True)):
        unit_type = traffic.unit_type(rotation.unit_type)
        if not unit_type.has_interval or not path:
            continue
        if traffic.problem.dated:
            yield from _open_stretches(traffic, index, unit_type)
        elif None in path:
            yield from _stretches(traffic, index, unit_type)
        elif unit_type.max_days is not None or any(train and train.km for train in path):
            rule, name = "max_days" if unit_type.max_km is None else "max_km", rotation_name(index, rotation)
            message = f"{name} never visits a workshop, so it cannot keep {rule}. {_WAY_OUT}"
            yield violation(rule, message, traffic.runs_beside(index, 0))


def _stretches(traffic: Traffic, index: int, unit_type: UnitType) -> Iterator[Violation]:
    problem, rotation, path = traffic.problem, traffic.rotations[index], traffic.paths[index]
    visits = [place for place, train in enumerate(path) if train is None]
    legs, twice = rotation.legs, [*path, *path]
    for here, there in zip(visits, [*visits[1:], visits[0] + len(legs)], strict=True):
        laps, following = divmod(there, len(legs))
        minutes = legs[following].start + laps * rotation.units * problem.minutes - legs[here].end
        way = f"from {leg_name(problem, legs[here])}, leg {here + 1}, to its next visit"
        yield from _too_far(traffic, index, unit_type, twice[here:there], 0, minutes, way)


def _open_stretches(traffic: Traffic, index: int, unit_type: UnitType) -> Iterator[Violation]:
    """A vehicle counts on from its own figures to the horizon's end. Any other unit counts only its legs."""
    problem, legs, path = traffic.problem, traffic.rotations[index].legs, traffic.paths[index]
    vehicle = traffic.vehicle_of(index)
    km, since, ends = 0.0, float(legs[0].start), legs[-1].end
    start, end, here = "its first run", "the end of its work", 0
    if vehicle:
        km, since, ends = (
            vehicle.km_since_visit,
            -vehicle.days_since_visit * DAY,
            max(problem.days * DAY, ends),
        )
        start, end = "its last visit before the horizon", "the end of the horizon"
    for there in [*(place for place, train in enumerate(path) if train is None), len(path)]:
        last = there == len(path)
        until = ends if last else legs[there].start
        trains = path[here:there]
        # A vehicle that is overdue when it becomes ready can do no better than go to a workshop first.
        excused = (
            vehicle is not None
            and not (here or last or any(train and not train.empty for train in trains))
            and any(_excesses(unit_type, km, vehicle.ready - since))
        )
        if not excused:
            way = f"from {start} to {end if last else leg_name(problem, legs[there])}"
            yield from _too_far(traffic, index, unit_type, trains, km, until - since, way)
        if not last:
            km, since, start, here = 0, legs[there].end, leg_name(problem, legs[there]), there + 1


def _excesses(unit_type: UnitType, km: float, minutes: float) -> Iterator[tuple[str, float, float]]:
    for measure, used, limit in (("km", km, unit_type.max_km), ("days", minutes / DAY, unit_type.max_days)):
        if limit is not None and used > limit + 1e-6:
            yield measure, used, limit


def _too_far(
    traffic: Traffic,
    index: int,
    unit_type: UnitType,
    path: Sequence[Train | None],
    km: float,
    minutes: float,
    way: str,
) -> Iterator[Violation]:
    """Each is traced to the first and the last run of its stretch."""
    for measure, used, limit in _excesses(unit_type, km + sum(each.km for each in path if each), minutes):
        runs = [train.run.key for train in path if train and train.run]
        yield violation(
            f"max_{measure}",
            f"{rotation_name(index, traffic.rotations[index])} goes {number(used)} {measure} {way}, "
            f"but max_{measure} is {number(limit)}. {_WAY_OUT}",
            runs[:1] + runs[-1:],
        )
