"""What a column does to a train, and each way in which its units can stand meanwhile."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from rotplan.model.order import Place, Side
from rotplan.model.problem import formation_key
from rotplan.network.arrays import Flags, Ints, ints
from rotplan.network.lineups.catalogue import Catalogue, Demand, Tracked
from rotplan.network.lineups.lineup import Lineup, mirrored, mirrors, none_blocked, standing_orders
from rotplan.network.tables import Tables
from rotplan.network.timelines.columns import Ends, Work
from rotplan.network.timelines.places import Places

# The ranks of pieces that are no portion of a through train. Vehicles that have not moved are UNDECIDED.
LOOSE, UNDECIDED = -1, -2


class Piece(NamedTuple):
    """So many ``copies`` of a ``group``, which may have to stand in one ``lineup``.

    The portions of a through train stand side by side, in the order of their ``rank`` from side a.
    """

    group: int
    copies: int
    rank: int
    lineup: Lineup | None = None


class Coupled(NamedTuple):
    """The pieces that a train is joined from, or split into, and the side for those that are no portion."""

    pieces: tuple[Piece, ...]
    shunt_side: Side | None


class Shape(NamedTuple):
    """The ``tails`` are joined and meet the ``demand``. The train, maybe ``mirrored``, gives ``heads``."""

    tails: Coupled
    heads: Coupled
    demand: Demand
    mirrored: bool
    tracked: Tracked


Cutting = tuple[tuple[int, Lineup], ...]
"""From side a on: the index of a piece, and how it stands."""


class Ways:
    """Finds how the units of a shape can stand."""

    def __init__(self, catalogue: Catalogue) -> None:
        self.catalogue = catalogue
        self._cuttings: dict[tuple[Lineup, Coupled], list[Cutting]] = {}

    def of(self, shape: Shape) -> Iterator[tuple[Lineup, list[Cutting], list[Cutting]]]:
        """Each lineup at departure, with the ways to join it and the ways to split it after arrival."""
        parts, pieces = self.catalogue.parts, shape.tails.pieces or shape.heads.pieces
        key = formation_key(unit for each in pieces for unit in parts.keys[each.group] * each.copies)
        for lineup in self.catalogue.meeting(parts.index[key], shape.tracked, shape.demand):
            arrived = mirrored(lineup) if shape.mirrored else lineup
            if (joins := self._cut(lineup, shape.tails)) and (splits := self._cut(arrived, shape.heads)):
                yield lineup, joins, splits

    def _cut(self, lineup: Lineup, coupled: Coupled) -> list[Cutting]:
        if not coupled.pieces:
            return [()]
        if (lineup, coupled) not in self._cuttings:
            found = self._in_any_order(lineup, coupled.pieces, [each.copies for each in coupled.pieces])
            self._cuttings[lineup, coupled] = [
                each
                for each in found
                if none_blocked([coupled.pieces[at].rank for at, _ in each], coupled.shunt_side)
            ]
        return self._cuttings[lineup, coupled]

    def _in_any_order(self, lineup: Lineup, pieces: tuple[Piece, ...], left: list[int]) -> Iterator[Cutting]:
        if not lineup:
            yield ()
        for index, piece in enumerate(pieces):
            first = lineup[: len(self.catalogue.parts.keys[piece.group])]
            if left[index] and self.catalogue.group(first) == piece.group and piece.lineup in (None, first):
                others = [count - (at == index) for at, count in enumerate(left)]
                for rest in self._in_any_order(lineup[len(first) :], pieces, others):
                    yield (index, first), *rest


@dataclass(frozen=True)
class Settings:
    """All that the shapes of some columns depend on, beside their groups.

    ``demand`` is by column, an index into ``demands``, as is ``mirrored``. ``rank`` and ``shunt_side`` are by
    end; the latter indexes ``SIDES``.
    """

    demands: list[Demand]
    demand: Ints
    mirrored: Flags
    rank: Ints
    shunt_side: Ints

    SIDES = (None, "a", "b")

    @classmethod
    def of(cls, tables: Tables, places: Places, work: Work, ends: Ends) -> "Settings":
        problem, place, known = tables.problem, places.place(ends.line), {Demand(): 0}
        asked = [
            Demand(each.order, each.course.from_side) if each.order else Demand() for each in problem.trips
        ]
        of_trip = ints(known.setdefault(each, len(known)) for each in asked)
        demand = np.append(of_trip[tables.runs.trip], 0)[work.run]
        on_trip = np.array([mirrors(each.course) for each in problem.trips], bool)[tables.runs.trip]
        on_empty = [mirrors(each.course) for each in problem.empty_runs]
        turned = np.append(on_trip, False)[work.run] | np.array([*on_empty, False])[work.empty]

        ranks, stated = (
            np.full((len(places.stations), 2), LOOSE, int),
            np.zeros(len(places.stations), int),
        )
        for at, both in places.portions.items():
            ranks[at] = both
        for at, train in zip(places.standing, problem.standing_trains, strict=True):
            ranks[at] = UNDECIDED
            if any(each.position or each.leading_end for each in train):
                orders = (
                    tuple(Place(each.unit_type, each.leading_end) for each in order)
                    for order in standing_orders(train)
                )
                stated[at] = known.setdefault(Demand(tuple(orders)), len(known))
        rank = ranks[place, (ends.count < 0).astype(np.int8)]
        demand[ends.column[rank == UNDECIDED]] = stated[place[rank == UNDECIDED]]
        sides = ints(cls.SIDES.index(each.shunt_side) for each in problem.stations)
        return cls(list(known), demand, turned, rank, sides[places.station(place)] * (rank >= 0))

    def shape(self, column: int, tails: dict[int, Piece], heads: dict[int, Piece], tracked: Tracked) -> Shape:
        """The pieces are given by one of their ends."""
        joined, split = (
            Coupled(tuple(side.values()), self.SIDES[max(map(self.shunt_side.item, side), default=0)])  # type: ignore[arg-type]
            for side in (tails, heads)
        )
        return Shape(joined, split, self.demands[self.demand[column]], self.mirrored.item(column), tracked)
