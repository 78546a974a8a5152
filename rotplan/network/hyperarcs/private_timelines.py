"""Keeps the units of one run from another run, by giving both timelines of their own for a while.

Units off the first run stay on private timelines until the second run is out of reach, and are then
released to the station's. The second run draws on private timelines, which take from the station's only
before any such unit can be there. In between, links join all timelines but those of a barred pair.
"""

from collections.abc import Iterable
from dataclasses import dataclass, replace

import numpy as np

from rotplan.network.arrays import Flags, Ints, Rows, ints, lookup, matches
from rotplan.network.hyperarcs.links import STAY, Departures, Routes, empty_terms
from rotplan.network.tables import Pair, Tables
from rotplan.network.timelines.columns import Columns, Ends, Work
from rotplan.network.timelines.grid import Grid
from rotplan.network.timelines.places import Places

PAIRS_AT_ONCE = 2_000

# By public place and run: the minutes from and before which the run needs a private place there.
Spans = dict[tuple[int, int], list[tuple[int, int]]]


@dataclass(frozen=True)
class Private(Rows):
    """Places that stand in for a ``public`` one from minute ``since`` until before ``until``.

    ``run`` is the run that they belong to, and sets the scale of the times.
    """

    place: Ints
    public: Ints
    run: Ints
    since: Ints
    until: Ints

    def clock(self, row: Ints, time: Ints, period: int) -> Ints:
        """Move times by whole periods, to ``since`` or the first such time after it."""
        return self.since[row] + (time - self.since[row]) % period


