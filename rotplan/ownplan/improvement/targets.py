"""Plans to move towards: the cheapest at a price for each change, or within a number of changes."""

import math
import zlib
from dataclasses import replace

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from rotplan import hyperflow
from rotplan.circulation import meet_bookings, time_empty_runs, trace
from rotplan.model.budget import Budget
from rotplan.model.preferences import Preferences
from rotplan.model.problem import Problem
from rotplan.network import build
from rotplan.ownplan.improvement.duties import Duties, Key, next_runs, take_apart, units_of

Floats = NDArray[np.float64]
# A hypergraph, its demands, costs and capacities.
Program = tuple[hyperflow.Hypergraph, Floats, Floats, Floats]

# A model of at most so many hyperarcs is searched until its optimum is all but certain.
TINY_MODEL = 1_000
PATIENCE_IF_TINY, PATIENCE_WITHIN, PATIENCE_AT_PRICE = 10, 0.5, 0.3
# The price differs a little from trip to trip, so that ties are broken the same way on each day.
SPREAD = 0.02


def wishes_for(problem: Problem, duties: Duties, price: float) -> Preferences:
    """Every formation and turn of a plan, at one price."""
    index: dict[Key, int] = {run.key: number for number, run in enumerate(problem.runs)}
    names = {formation.key: formation.name for formation in reversed(problem.formations)}
    formations = {}
    turns: dict[tuple[int, int], tuple[str, ...]] = {}
    for key, duty in duties.items():
        if (run := index.get(key)) is None:
            continue
        units, typed = units_of(duty), problem.formation.get(duty[0].legs[0].formation or "")
        if units in names:
            formations[run] = typed.name if typed and typed.key == units else names[units]
        turns |= {(run, index[after]): part for after, part in next_runs(duty).items() if after in index}
    return Preferences(formations, turns, price, price)


class Neighbourhood:
    """The flow model around one plan. ``changes`` is 1 for each hyperarc that makes its run a change."""

    def __init__(self, problem: Problem, duties: Duties, seed: int) -> None:
        self.problem, self.duties, self._seed = problem, duties, seed
        wishes = wishes_for(problem, duties, 0)
        self._network = build(problem, wishes)
        model = self._model = self._network.model
        # What the prices add tells what a hyperarc departs from: 1 is the formation, and each turn is 2.
        priced = build(problem, replace(wishes, formation_price=1, turn_price=2)).model
        added = np.maximum(np.rint(priced.cost - model.cost), 0)
        matrix, deciding = model.graph.incidence, model.run >= 0
        # A run that is split at a vertex of its own has been counted if its formation differs.
        reformed = (matrix > 0) @ (deciding & (added % 2 == 1)).astype(float)
        counted = ~deciding & ((matrix < 0).T @ reformed > 0)
        uncovered = np.array([*(run.key not in duties for run in problem.runs), False])
        covering = uncovered[model.run] & (model.formation >= 0)
        self._changes: Floats = (((added > 0) & ~counted) | covering).astype(float)
        draws = [zlib.crc32(run.trip.id.encode(errors="replace")) / 2**32 for run in problem.runs]
        self._weights = self._changes * (1 + SPREAD * np.array([*draws, 0])[self._network.work.serves])
        self._capacity = np.where(model.bound_only, 0, model.capacity)

    def at_price(self, price: float, budget: Budget, *, hurried: bool) -> Duties | None:
        model, patience = self._model, 0 if hurried else PATIENCE_AT_PRICE
        program = model.graph, model.demand, model.cost + price * self._weights, self._capacity
        return self._solve(program, patience, math.inf, budget)

    def within(self, changes: int, price: float, dearest: float, budget: Budget) -> Duties | None:
        """The changes are one more limit vertex, and an arc fills what they leave of it.

        There is no search if the LP shows that every such plan costs more than ``dearest``.
        """
        model = self._model
        row, one = sparse.csc_array(self._changes[None, :]), sparse.csc_array(np.ones((1, 1)))
        matrix = sparse.block_array([[model.graph.incidence, None], [row, one]], format="csc")
        program = (
            hyperflow.Hypergraph.from_incidence(matrix),
            np.append(model.demand, changes),
            np.append(model.cost + price * self._weights, 0),
            np.append(self._capacity, changes),
        )
        return self._solve(program, PATIENCE_WITHIN, dearest + price * changes * (1 + SPREAD), budget)

    def _solve(self, program: Program, patience: float, dearest: float, budget: Budget) -> Duties | None:
        arcs, offset = len(self._changes), self._model.offset
        if budget.spent() or not arcs:
            return None
        relaxed = hyperflow.solve(*program, callback=lambda _: budget.spent())
        if relaxed.status != "optimal" or relaxed.objective + offset > dearest:
            return None
        result = hyperflow.solve(
            *program,
            relaxed,
            time_limit=budget.remaining() if budget.deadline < math.inf else None,
            callback=lambda _: budget.spent(),
            integral=True,
            stop=hyperflow.StoppingRule(0, PATIENCE_IF_TINY if arcs <= TINY_MODEL else patience, offset),
            seed=self._seed,
        )
        if not math.isfinite(result.objective):
            return None
        rotations = trace(self._network, result.flow[:arcs])
        rotations = meet_bookings(self.problem, rotations, budget=budget)
        return take_apart(self.problem, time_empty_runs(self.problem, rotations))
