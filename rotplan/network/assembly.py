"""From columns to the flow model: vertices, the cost of units, the runs' choices and the limits."""

from dataclasses import replace

import numpy as np
from scipy import sparse

from rotplan.hyperflow import Hypergraph
from rotplan.network import timelines
from rotplan.network.columns import Columns, Places, Work
from rotplan.network.flow_model import FlowModel
from rotplan.network.grid import Floats, Ints
from rotplan.network.limits import Limits, Uses, connection_limits, fleet_limits, siding_limits
from rotplan.network.network import Network
from rotplan.network.tables import Tables


def assemble(tables: Tables, places: Places, columns: Columns, penalty: Floats) -> Network:
    """``penalty`` is the cost of leaving each run uncovered."""
    runs = tables.runs
    columns = timelines.drop_dead_ends(columns)
    grid = timelines.vertices(tables.period, columns.ends)
    ways = np.bincount(columns.work.run[columns.work.run >= 0], minlength=len(runs))
    uncovered = np.flatnonzero(ways != 1)
    columns = Columns.join(
        [columns, timelines.waits(grid), Columns(Work.new(penalty[uncovered], run=uncovered))]
    )

    ends, group = columns.ends, places.group(columns.ends.line)
    vertex, reached = grid.find(ends.line, ends.time, ends.count > 0)
    crossings = ends.count * (reached // tables.period)
    limits, uses = _stack(
        fleet_limits(tables, ends.column, group, crossings),
        siding_limits(tables, places, ends, reached),
        connection_limits(columns.claims),
    )
    relieved = np.flatnonzero(limits.relief > 0)
    slack = Work.new(np.zeros(len(limits)))
    work = Work.join([columns.work, slack, Work.new(np.zeros(len(relieved)), bound_only=True)])

    choosing = np.flatnonzero(ways > 1)
    choice_vertex = np.full(len(runs), -1)
    choice_vertex[choosing] = len(grid) + np.arange(len(choosing))
    limit_vertices = len(grid) + len(choosing) + np.arange(len(limits))
    deciding = np.flatnonzero(work.run >= 0)
    has_choice = ways[work.run[deciding]] > 1
    chosen, alone = deciding[has_choice], deciding[~has_choice]
    demand = np.concatenate([np.zeros(len(grid)), np.ones(len(choosing)), limits.size])
    incidence = _matrix(
        (len(demand), len(work)),
        (vertex, ends.column, ends.count),
        (choice_vertex[work.run[chosen]], chosen, 1),
        (limit_vertices[uses.limit], uses.column, uses.steps),
        (limit_vertices, len(columns) + np.arange(len(limits)), 1),
        (limit_vertices[relieved], len(columns) + len(limits) + np.arange(len(relieved)), -1),
    )

    per_period = tables.parts.total("cost_per_day") * tables.problem.days
    cost = work.cost + np.bincount(ends.column, crossings * per_period[group], len(work))
    cost[alone] -= penalty[work.run[alone]]
    capacity = np.where(work.run >= 0, 1.0, np.inf)
    capacity[len(work) - len(relieved) :] = limits.relief[relieved]
    nowhere = np.full(len(limits), -1)
    model = FlowModel(
        graph=Hypergraph.from_incidence(incidence),
        demand=demand,
        cost=cost,
        capacity=capacity,
        offset=float(penalty[ways <= 1].sum()),
        run=work.run,
        formation=work.formation,
        bound_only=work.bound_only,
        choice_vertex=choice_vertex,
        limit_vertices=limit_vertices,
        vertex_time=np.concatenate([grid.time, runs.start[choosing], nowhere]),
        vertex_station=np.concatenate(
            [places.station(places.place(grid.line)), runs.origin[choosing], nowhere]
        ),
    )
    waiting = len(columns) - len(uncovered) - int((grid.count(grid.line) > 1).sum())
    return Network(model, tables, places, grid, work, ends.take(ends.column < waiting), limits, penalty)


def _stack(*blocks: tuple[Limits, Uses]) -> tuple[Limits, Uses]:
    first = np.cumsum([0, *(len(limits) for limits, _ in blocks)])
    uses = [replace(each, limit=each.limit + first[index]) for index, (_, each) in enumerate(blocks)]
    return Limits.join([limits for limits, _ in blocks]), Uses.join(uses)


def _matrix(shape: tuple[int, int], *entries: tuple[Ints, Ints, Ints | int]) -> sparse.coo_array:
    index = np.int32 if max(shape) < 2**31 else np.int64
    rows, columns = (np.concatenate([each[axis] for each in entries], dtype=index) for axis in (0, 1))
    values = np.concatenate([np.broadcast_to(value, len(row)) for row, _, value in entries], dtype=float)
    return sparse.coo_array((values, (rows, columns)), shape=shape)
