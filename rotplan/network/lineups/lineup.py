"""A lineup is how coupled units stand, read from a station's side a to its side b."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rotplan.model.dated import Vehicle
from rotplan.model.order import Course, Pattern, Place


class Unit(NamedTuple):
    """``facing`` is the end that points to side a, or 0 where that is not followed."""

    unit_type: str
    facing: int = 0


Lineup = tuple[Unit, ...]


def mirrors(course: Course) -> bool:
    """Whether a train that takes this course stands the other way round afterwards."""
    return (course.from_side == course.to_side) != (course.reversals % 2 == 1)


def mirrored(lineup: Lineup) -> Lineup:
    return tuple(Unit(unit_type, -facing % 3) for unit_type, facing in reversed(lineup))


def fits(front_first: Sequence[Unit], pattern: Pattern) -> bool:
    """Whether a train fits, as it would leave by side a. A facing that is not followed fits any mark."""
    if not pattern:
        return not front_first
    place, rest = pattern[0], pattern[1:]
    if place.unit_type is None:
        return any(fits(front_first[skipped:], rest) for skipped in range(len(front_first) + 1))
    return bool(front_first) and is_at(front_first[0], place) and fits(front_first[1:], rest)


def is_at(unit: Unit, place: Place) -> bool:
    return unit.unit_type == place.unit_type and (not unit.facing or place.leading_end in (None, unit.facing))


def can_fit(unit_types: Sequence[str], pattern: Pattern) -> bool:
    """Whether these units fit in some order."""
    named = Counter(place.unit_type for place in pattern if place.unit_type)
    return named <= Counter(unit_types) and (named.total() < len(pattern) or len(pattern) == len(unit_types))


def standing_orders(train: Sequence[Vehicle]) -> Iterator[tuple[Vehicle, ...]]:
    """The orders from side a that coupled vehicles may have. Those of which the same is known do not swap."""

    def orders(left: tuple[Vehicle, ...]) -> Iterator[tuple[Vehicle, ...]]:
        if not left:
            yield ()
        stated = [each for each in left if each.position == len(train) - len(left) + 1]
        unlike = {(each.unit_type, each.leading_end): each for each in reversed(left) if not each.position}
        for first in stated or [each for each in left if each in unlike.values()]:
            for rest in orders(tuple(each for each in left if each is not first)):
                yield first, *rest

    return orders(tuple(train))
