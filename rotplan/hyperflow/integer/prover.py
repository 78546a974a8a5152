"""Raising the bound: by rounds of cuts on the whole problem, and by branching on its core."""

import math
from dataclasses import dataclass

import numpy as np

from rotplan.hyperflow.integer.branching import Tree
from rotplan.hyperflow.integer.first_flow import Solution
from rotplan.hyperflow.integer.lanes import Lane
from rotplan.hyperflow.integer.neighbourhood import Guide
from rotplan.hyperflow.integer.payoff import Payoff
from rotplan.hyperflow.integer.presolve import Part, presolve_all
from rotplan.hyperflow.integer.relaxation import Relaxation
from rotplan.hyperflow.integer.standing import Standing
from rotplan.hyperflow.jit import Floats
from rotplan.hyperflow.result import Status
from rotplan.hyperflow.simplex import Simplex

_MOST_VERTICES_FOR_PIVOTS = 60_000  # beyond this, dual pivots take minutes for a round of cuts
# A core is made anew when it has shrunk to this share: far, if that ends the branching in the old one.
_RESTART, _RENEWAL = 0.6, 0.9
_MOST_IDLE_ROUNDS = 3  # after so many rounds of cuts in a row without a gain, earlier gains count no more


@dataclass
class _Core:
    """The hyperarcs whose reduced costs leave them a place in a better flow."""

    part: Part
    payoff: Payoff
    tree: Tree | None = None


class Prover:
    def __init__(self, standing: Standing, lane: Lane) -> None:
        self.standing, self.lane = standing, lane
        problem, relaxed = standing.problem, standing.relaxed
        assert relaxed._basic is not None
        simplex = Simplex(standing.solution.program, relaxed._basic, relaxed.flow, relaxed.potential)
        self._root = Relaxation(problem, simplex, lane.meter)
        self._root.solve()
        self._bound, self._reduced = self._root.proof()
        self._first_bound = self._bound
        self._cutting = Payoff(hope=0.002) if self._root.status == Status.OPTIMAL else None
        self._idle_rounds = 0
        self._core: _Core | None = None
        self._cored = math.nan  # the room between bound and cutoff when the core was last looked at

    def advance(self, rival: Payoff | None, may_wait: bool) -> bool:
        """Take one step, unless the rival's is likely to pay better, or it is better to wait for a flow."""
        with self.lane.turn():
            cutoff, gap = self.standing.cutoff, self.standing.gap
            least = rival.rate(gap) if rival and cutoff < math.inf else 0.0
        if cutoff == math.inf:
            if self._cutting and self._cutting.gain >= 1e-3 * (self._bound - self._first_bound):
                self._cut(self._cutting)
            elif may_wait:
                return False
            elif core := self._core_below(cutoff):
                self._branch(core, cutoff)
            return True
        if not (core := self._core_below(cutoff)):
            return True
        cutting = self._cutting.rate(gap) if self._cutting else -1
        if max(cutting, core.payoff.rate(gap)) < least:
            return False
        if self._cutting and cutting > core.payoff.rate(gap):
            self._cut(self._cutting)
        else:
            self._branch(core, cutoff)
        return True

    def _cut(self, payoff: Payoff) -> None:
        root, began = self._root, self.lane.work
        if not len(root.problem.open(root.flow)) or not root.cut():
            self._cutting = None
            return
        if root.problem.program.rows > _MOST_VERTICES_FOR_PIVOTS:
            root.solve_from_estimate()
        else:
            root.solve()
        bound, reduced = root.proof()
        payoff.note(bound - self._bound, self.lane.work - began)
        is_idle = bound - self._bound <= root.problem.negligible(self._bound)
        self._idle_rounds = (self._idle_rounds + 1) * is_idle
        if self._idle_rounds >= _MOST_IDLE_ROUNDS:
            payoff.gain = 0.0
        if bound >= self._bound:
            self._bound, self._reduced = bound, reduced
        if root.status != Status.OPTIMAL or (bound == self._first_bound and payoff.total > 5 * payoff.work):
            self._cutting = None
        if root.status == Status.OPTIMAL:
            node = root.node()
            with self.lane.turn():
                self.standing.guide = Guide(root.flow.copy(), np.abs(root.reduced))
                self.standing.solution = Solution(node.program, node.flow, node.potential)
        self._publish(None if len(root.problem.open(root.flow)) else root.flow, bound)

    def _core_below(self, cutoff: float) -> _Core | None:
        """None if it is seen to hold no whole flow, which ends the search."""
        problem, room = self.standing.problem, cutoff - self._bound
        if room == self._cored:
            return self._core
        held = np.where(self._reduced < 0, problem.capped, problem.program.lower)
        self._cored, freed = (
            room,
            np.flatnonzero((np.abs(self._reduced) <= room) | ~problem.whole | np.isinf(held)),
        )
        old = self._core
        if old is None or len(freed) < (_RESTART if old.tree else _RENEWAL) * len(old.part.freed):
            part = presolve_all(problem, freed, held)
            self.lane.meter(30 * len(freed))
            if part is None:
                self._core = None
                self._publish(None, cutoff)
            else:
                self._core = _Core(part, Payoff(hope=0.05, work=2 * part.problem.program.rows**2 + 1))
        return self._core

    def _branch(self, core: _Core, cutoff: float) -> None:
        part, relaxed, began = core.part, self.standing.relaxed, self.lane.work
        if core.tree is None:
            start = relaxed.flow[part.columns], self.standing.potential[part.rows]
            core.tree = Tree(Relaxation.near(part.problem, *start, self.lane.meter))
        tree, before = core.tree, max(core.tree.bound + part.offset, self._bound)
        tree.cutoff = cutoff - part.offset
        found = None if tree.is_done else tree.step()
        flow = None if found is None else part.spread(found)
        cost = math.inf if flow is None else self.standing.problem.cost(flow)
        bound = min(cutoff if tree.bound >= tree.cutoff else tree.bound + part.offset, cost)
        core.payoff.note(min(bound, cutoff) - before if bound < math.inf else 0, self.lane.work - began)
        self._publish(flow, bound, is_last=tree.is_done)

    def _publish(self, flow: Floats | None, bound: float, is_last: bool = False) -> None:
        standing = self.standing
        with self.lane.turn():
            standing.offer(flow)
            standing.raise_bound(bound)
            standing.review(self.lane.work)
            core = self._core if standing.flow is not None else None
            standing.branching_rate = core.payoff.rate(standing.gap) if core and core.tree else 0.0
            if is_last:  # had every node been settled, the review would have ended the search
                standing.end(Status.INACCURATE)
