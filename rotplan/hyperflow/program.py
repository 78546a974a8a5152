"""The solver's inner form of a problem."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from rotplan.hyperflow.jit import Floats, Ints, kernel
from rotplan.hyperflow.sparse_vector import Vectors, vectors_of


@dataclass(frozen=True)
class Program:
    """Minimise ``cost @ flow`` with ``matrix @ flow == demand`` and ``lower <= flow <= upper``.

    Columns are hyperarcs and rows are vertices. The ground is one more vertex, after the last, that
    has no row. Lower bounds are finite and at most the upper ones.
    """

    matrix: sparse.csc_array
    demand: Floats
    cost: Floats
    lower: Floats
    upper: Floats

    @property
    def rows(self) -> int:
        return self.matrix.shape[0]

    @property
    def columns(self) -> int:
        return self.matrix.shape[1]

    @cached_property
    def ends(self) -> tuple[Ints, Ints]:
        """The tail and head of each plain arc, and -1 for a proper hyperarc. An empty column is a loop."""
        tail, head = np.full((2, self.columns), self.rows, np.int32)
        _find_ends(vectors_of(self.matrix), self.rows, tail, head)
        return tail, head

    @property
    def is_network(self) -> bool:
        return bool((self.ends[0] >= 0).all())

    @cached_property
    def cost_unit(self) -> float:
        """A small cost of this problem, which tolerances and perturbations are measured in."""
        return _small_value(self.cost)

    @cached_property
    def flow_unit(self) -> float:
        """A small flow of this problem, likewise."""
        return _small_value(np.concatenate([self.demand, self.lower, self.upper[np.isfinite(self.upper)]]))

    def reduced_cost(self, potential: Floats) -> Floats:
        return self.cost - self.matrix.T @ potential

    def restricted(self, kept: NDArray[np.intp], flow: Floats) -> "Program":
        """The problem in the ``kept`` columns, with all others held at ``flow``."""
        held = flow.copy()
        held[kept] = 0
        demand = self.demand - self.matrix @ held
        return Program(self.matrix[:, kept], demand, self.cost[kept], self.lower[kept], self.upper[kept])


def _small_value(values: Floats) -> float:
    sizes = np.abs(values[values != 0])
    if not len(sizes):
        return 1.0
    sample = sizes[:: len(sizes) // 4096 + 1]
    return float(np.partition(sample, len(sample) // 20)[len(sample) // 20])


@kernel
def _find_ends(columns: Vectors, ground: int, tail: Ints, head: Ints) -> None:
    for column in range(len(tail)):
        for entry in range(columns.start[column], columns.start[column + 1]):
            if columns.value[entry] == 1 and head[column] == ground:
                head[column] = columns.at[entry]
            elif columns.value[entry] == -1 and tail[column] == ground:
                tail[column] = columns.at[entry]
            else:
                tail[column] = head[column] = -1
                break
