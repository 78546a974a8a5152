"""Between two runs a part may run empty to a yard, be split and joined there, and run empty on."""

from dataclasses import dataclass, replace

import numpy as np

from rotplan.network.arrays import Flags, Ints, ints, is_first, lookup, spread
from rotplan.network.hyperarcs.departure_times import Passages, departure_spans
from rotplan.network.hyperarcs.links import Departures, Routes, Trains, passages_of, timed, trains_on
from rotplan.network.hyperarcs.splits import Kind, Mode, Options
from rotplan.network.layout import Layout
from rotplan.network.rule import Rule
from rotplan.network.tables import Stopover, Tables
from rotplan.network.timelines.columns import Columns, Ends, Work
from rotplan.network.timelines.grid import Grid
from rotplan.network.timelines.vertices import heads

# Pairs of empty runs into and out of one yard are compared with the direct run only up to this many.
MOST_PAIRS = 1_000_000


class Yards(Rule):
    def set_terms(self, tables: Tables) -> None:
        every_part = np.ones(len(tables.parts.keys), bool)
        for index, station in enumerate(tables.problem.stations):
            if station.yard:
                tables.stopovers[index] = Stopover(index, False, 0, every_part)

    def hyperarcs(self, layout: Layout, free: Grid, needed: Grid) -> list[Columns]:
        return _Stopovers(layout).columns(free, needed) if layout.stopovers else []


@dataclass(frozen=True)
class _Variants:
    """Trains into yards (``sign`` +1) or out of them (-1), once for each way to split or join them there.

    ``passages`` has a row for each part in the yard, of the train ``owner``. ``minutes`` is what a train
    takes in the yard before its parts are free, or after they are needed.
    """

    sign: int
    trains: Trains
    options: Options
    option: Ints
    minutes: Ints
    bound_only: Flags
    passages: Passages
    owner: Ints


