"""Trains stand as their trips ask, are cut between neighbours, and turn round only on their way."""

import numpy as np

from rotplan.network.layout import Layout
from rotplan.network.lineups.catalogue import Catalogue
from rotplan.network.lineups.expansion import expand
from rotplan.network.lineups.lineup import can_fit, mirrors
from rotplan.network.rule import Rule
from rotplan.network.tables import Tables
from rotplan.network.timelines import vertices
from rotplan.network.timelines.columns import Columns


class Order(Rule):
    def set_terms(self, tables: Tables) -> None:
        problem, parts = tables.problem, tables.parts
        if not problem.order:
            return
        units = [Catalogue(problem, parts).real_types(group) for group in range(parts.listed)]
        unfit = {
            patterns: [bool(patterns) and not any(can_fit(own, each) for each in patterns) for own in units]
            for patterns in {trip.order for trip in problem.trips}
        }
        by_trip = np.array([unfit[trip.order] for trip in problem.trips], bool).reshape(-1, parts.listed)
        tables.runs.formation[by_trip[tables.runs.trip]] = -1
        if tables.has_lineups:
            tables.empties.mirrors[:] = [mirrors(each.course) for each in problem.empty_runs]

    def tell_apart(self, layout: Layout, columns: Columns) -> Columns:
        tables = layout.tables
        if not tables.has_lineups:
            return columns
        columns = vertices.drop_useless(tables.period, columns, tables.problem.dated)
        if tables.detail.only is not None:
            columns = vertices.drop_useless(
                tables.period, columns.keep(tables.detail.only), tables.problem.dated
            )
        return expand(tables, layout.places, columns, Catalogue(tables.problem, tables.parts))
