"""A flow does not tell a type's units apart. Where that leaves a choice, a vehicle keeps its work."""

from collections import defaultdict
from collections.abc import Hashable, Sequence
from dataclasses import replace

from rotplan.model.plan import Leg, Plan, Rotation
from rotplan.model.problem import DAY, Problem
from rotplan.planning import Rotations

Trip = tuple[str | None, int]
"""A trip's id and its day in the new problem."""


def with_own_work(problem: Problem, rotations: Rotations, previous: Plan) -> Rotations:
    """Exchange what is left to do between equal vehicles that stand alike, or are in one train.

    Booked vehicles are left as they are, and so is a plan whose order of units tells them apart.
    """
    if not (problem.horizon and previous.problem.horizon and problem.vehicles) or problem.order:
        return rotations
    shift = (previous.problem.horizon.first - problem.horizon.first).days
    wished: dict[tuple[str | None, Trip | None], Trip | None] = {}
    for rotation in previous.rotations:
        trips = [(leg.trip, (leg.day or 0) + shift) for leg in rotation.legs if leg.kind == "trip"]
        wished.update(zip(((rotation.vehicle, trip) for trip in (None, *trips)), (*trips, None), strict=True))
    booked = {booking.vehicle for booking in problem.bookings}
    work: dict[str, list[Leg]] = {name: [] for name in problem.vehicle}
    work.update((each.vehicle or "", list(each.legs)) for each in rotations)
    holder = {name: name for name in work}
    done: dict[str, list[Leg]] = {name: [] for name in work}
    taken = dict.fromkeys(work, 0)

    for trip, meeting in _meetings(
        problem, {name: legs for name, legs in work.items() if name not in booked}
    ):
        for chain, place in meeting:
            done[holder[chain]] += work[chain][taken[chain] : place]
            taken[chain] = place
        left = {chain: _next_trip(work[chain], place) for chain, place in meeting}
        others = []
        for vehicle in [holder[chain] for chain in left]:
            wish = wished.get((vehicle, trip))
            if fitting := [each for each in left if left[each] == wish]:
                holder[fitting[0]] = vehicle
                del left[fitting[0]]
            else:
                others.append(vehicle)
        holder.update(zip(left, others, strict=True))
    for chain, vehicle in holder.items():
        done[vehicle] += work[chain][taken[chain] :]
    exchanged = (
        Rotation(problem.vehicle[name].unit_type, 1, tuple(legs), vehicle=name)
        for name, legs in done.items()
        if legs
    )
    return tuple(sorted(exchanged, key=lambda each: (each.legs[0].start, each.legs[0].train)))


def _meetings(
    problem: Problem, work: dict[str, list[Leg]]
) -> list[tuple[Trip | None, list[tuple[str, int]]]]:
    """In the order of time: a trip or the start, its equal vehicles, and how many legs each has behind it."""
    found: dict[tuple[int, Trip | None, Hashable], list[tuple[str, int]]] = defaultdict(list)
    for name, legs in work.items():
        vehicle = problem.vehicle[name]
        for place in range(len(legs) + 1):
            if place < len(legs) and legs[place].start < problem.now:
                continue
            if place == 0:
                alike = replace(vehicle, name="", km_since_visit=0, days_since_visit=0)
                found[-DAY, None, alike].append((name, 0))
            elif (leg := legs[place - 1]).kind == "trip":
                found[leg.start, (leg.trip, leg.day or 0), vehicle.unit_type].append((name, place))
    return [(key[1], found[key]) for key in sorted(found, key=lambda key: key[0]) if len(found[key]) > 1]


def _next_trip(legs: Sequence[Leg], place: int) -> Trip | None:
    later = (legs[at] for at in range(place, len(legs)))
    return next(((leg.trip, leg.day or 0) for leg in later if leg.kind == "trip"), None)
