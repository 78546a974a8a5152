"""What a run does to a row of units, and whether a train stands as a trip asks."""

from collections import Counter
from collections.abc import Iterable, Sequence

from rotplan.model.order import Course, Pattern

Unit = tuple[str, int | None]
"""A unit's type and one of its ends: that which leads, or in a row that which faces side a."""


def mirrors(course: Course) -> bool:
    """Whether the unit that stood nearest side a at departure stands nearest side b on arrival."""
    return (course.from_side == course.to_side) != (course.reversals % 2 == 1)


def fits(pattern: Pattern, train: Sequence[Unit]) -> bool:
    """The train is listed from front to rear. An end of None is taken to be the right one."""
    matched = {0}
    for place in pattern:
        if place.unit_type is None:
            matched = set(range(min(matched, default=len(train) + 1), len(train) + 1))
        else:
            matched = {
                count + 1
                for count, (unit, end) in enumerate(train)
                if count in matched and unit == place.unit_type
                if end is None or place.leading_end in (None, end)
            }
    return len(train) in matched


def can_fit(pattern: Pattern, units: Iterable[str]) -> bool:
    """Whether these units fit in some order."""
    named, given = Counter(place.unit_type for place in pattern if place.unit_type), Counter(units)
    return named == given if named.total() == len(pattern) else named <= given


def order_name(patterns: Iterable[Pattern]) -> str:
    return " or ".join("+".join(map(str, pattern)) for pattern in patterns)
