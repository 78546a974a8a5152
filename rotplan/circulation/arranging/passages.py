"""What it takes to get units from their row in one train to their row in the next."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache, partial
from itertools import product
from typing import NamedTuple

import numpy as np

from rotplan.circulation.arranging.choices import Table
from rotplan.circulation.arranging.stances import VIOLATION, Row
from rotplan.model.problem import EmptyRun, Problem, formation_key
from rotplan.verify import Parts

# By unit, whether it goes round a loop.
Looping = tuple[bool, ...]

# More units than this go round a loop all together or not at all.
MOST_LOOPING_APART = 3

# Even a loop that costs nothing is made only for a reason.
LEAST_PRICE = 0.01


class Passage(NamedTuple):
    """``units`` that go on together, numbered as in ``seats``, which has each one's seat before and after.

    They ``may_part`` if they can be split and joined on the way, and ``must_stay`` side by side in a through
    train. There may be a ``loop`` with time for them as one part, and if it ``loops_parts`` as several.
    """

    units: tuple[str, ...]
    seats: tuple[tuple[int, int], ...]
    may_part: bool
    must_stay: bool
    loop: EmptyRun | None
    loops_parts: bool

    def coming(self, row: Row) -> list[tuple[int, int]]:
        """Each place in the arriving row that has one of the units, and which."""
        return sorted((row.index(seat), unit) for unit, (seat, _) in enumerate(self.seats))

    def going(self, row: Row) -> list[int]:
        """By unit, its place in the leaving row."""
        return [row.index(seat) for _, seat in self.seats]

    @property
    def loopings(self) -> list[Looping]:
        """Each choice of the units that go round the loop; first none."""
        count = len(self.units)
        if self.loops_parts and count <= MOST_LOOPING_APART:
            return list(product((False, True), repeat=count))
        return [(False,) * count, *[(True,) * count] * bool(self.loop)]


@dataclass(frozen=True)
class Window:
    """From a train's arrival to the next departure, and when the units are ``busy`` in between.

    One part is first ready at ``ready`` and needed at ``needed``; several at ``parts_ready`` and
    ``parts_needed``. Times count from the arrival.
    """

    wait: int
    ready: int
    needed: int
    parts_ready: int
    parts_needed: int
    busy: tuple[tuple[int, int], ...]

    @property
    def has_time_to_part(self) -> bool:
        first, last = self.parts_ready, self.parts_needed
        return first <= last and all(first <= start and end <= last for start, end in self.busy)

    def latest_start(self, minutes: int, in_parts: bool) -> int | None:
        first, last = (self.parts_ready, self.parts_needed) if in_parts else (self.ready, self.needed)
        starts = (end - minutes for end in (last, *(start for start, _ in self.busy)) if end <= last)
        free = (at for at in starts if not any(at < end and start < at + minutes for start, end in self.busy))
        return max((at for at in free if at >= first), default=None)


class Passages:
    """Works out the parts in which units pass, and the price of that."""

    def __init__(self, problem: Problem, parts: Parts) -> None:
        self._problem, self._parts = problem, parts
        self._known: dict[tuple[Passage, tuple[Row, ...], tuple[Row, ...]], Table] = {}

    def prices(self, passage: Passage, arriving: tuple[Row, ...], leaving: tuple[Row, ...]) -> Table:
        """By row on arrival, by looping, and by row at departure."""
        key = passage, arriving, leaving
        if key not in self._known:
            price = cache(partial(self._price, passage, {len(arriving[0]), len(leaving[0])}))
            came, goes = [*map(passage.coming, arriving)], [*map(passage.going, leaving)]
            prices = [price(_stretches(*each), each[1]) for each in product(came, passage.loopings, goes)]
            self._known[key] = np.reshape(prices, (len(arriving), -1, len(leaving)))
        return self._known[key]

    def parts(self, passage: Passage, came: Row, looping: Looping, goes: Row) -> list[Row]:
        """The units of each part, as they arrive from side a."""
        stretches = _stretches(passage.coming(came), looping, passage.going(goes))
        return [part for each in stretches for part in self._cut(passage, each, {len(came), len(goes)})]

    def _cut(self, passage: Passage, stretch: Row, wholes: set[int]) -> Iterator[Row]:
        units = tuple(passage.units[each] for each in stretch)
        for key in (units,) if len(units) in wholes else self._parts.fewest_in_row(units):
            yield stretch[: len(key)]
            stretch = stretch[len(key) :]

    def _price(
        self, passage: Passage, wholes: set[int], stretches: tuple[Row, ...], looping: Looping
    ) -> float:
        parts = [part for each in stretches for part in self._cut(passage, each, wholes)]
        costs = self._problem.costs
        price = (len(parts) - 1) * (costs.coupling + costs.uncoupling + LEAST_PRICE)
        if len(stretches) > 1 and (passage.must_stay or not passage.may_part):
            price += 1.5 * VIOLATION
        for part in parts:
            if passage.loop and looping[part[0]]:
                types = formation_key(passage.units[each] for each in part)
                per_km = costs.empty_train_km + sum(self._problem.unit_type[t].cost_per_km for t in types)
                possible = passage.loop.allows(types) and (passage.loops_parts or len(parts) == 1)
                price += passage.loop.km * per_km + LEAST_PRICE if possible else 100 * VIOLATION
        return price


def _stretches(coming: list[tuple[int, int]], looping: Looping, going: list[int]) -> tuple[Row, ...]:
    """The units, cut wherever two neighbours do not stay so."""
    found: list[Row] = []
    follows = None
    for place, unit in coming:
        looped = looping[unit]
        if follows == (place, going[unit], looped):
            found[-1] += (unit,)
        else:
            found.append((unit,))
        follows = place + 1, going[unit] + (-1 if looped else 1), looped
    return tuple(found)
