"""A vehicle stands at its booking's station for all of that time."""

import math
from collections import defaultdict
from collections.abc import Iterator

from rotplan.model.dated import Booking
from rotplan.model.plan import Violation
from rotplan.model.problem import Problem
from rotplan.model.wording import clock, counted
from rotplan.verify.naming import leg_name, violation
from rotplan.verify.possibilities import Possibilities, Reach
from rotplan.verify.rule import Rule
from rotplan.verify.traffic import Traffic


def not_kept(traffic: Traffic) -> Iterator[Violation]:
    problem = traffic.problem
    for booking, kept in traffic.booked.items():
        if kept is not None:
            continue
        legs = traffic.legs_of(booking.vehicle)
        moves = [(place, leg) for place, leg in enumerate(legs) if leg.kind != "maintenance"]
        begun = [(place, leg) for place, leg in moves if leg.start < booking.end]
        if during := [(place, leg) for place, leg in begun if leg.end > booking.start]:
            fault = f"it works {leg_name(problem, during[0][1])} in that time"
        else:
            station = begun[-1][1].destination if begun else problem.vehicle[booking.vehicle].station
            fault = f"it stands at {station} then"
        runs = (
            run
            for place, _ in during or begun[-1:] or moves[:1]
            for run in traffic.runs_beside(traffic.driven[booking.vehicle], place)
        )
        yield violation("bookings", f"{booking_name(problem, booking)}, but {fault}.", runs)


def out_of_reach(possible: Possibilities) -> Iterator[str]:
    return (why for _, why in _unreachable(possible))


def unreachable_bookings(problem: Problem) -> dict[Booking, str]:
    """Those that no plan can keep, and why."""
    return dict(_unreachable(Possibilities(problem)))


def _unreachable(possible: Possibilities) -> Iterator[tuple[Booking, str]]:
    problem, by_vehicle = possible.problem, defaultdict(list)
    for booking in sorted(problem.bookings, key=lambda booking: booking.start):
        by_vehicle[booking.vehicle].append(booking)
    reach = Reach(possible)
    for name, bookings in by_vehicle.items():
        vehicle = problem.vehicle[name]
        station, time, since = vehicle.station, vehicle.ready, "is ready"
        for booking in bookings:
            if booking.station != station:
                arrival = reach.arrivals(vehicle.unit_type, [(station, time)]).get(booking.station, math.inf)
                start = f"{station}, where it {since} at {clock(problem, time)}"
                if arrival > booking.start:
                    why = _too_far(problem, booking, start, arrival)
                    yield booking, f"{booking_name(problem, booking)}, but {why}"
            if booking.end >= time:
                station, time, since = booking.station, booking.end, "is released from a booking"


def _too_far(problem: Problem, booking: Booking, start: str, arrival: float) -> str:
    if arrival == math.inf:
        return (
            f"no trips or empty runs for type {problem.vehicle[booking.vehicle].unit_type} "
            f"lead there from {start}. Add an empty run, or change the booking."
        )
    return (
        f"from {start}, it cannot be there before {clock(problem, int(arrival))}. Begin the booking at least "
        f"{counted(int(arrival) - booking.start, 'minute')} later, or add a faster empty run."
    )


def booking_name(problem: Problem, booking: Booking) -> str:
    return (
        f"vehicle {booking.vehicle} is booked at {booking.station} from {clock(problem, booking.start)} "
        f"until {clock(problem, booking.end)}"
    )


RULE = Rule(violations=(not_kept,), contradictions=(out_of_reach,))
