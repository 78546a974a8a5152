"""Sets of vertices whose potentials rise and fall together: one unit type's, through a stretch of time."""

import numpy as np
from scipy import sparse

from rotplan.model.problem import DAY
from rotplan.network.arrays import Ints
from rotplan.network.timelines.grid import Grid

# The shortest stretch, in minutes, and how many of one length make one of the next.
SHORTEST, GROWTH = 864, 4


def clusters(grid: Grid, units: Ints, days: int, vertex_count: int) -> sparse.csr_array:
    """``units`` is the grid's points by unit types. Those points are the first of the vertices."""
    point, unit_type = np.nonzero(units)
    time, blocks = np.minimum(grid.time[point], days * DAY - 1), []
    count = max(round(days * DAY / SHORTEST), 1)
    while count:
        row = time * np.int64(count) // (days * DAY) * units.shape[1] + unit_type
        shape = count * units.shape[1], vertex_count
        blocks.append(sparse.csr_array((units[point, unit_type], (row, point)), shape=shape))
        count = count > 1 and max(round(count / GROWTH), 1)
    return sparse.vstack(blocks, format="csr")
