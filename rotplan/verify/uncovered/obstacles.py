"""What stands in a run's way, and the first such thing: that no formation can work it."""

import math
from dataclasses import replace
from typing import NamedTuple

from rotplan.model.problem import Run
from rotplan.model.wording import listing, number
from rotplan.verify.possibilities import Possibilities, order_name


class Obstacle(NamedTuple):
    reason: str
    remedy: str


def no_formation(possible: Possibilities, run: Run) -> Obstacle:
    trip, first = run.trip, "It needs a formation first:"
    if fitting := possible.formations(trip):
        return Obstacle(
            f"It is locked to {'+'.join(sorted(possible.locked[run.key].elements()))}, "
            f"but can be worked only as {listing(each.name for each in fitting)}.",
            f"{first} unlock it, or allow one with these units.",
        )
    if fitting := possible.short_enough(trip):
        return Obstacle(
            f"Its order {order_name(trip.order)} fits none of the formations that could work it "
            f"({listing(each.name for each in fitting)}).",
            f"{first} correct the order, or allow one that it fits.",
        )
    if seating := possible.seating(trip):
        shortest = min(seating, key=lambda formation: possible.total(formation, "length_m"))
        length = possible.total(shortest, "length_m")
        limits = [(limit, place) for limit, place in possible.length_limits(trip) if limit < length]
        return Obstacle(
            f"The shortest formation that could work it, {shortest.name}, is {number(length)} m long, "
            f"but {min(limits)[1]} allows {number(min(limits)[0])} m.",
            f"{first} raise max_length_m to {at_least(length)} for "
            f"{' and '.join(place for _, place in limits)}, or allow a shorter one with enough seats.",
        )
    need = f"{number(trip.seats)} seats" + (
        f" and {number(trip.seats_first)} in first class" * bool(trip.seats_first)
    )
    reason = f"No formation allowed on it has {need}."
    if others := possible.formations(replace(trip, formations=())):
        return Obstacle(reason, f"{first} allow {listing(each.name for each in others)} on the trip.")
    return Obstacle(
        reason, f"{first} one with more seats, fewer seats on the trip, or costs.seat_shortage_km may do."
    )


def at_least(value: float) -> str:
    return number(math.ceil(value - 1e-6))
