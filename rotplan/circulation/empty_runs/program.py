"""One small integer program for the ways that bear on each other."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

import numpy as np
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import coo_array

from rotplan.circulation.empty_runs.intervals import Stretch
from rotplan.circulation.empty_runs.sidings import Stand
from rotplan.circulation.empty_runs.way import Way
from rotplan.circulation.empty_runs.ways import Ways
from rotplan.model.budget import Budget

# What may give way, as multiples of the dearest way: first a limit, then a stay, and a turn's own rules last.
_PASSED_LIMIT, _MISSED_STAY, _FAULT = 30, 1_000, 10_000
_MOST_NODES = 2_000
_SETTLED = -1


def shared_trains(way: Way) -> list[tuple]:
    trains = ((*way.train(hop), row.km) for hop, row in enumerate(way.route))
    return [(train, units, km) for train, units, km in trains if len(units) > len(way.turns)]


def by_station(stands: Iterable[tuple[int, Stand]]) -> dict[str, list[tuple[int, Stand]]]:
    found = defaultdict(list)
    for column, stand in stands:
        found[stand.station].append((column, stand))
    return found


class Program:
    """A column for each way and each shared train, and one for each limit that may have to give way."""

    def __init__(
        self, ways: Ways, settled: list[Way], candidates: list[Way], stretches: Sequence[Stretch]
    ) -> None:
        self._ways, self._candidates = ways, candidates
        self._owners = [*enumerate(candidates), *((_SETTLED, way) for way in settled)]
        self._scale = 1 + max(way.cost for way in candidates)
        self._costs = [
            way.cost + self._scale * (_FAULT * way.faults + _MISSED_STAY * way.stays_missed)
            for way in candidates
        ]
        self._rows: dict[Hashable, int] = {}
        self._limits: list[tuple[float, float]] = []
        self._entries: list[tuple[int, int, float]] = []
        self._one_way_each()
        self._sidings()
        self._end_stock()
        self._fleet()
        self._intervals(stretches)

    def solve(self, budget: Budget) -> list[Way]:
        """The ways to take, or none if the search ends before it has any."""
        rows, columns, values = zip(*self._entries, strict=True)
        matrix = coo_array((values, (rows, columns)), shape=(len(self._limits), len(self._costs)))
        result = milp(
            self._costs,
            constraints=LinearConstraint(matrix, *zip(*self._limits, strict=True)),
            integrality=1,
            options={"mip_rel_gap": 0, "node_limit": _MOST_NODES, "time_limit": budget.remaining()},
        )
        if result.x is None:
            return []
        return [way for way, taken in zip(self._candidates, result.x, strict=False) if taken > 0.5]

    def _row(self, key: Hashable, least: float, most: float) -> int:
        if key not in self._rows:
            self._rows[key] = len(self._limits)
            self._limits.append((least, most))
        return self._rows[key]

    def _column(self, cost: float, rows: Iterable[int], value: float) -> None:
        self._entries += [(row, len(self._costs), value) for row in rows]
        self._costs.append(cost)

    def _one_way_each(self) -> None:
        """Each unit takes one way, some stay aboard a through train, and a shared train runs whole."""
        trains = set()
        for column, way in enumerate(self._candidates):
            self._entries += [(self._row(turn, 1, 1), column, 1) for turn in way.turns]
            if way.bundle.connection == "through" and not way.route:
                self._entries.append((self._row(way.bundle, 1, np.inf), column, 1))
            for train, units, km in shared_trains(way):
                if train not in trains:
                    trains.add(train)
                    cost = km * self._ways.problem.costs.empty_train_km
                    self._column(cost, [self._row((train, turn), 0, 0) for turn in units], -1)
                self._entries += [(self._rows[train, turn], column, 1) for turn in way.turns]

    def _sidings(self) -> None:
        ways, sidings = self._ways, self._ways.sidings
        stands = by_station((column, stand) for column, way in self._owners for stand in ways.stands(way))
        for station, own in stands.items():
            columns, loads = np.array([column for column, _ in own]), sidings.loads([s for _, s in own])
            shortest = min((stand.metres for _, stand in own if stand.metres), default=1)
            for moment, load in enumerate(loads.T):
                row = self._row(
                    (station, moment), -np.inf, sidings.room[station] - load[columns == _SETTLED].sum()
                )
                taking = np.flatnonzero((load > 0) & (columns != _SETTLED))
                self._entries += [(row, int(columns[at]), float(load[at])) for at in taking]
                self._column(self._scale * _PASSED_LIMIT, [row], -shortest)

    def _end_stock(self) -> None:
        problem = self._ways.problem
        for index, stock in enumerate(problem.end_stock):
            there = [
                column
                for column, way in self._owners
                if not way.bundle.after and way.destination == stock.station
                for turn in way.turns
                if stock.unit_type in (None, turn.unit_type)
            ]
            row = self._row(index, stock.units - there.count(_SETTLED), np.inf)
            self._entries += [(row, column, 1) for column in there if column != _SETTLED]
            self._column(problem.costs.missing_unit, [row], 1)

    def _fleet(self) -> None:
        """A vehicle without trips counts as used once it moves."""
        problem = self._ways.problem
        for unit in (each for each in problem.unit_types if problem.vehicles and each.available is not None):
            firsts = [
                (column, way, turn)
                for column, way in self._owners
                for turn in way.turns
                if turn.unit_type == unit.name and not turn.before
            ]
            moved = [column for column, way, turn in firsts if way.route and not turn.after]
            used = len({turn for _, _, turn in firsts if turn.after}) + moved.count(_SETTLED)
            row = self._row(("fleet", unit.name), -np.inf, (unit.available or 0) - used)
            self._entries += [(row, column, 1) for column in moved if column != _SETTLED]
            self._column(problem.costs.missing_unit + self._scale * _PASSED_LIMIT, [row], -1)

    def _intervals(self, stretches: Sequence[Stretch]) -> None:
        ways_of = defaultdict(list)
        for column, way in self._owners if stretches else ():
            for turn in way.turns:
                ways_of[turn].append((column, way))
        for stretch in stretches:
            taken = [
                (column, km)
                for turn, since, until in stretch.spans
                for column, way in ways_of[turn]
                if (km := way.km_between(since, until))
            ]
            if sum(km for _, km in taken) > stretch.spare_km:
                spare = stretch.spare_km - sum(km for column, km in taken if column == _SETTLED)
                row = self._row(stretch, -np.inf, spare)
                self._entries += [(row, column, km) for column, km in taken if column != _SETTLED]
                self._column(
                    self._scale * _PASSED_LIMIT, [row], -sum(km for _, km in taken) + min(spare, 0) - 1
                )
