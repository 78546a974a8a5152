"""The fewest vertices that tell the columns' ends apart, and the arcs that wait between them."""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from rotplan.network.arrays import Flags
from rotplan.network.timelines.columns import Columns, Ends, Work
from rotplan.network.timelines.grid import Grid


def heads(period: int, ends: Ends) -> Grid:
    given = ends.count > 0
    return Grid(period, ends.line[given], ends.time[given])


def tails(period: int, ends: Ends) -> Grid:
    taken = ends.count < 0
    return Grid(period, ends.line[taken], ends.time[taken])


def drop_useless(period: int, columns: Columns, dated: bool) -> Columns:
    return drop_untimely(period, columns) if dated else drop_dead_ends(columns)


def drop_dead_ends(columns: Columns) -> Columns:
    """Drop the columns that can carry no flow, because the units of one end can never come back."""
    while len(columns.ends):
        alive = _on_cycles(columns.ends, len(columns))
        if alive.all():
            break
        columns = columns.keep(alive)
    return columns


def _on_cycles(ends: Ends, columns: int) -> Flags:
    used = np.zeros(ends.line.max() + 1, bool)
    used[ends.line] = True
    line = (np.cumsum(used, dtype=np.int32) + (columns - 1))[ends.line]
    size, given = columns + np.count_nonzero(used), ends.count > 0
    steps = np.where(given, ends.column, line), np.where(given, line, ends.column)
    graph = sparse.csr_array((np.ones(len(line), bool), steps), shape=(size, size))
    _, component = connected_components(graph, connection="strong")
    alive = np.ones(columns, bool)
    alive[ends.column[component[ends.column] != component[line]]] = False
    return alive


def drop_untimely(period: int, columns: Columns) -> Columns:
    """Where nothing wraps round, drop the columns that need units too early, or free them too late."""
    ends, alive = columns.ends, np.ones(len(columns), bool)
    lines, line = np.unique(ends.line, return_inverse=True)
    (head_line, head_time, giver), (tail_line, tail_time, taker) = (
        (line[side], ends.time[side], ends.column[side]) for side in (ends.count > 0, ends.count < 0)
    )
    alive[ends.column[(ends.time < 0) | (ends.time >= period)]] = False
    while True:
        first, last = np.full(len(lines), period, np.int32), np.full(len(lines), -1, np.int32)
        np.minimum.at(first, head_line, np.where(alive[giver], head_time, period))
        np.maximum.at(last, tail_line, np.where(alive[taker], tail_time, -1))
        dead = np.append(giver[head_time > last[head_line]], taker[tail_time < first[tail_line]])
        if not alive[dead].any():
            return columns.keep(alive)
        alive[dead] = False


def fewest(period: int, ends: Ends) -> Grid:
    """One vertex for each stretch of heads and the tails that follow it, at the time of its last head."""
    given, taken = heads(period, ends), tails(period, ends)
    last = given.previous(given.line, taken.next(given.line, given.time)) == given.time
    return Grid(period, given.line[last], given.time[last])


def with_waits(grid: Grid, dated: bool) -> Flags:
    """The vertices that have a next one. Waiting a whole period at a lone vertex serves nothing."""
    return np.diff(grid.line, append=-1) == 0 if dated else grid.count(grid.line) > 1


def waits(grid: Grid, dated: bool) -> Columns:
    """An arc from each vertex to the next."""
    shared = with_waits(grid, dated)
    line, time = grid.line[shared], grid.time[shared]
    return Columns.arcs(
        Work.new(np.zeros(len(line))), (line, time, time), (line, grid.next(line, time + 1), time)
    )
