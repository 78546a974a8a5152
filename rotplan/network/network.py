"""A flow model together with what its vertices and hyperarcs mean."""

from dataclasses import dataclass

import numpy as np

from rotplan.model.plan import LimitValue, RunValue
from rotplan.model.problem import Problem
from rotplan.network.arrays import Floats, Ints
from rotplan.network.flow_model import FlowModel
from rotplan.network.limits import Limits
from rotplan.network.tables import Tables
from rotplan.network.timelines.columns import Ends, Work
from rotplan.network.timelines.grid import Grid
from rotplan.network.timelines.places import Places

NEGLIGIBLE = 1e-7


@dataclass(frozen=True)
class Network:
    """The hypergraph of a problem. Solving needs only ``model``; the rest leads back to the railway.

    Attributes
    ----------
    vertices
        The points of the timelines, which are the model's first vertices.
    work, ends
        What every hyperarc stands for, and the ends of all that move units other than by waiting.
    waits, slacks
        The arcs along the timelines, in the order of their tails, and those that fill the ``limits``.
    free, needed
        By run: the places that take and give its parts.
    """

    model: FlowModel
    tables: Tables
    places: Places
    vertices: Grid
    work: Work
    ends: Ends
    limits: Limits
    waits: slice
    slacks: slice
    free: Ints
    needed: Ints

    @property
    def problem(self) -> Problem:
        return self.tables.problem

    @property
    def is_outline(self) -> bool:
        """Whether it leaves out how units stand, so that its LP is a bound but its flows are no plans."""
        return len(self.tables.copies) > 0

    def period_costs(self, potential: Floats) -> Floats:
        """What each group of units costs for a period, with the scarcity of a limited fleet."""
        parts, fleet = self.tables.parts, self.limits.kind == "fleet"
        scarcity = -parts.units[:, self.limits.subject[fleet]] @ potential[self.model.limit_vertices[fleet]]
        return parts.total("cost_per_day") * self.problem.days + scarcity

    def worth(self, potential: Floats, vertex: Ints, time: Ints) -> Floats:
        """The potential of a vertex, as seen from the first period, when it is reached at ``time``."""
        group = self.places.group(self.vertices.line[vertex])
        return potential[vertex] - time // self.tables.period * self.period_costs(potential)[group]

    def run_duals(self, potential: Floats) -> Floats:
        """The cost of each run's cheapest hyperarc, with the units that it takes and gives at their worth."""
        model = self.model
        deciding = np.flatnonzero(model.run >= 0)
        reduced = model.cost[deciding] - model.graph.incidence[:, deciding].T @ potential
        choosing = model.choice_vertex >= 0
        duals = np.where(choosing, np.inf, 0.0)
        np.minimum.at(duals, model.run[deciding], reduced)
        duals[choosing] += potential[model.choice_vertex[choosing]]
        duals[~choosing] += self.tables.runs.penalty[~choosing]
        return duals

    def run_values(self, flow: Floats, potential: Floats) -> tuple[RunValue, ...]:
        """For each run, its marginal cost at these potentials, and its share of each formation."""
        model, problem, dual = self.model, self.problem, self.run_duals(potential)
        shares: list[dict[str, float]] = [{} for _ in problem.runs]
        used = np.flatnonzero((model.formation >= 0) & (flow > NEGLIGIBLE))
        for run, formation, share in zip(
            model.run[used].tolist(), model.formation[used].tolist(), flow[used].tolist(), strict=True
        ):
            name = problem.formations[formation].name
            shares[run][name] = shares[run].get(name, 0.0) + share
        return tuple(
            RunValue(run.trip.id, run.day, value, share)
            for run, value, share in zip(problem.runs, dual.tolist(), shares, strict=True)
        )

    def empty_runs_in(self, flow: Floats) -> set[int]:
        """The indices of the empty runs that a flow uses."""
        return set(self.work.empty[flow > NEGLIGIBLE].tolist()) - {-1}

    def limit_values(self, potential: Floats) -> tuple[LimitValue, ...]:
        """What one more unit, or one more siding metre at all stabling times, saves where a limit binds."""
        limits, problem = self.limits, self.problem
        worth = np.maximum(-potential[self.model.limit_vertices], 0) / limits.step
        fleet, sidings = (
            np.bincount(limits.subject[limits.kind == kind], worth[limits.kind == kind]).tolist()
            for kind in ("fleet", "stabling")
        )
        values = [LimitValue("fleet", problem.unit_types[at].name, each) for at, each in enumerate(fleet)]
        values += [LimitValue("stabling", problem.stations[at].name, each) for at, each in enumerate(sidings)]
        return tuple(each for each in values if each.value > NEGLIGIBLE)
