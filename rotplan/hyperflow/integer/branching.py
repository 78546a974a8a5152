"""Branch and cut."""

import heapq
import math
from collections.abc import Iterator
from itertools import count

import numpy as np

from rotplan.hyperflow.integer.relaxation import Node, Relaxation
from rotplan.hyperflow.jit import Floats
from rotplan.hyperflow.result import Status

_TELLING = 0.25  # of the gap; cuts that close less at the root are not made below it
_PLUNGE = 0.4  # of the way from the bound to the cutoff
_CANDIDATES, _MOST_TRIALS = 12, 6
_MOST_ENTRIES = 30_000_000  # in the open nodes; beyond that the search goes depth first


class Tree:
    """Looks for whole flows that cost less than ``cutoff``, which the caller may lower at any time.

    No flow below the cutoff costs less than ``bound``. After each node the search goes on in one of its
    children while that stays near the bound, and else in the open node of least bound.
    """

    def __init__(self, lp: Relaxation) -> None:
        self.lp, self.cutoff = lp, math.inf
        self._numbers = count()
        self._open: list[tuple[float, int, Node]] = []
        self._path: list[tuple[float, int, Node]] = []
        self._present: float | None = -math.inf
        self._lost = math.inf  # the least bound of the nodes that rounding errors kept from being settled
        self._rounds: int | None = None  # of cuts at each node, once the root has shown their worth
        self._gains, self._tries = np.zeros((2, 2, len(lp.lower)))

    @property
    def bound(self) -> float:
        bounds = [node[0] for node in self._open[:1] + self._path]
        return min(self._lost, math.inf if self._present is None else self._present, *bounds)

    @property
    def is_done(self) -> bool:
        return (
            self._present is None and not self._path and not (self._open and self._open[0][0] < self.cutoff)
        )

    def step(self) -> Floats | None:
        """Solve one node. Returns its flow if that is whole."""
        lp = self.lp
        if self._present is None:
            self._present, _, node = self._path.pop() if self._path else heapq.heappop(self._open)
            lp.return_to(node)
        if lp.solve():
            self._strengthen()
        bound, reduced = lp.proof()
        if lp.stopped:
            return None
        bound, self._present = max(bound, self._present), None
        if bound >= self.cutoff:
            return None
        if lp.status != Status.OPTIMAL:
            self._lost = min(self._lost, bound)
            return None
        flow, columns, found = lp.flow.copy(), lp.problem.open(lp.flow), None
        if not len(columns):
            found = lp.problem.rounded(flow)
            if found is not None and lp.problem.cost(found) <= bound + lp.problem.negligible(bound):
                return found
            inside = lp.problem.whole & (flow != np.rint(flow)) & (flow > lp.lower) & (flow < lp.upper)
            if not len(columns := np.flatnonzero(inside)):
                self._lost = min(self._lost, bound)
                return found
        if np.any(reduced):
            self._fix(reduced, self.cutoff - lp.objective + lp.problem.negligible(bound))
        self._branch(flow, columns, bound)
        return found

    def _strengthen(self) -> None:
        lp, before, is_root = self.lp, self.lp.objective, self._rounds is None
        if not lp.strengthen(
            20 if self._rounds is None else self._rounds, self.cutoff, 0.01 if is_root else 0.1
        ):
            lp.solve()
        if is_root:
            self._rounds = 2 * (
                self.cutoff == math.inf or lp.objective - before > _TELLING * (self.cutoff - before)
            )

    def _fix(self, reduced: Floats, room: float) -> None:
        lp = self.lp
        dear = lp.problem.whole & (lp.lower < lp.upper) & (np.abs(reduced) > room * (1 + 1e-6))
        dear &= (reduced > 0) | (lp.upper < np.inf)
        at_lower, at_upper = np.flatnonzero(dear & (reduced > 0)), np.flatnonzero(dear & (reduced < 0))
        lp.restrict(at_lower, upper=lp.lower[at_lower])
        lp.restrict(at_upper, lower=lp.upper[at_upper])

    def _branch(self, flow: Floats, columns: np.ndarray, bound: float) -> None:
        lp = self.lp
        node = lp.node()
        column, (down, up) = self._choose(flow, columns)
        children = list(self._children(node, column, flow[column]))
        near, far = children if down < up else children[::-1]
        least = self.bound
        if (len(self._open) + 1) * lp.simplex.program.matrix.nnz > _MOST_ENTRIES:
            self._path.append((bound, 0, far))
        else:
            heapq.heappush(self._open, (bound, -next(self._numbers), far))
            if self.cutoff < math.inf and bound > least + _PLUNGE * (self.cutoff - least):
                heapq.heappush(self._open, (bound, -next(self._numbers), near))
                return
        lp.return_to(near)
        self._present = bound

    def _children(self, node: Node, column: int, flow: float) -> Iterator[Node]:
        lower, upper = node.lower.copy(), node.upper.copy()
        lower[column], upper[column] = np.ceil(flow), np.floor(flow)
        yield node._replace(upper=upper)
        yield node._replace(lower=lower)

    def _choose(self, flow: Floats, columns: np.ndarray) -> tuple[int, Floats]:
        """The flow whose two roundings cost most, by past branches or, lacking those, by a few pivots."""
        lp, least = self.lp, 1e-6 * self.lp.problem.program.cost_unit
        ways = np.array([flow[columns] % 1, -flow[columns] % 1])
        usual = (self._gains.sum(axis=1) + least) / (self._tries.sum(axis=1) + 1e-9)
        tries = self._tries[:, columns]
        rises = ways * np.where(tries > 0, self._gains[:, columns] / np.maximum(tries, 1), usual[:, None])
        score = np.maximum(rises, least).prod(axis=0)
        best, tried, probe = -math.inf, 0, None
        room = min(self.cutoff - lp.objective, 1e9 * least + abs(lp.objective))
        for k in np.argsort(-score, kind="stable")[:_CANDIDATES]:
            column = int(columns[k])
            if not tries[0, k]:
                if tried >= _MOST_TRIALS:
                    continue
                tried += 1
                probe = probe or lp.prober()
                rises[:, k] = np.clip(probe(column), 0, room)
                self._gains[:, column] += rises[:, k] / ways[:, k]
                self._tries[:, column] += 1
            if (value := np.maximum(rises[:, k], least).prod()) > best:
                best, chosen = value, k
        return int(columns[chosen]), rises[:, chosen]
