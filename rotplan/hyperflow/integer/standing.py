"""How a search stands: its best flow, its bound, and whether it has ended."""

import math
from dataclasses import replace

import numpy as np

from rotplan.hyperflow.integer.first_flow import Solution
from rotplan.hyperflow.integer.neighbourhood import Guide
from rotplan.hyperflow.integer.problem import Problem
from rotplan.hyperflow.integer.stopping import Stall, StoppingRule
from rotplan.hyperflow.jit import Floats
from rotplan.hyperflow.result import Result, Status


class Standing:
    """The lanes change it only in their turns, and not once its rule has ended it. No array is written to.

    ``potential`` and ``regret`` are the plain LP's; ``solution`` and ``guide`` follow its cuts.
    """

    def __init__(self, problem: Problem, relaxed: Result, rule: StoppingRule) -> None:
        self.problem, self.relaxed, self.rule = problem, relaxed, rule
        self.solved = relaxed.status == Status.OPTIMAL
        self.status: Status | None = None
        self.flow: Floats | None = None
        self.nearest = relaxed.flow  # the nearest to a whole flow, while there is none
        self.cost, self.bound = math.inf, -math.inf
        self.potential = problem.uncapped(relaxed.potential)
        self.regret = np.abs(problem.program.reduced_cost(self.potential))
        self.guide = Guide(relaxed.flow, self.regret)
        self.solution = Solution(
            replace(problem.program, upper=problem.capped), relaxed.flow, relaxed.potential
        )
        self.branching_rate = 0.0  # how well the present core's branching pays, once it has begun
        self._stall = Stall(rule, problem.program.rows)
        self.raise_bound(relaxed.bound)

    @property
    def cutoff(self) -> float:
        """A flow that is worth finding costs less than this."""
        if self.flow is None:
            return math.inf
        negligible = self.problem.negligible(self.cost)
        return self.cost - max(self.problem.grain - negligible, negligible)

    @property
    def gap(self) -> float:
        """How far the best flow is above the bound or, lacking one, above the LP's estimate."""
        floor = self.bound if self.solved else self.problem.cost(self.relaxed.flow)
        return max(self.cost - max(floor, self.rule.floor), 0.0)

    def offer(self, flow: Floats | None) -> None:
        flow = None if flow is None else self.problem.rounded(flow)
        if (
            flow is not None
            and self.status in (None, Status.TIME_LIMIT)
            and (cost := self.problem.cost(flow)) < self.cost
        ):
            self.flow, self.cost = flow, cost

    def raise_bound(self, bound: float) -> None:
        if (grain := self.problem.grain) and math.isfinite(bound):
            bound = max(bound, grain * math.ceil((bound - self.problem.negligible(bound)) / grain))
        if self.status is None:
            self.bound = max(self.bound, bound)

    def review(self, work: float) -> None:
        """End the search if the stopping rule says so."""
        if self.bound >= self.cutoff:
            self.end(Status.INFEASIBLE if self.flow is None else Status.OPTIMAL)
        elif self.flow is not None and self.rule.is_near(self.flow, self.cost, self.bound):
            self.end(Status.WITHIN_GAP)
        elif self.flow is not None and self._stall.has_stalled(work, self.gap, self.cost):
            self.end(Status.STALLED)

    def end(self, status: Status) -> None:
        self.status = self.status or status

    def describe(self) -> str:
        bound = max(self.bound, self.rule.floor) + self.rule.offset
        if self.flow is None:
            return "looking for a first whole flow"
        if not 0 < bound < math.inf:
            return "improving the flow"
        return f"{(self.cost + self.rule.offset) / bound - 1:.2%} above the bound"

    def result(self) -> Result:
        assert self.status is not None
        decided = self.flow is not None or self.status == Status.INFEASIBLE
        return replace(
            self.relaxed,
            status=self.status,
            objective=self.cost if decided else math.nan,
            flow=self.nearest if self.flow is None else self.flow,
            bound=self.cost
            if self.status in (Status.OPTIMAL, Status.INFEASIBLE)
            else min(self.bound, self.cost),
        )
