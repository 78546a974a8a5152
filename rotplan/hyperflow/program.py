"""The solver's inner form of a problem."""

from dataclasses import dataclass
from functools import cached_property
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from rotplan.hyperflow.jit import Floats, Ints, kernel
from rotplan.hyperflow.sparse_vector import Vectors, vectors_of

_DOUBLE = float(np.finfo(np.float64).eps)
_STAND_IN = 1e6  # numbers from here on may mean "no limit" or "never"


class Precision(NamedTuple):
    """The machine epsilon of the type that each kind of number was given in, or 0 if it is exact."""

    demand: float = _DOUBLE
    cost: float = _DOUBLE
    lower: float = _DOUBLE
    upper: float = _DOUBLE
    matrix: float = _DOUBLE


@dataclass(frozen=True)
class Program:
    """Minimise ``cost @ flow`` with ``matrix @ flow == demand`` and ``lower <= flow <= upper``.

    Columns are hyperarcs and rows are vertices. The ground is one more vertex, after the last, that
    has no row. Lower bounds are finite and at most the upper ones. ``clusters`` are the hypergraph's, and
    leave out the vertices that were added after its own.
    """

    matrix: sparse.csc_array
    demand: Floats
    cost: Floats
    lower: Floats
    upper: Floats
    precision: Precision = Precision()
    clusters: sparse.csr_array | None = None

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
        unit = _small_value(np.concatenate([self.demand, self.lower, self.upper[np.isfinite(self.upper)]]))
        return min(unit, float(np.abs(self.demand).max(initial=0)) or unit)

    @cached_property
    def spread(self) -> float:
        """The ratio of the largest to the least of the matrix's entries and 1."""
        sizes = np.abs(self.matrix.data)
        return float(sizes.max(initial=1) / sizes.min(initial=1, where=sizes > 0))

    def reduced_cost(self, potential: Floats) -> Floats:
        return self.cost - self.matrix.T @ potential

    def restricted(self, kept: NDArray[np.intp], flow: Floats) -> "Program":
        """The problem in the ``kept`` columns, with all others held at ``flow``."""
        held = flow.copy()
        held[kept] = 0
        demand = self.demand - self.matrix @ held
        own = self.cost[kept], self.lower[kept], self.upper[kept]
        return Program(self.matrix[:, kept], demand, *own, self.precision)


def _small_value(values: Floats) -> float:
    sizes = np.abs(values[values != 0])
    if not len(sizes):
        return 1.0
    if sizes.min() < _STAND_IN and np.count_nonzero(sizes < _STAND_IN) < len(sizes) / 2:
        sizes = sizes[sizes < _STAND_IN]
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
