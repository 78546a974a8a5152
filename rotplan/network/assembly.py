"""From columns to the flow model: vertices, the cost of units, the runs' choices and the limits."""

from collections.abc import Sequence
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from rotplan.hyperflow import Hypergraph
from rotplan.network.arrays import Flags, Floats, Ints
from rotplan.network.flow_model import FlowModel
from rotplan.network.layout import Layout
from rotplan.network.limits import Crossings, Limiter, Limits, Usage, Uses
from rotplan.network.network import Network
from rotplan.network.tables import Tables
from rotplan.network.timelines import vertices
from rotplan.network.timelines.clusters import clusters
from rotplan.network.timelines.columns import Columns, Ends, Role, Work
from rotplan.network.timelines.grid import Grid
from rotplan.network.timelines.places import Places

ENDS_AT_ONCE = 100_000


def assemble(layout: Layout, columns: Columns, limiters: Sequence[Limiter]) -> Network:
    """Order the vertices as timelines, choices, limits; the columns as given, waits, uncovered, slacks."""
    tables, places, penalty = layout.tables, layout.places, layout.tables.runs.penalty
    dated = tables.problem.dated
    columns = vertices.drop_useless(tables.period, columns, dated)
    grid = vertices.fewest(tables.period, columns.ends)
    ways = np.bincount(columns.work.run[columns.work.run >= 0], minlength=len(tables.runs))
    waiting, uncovered = vertices.waits(grid, dated), np.flatnonzero(ways != 1)
    waits, moving = slice(len(columns), len(columns) + len(waiting)), slice(len(columns.ends))
    columns = Columns.join([columns, waiting, Columns(Work.new(penalty[uncovered], run=uncovered))])

    ends = columns.ends
    vertex, reached = _vertices_of(grid, ends)
    begins = (columns.work.role == Role.BEGIN)[ends.column] & (ends.count > 0)
    crossings = _crossings(places, ends, reached // tables.period + begins)
    per_period = tables.parts.total("cost_per_day")[crossings.group] * tables.problem.days
    columns.work.cost[:] += np.bincount(crossings.column, crossings.count * per_period, len(columns))
    limits, uses = _limits(limiters, Usage(tables, places, layout.handovers, columns, reached, crossings))
    slacks = slice(len(columns), len(columns) + len(limits))

    draft = _Draft(columns.work, layout.offset)
    del columns, waiting, reached, begins
    draft.add_vertices(0, grid.time, places.station(places.place(grid.line)))
    draft.entries.append((vertex, ends.column, ends.count))
    draft.add_choices(tables, ways > 1, penalty)
    draft.add_limits(limits, uses)
    model, work, ends = draft.model(tables, grid, places), draft.work, ends.take(moving)
    return Network(model, tables, places, grid, work, ends, limits, waits, slacks, layout.free, layout.needed)


def _vertices_of(grid: Grid, ends: Ends) -> tuple[Ints, Ints]:
    """Each end's vertex, and the time at which it is there."""
    vertex, reached = np.empty_like(ends.time), np.empty_like(ends.time)
    for first in range(0, len(ends), ENDS_AT_ONCE):
        some = slice(first, first + ENDS_AT_ONCE)
        vertex[some], reached[some] = grid.find(ends.line[some], ends.time[some], ends.count[some] > 0)
    return vertex, reached


def _crossings(places: Places, ends: Ends, lap: Ints) -> Crossings:
    at = np.flatnonzero(lap)
    return Crossings(ends.column[at], places.group(ends.line[at]), ends.count[at] * lap[at])


def _limits(limiters: Sequence[Limiter], usage: Usage) -> tuple[Limits, Uses]:
    blocks = [block for limiter in limiters for block in limiter(usage)]
    first = np.cumsum([0, *(len(limits) for limits, _ in blocks)])
    uses = [replace(each, limit=each.limit + first[index]) for index, (_, each) in enumerate(blocks)]
    return Limits.join([limits for limits, _ in blocks]), Uses.join(uses)


class _Draft:
    """A flow model that is being put together. ``entries`` are blocks of vertex, column and value."""

    def __init__(self, work: Work, offset: float) -> None:
        self.work, self._offset = work, offset
        self.entries: list[tuple[Ints, Ints, Ints | int]] = []
        self._capacity = np.select([work.run >= 0, work.most > 0], [1.0, work.most], np.inf)
        self._vertices: list[tuple[NDArray, ...]] = []

    def add_vertices(self, demand: Floats | int, time: Ints | int, station: Ints | int) -> Ints:
        first = sum(len(block[0]) for block in self._vertices)
        self._vertices.append(np.broadcast_arrays(demand, time, station))
        return first + np.arange(len(self._vertices[-1][0]))

    def add_choices(self, tables: Tables, choosing: Flags, penalty: Floats) -> None:
        """A run with a single hyperarc needs no vertex: it pays the penalty, which that earns back."""
        runs, run = tables.runs, self.work.run
        self._choice_vertex = np.full(len(runs), -1)
        self._choice_vertex[choosing] = self.add_vertices(1, runs.start[choosing], runs.origin[choosing])
        deciding = np.flatnonzero(run >= 0)
        chosen, alone = deciding[choosing[run[deciding]]], deciding[~choosing[run[deciding]]]
        self.entries.append((self._choice_vertex[run[chosen]], chosen, 1))
        self.work.cost[alone] -= penalty[run[alone]]
        self._offset += float(penalty[~choosing].sum())

    def add_limits(self, limits: Limits, uses: Uses) -> None:
        self._limit_vertices = vertex = self.add_vertices(limits.size, -1, -1)
        relieved = np.flatnonzero(limits.relief > 0)
        slack, relief = np.split(len(self.work) + np.arange(len(limits) + len(relieved)), [len(limits)])
        self.entries += [
            (vertex[uses.limit], uses.column, uses.steps),
            (vertex, slack, 1),
            (vertex[relieved], relief, -1),
        ]
        added = Work.new(np.zeros(len(slack))), Work.new(np.zeros(len(relief)), bound_only=True)
        self.work = Work.join([self.work, *added])
        self._capacity = np.concatenate(
            [self._capacity, np.full(len(slack), np.inf), limits.relief[relieved]]
        )

    def model(self, tables: Tables, grid: Grid, places: Places) -> FlowModel:
        demand, time, station = (np.concatenate(blocks) for blocks in zip(*self._vertices, strict=True))
        # In a repeating plan they were measured to cost as much as they save.
        units = tables.parts.units[places.group(grid.line)] if tables.problem.dated else None
        together = None if units is None else clusters(grid, units, tables.problem.days, len(demand))
        return FlowModel(
            graph=Hypergraph.from_incidence(
                _matrix((len(demand), len(self.work)), *self.entries), clusters=together
            ),
            demand=demand.astype(float),
            cost=self.work.cost,
            capacity=self._capacity,
            offset=self._offset,
            run=self.work.run,
            formation=self.work.formation,
            bound_only=self.work.bound_only,
            choice_vertex=self._choice_vertex,
            limit_vertices=self._limit_vertices,
            vertex_time=time,
            vertex_station=station,
        )


def _matrix(shape: tuple[int, int], *entries: tuple[Ints, Ints, Ints | int]) -> sparse.csc_array:
    index = np.int32 if max(shape) < 2**31 else np.int64
    rows, columns = (np.concatenate([each[axis] for each in entries], dtype=index) for axis in (0, 1))
    blocks = [np.broadcast_to(value, len(row)) for row, _, value in entries]
    whole = np.int32 if sum(np.abs(block).sum() for block in blocks) < 2**31 else np.int64
    return sparse.csc_array((np.concatenate(blocks, dtype=whole), (rows, columns)), shape=shape)
