"""The ways in which a trip's train may stand, and whether units can ever be brought to stand so.

Times play no part, and any number of empty runs may follow each other, so what is found impossible is.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator, Sequence
from functools import cache
from itertools import permutations, product

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order, connected_components

from rotplan.model.order import Course
from rotplan.model.problem import FormationKey, Trip
from rotplan.verify.possibilities.patterns import Unit, fits, mirrors
from rotplan.verify.possibilities.possibilities import Possibilities

Row = tuple[Unit, ...]
Move = tuple[tuple[str, Row], tuple[str, Row]]
"""A station and the row there from side a to side b, before and after."""

_MOST_UNITS = 5
_ANYWHERE = "", ()


class Turning:
    """``known`` is false if formations are so long that their rows are too many to try."""

    def __init__(self, possible: Possibilities) -> None:
        self._possible, self._problem = possible, possible.problem
        self.known = all(len(each.units) <= _MOST_UNITS for each in self._problem.formations)
        self._rows = cache(self._every_row)
        self._moves: dict[tuple, list[Move]] = {}
        self._unmet: dict[tuple, bool] = {}
        self._graphs: tuple[_Graph, _Graph, _Graph] | None = None

    def moves(self, trip: Trip) -> list[Move]:
        """Each way in which a train may stand for a trip."""
        if (kind := self._kind(trip)) not in self._moves:
            keys = dict.fromkeys(formation.key for formation in self._possible.formations(trip))
            self._moves[kind] = [
                _move(trip.origin, trip.destination, trip.course, row)
                for key in keys
                for row in self._rows(key)
                if not trip.order
                or any(
                    fits(each, row if trip.course.from_side == "a" else _mirrored(row)) for each in trip.order
                )
            ]
        return self._moves[kind]

    def cannot_meet(self, trip: Trip) -> bool:
        """Whether units could work a trip, were it not for the way in which they must stand."""
        problem = self._problem
        if not (problem.order and trip.order and self.known) or (problem.dated and not problem.vehicles):
            return False
        if (kind := self._kind(trip)) not in self._unmet:
            self._graphs = plain, units, rows = self._graphs or self._build()
            moves = self.moves(trip)
            self._unmet[kind] = any(all(map(plain.has, _plain(move))) for move in moves) and not any(
                all(map(units.has, _single(trip, move))) and (problem.dated or rows.has(move))
                for move in moves
            )
        return self._unmet[kind]

    def _kind(self, trip: Trip) -> tuple:
        names = tuple(formation.name for formation in self._possible.formations(trip))
        return trip.origin, trip.destination, trip.course, trip.order, names

    def _every_row(self, key: FormationKey) -> list[Row]:
        tracked = self._problem.tracked_types
        return [
            row
            for units in dict.fromkeys(permutations(key))
            for row in product(
                *([(unit, 1), (unit, 2)] if unit in tracked else [(unit, None)] for unit in units)
            )
        ]

    def _build(self) -> tuple["_Graph", "_Graph", "_Graph"]:
        """The moves of single units without their ends and with them, and those of whole trains.

        A train that reaches a station with coupling may come out of any such station as any other.
        """
        problem = self._problem
        trips = {self._kind(trip): trip for trip in problem.trips}.values()
        trains = {move for trip in trips for move in self.moves(trip)}
        units = {each for trip in trips for move in self.moves(trip) for each in _single(trip, move)}
        coupling = {station.name for station in problem.stations if station.coupling}
        keys = dict.fromkeys(formation.key for formation in problem.formations)
        for run in problem.empty_runs:
            for key in [*keys, *((name,) for name in problem.unit_type)]:
                if run.allows(key) and (len(key) == 1 or not {run.origin, run.destination} <= coupling):
                    moves = [_move(run.origin, run.destination, run.course, row) for row in self._rows(key)]
                    trains.update(moves)
                    units.update(moves if len(key) == 1 else ())
        for node in {node for move in trains for node in move if node[0] in coupling}:
            trains.update([(node, _ANYWHERE), (_ANYWHERE, node)])
        starts = [
            (vehicle.station, row)
            for vehicle in problem.vehicles
            for row in self._rows((vehicle.unit_type,))
            if row[0][1] is None or vehicle.leading_end in (None, row[0][1])
        ]
        plain = {each for move in units for each in _plain(move)}
        plain_starts = [(station, ((row[0][0], None),)) for station, row in starts]
        return _Graph(plain, plain_starts), _Graph(units, starts), _Graph(trains, [])


class _Graph:
    """It has a move that can be reached from one of ``starts``, or without any, one that lies on a cycle."""

    def __init__(self, moves: Iterable[Move], starts: Sequence[tuple[str, Row]]) -> None:
        index: dict[Hashable, int] = defaultdict(lambda: len(index) + 1)
        pairs = [(index[tail], index[head]) for tail, head in moves] + [(0, index[each]) for each in starts]
        tails, heads = np.array(pairs, np.int32).reshape(-1, 2).T
        graph = csr_array((np.ones(len(pairs)), (tails, heads)), shape=(len(index) + 1,) * 2)
        self._index = index
        self._reached = set(breadth_first_order(graph, 0)[0].tolist()) if starts else None
        self._island = connected_components(graph, connection="strong")[1]

    def has(self, move: Move) -> bool:
        tail, head = (self._index[node] for node in move)
        return self._island[tail] == self._island[head] if self._reached is None else tail in self._reached


def _mirrored(row: Row) -> Row:
    return tuple((unit, end and 3 - end) for unit, end in reversed(row))


def _move(origin: str, destination: str, course: Course, row: Row) -> Move:
    return (origin, row), (destination, _mirrored(row) if mirrors(course) else row)


def _single(trip: Trip, move: Move) -> Iterator[Move]:
    return (_move(trip.origin, trip.destination, trip.course, (unit,)) for unit in move[0][1])


def _plain(move: Move) -> Iterator[Move]:
    (origin, row), (destination, _) = move
    return (((origin, ((unit, None),)), (destination, ((unit, None),))) for unit, _ in row)
