"""With dates nothing wraps round: units come from the ground and go back to it."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from rotplan.network.arrays import Flags, Ints, ints, is_first
from rotplan.network.layout import Layout
from rotplan.network.rule import Rule
from rotplan.network.tables import Tables
from rotplan.network.timelines.columns import Columns, Ends, Role, Work


class OpenEnds(Rule):
    def lay_out(self, layout: Layout) -> None:
        """No unit finishes where it could begin, so each works, and begins with a trip."""
        tables, places = layout.tables, layout.places
        if tables.problem.dated:
            stock = ints(tables.stations.index[row.station] for row in tables.problem.end_stock)
            places.keep_apart(np.concatenate([tables.empties.origin, tables.empties.destination, stock]))
            stations = _worth_a_last_run(tables)
            layout.last[stations] = places.add(stations)

    def beside_runs(self, layout: Layout) -> Iterator[Columns]:
        place, part = np.meshgrid(layout.last[layout.last >= 0], np.arange(layout.tables.parts.count))
        yield _finishing(layout.tables, layout.places.line(place.ravel(), part.ravel()))

    def closing(self, layout: Layout, ends: Ends) -> Iterator[Columns]:
        tables, places = layout.tables, layout.places
        if not tables.problem.dated:
            return
        yards = ints(place for at, place in layout.stopovers.items() if not tables.stopovers[at].bound_only)
        final = np.concatenate([layout.free, places.free, layout.last, yards, *layout.resting])
        heads = ends.take((ends.count > 0) & np.isin(places.place(ends.line), final))
        # A vehicle stands on after its last leg. Any other unit is gone, and needs no siding.
        gone = _at_sidings(layout, heads) & (not tables.problem.vehicles)
        lines = np.unique(heads.line[~gone])
        yield _finishing(tables, lines[~np.isin(places.place(lines), layout.last)])
        yield from _at_once(tables, heads.take(gone), Role.FINISH)
        if not tables.problem.vehicles:
            tails = ends.take((ends.count < 0) & np.isin(places.place(ends.line), layout.needed))
            tails = tails.take((tails.time >= 0) & (tails.time < tables.end))
            limited = _at_sidings(layout, tails)
            lines = np.unique(tails.line[~limited])
            yield Columns.open(Work.new(np.zeros(len(lines)), role=Role.BEGIN), lines, 1, 0, 0)
            yield from _at_once(tables, tails.take(limited), Role.BEGIN)


def _worth_a_last_run(tables: Tables) -> Ints:
    """Where a unit may run empty to at the end: for the stock there, or to clear a siding."""
    problem, stations = tables.problem, tables.stations
    wanted = ints(stations.index[row.station] for row in problem.end_stock)
    clearing = tables.empties.destination[stations.limited[tables.empties.origin] & bool(problem.vehicles)]
    if problem.vehicles and stations.limited.any() and tables.stopovers:
        clearing = tables.empties.destination
    return np.union1d(wanted, clearing)


def _at_sidings(layout: Layout, ends: Ends) -> Flags:
    return layout.tables.stations.limited[layout.places.station(layout.places.place(ends.line))]


def _finishing(tables: Tables, lines: Ints) -> Columns:
    return Columns.open(Work.new(np.zeros(len(lines)), role=Role.FINISH), lines, -1, tables.end, tables.end)


def _at_once(tables: Tables, ends: Ends, role: Role) -> Iterator[Columns]:
    """A unit begins just when one of these ends needs it, or finishes just when one frees it.

    It then stands while it is joined, or turns, though the rules do not count that. A timeline cannot tell
    whose turn it was, so only the bound gets that room back.
    """
    count, times = 1 if role == Role.BEGIN else -1, tables.stabling_times()
    ends = ends.take(np.lexsort((-count * ends.anchor, ends.time, ends.line)))
    ends = ends.take(is_first(ends.line * np.int64(tables.period) + ends.time))
    work = Work.new(np.zeros(len(ends)), role=role, start=ends.time)
    yield Columns.open(work, ends.line, count, ends.time, ends.time)
    relieved = Columns.open(
        replace(work, bound_only=np.ones(len(ends), bool)), ends.line, count, ends.time, ends.anchor
    )
    yield relieved.keep(np.searchsorted(times, ends.time) != np.searchsorted(times, ends.anchor))
