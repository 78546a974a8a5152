"""Between two runs a unit makes two empty runs only by way of a yard or a workshop, and never more.

With dates the same holds before its first run and after its last, and on each side of a booking, also for
the units that stay coupled to the booked vehicle.
"""

from collections.abc import Iterator, Sequence

from rotplan.model.plan import Violation
from rotplan.model.wording import clock
from rotplan.verify.naming import leg_name, rotation_name, violation
from rotplan.verify.rule import Rule
from rotplan.verify.traffic import Traffic, Train


def detours(traffic: Traffic) -> Iterator[Violation]:
    problem = traffic.problem
    for turn in () if problem.dated else traffic.turns:
        if fault := _fault(traffic, turn.empties):
            yield violation(
                "yard",
                f"between {leg_name(problem, turn.before.leg)} and {leg_name(problem, turn.after.leg)} "
                f"a unit {fault}",
                traffic.runs_at(turn.before, turn.after),
            )


def dated_detours(traffic: Traffic) -> Iterator[Violation]:
    problem, booked = traffic.problem, set(_around_bookings(traffic))
    for index, path in enumerate(traffic.paths if problem.dated else ()):
        ways: list[list[Train]] = [[]]
        for train in filter(None, path):
            if ways[-1] and (not train.empty or (ways[-1][-1], train) in booked):
                ways.append([])
            if train.empty:
                ways[-1].append(train)
        for way in ways:
            if fault := _fault(traffic, way):
                name, first = rotation_name(index, traffic.rotations[index]), way[0].leg
                message = f"from {first.origin} at {clock(problem, first.start)}, {name} {fault}"
                yield violation("yard", message, traffic.runs_at(*way))


def _around_bookings(traffic: Traffic) -> Iterator[tuple[Train | None, Train | None]]:
    for booking, place in traffic.booked.items():
        if place is not None and booking.vehicle in traffic.driven:
            path = traffic.paths[traffic.driven[booking.vehicle]]
            yield next(filter(None, path[:place][::-1]), None), next(filter(None, path[place:]), None)


def _fault(traffic: Traffic, empties: Sequence[Train]) -> str | None:
    if len(empties) < 2:
        return None
    if len(empties) > 2:
        return f"makes {len(empties)} empty runs. One is allowed, or two by way of a yard."
    stop = empties[0].leg.destination
    if traffic.station(stop).yard or any((train, stop) in traffic.workshop_trains for train in empties):
        return None
    return f"makes two empty runs by way of {stop}, which is no yard. Run direct, or set yard = yes."


RULE = Rule(violations=(detours, dated_detours))
