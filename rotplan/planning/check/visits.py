"""Workshop visits, and the intervals between them."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence

from rotplan.model.plan import Leg, Rotation, Violation
from rotplan.model.problem import DAY, Problem, UnitType, Workshop
from rotplan.planning.check.limits import times_within
from rotplan.planning.check.places import leg_name, rotation_name, violation
from rotplan.planning.trains import Traffic, Train
from rotplan.planning.wording import clock, counted, number

Booking = tuple[Leg, frozenset[int]]
_WAY_OUT = (
    "Add a visit; it may take more workshop tracks or hours, an empty run to a workshop, or another unit."
)


def workshops(traffic: Traffic) -> Iterator[Violation]:
    bookings: dict[str, list[Booking]] = defaultdict(list)
    for index, rotation in enumerate(traffic.rotations):
        for leg in rotation.legs:
            if leg.kind == "maintenance":
                rows, fault = _fitting_rows(traffic.problem, rotation.unit_type, leg)
                if rows:
                    bookings[leg.origin].append((leg, rows))
                else:
                    place = f"in {rotation_name(index, rotation)}, {leg_name(traffic.problem, leg)}"
                    yield violation("workshop", f"{place} {fault}.")
    for station, booked in bookings.items():
        yield from _tracks(traffic.problem, station, booked)


def _fitting_rows(problem: Problem, unit_type: str, leg: Leg) -> tuple[frozenset[int], str]:
    """The rows of the workshops table that could host a visit, or why none can."""
    if leg.origin != leg.destination:
        return frozenset(), f"ends at {leg.destination}, but a visit stays in one place"
    shops = {row: shop for row, shop in enumerate(problem.workshops) if shop.station == leg.origin}
    if not shops:
        return frozenset(), "is at a station with no workshop"
    shops = {row: s for row, s in shops.items() if not s.unit_types or unit_type in s.unit_types}
    if not shops:
        return frozenset(), f"is at a workshop that does not take type {unit_type}"
    shortest = min(shop.minutes for shop in shops.values())
    if leg.end - leg.start < shortest:
        return frozenset(), f"lasts {leg.end - leg.start} minutes, but a visit there takes {shortest}"
    rows = (
        row
        for row, shop in shops.items()
        if leg.end - leg.start >= shop.minutes and is_open(problem, shop, leg.start, leg.end)
    )
    return frozenset(rows), f"lasts until {clock(problem, leg.end)} and is not within the opening hours"


def is_open(problem: Problem, shop: Workshop, start: int, end: int) -> bool:
    """Whether a workshop is open all this time. Shifts that touch count as one."""
    openings = [day * DAY + shop.opens for day in (shop.days if problem.period == "week" else (0,))]
    time = start
    while time < min(max(end, start + 1), start + problem.minutes):
        since = min(((time - opening) % problem.minutes for opening in openings), default=None)
        if since is None or since >= shop.closes - shop.opens:
            return False
        time += shop.closes - shop.opens - since
    return True


def _tracks(problem: Problem, station: str, booked: list[Booking]) -> Iterator[Violation]:
    """At each visit's start, the visits that only some rows can host must fit those rows' tracks."""
    period = problem.minutes
    for time in sorted({leg.start % period for leg, _ in booked}):
        inside: Counter[frozenset[int]] = Counter()
        for leg, rows in booked:
            if (time - leg.start) % period < leg.end - leg.start:
                inside[rows] += times_within(time, leg.start, leg.end, period)
        for rows in [*inside, frozenset().union(*inside)]:
            tracks = [problem.workshops[row].tracks for row in rows]
            units = sum(count for hosts, count in inside.items() if hosts <= rows)
            if None not in tracks and units > (room := sum(filter(None, tracks))):
                yield violation(
                    "tracks",
                    f"at {clock(problem, time)}, the workshop at {station} holds {counted(units, 'unit')} "
                    f"but has {counted(room, 'track')}. Move a visit to another time.",
                )


def intervals(traffic: Traffic) -> Iterator[Violation]:
    for index, (rotation, path) in enumerate(zip(traffic.rotations, traffic.paths, strict=True)):
        unit_type = traffic.unit_type(rotation.unit_type)
        if unit_type.max_km is None and unit_type.max_days is None:
            continue
        name = rotation_name(index, rotation)
        if None in path:
            yield from _stretches(traffic.problem, name, unit_type, rotation, path)
        elif unit_type.max_days is not None or any(train and train.km for train in path):
            rule = "max_days" if unit_type.max_km is None else "max_km"
            yield violation(rule, f"{name} never visits a workshop, so it cannot keep {rule}. {_WAY_OUT}")


def _stretches(
    problem: Problem, name: str, unit_type: UnitType, rotation: Rotation, path: Sequence[Train | None]
) -> Iterator[Violation]:
    visits = [place for place, train in enumerate(path) if train is None]
    legs, twice = rotation.legs, [*path, *path]
    for here, there in zip(visits, [*visits[1:], visits[0] + len(legs)], strict=True):
        laps, following = divmod(there, len(legs))
        km = sum(train.km for train in twice[here:there] if train)
        minutes = legs[following].start + laps * rotation.units * problem.minutes - legs[here].end
        for rule, used, limit, measure in (
            ("max_km", km, unit_type.max_km, "km"),
            ("max_days", minutes / DAY, unit_type.max_days, "days"),
        ):
            if limit is not None and used > limit + 1e-6:
                yield violation(
                    rule,
                    f"{name} goes {number(used)} {measure} from {leg_name(problem, legs[here])}, "
                    f"leg {here + 1}, to its next visit, but {rule} is {number(limit)}. {_WAY_OUT}",
                )
