"""The columns that work runs: a formation, the parts it is joined from, and those it is split into."""

from dataclasses import dataclass, field

import numpy as np

from rotplan.network.columns import Claims, Columns, Ends, Places, Work
from rotplan.network.grid import Ints, matches, spread, starts
from rotplan.network.prices import Prices
from rotplan.network.sides import POOL, Kind, Mode, Options, Slot
from rotplan.network.tables import Tables

# A vertex in the middle of a run must save more columns than this.
MIDDLE_WORTH = 2


@dataclass
class Attachments:
    """The ties on one side of a run: slots, each one's connection or -1, and each lane's place and time."""

    slots: list[Slot] = field(default_factory=list)
    connections: list[int] = field(default_factory=list)
    lanes: list[tuple[int, int]] = field(default_factory=list)


@dataclass(frozen=True)
class Side:
    """The departures (``sign`` -1) or arrivals (+1) of all runs.

    A whole formation is needed or free at ``time`` in the place ``pool``, and stands until or from
    ``anchor``. ``price`` is that of a joint or cut.
    """

    sign: int
    station: Ints
    pool: Ints
    time: Ints
    anchor: Ints
    price: float
    ties: dict[int, Attachments]


def station_modes(tables: Tables) -> Ints:
    """Where coupling is free and instant and nothing runs empty, single units serve every purpose."""
    stations, costs = tables.stations, tables.problem.costs
    singles = (stations.coupling_minutes == 0) & (costs.coupling == 0) & (costs.uncoupling == 0)
    singles[tables.empties.origin] = singles[tables.empties.destination] = False
    return np.where(stations.coupling, np.where(singles, Mode.SINGLES, Mode.ANY), Mode.NEVER)


def run_columns(tables: Tables, places: Places, departure: Side, arrival: Side, prices: Prices) -> Columns:
    """Columns for every way to work every run, then those that split a formation after a middle vertex."""
    runs = tables.runs
    run, part = np.nonzero(runs.formation >= 0)
    joins, splits = (_SideOptions(tables, places, side, run, part, prices) for side in (departure, arrival))
    before, after = joins.options.count, splits.options.count
    halved = before * after > before + after + MIDDLE_WORTH
    has_middle = np.zeros(len(runs), bool)
    has_middle[run[halved]] = True
    middle_place = np.zeros(len(runs), np.int64)
    middle_place[has_middle] = places.add(runs.origin[has_middle])
    middle, start = places.line(middle_place[run], part), runs.start[run]

    pair, rank = spread(np.where(halved, before, before * after))
    split, join = np.divmod(rank, before[pair])
    column, whole = np.arange(len(pair)), np.flatnonzero(~halved[pair])
    half = np.flatnonzero(halved[pair])
    second, second_split = spread(np.where(halved, after, 0))
    second_column = len(pair) + np.arange(len(second))

    cost = np.append((runs.cost + prices.formation)[run, part][pair], np.zeros(len(second)))
    ends = [
        Ends.of(half, middle[pair[half]], 1, start[pair[half]], start[pair[half]]),
        Ends.of(second_column, middle[second], -1, start[second], start[second]),
    ]
    claims = [joins.covering(column, pair)]
    for side, columns, pairs, ranks in (
        (joins, column, pair, join),
        (splits, whole, pair[whole], split[whole]),
        (splits, second_column, second, second_split),
    ):
        option = side.options.first[pairs] + ranks
        cost[columns] += side.cost[option]
        ends.append(side.ends(columns, pairs, option))
        if side is splits:
            claims.append(side.leaving_unkept(columns, pairs, option))

    none = np.full(len(second), -1)
    work = Work.new(
        cost,
        run=np.append(run[pair], none),
        formation=np.append(prices.named[run, part][pair], none),
        start=np.append(start[pair], start[second]),
    )
    return Columns(work, Ends.join(ends), Claims.join(claims))


class _SideOptions:
    """One side's options for every pair of a run and a formation that may work it."""

    def __init__(
        self, tables: Tables, places: Places, side: Side, run: Ints, part: Ints, prices: Prices
    ) -> None:
        self._places, self._side, self._run = places, side, run
        self._minutes = tables.stations.coupling_minutes[side.station]
        kinds = {Kind(mode): int(mode) for mode in Mode}
        kind = station_modes(tables)[side.station]
        slots, lanes = np.zeros((2, len(kind)), np.int64)
        tied = sorted(side.ties.items())
        for index, ties in tied:
            kind[index] = kinds.setdefault(Kind(Mode(kind[index]), tuple(ties.slots)), len(kinds))
            slots[index], lanes[index] = len(ties.slots), len(ties.lanes)
        self._first_slot, self._first_lane = starts(slots), starts(lanes)
        self._slot_run = spread(slots)[0]
        self._connection = np.array([each for _, ties in tied for each in ties.connections], np.int64)
        self._lanes = np.array([each for _, ties in tied for each in ties.lanes], np.int64).reshape(-1, 2)
        self.options = Options.of(tables.parts, list(kinds), kind[run], part)
        self.cost = self.options.cuts * side.price + self.options.missed * prices.turn * (side.sign > 0)

    def ends(self, column: Ints, pair: Ints, option: Ints) -> Ends:
        side = self._side
        owner, lane, group, count = self.options.shares_of(option)
        run = self._run[pair[owner]]
        place = side.pool[run]
        time = side.time[run] + side.sign * self._minutes[run] * (self.options.cuts[option[owner]] > 0)
        tied = lane != POOL
        place[tied], time[tied] = self._lanes[self._first_lane[run[tied]] + lane[tied]].T
        return Ends(column[owner], self._places.line(place, group), side.sign * count, time, side.anchor[run])

    # A connection may go unkept only if a run is uncovered: of "the first run is worked without it" and
    # "the second run is worked", at most one holds.

    def leaving_unkept(self, column: Ints, pair: Ints, option: Ints) -> Claims:
        owner, slot = self.options.unkept_of(option)
        return Claims(column[owner], self._connection[self._first_slot[self._run[pair[owner]]] + slot])

    def covering(self, column: Ints, pair: Ints) -> Claims:
        binding = self._connection >= 0
        owner, slot = matches(self._slot_run[binding], self._run[pair])
        return Claims(column[owner], self._connection[binding][slot])
