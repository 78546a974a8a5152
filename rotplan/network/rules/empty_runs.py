"""Between two runs a part stays at its station, or makes one empty run listed for all its units."""

from collections.abc import Iterator

import numpy as np

from rotplan.model.order import Course
from rotplan.network.arrays import Flags, Ints
from rotplan.network.hyperarcs.links import STAY, Routes, departures, links
from rotplan.network.layout import Layout
from rotplan.network.rule import Rule
from rotplan.network.tables import Tables
from rotplan.network.timelines.columns import Columns
from rotplan.network.timelines.grid import Grid


class EmptyRuns(Rule):
    def set_terms(self, tables: Tables) -> None:
        """A leg names no row, so of those with its stations, minutes and course it makes the shortest."""
        empties, takes = tables.problem.empty_runs, tables.empties.takes
        allowed: dict[tuple[str, ...], list[bool]] = {}
        served: dict[tuple[str, str, int, Course | None], Flags] = {}
        for index in np.argsort(tables.empties.km, kind="stable").tolist():
            run = empties[index]
            if run.unit_types:
                if run.unit_types not in allowed:
                    allowed[run.unit_types] = [run.allows(key) for key in tables.parts.keys]
                takes[index] &= allowed[run.unit_types]
            way = run.origin, run.destination, run.minutes, run.course if tables.problem.order else None
            if way in served:
                takes[index] &= ~served[way]
                served[way] = served[way] | takes[index]
            else:
                served[way] = takes[index]

    def lay_out(self, layout: Layout) -> None:
        empties, useful = layout.tables.empties, _useful(layout.tables)
        layout.places.keep_apart(np.intersect1d(empties.origin[useful], empties.destination[useful]))

    def hyperarcs(self, layout: Layout, free: Grid, needed: Grid) -> Iterator[Columns]:
        tables, places, private = layout.tables, layout.places, layout.private
        leaving = departures(tables, places, free, needed, private.widen(_routes(layout)))
        if private:
            leaving = leaving.take(private.allows(leaving))
        yield links(places, leaving, private.is_public(leaving.source))


def _useful(tables: Tables) -> Ints:
    """All empty runs but loops, which only help to turn a train or to clear their station's sidings."""
    empties = tables.empties
    return np.flatnonzero(
        (empties.origin != empties.destination) | empties.mirrors | tables.stations.limited[empties.origin]
    )


def _routes(layout: Layout) -> Routes:
    places, (empty, sink) = layout.places, layout.arrivals(_useful(layout.tables))
    apart = np.flatnonzero(places.free != places.needed)
    stays = Routes.of(places.free[apart], places.needed[apart], STAY)
    return Routes.join([stays, Routes(places.free[layout.tables.empties.origin[empty]], sink, empty)])
