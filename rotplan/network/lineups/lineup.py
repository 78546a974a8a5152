"""A lineup is how coupled units stand, read from a station's side a to its side b."""

from collections import Counter
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from rotplan.model.dated import Vehicle
from rotplan.model.order import Course, Pattern, Place, Side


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


def portion_ranks(portions: Sequence[tuple[Side, int]]) -> list[int]:
    """Where each portion of a through train stands from side a, given the side that it passes and its wait.

    The first to leave by a side is the nearest to it, and so is the last to come in by it.
    """
    keys = [(side, wait if side == "a" else -wait) for side, wait in portions]
    return [sum(other < key for other in keys) for key in keys]


def none_blocked(ranks: Sequence[int], shunt_side: Side | None) -> bool:
    """Whether a through train's portions stand side by side in rank. Other units have a rank below 0."""
    portions = [at for at, rank in enumerate(ranks) if rank >= 0]
    if not portions:
        return True
    through = list(ranks[portions[0] : portions[-1] + 1])
    shunted = {"a": portions[-1] == len(ranks) - 1, "b": portions[0] == 0, None: True}
    return through == sorted(through) and shunted[shunt_side]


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
