"""The cheapest ways that together keep the rules.

Most bundles take their own cheapest way. Those that bear on each other, by a shared train, by sidings or by
the end stock, are settled by one small integer program.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Sequence

import numpy as np
from scipy.optimize import LinearConstraint, milp
from scipy.sparse import coo_array

from rotplan.model.problem import Problem
from rotplan.ownplan.adoption.sidings import Sidings, Stand
from rotplan.ownplan.adoption.turns import Bundle
from rotplan.ownplan.adoption.way import Way
from rotplan.ownplan.adoption.ways import Ways

# What may give way, as multiples of the dearest way: first sidings, then a stay, and a turn's own rules last.
_FULL_SIDING, _MISSED_STAY, _FAULT = 30, 1_000, 10_000
_MOST_NODES = 2_000


def cheapest_ways(problem: Problem, bundles: Sequence[Bundle]) -> list[Way]:
    """Sidings are watched only once they have been too full, which changes nothing but the time taken."""
    sidings = Sidings(problem)
    ways = Ways(problem, sidings)
    watched: set[str] = set()
    while True:
        sidings.watched = watched
        chosen = _choose(ways, bundles)
        sidings.watched = set(sidings.room) - watched
        stands = _by_station((0, stand) for way in chosen if sidings.watched for stand in ways.stands(way))
        full = {
            station
            for station, own in stands.items()
            if sidings.loads([stand for _, stand in own]).sum(axis=0).max() > sidings.room[station] + 1e-6
        }
        if not full:
            return chosen
        watched |= full


def _choose(ways: Ways, bundles: Sequence[Bundle]) -> list[Way]:
    problem, settled, open_ways = ways.problem, [], []
    typed_rows = any(row.unit_types for row in problem.empty_runs)
    shared_trains = any(station.coupling and station.yard for station in problem.stations)
    for bundle in bundles:
        whole = ways.whole(bundle)
        best = min(whole, key=lambda way: (way.faults, way.stays_missed, way.cost))
        alone = len(bundle.turns) == bundle.before.size == (bundle.after or bundle.before).size
        bound = bool(ways.stands(best)) or (not bundle.after and bool(problem.end_stock))
        detour = best.cost > min(way.cost for way in whole) or (typed_rows and bool(best.route))
        divisible = len(bundle.turns) > 1 and bool(best.faults or best.kept or detour)
        may_share = not alone and (shared_trains or bool(best.kept))
        others = list(ways.in_parts(bundle)) if bound or divisible or may_share else []
        if others or (bound and len(whole) > 1):
            open_ways += _distinct(ways, [best, *whole, *others])
        else:
            settled.append(best)
    return settled + (_Program(ways, settled, open_ways).solve() if open_ways else [])


def _distinct(ways: Ways, candidates: list[Way]) -> list[Way]:
    """Of ways that are all the same to other units, keep the best."""
    kept: dict[Hashable, Way] = {}
    for way in sorted(candidates, key=lambda way: (way.faults, way.stays_missed, way.cost)):
        kept.setdefault((way.turns, way.destination, *_shared(way), *ways.stands(way)), way)
    return list(kept.values())


def _shared(way: Way) -> list[tuple]:
    trains = ((*way.train(hop), row.km) for hop, row in enumerate(way.route))
    return [(train, units, km) for train, units, km in trains if len(units) > len(way.turns)]


def _by_station(stands: Iterable[tuple[int, Stand]]) -> dict[str, list[tuple[int, Stand]]]:
    found = defaultdict(list)
    for column, stand in stands:
        found[stand.station].append((column, stand))
    return found


class _Program:
    """A column for each way and each shared train, and one for each limit that may have to give way."""

    def __init__(self, ways: Ways, settled: list[Way], candidates: list[Way]) -> None:
        self._ways, self._settled, self._candidates = ways, settled, candidates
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

    def solve(self) -> list[Way]:
        rows, columns, values = zip(*self._entries, strict=True)
        matrix = coo_array((values, (rows, columns)), shape=(len(self._limits), len(self._costs)))
        result = milp(
            self._costs,
            constraints=LinearConstraint(matrix, *zip(*self._limits, strict=True)),
            integrality=1,
            options={"mip_rel_gap": 0, "node_limit": _MOST_NODES},
        )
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
        """Each unit takes one way, and a shared train runs with all its units or not at all."""
        trains = set()
        for column, way in enumerate(self._candidates):
            self._entries += [(self._row(turn, 1, 1), column, 1) for turn in way.turns]
            for train, units, km in _shared(way):
                if train not in trains:
                    trains.add(train)
                    cost = km * self._ways.problem.costs.empty_train_km
                    self._column(cost, [self._row((train, turn), 0, 0) for turn in units], -1)
                self._entries += [(self._rows[train, turn], column, 1) for turn in way.turns]

    def _sidings(self) -> None:
        ways, sidings = self._ways, self._ways.sidings
        owners = [*enumerate(self._candidates), *((-1, way) for way in self._settled)]
        stands = _by_station((column, stand) for column, way in owners for stand in ways.stands(way))
        for station, own in stands.items():
            columns, loads = np.array([column for column, _ in own]), sidings.loads([s for _, s in own])
            shortest = min((stand.metres for _, stand in own if stand.metres), default=1)
            for moment, load in enumerate(loads.T):
                row = self._row((station, moment), -np.inf, sidings.room[station] - load[columns < 0].sum())
                taking = np.flatnonzero((load > 0) & (columns >= 0))
                self._entries += [(row, int(columns[at]), float(load[at])) for at in taking]
                self._column(self._scale * _FULL_SIDING, [row], -shortest)

    def _end_stock(self) -> None:
        problem = self._ways.problem
        owners = [*enumerate(self._candidates), *((-1, way) for way in self._settled)]
        for index, stock in enumerate(problem.end_stock):
            there = [
                column
                for column, way in owners
                if not way.bundle.after and way.destination == stock.station
                for turn in way.turns
                if stock.unit_type in (None, turn.unit_type)
            ]
            row = self._row(index, stock.units - there.count(-1), np.inf)
            self._entries += [(row, column, 1) for column in there if column >= 0]
            self._column(problem.costs.missing_unit, [row], 1)

    def _fleet(self) -> None:
        """A vehicle without trips counts as used once it moves."""
        problem = self._ways.problem
        owners = [*enumerate(self._candidates), *((-1, way) for way in self._settled)]
        for unit in (each for each in problem.unit_types if problem.vehicles and each.available is not None):
            firsts = [
                (column, way, turn)
                for column, way in owners
                for turn in way.turns
                if turn.unit_type == unit.name and not turn.before
            ]
            moved = [column for column, way, turn in firsts if way.route and not turn.after]
            used = len({turn for _, _, turn in firsts if turn.after}) + moved.count(-1)
            row = self._row(("fleet", unit.name), -np.inf, (unit.available or 0) - used)
            self._entries += [(row, column, 1) for column in moved if column >= 0]
            self._column(problem.costs.missing_unit + self._scale * _FULL_SIDING, [row], -1)
