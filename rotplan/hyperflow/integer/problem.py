"""A program in which some flows must be whole."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from rotplan.hyperflow.jit import Flags, Floats, Ints
from rotplan.hyperflow.program import Program
from rotplan.hyperflow.sparse_vector import Vectors, vectors_of

WHOLE = 1e-6  # how near a flow must be to a whole number
_EXACT = 2.0**31  # products and sums of whole numbers up to this are safe from rounding


@dataclass(frozen=True)
class Problem:
    """The flows in the ``whole`` hyperarcs of ``program`` must be whole numbers, as their bounds are."""

    program: Program
    whole: Flags

    @classmethod
    def of(cls, program: Program, whole: Flags) -> "Problem":
        """Round the bounds, and drop capacities that a vertex implies: cuts are stronger without them."""
        lower = np.where(whole, np.ceil(program.lower - 1e-9), program.lower)
        upper = np.where(whole, np.floor(program.upper + 1e-9), program.upper)
        rounded = cls(replace(program, lower=lower + 0.0, upper=upper), whole)
        implied = (rounded.choice >= 0) & (upper >= 1)
        return cls(replace(rounded.program, upper=np.where(implied, np.inf, upper)), whole)

    @cached_property
    def choice(self) -> Ints:
        """By hyperarc: a vertex at which just one of several is taken, and this one may be; or else -1."""
        program, matrix = self.program, self.program.matrix
        column = np.repeat(np.arange(program.columns, dtype=np.int32), np.diff(matrix.indptr))
        chooses = self.exact & (program.demand == 1)
        chooses[matrix.indices[(matrix.data != 1) | (program.lower != 0)[column]]] = False
        choice = np.full(program.columns, -1, np.int32)
        for kind in (chooses & self.hubs, chooses & ~self.hubs):
            entries = kind[matrix.indices]
            choice[column[entries]] = matrix.indices[entries]
        return choice

    @cached_property
    def capped(self) -> Floats:
        """The capacities, with those that a choice implies."""
        return np.where(self.choice >= 0, np.minimum(self.program.upper, 1), self.program.upper)

    def uncapped(self, potential: Floats) -> Floats:
        """Move what the implied capacities are worth into the potentials of their vertices."""
        choices, change = np.flatnonzero(self.choice >= 0), np.zeros(len(potential))
        choices = choices[self.program.upper[choices] >= 1]
        np.minimum.at(change, self.choice[choices], self.program.reduced_cost(potential)[choices])
        return potential + change

    @cached_property
    def columns(self) -> Vectors:
        return vectors_of(self.program.matrix)

    @cached_property
    def rows(self) -> Vectors:
        return vectors_of(self.program.matrix.tocsr())

    @cached_property
    def exact(self) -> Flags:
        """The vertices at which all is whole: the demand, the multiplicities and the flows."""
        program, matrix = self.program, self.program.matrix
        plain = self.whole & (np.abs(program.lower) <= _EXACT)
        sound = np.repeat(plain, np.diff(matrix.indptr)) & _is_whole(matrix.data, 2.0**16)
        exact = _is_whole(program.demand, _EXACT)
        exact[matrix.indices[~sound]] = False
        return exact

    @cached_property
    def contractible(self) -> Flags:
        """The exact vertices without a cost so large that it would swallow the others in a sum."""
        matrix, contractible = self.program.matrix, self.exact.copy()
        dear = np.abs(self.program.cost) > 1e7 * self.program.cost_unit
        contractible[matrix.indices[np.repeat(dear, np.diff(matrix.indptr))]] = False
        return contractible

    @cached_property
    def deciding(self) -> Flags:
        """The hyperarcs to settle first. With the proper ones whole, the rest is a network."""
        return self.whole & (self.program.ends[0] < 0)

    @cached_property
    def grain(self) -> float:
        """A cost that divides that of every whole flow, or 0."""
        cost = np.abs(self.program.cost)
        if cost[~self.whole].any() or not cost.any():
            return 0.0
        for scale in (1, 10, 100, 1000):
            steps = np.rint(cost * scale)
            if steps.max() < 2**52 and (np.abs(cost * scale - steps) <= 1e-14 * steps * (scale > 1)).all():
                return float(np.gcd.reduce(steps.astype(np.int64))) / scale
        return 0.0

    @cached_property
    def degree(self) -> NDArray[np.intp]:
        return np.bincount(self.program.matrix.indices, minlength=self.program.rows)

    @cached_property
    def hubs(self) -> Flags:
        """Vertices such as limits, which touch hyperarcs from all over."""
        loose = np.zeros(self.program.rows, np.bool_)
        loose[self.program.matrix.indices[self.program.matrix.indptr[self.slacks]]] = True
        return loose & (self.degree > 2)

    @cached_property
    def slacks(self) -> NDArray[np.intp]:
        """The arcs that fill a vertex from the ground at no cost."""
        return np.flatnonzero((np.diff(self.program.matrix.indptr) == 1) & (self.program.cost == 0))

    @cached_property
    def penalties(self) -> Flags:
        """The arcs from the ground that evade a choice or a limit. Others are where the flow begins."""
        matrix = self.program.matrix
        lone = np.diff(matrix.indptr) == 1
        lone[lone] = (self.choice[lone] >= 0) | self.hubs[matrix.indices[matrix.indptr[:-1][lone]]]
        return lone

    def typical_cost(self, flow: Floats, potential: Floats) -> float:
        """What a flow spends for each unit in a deciding hyperarc: the measure of what is cheap or dear.

        Penalties are left out, and limits count with a part of their worth.
        """
        program = self.program
        spent = (np.maximum(program.cost, 0) * np.abs(flow))[~self.penalties].sum()
        spent += 0.3 * np.abs(potential * program.demand)[self.hubs].sum()
        return float(spent / max(np.minimum(np.abs(flow[self.deciding]), 1).sum(), 1)) or program.cost_unit

    def negligible(self, cost: float) -> float:
        """A difference from this cost that rounding errors could make."""
        return 1e-10 * abs(cost) + 1e-7 * min(self.program.cost_unit, 1)

    def cost(self, flow: Floats) -> float:
        used = np.flatnonzero(flow)
        return math.fsum(self.program.cost[used] * flow[used])

    def open(self, flow: Floats) -> NDArray[np.intp]:
        """The deciding hyperarcs whose flow is not whole or, if there are none, the others."""
        fractional = np.flatnonzero((np.abs(flow - np.rint(flow)) > WHOLE) & self.whole)
        deciding = fractional[self.deciding[fractional]]
        return deciding if len(deciding) else fractional

    def admits(self, flow: Floats) -> bool:
        rounded = self.rounded(flow)
        return rounded is not None and bool(np.abs(rounded - flow).max(initial=0) <= WHOLE)

    def rounded(self, flow: Floats) -> Floats | None:
        """The flow with its whole part rounded, if that meets all demands and bounds."""
        program = self.program
        flow = np.clip(np.where(self.whole, np.rint(flow) + 0.0, flow), program.lower, program.upper)
        unmet = np.abs(program.matrix @ flow - program.demand)
        if unmet.any():
            slack = 1e-9 * (np.abs(program.demand) + np.minimum(abs(program.matrix) @ np.abs(flow), 1e3))
            if (unmet > np.where(self.exact, 0, slack)).any():
                return None
        return flow


def _is_whole(values: Floats, most: float) -> Flags:
    return (values == np.rint(values)) & (np.abs(values) <= most)