class PrivateTimelines:
    """The private places of the ``barred`` pairs: ``sources`` after first runs, ``sinks`` before second.

    Between the runs of a ``parted`` pair, units are barred only from staying at the station.
    """

    def __init__(
        self,
        tables: Tables,
        places: Places,
        barred: Iterable[Pair],
        sources: Spans,
        sinks: Spans,
        parted: Iterable[Pair] = (),
    ) -> None:
        self._tables, self._places, self._period = tables, places, tables.period
        self.barred = set(barred)
        self._pairs, self._parted = (
            np.sort(ints(before * len(tables.runs) + after for before, after in pairs))
            for pairs in (self.barred, parted)
        )
        self._sources, self._sinks = self._add(sources), self._add(sinks)
        self._in_yard = self._sources.public != places.free[tables.runs.destination[self._sources.run]]

    def __bool__(self) -> bool:
        return len(self._pairs) + len(self._parted) > 0

    def _add(self, spans: Spans) -> Private:
        rows = [(*key, min(span)[0], max(until for _, until in span)) for key, span in sorted(spans.items())]
        public, run, since, until = np.array(rows, np.int64).reshape(-1, 4).T
        return Private(self._places.add(self._places.station(public)), public, run, since, until)

    def after_runs(self, public: Ints) -> Ints:
        """By run, the place that takes its parts: a private one, or else the one given."""
        own, place = self._sources.take(~self._in_yard), public.copy()
        place[own.run] = own.place
        return place

    def before_runs(self, public: Ints) -> Ints:
        """By run, the place that gives its parts: a private one, or else the one given."""
        place = public.copy()
        place[self._sinks.run] = self._sinks.place
        return place

    def releases(self, ends: Ends) -> Columns:
        """Arcs to the public timelines, from each time at which units come to a private one."""
        row, line, time, public = self._visits(self._sources, ends.take(ends.count > 0))
        time = self._sources.clock(row, time, self._period)
        released = np.maximum(time, self._sources.until[row])
        held = Columns.arcs(Work.new(np.zeros(len(row))), (line, time, time), (public, released, time))
        # Before its release a part cannot join others in a yard. The rules allow it, so the bound must.
        station = self._places.station(self._sources.place[row])
        joins = self._in_yard[row] & self._tables.stations.coupling[station]
        early = Columns.arcs(
            Work.new(np.zeros(len(row)), bound_only=True), (line, time, time), (public, time, time)
        )
        return Columns.join([held, early.keep(joins)])

    def captures(self, ends: Ends) -> Columns:
        """Arcs from the public timelines, for each time at which a private one needs units."""
        row, line, time, public = self._visits(self._sinks, ends.take(ends.count < 0))
        time = self._sinks.until[row] - 1 - (self._sinks.until[row] - 1 - time) % self._period
        taken = np.minimum(time, self._sinks.since[row] - 1)
        return Columns.arcs(Work.new(np.zeros(len(row))), (public, taken, time), (line, time, time))

    def _visits(self, private: Private, ends: Ends) -> tuple[Ints, Ints, Ints, Ints]:
        own = lookup(private.place, self._places.place(ends.line)) >= 0
        grid = Grid(self._period, ends.line[own], ends.time[own])
        row = lookup(private.place, self._places.place(grid.line))
        return (
            row,
            grid.line,
            grid.time,
            self._places.line(private.public[row], self._places.group(grid.line)),
        )

    def widen(self, routes: Routes) -> Routes:
        """Add the same routes from and to private places; between two only if their times overlap."""
        sources, sinks = self._sources, self._sinks
        route, sink = matches(sinks.public, routes.sink)
        found = [routes, replace(routes.take(route), sink=sinks.place[sink])]
        route, source = matches(sources.public, routes.source)
        leaving = replace(routes.take(route), source=sources.place[source])
        found.append(leaving)
        since = sources.since[source] + empty_terms(self._tables, leaving.empty, np.zeros_like(route))[0]
        span = (sources.until - sources.since)[source]
        for first in range(0, len(route), PAIRS_AT_ONCE):
            route, sink = matches(sinks.public, leaving.sink[first : first + PAIRS_AT_ONCE])
            route += first
            arrival = sinks.clock(sink, since[route], self._period)
            meet = (arrival < sinks.until[sink]) | (arrival + span[route] > sinks.since[sink] + self._period)
            found.append(replace(leaving.take(route[meet]), sink=sinks.place[sink[meet]]))
        return Routes.join(found)

    def allows(self, leaving: Departures) -> Flags:
        """Leave out the barred links, and those that a release or a capture makes needless."""
        sources, sinks, runs = self._sources, self._sinks, self._tables.runs
        source, sink = lookup(sources.place, leaving.source), lookup(sinks.place, leaving.sink)
        allowed, start = np.ones(len(leaving), bool), leaving.start.copy()
        at = np.flatnonzero(source >= 0)
        start[at] = sources.clock(source[at], start[at], self._period)
        allowed[at] = start[at] + (leaving.last - leaving.start)[at] < sources.until[source[at]]
        arrival = start + leaving.minutes
        at = np.flatnonzero(sink >= 0)
        allowed[at] &= sinks.clock(sink[at], arrival[at], self._period) < sinks.until[sink[at]]
        at = at[source[at] >= 0]
        before, after = sources.run[source[at]], sinks.run[sink[at]]
        departure = runs.end[before] + (runs.start[after] - runs.end[before]) % self._period
        pair, stays = before * len(runs) + after, leaving.empty[at] == STAY
        barred = (lookup(self._pairs, pair) >= 0) | (stays & (lookup(self._parted, pair) >= 0))
        allowed[at] &= ~barred | (arrival[at] > departure)
        return allowed

    def is_public(self, place: Ints) -> Flags:
        return lookup(self._sources.place, place) < 0

    def divert(self, leaving: Departures, ends: Ends) -> Ends:
        """Let links from private places end on private timelines in yards that could still reach the run."""
        sources, places, count = self._sources, self._places, len(self._tables.runs)
        source = lookup(sources.place, leaving.source[ends.column])
        at = np.flatnonzero((source >= 0) & (ends.count > 0))
        source, start = source[at], leaving.start[ends.column[at]]
        time = ends.time[at] + sources.clock(source, start, self._period) - start
        yard = lookup(
            sources.public * count + sources.run, places.place(ends.line[at]) * count + sources.run[source]
        )
        early = (yard >= 0) & (time < sources.until[yard])
        line = ends.line.copy()
        line[at[early]] = places.line(sources.place[yard[early]], places.group(line[at[early]]))
        return replace(ends, line=line)
