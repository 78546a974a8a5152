"""Finding whole flows: a first one, and then cheaper ones around the best."""

import numpy as np

from rotplan.hyperflow.integer.first_flow import Solution, coax, finish
from rotplan.hyperflow.integer.lanes import Lane
from rotplan.hyperflow.integer.neighbourhood import Regions, best_change
from rotplan.hyperflow.integer.payoff import Payoff
from rotplan.hyperflow.integer.standing import Standing

_POOR = 0.01  # a gap, as a share of the cost. Mostly a whole vehicle, which small regions seldom save.
_MOST_MISSES = 2
# With few hyperarcs the first cuts come soon, and are worth waiting for. This is work for each vertex.
_SMALL, _HEAD_START = 25_000, 2500
# With so few hyperarcs the lanes mostly wait for the interpreter, so one that rests speeds the other up.
_CROWDED, _REST = 50_000, 2e6


class Finder:
    """Any lane may ``improve``, but only one may ``advance``."""

    def __init__(self, standing: Standing, random: np.random.Generator) -> None:
        self.standing, self.problem = standing, standing.problem
        self.typical = self.problem.typical_cost(standing.relaxed.flow, standing.potential)
        self.regions = Regions(self.problem, self.typical, random)
        self.payoff = Payoff(hope=0.01)
        self.tries = self._misses = 0
        program = self.problem.program
        self._not_before = _HEAD_START * program.rows * float(standing.solved and program.columns <= _SMALL)

    def advance(self, lane: Lane, random: np.random.Generator, deadline: float) -> None:
        """Improve the best flow, or begin anew from the LP with its cuts if that flow is poor."""
        standing = self.standing
        with lane.turn():
            start, poor = standing.solution, standing.gap > _POOR * abs(standing.cost + standing.rule.offset)
            has_cuts = start.program.rows > self.problem.program.rows
            promising = not self.tries or (has_cuts and self._misses < _MOST_MISSES)
            afresh = lane.work > self._not_before and (standing.flow is None or (poor and promising))
            outdone = standing.branching_rate > self.payoff.rate(standing.gap)
        if afresh:
            self._begin(lane, start, random, deadline)
        elif outdone and self.problem.program.columns <= _CROWDED:
            lane.meter(_REST)
        else:
            self.improve(lane, random)

    def _begin(self, lane: Lane, start: Solution, random: np.random.Generator, deadline: float) -> None:
        standing, began = self.standing, lane.work
        flow, potential = coax(
            self.problem, start, self.typical, random, lane.meter, deadline, not standing.solved
        )
        standing.nearest = flow
        regions = Regions(self.problem, self.typical, random)
        found = finish(flow, potential, standing.regret, regions, lane.meter, not standing.solved)
        with lane.turn():
            before = standing.cost
            standing.offer(found)
            self.tries, self._misses = self.tries + 1, self._misses + (standing.cost == before)
            self._not_before = lane.work + (lane.work - began) * (0.2 + 2 * self._misses)
            standing.review(lane.work)

    def improve(self, lane: Lane, random: np.random.Generator) -> None:
        standing, program = self.standing, self.problem.program
        with lane.turn():
            if standing.flow is None:
                return
            began, columns = lane.work, self.regions.draw(standing.flow, standing.guide)
            flow = standing.flow[columns]
        start = standing.relaxed.flow, standing.potential
        change = best_change(self.problem, columns, flow, start, self.typical, random, lane.meter)
        with lane.turn():
            before = standing.cost
            if change.amount is not None:
                # A change keeps every vertex's balance, so it fits any flow whose bounds it keeps.
                changed = standing.flow[columns] + change.amount
                if ((changed >= program.lower[columns]) & (changed <= program.upper[columns])).all():
                    flow = standing.flow.copy()
                    flow[columns] = changed
                    standing.offer(flow)
            self.regions.learn(columns, change.amount is not None, change.settled)
            self.payoff.note(before - standing.cost, lane.work - began)
            standing.review(lane.work)
