"""Each row of the end stock pays for all its units, and each that finishes there earns its share back."""

from collections.abc import Iterator

import numpy as np

from rotplan.network.arrays import ints
from rotplan.network.layout import Layout
from rotplan.network.limits import Limits, Usage, Uses
from rotplan.network.rule import Rule
from rotplan.network.timelines.columns import Columns, Role, Work


class EndStock(Rule):
    def beside_runs(self, layout: Layout) -> Iterator[Columns]:
        problem = layout.tables.problem
        units, price = ints(row.units for row in problem.end_stock), float(problem.costs.missing_unit)
        layout.offset += price * int(units.sum())
        row = np.flatnonzero(units)
        yield Columns(Work.new(np.full(len(row), -price), role=Role.END_STOCK, subject=row, most=units[row]))

    def limits(self, usage: Usage) -> Iterator[tuple[Limits, Uses]]:
        """A row earns for no more units than finish at its station."""
        tables, places, work, ends = usage.tables, usage.places, usage.columns.work, usage.columns.ends
        if not tables.problem.end_stock:
            return
        ends = ends.take(work.role[ends.column] == Role.FINISH)
        station, group = places.station(places.place(ends.line)), places.group(ends.line)
        for earning in np.flatnonzero(work.role == Role.END_STOCK):
            row = tables.problem.end_stock[work.subject[earning]]
            units = tables.parts.size if row.unit_type is None else tables.parts.of_type(row.unit_type)
            at = (station == tables.stations.index[row.station]) & (units[group] > 0)
            limit = Limits.of("end_stock", work.subject[[earning]], 0, 0.0, 1.0, 0.0)
            yield limit, Uses.of(0, np.append(earning, ends.column[at]), np.append(1, -units[group[at]]))