class _Stopovers:
    """The hyperarcs into and out of all stopovers: the yards, and those that other rules add."""

    def __init__(self, layout: Layout) -> None:
        self._tables, self._places, self._private = layout.tables, layout.places, layout.private
        self._station, self._place = ints(layout.stopovers), ints(layout.stopovers.values())
        self._arrivals = layout.arrivals
        self._stops = [layout.tables.stopovers[station] for station in layout.stopovers]

    def columns(self, free: Grid, needed: Grid) -> list[Columns]:
        tables, places, private = self._tables, self._places, self._private
        inward, outward = map(private.widen, self._routes())
        entering = self._variants(1, trains_on(tables, places, inward, free, inward.source))
        leaving = self._variants(-1, trains_on(tables, places, outward, needed, outward.sink))

        departures, entries = self._links(entering, free, self._last_moments(leaving, needed))
        entries = replace(entries, ends=private.divert(departures, entries.ends))
        entries = Columns.join([entries, private.releases(entries.ends)])
        _, exits = self._links(leaving, heads(tables.period, entries.ends), needed)
        return [entries, exits]

    def _routes(self) -> tuple[Routes, Routes]:
        empties, places = self._tables.empties, self._places
        codes = empties.origin * len(self._tables.stations) + empties.destination
        for_all = np.flatnonzero([not each.unit_types for each in self._tables.problem.empty_runs])
        order = for_all[np.argsort(codes[for_all])]
        inward, outward = [], []
        for stop, place in zip(self._stops, self._place.tolist(), strict=True):
            first, second = (
                np.flatnonzero(end == stop.station) for end in (empties.destination, empties.origin)
            )
            if not self._tables.stations.coupling[stop.station] and len(first) * len(second) <= MOST_PAIRS:
                useful = self._may_pay(first[:, None], stop.stay, second[None, :], codes[order], order)
                first, second = first[useful.any(axis=1)], second[useful.any(axis=0)]
            inward.append(Routes.of(places.free[empties.origin[first]], place, first))
            second, sink = self._arrivals(second)
            outward.append(Routes.of(place, sink, second))
        return Routes.join(inward), Routes.join(outward)

    def _may_pay(self, first: Ints, stay: int, second: Ints, codes: Ints, order: Ints) -> Flags:
        """Whether two empty runs could be faster or shorter than a direct one for all, or else unlike it.

        They may leave a train the other way round, or clear a siding.
        """
        empties, stations = self._tables.empties, self._tables.stations
        origin, destination = empties.origin[first], empties.destination[second]
        found = lookup(codes, origin * len(stations) + destination)
        direct = np.append(order, 0)[found]
        faster = empties.minutes[first] + stay + empties.minutes[second] < empties.minutes[direct]
        shorter = empties.km[first] + empties.km[second] < empties.km[direct]
        gains = (origin != destination) & ((found < 0) | faster | shorter)
        otherwise = empties.mirrors[direct] & (origin != destination)
        gains |= (empties.mirrors[first] ^ empties.mirrors[second]) != otherwise
        return gains | stations.limited[origin] | stations.limited[destination]

    def _variants(self, sign: int, trains: Trains) -> _Variants:
        tables, places, costs = self._tables, self._places, self._tables.problem.costs
        stop = lookup(self._station, places.station(trains.sink if sign > 0 else trains.source))
        taken = np.array([each.takes for each in self._stops])[stop, trains.part]
        trains, stop = trains.take(taken), stop[taken]
        couples = tables.stations.coupling[self._station[stop]].astype(np.int64)
        options = Options.of(tables.parts, [Kind(Mode.NEVER), Kind(Mode.ANY)], couples, trains.part)
        train, rank = spread(options.count)
        trains, stop, option = trains.take(train), stop[train], options.first[train] + rank
        cuts = options.cuts[option]
        trains = replace(trains, cost=trains.cost + cuts * (costs.uncoupling if sign > 0 else costs.coupling))
        minutes = tables.stations.coupling_minutes[self._station[stop]] * (cuts > 0)

        owner, _, part, _ = options.shares_of(option)
        passages = passages_of(tables, places, trains).take(owner)
        if sign > 0:
            minutes += np.array([each.stay for each in self._stops])[stop]
            passages = replace(passages, head=places.line(trains.sink[owner], part), lag=minutes[owner])
        else:
            passages = replace(passages, tail=places.line(trains.source[owner], part), lead=minutes[owner])
        bound_only = np.array([each.bound_only for each in self._stops])[stop]
        return _Variants(sign, trains, options, option, minutes, bound_only, passages, owner)

    def _last_moments(self, leaving: _Variants, needed: Grid) -> Grid:
        """By when a part must be in a yard, to reach a needed time or to be gone at a stabling time."""
        passages = leaving.passages
        way, time = needed.points(passages.head)
        limited, stabling = self._tables.stabling.points(passages.leaves_by)
        time = np.append(time - passages.minutes[way], stabling)
        way = np.append(way, limited)
        return Grid(self._tables.period, passages.tail[way], time - passages.lead[way])

    def _links(self, variants: _Variants, free: Grid, needed: Grid) -> tuple[Departures, Columns]:
        period, places, sign = self._tables.period, self._places, variants.sign
        way, start, last = departure_spans(self._tables, free, needed, variants.passages)
        # A train of several parts has a span for each. Of those with the same outer end the shortest counts.
        train = variants.owner[way]
        outer = train * period + (start if sign > 0 else last) % period
        order = np.lexsort((last - start, outer))
        order = order[is_first(outer[order])]
        leaving = timed(variants.trains.take(train[order]), start[order], last[order])
        allowed = self._private.allows(leaving)
        leaving, train = leaving.take(allowed), train[order][allowed]

        start, end = leaving.start, leaving.start + leaving.minutes
        sides = (leaving.source, start), (leaving.sink, end)
        (station, at_station), (yard, at_yard) = sides if sign > 0 else sides[::-1]
        column, _, part, count = variants.options.shares_of(variants.option[train])
        in_yard = (at_yard + sign * variants.minutes[train])[column]
        ends = [
            Ends.of(
                np.arange(len(leaving)), places.line(station, leaving.part), -sign, at_station, at_station
            ),
            Ends(column, places.line(yard[column], part), sign * count, in_yard, at_yard[column]),
        ]
        work = Work.new(
            leaving.cost,
            empty=leaving.empty,
            part=leaving.part,
            start=start,
            movable=self._private.is_public(leaving.source),
            bound_only=variants.bound_only[train],
        )
        return leaving, Columns(work, Ends.join(ends))
