"""A flow model together with what its vertices and hyperarcs mean."""

from dataclasses import dataclass

import numpy as np

from rotplan.model.plan import LimitValue, RunValue
from rotplan.model.problem import Problem
from rotplan.network.columns import Ends, Places, Work
from rotplan.network.flow_model import FlowModel
from rotplan.network.grid import Floats, Grid
from rotplan.network.limits import FLEET, STABLING, Limits
from rotplan.network.tables import Tables

NEGLIGIBLE = 1e-7


@dataclass(frozen=True)
class Network:
    """The hypergraph of a problem. Solving needs only ``model``; the rest leads back to the railway.

    The model's first vertices are the points of ``vertices``. ``work`` describes every hyperarc, and
    ``ends`` all that move units other than by waiting. ``penalty`` is by run, for leaving it uncovered.
    """

    model: FlowModel
    tables: Tables
    places: Places
    vertices: Grid
    work: Work
    ends: Ends
    limits: Limits
    penalty: Floats

    @property
    def problem(self) -> Problem:
        return self.tables.problem

    def run_values(self, flow: Floats, potential: Floats) -> tuple[RunValue, ...]:
        """For each run, what covering it costs at these potentials, and its share of each formation."""
        model, problem = self.model, self.problem
        deciding = np.flatnonzero(model.run >= 0)
        reduced = model.cost[deciding] - model.graph.incidence[:, deciding].T @ potential
        choosing = model.choice_vertex >= 0
        least = np.where(choosing, np.inf, 0.0)
        np.minimum.at(least, model.run[deciding], reduced)
        dual = self.penalty + least
        dual[choosing] = potential[model.choice_vertex[choosing]] + least[choosing]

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

    def limit_values(self, potential: Floats) -> tuple[LimitValue, ...]:
        """What one more unit, or one more siding metre at all stabling times, saves where a limit binds."""
        limits, problem = self.limits, self.problem
        worth = np.maximum(-potential[self.model.limit_vertices], 0) / limits.step
        fleet, sidings = (
            np.bincount(limits.subject[limits.kind == kind], worth[limits.kind == kind]).tolist()
            for kind in (FLEET, STABLING)
        )
        values = [LimitValue("fleet", problem.unit_types[at].name, each) for at, each in enumerate(fleet)]
        values += [LimitValue("stabling", problem.stations[at].name, each) for at, each in enumerate(sidings)]
        return tuple(each for each in values if each.value > NEGLIGIBLE)
