"""The LP and its rounding, for a stage that solves models of its own."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rotplan.model.budget import Budget
from rotplan.model.options import Options
from rotplan.network import FlowModel
from rotplan.planning.relaxation import Relaxation, relax
from rotplan.planning.rounding import Effort, round_flow


@dataclass(frozen=True)
class FlowSolver:
    options: Options

    def relax(self, model: FlowModel, budget: Budget) -> Relaxation:
        return relax(model, solver=self.options.method, budget=budget)

    def round(
        self, model: FlowModel, relaxation: Relaxation, budget: Budget, *, provisional: bool
    ) -> NDArray[np.int64]:
        effort = Effort(
            self.options.gap or 0.0, patient=self.options.gap is not None, provisional=provisional
        )
        return round_flow(model, relaxation, effort, seed=self.options.seed, budget=budget).flow
