"""The legs that an arrangement gives."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import count

from rotplan.circulation.arranging.arrangement import Arrangement, Seat
from rotplan.circulation.arranging.stances import Stance
from rotplan.model.plan import Leg, Rotation
from rotplan.model.problem import formation_key
from rotplan.verify import Traffic


def arranged_rotations(traffic: Traffic, arrangement: Arrangement) -> Iterator[Rotation]:
    loops, problem = dict(_loops(traffic, arrangement)), traffic.problem
    for rotation, seats in zip(traffic.rotations, arrangement.seats, strict=True):
        legs = list(rotation.legs)
        for place, seat in seats.items():
            legs[place] = _filled(arrangement, legs[place], seat)
            if loop := loops.get(seat):
                start = legs[place].start + loop.start
                if start < legs[0].start and not problem.dated:
                    start += rotation.units * problem.minutes
                legs.append(replace(loop, start=start, end=start + loop.end - loop.start))
        if len(legs) > len(rotation.legs):
            legs.sort(key=lambda leg: (leg.start, leg.end))
        yield replace(rotation, legs=tuple(legs))


def _filled(arrangement: Arrangement, leg: Leg, seat: Seat) -> Leg:
    train, end = seat[0], arrangement.end_at_a(seat)
    stance = arrangement.chosen(train)
    listed = arrangement.courses[train][stance.course]
    return replace(
        leg,
        km=listed.km if listed else leg.km,
        position=leg.position or stance.position(seat[1]),
        leading_end=leg.leading_end or (end and stance.leading_end(end)),
        course=stance.course if train.empty else None,
    )


def _loops(traffic: Traffic, arrangement: Arrangement) -> Iterator[tuple[Seat, Leg]]:
    """Each loop's legs by the seat that follows, with times from that train's departure."""
    taken = {trip.id for trip in traffic.problem.trips} | {each.leg.train for each in traffic.trains}
    names = (name for number in count(1) if (name := f"E{number}") not in taken)
    for (_, after, window, passage), part, in_parts in arrangement.looped_parts():
        row = passage.loop
        assert row is not None
        start = (window.latest_start(row.minutes, in_parts) or 0) - window.wait
        formation = traffic.parts.name(formation_key(passage.units[unit] for unit in part))
        leg = Leg("empty", next(names), row.origin, row.origin, start, start + row.minutes, row.km, formation)
        stance = Stance(part, row.course)
        for unit in part:
            seat = after, passage.seats[unit][1]
            end = arrangement.end_at_a(seat)
            leading_end = end and stance.leading_end(3 - end)
            yield (
                seat,
                replace(leg, position=stance.position(unit), leading_end=leading_end, course=row.course),
            )
