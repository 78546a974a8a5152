"""Bookings that no plan can keep, after what has been done before the moment."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

from rotplan.model.dated import Booking, Vehicle
from rotplan.model.problem import Problem
from rotplan.model.wording import clock, sentence
from rotplan.verify import Traffic, booking_name, unreachable_bookings
from rotplan.whatif.again.past import Unit


def within_reach(problem: Problem, units: Sequence[Unit]) -> tuple[Problem, list[str]]:
    """The problem without such bookings, and why each cannot be kept. No search need try them.

    A vehicle that is at the station of one, or on its way there, is still held for what is left of it.
    """
    booked = {booking.vehicle for booking in problem.bookings}
    if not booked:
        return problem, []
    done = Traffic(problem, [unit.done for unit in units if unit.done.vehicle in booked])
    standing = {name: _standing(problem, done, name) for name in booked}
    ahead = tuple(each for each in problem.bookings if each.start >= standing[each.vehicle].ready)
    faults = {
        each: _too_late(problem, each, standing[each.vehicle])
        for each in problem.bookings
        if each not in ahead and done.booked[each] is None
    }
    if any(each.station != standing[each.vehicle].station for each in ahead):
        vehicles = tuple(standing.get(each.name, each) for each in problem.vehicles)
        faults |= unreachable_bookings(replace(problem, vehicles=vehicles, bookings=ahead))
    if not faults:
        return problem, []

    def left(booking: Booking) -> Iterator[Booking]:
        vehicle = standing[booking.vehicle]
        if booking not in faults:
            yield booking
        elif booking.station == vehicle.station and booking.start < vehicle.ready < booking.end:
            yield replace(booking, start=vehicle.ready)

    told = unreachable_bookings(problem)
    return (
        replace(problem, bookings=tuple(each for booking in problem.bookings for each in left(booking))),
        [sentence(fault) for booking, fault in faults.items() if booking not in told],
    )


def _standing(problem: Problem, done: Traffic, name: str) -> Vehicle:
    """The vehicle as it stands after the last leg that it has begun, and not before the moment."""
    vehicle, legs = problem.vehicle[name], [leg for leg in done.legs_of(name) if leg.kind != "maintenance"]
    station, since = (legs[-1].destination, legs[-1].end) if legs else (vehicle.station, vehicle.ready)
    return replace(vehicle, station=station, ready=max(since, problem.now))


def _too_late(problem: Problem, booking: Booking, vehicle: Vehicle) -> str:
    return (
        f"{booking_name(problem, booking)}, but its work before {clock(problem, problem.now)} is settled. "
        f"After that it stands at {vehicle.station} from {clock(problem, vehicle.ready)}. "
        "Book it no sooner, or plan from an earlier moment."
    )
