"""A through train keeps its row, gains and loses units at its ends, and blocks none of its portions."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import combinations
from typing import NamedTuple

from rotplan.model.order import Side
from rotplan.model.plan import Violation
from rotplan.verify.naming import leg_name, violation
from rotplan.verify.traffic import Traffic, Train


class _Portion(NamedTuple):
    """Units that stand from place ``first`` to before ``last`` of a train, and go on as or came as ``other``.

    They pass the station's ``side``, and ``wait`` there between the two trains.
    """

    first: int
    last: int
    other: Train
    side: Side
    wait: int


def blocked_portions(traffic: Traffic) -> Iterator[Violation]:
    """Combining is dividing backwards in time: the portion that waits less must have a free way."""
    portions: dict[tuple[Train, bool], list[_Portion]] = defaultdict(list)
    torn = set()
    for handover in traffic.through if traffic.problem.order else ():
        before, after, wait = handover.before, handover.after, handover.wait
        if len(handover.blocks) == 1:
            (came, goes, _), size = handover.blocks[0], len(handover.units)
            portions[before, True].append(_Portion(came, came + size, after, after.course.from_side, wait))
            portions[after, False].append(_Portion(goes, goes + size, before, before.course.to_side, wait))
            continue
        torn |= {(before, True), (after, False)}
        if handover.blocks and traffic.station(before.leg.destination).coupling:
            yield violation(
                "order",
                f"{leg_name(traffic.problem, before.leg)} runs through as "
                f"{leg_name(traffic.problem, after.leg)}, but its units do not keep their row. "
                "Others may be attached and detached at its ends only.",
                traffic.runs_at(before, after),
            )
    for (train, arriving), found in portions.items():
        if (train, arriving) not in torn:
            found.sort(key=lambda portion: portion.first)
            runs = traffic.runs_at(train, *(portion.other for portion in found))
            for fault in (
                *_shunted(traffic, train, arriving, found),
                *_blocked(traffic, train, arriving, found),
            ):
                yield violation("order", fault, runs)


def _shunted(traffic: Traffic, train: Train, arriving: bool, portions: list[_Portion]) -> Iterator[str]:
    station = traffic.station(train.leg.destination if arriving else train.leg.origin)
    done = f"at {station.name}, units are {'detached from' if arriving else 'attached to'} "
    done += leg_name(traffic.problem, train.leg)
    first, last = portions[0].first, portions[-1].last
    if last - first > sum(portion.last - portion.first for portion in portions):
        yield f"{done} between its through portions. That is possible at its ends only."
    for side, used in (("a", first > 0), ("b", last < len(train.units))):
        if used and station.shunt_side not in (None, side):
            yield (
                f"{done} on side {side}, but the station's shunt_side is {station.shunt_side}. "
                "Put them at the train's other end."
            )


def _blocked(traffic: Traffic, train: Train, arriving: bool, portions: list[_Portion]) -> Iterator[str]:
    for at_a, at_b in combinations(portions, 2):
        crossing = [
            (one, other) for one, other, far in ((at_a, at_b, "b"), (at_b, at_a, "a")) if one.side == far
        ]
        if at_a.wait == at_b.wait and len(crossing) < 2:
            continue
        for one, other in [pair for pair in crossing if pair[0].wait <= pair[1].wait][:1]:
            name, mover, rest = (
                leg_name(traffic.problem, each.leg) for each in (train, one.other, other.other)
            )
            if arriving:
                yield (
                    f"where {name} divides at {train.leg.destination}, {mover} leaves by side {one.side}, "
                    f"but the portion for {rest} still stands in its way. Let the portions change places."
                )
            else:
                yield (
                    f"where {name} combines at {train.leg.origin}, {mover} comes in by side {one.side}, but "
                    f"stands beyond {rest}, which is already there. Let the portions change places."
                )
