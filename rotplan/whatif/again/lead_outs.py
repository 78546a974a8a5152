"""The earlier plan's work after a stretch of time, as input for planning that stretch alone.

Each unit's first run after it is a *lead-out*: a trip that takes the units for all that follows.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace

from rotplan.model.order import Place
from rotplan.model.plan import Leg
from rotplan.model.problem import Problem, RunKey, Trip, formation_key
from rotplan.verify import Train
from rotplan.whatif.again.lead_ins import MARK, Formations
from rotplan.whatif.again.past import Unit

BEYOND = f"{MARK}beyond"


@dataclass(frozen=True)
class Tail:
    unit_type: str
    legs: tuple[Leg, ...]


@dataclass(frozen=True)
class LeadOut:
    """``tails`` stand from front to rear."""

    tails: Sequence[Tail]
    trip: Trip


def lead_outs(
    problem: Problem, units: Sequence[Unit], until: float, formations: Formations
) -> dict[RunKey, LeadOut]:
    """Units that join others which are already on their tail must be there in time for that."""
    found: dict[RunKey, LeadOut] = {}
    for train, row in _tails(units, until).items():
        assert train.run is not None
        trip, day = train.run.trip, train.run.day or 0
        early = problem.station[trip.origin].coupling_minutes * (len(row) < len(train.units))
        for tails in _parts(row, formations):
            places = tuple(Place(tail.unit_type, tail.legs[0].leading_end) for tail in tails)
            own = Trip(
                trip.id if (trip.id, day) not in found else f"{BEYOND}{len(found)}",
                trip.origin,
                trip.departure - early,
                BEYOND,
                trip.arrival,
                (day,),
                formations=(formations.name(tail.unit_type for tail in tails),),
            )
            if problem.order:
                own = replace(own, course=trip.course, order=(places,))
            found[own.id, day] = LeadOut(tails, own)
    return found


def _tails(units: Sequence[Unit], until: float) -> dict[Train, list[Tail]]:
    found = defaultdict(list)
    for unit in units:
        for place, train in enumerate(unit.trains):
            if train and train.run and train.run.start >= until:
                found[train].append(Tail(unit.done.unit_type, unit.ahead[place:]))
                break
    return found


def _parts(row: list[Tail], formations: Formations) -> Iterator[list[Tail]]:
    row.sort(key=lambda tail: tail.legs[0].position or 0)
    if formations.is_listed(formation_key(tail.unit_type for tail in row)):
        yield row
    else:
        yield from ([tail] for tail in row)
