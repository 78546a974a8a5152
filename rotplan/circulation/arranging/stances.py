"""The ways in which one train can stand and run, as far as its legs leave that open.

A unit's *seat* is its index in the train's legs, and a *row* lists seats from a station's side a.
"""

from collections.abc import Iterator, Sequence
from functools import cache
from itertools import permutations, product
from math import factorial
from typing import NamedTuple

import numpy as np

from rotplan.circulation.arranging.choices import Table
from rotplan.model.order import Course, Pattern, Side
from rotplan.model.problem import EmptyRun, Problem
from rotplan.network import Unit, fits, mirrored, mirrors, none_blocked
from rotplan.verify import Train

Row = tuple[int, ...]

# A broken rule outweighs any saving.
VIOLATION = 1e8

# A train with more rows tries only those that come of cutting the likeliest in two, or mirroring it.
MOST_ROWS = 120


class Stance(NamedTuple):
    """A train's ``row`` at departure, and its ``course``."""

    row: Row
    course: Course

    @property
    def arriving(self) -> Row:
        return self.row[::-1] if mirrors(self.course) else self.row

    def position(self, seat: int) -> int:
        place = self.row.index(seat)
        return place + 1 if self.course.from_side == "a" else len(self.row) - place

    def leading_end(self, end_at_a: int) -> int:
        return end_at_a if self.course.from_side == "a" else 3 - end_at_a


Stances = tuple[Stance, ...]


def open_courses(problem: Problem, train: Train) -> dict[Course, EmptyRun | None]:
    """An empty train that states no course may take any row of the empty runs with its minutes."""
    leg, found = train.leg, dict[Course, EmptyRun | None]()
    if train.empty and not any(each.course for each in train.legs):
        for row in problem.empty_runs_between.get((leg.origin, leg.destination), ()):
            if row.minutes == leg.end - leg.start and row.allows(train.units):
                found.setdefault(row.course, row)
    return found or {next((each.course for each in train.legs if each.course), train.course): None}


@cache
def stances(positions: tuple[int | None, ...], likeliest: Row, courses: tuple[Course, ...]) -> Stances:
    """``positions`` is by seat. One that is out of range or taken is left for the check to report."""
    size = len(positions)
    stated = {each: seat for seat, each in enumerate(positions) if each and 1 <= each <= size}
    free = tuple(seat for seat in likeliest if seat not in stated.values())
    found = []
    for course, seats in product(courses, map(tuple, _orders(free))):
        rest = iter(seats)
        places = range(1, size + 1) if course.from_side == "a" else range(size, 0, -1)
        found.append(Stance(tuple(stated[each] if each in stated else next(rest) for each in places), course))
    return tuple(found)


def _orders(seats: Row) -> Iterator[Sequence[int]]:
    if factorial(len(seats)) <= MOST_ROWS:
        return permutations(sorted(seats))
    return (row[cut:] + row[:cut] for row in (seats, seats[::-1]) for cut in range(len(seats)))


@cache
def unfit(ways: Stances, units: tuple[str, ...], marked: Row, patterns: tuple[Pattern, ...]) -> Table:
    """By stance, and by the end of each ``marked`` seat that faces side a: the price if no pattern fits."""
    table = np.zeros((len(ways), *[2] * len(marked)))
    for at in np.ndindex(table.shape):
        (row, course), facing = ways[at[0]], dict(zip(marked, at[1:], strict=True))
        lineup = tuple(Unit(units[seat], facing.get(seat, -1) + 1) for seat in row)
        seen = lineup if course.from_side == "a" else mirrored(lineup)
        table[at] = VIOLATION * (not any(fits(seen, pattern) for pattern in patterns))
    return table


def blocked(rows: Sequence[Row], ranks: dict[int, int], shunt_side: Side | None) -> list[float]:
    """By row: the price if the seats of a through train's portions are not in the order of their ranks."""
    return [VIOLATION * (not none_blocked([ranks.get(seat, -1) for seat in row], shunt_side)) for row in rows]
