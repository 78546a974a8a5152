"""Forms of a program that are kinder to floats."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse

from rotplan.hyperflow.certificate import UNEVEN
from rotplan.hyperflow.jit import Floats
from rotplan.hyperflow.program import Program
from rotplan.hyperflow.result import Estimate, Result

_PASSES = 40
_FAINT = 1e-5
_FAR = 1e4  # times the sum of all demands
_DROWNING, _DEAR = 1e14, 1e8  # times a small cost


@dataclass(frozen=True)
class Scaling:
    """Powers of two for rows and columns that bring the matrix's entries near 1. An even one needs none."""

    row: Floats | float = 1.0
    column: Floats | float = 1.0

    @classmethod
    def of(cls, program: Program) -> "Scaling":
        """Least squares on the entries' logarithms (Curtis and Reid)."""
        if program.spread < UNEVEN:
            return cls()
        entries = program.matrix.tocoo()
        entries.eliminate_zeros()
        size, column = np.log2(np.abs(entries.data)), np.zeros(program.columns)
        in_row = np.maximum(np.bincount(entries.row, minlength=program.rows), 1)
        in_column = np.maximum(np.bincount(entries.col, minlength=program.columns), 1)
        for _ in range(_PASSES):
            row = -np.bincount(entries.row, size + column[entries.col], program.rows) / in_row
            column = -np.bincount(entries.col, size + row[entries.row], program.columns) / in_column
        return cls(2 ** np.round(row), 2 ** np.round(column))

    def program(self, program: Program) -> Program:
        if isinstance(self.row, float):
            return program
        return replace(
            program,
            matrix=(sparse.diags_array(self.row) @ program.matrix @ sparse.diags_array(self.column)).tocsc(),
            demand=program.demand * self.row,
            cost=program.cost * self.column,
            lower=program.lower / self.column,
            upper=program.upper / self.column,
            clusters=None,
        )

    def magnified(self, program: Program, ray: Floats) -> "Scaling":
        """Enlarge the columns that spoil a ray by entries too small for the simplex to pivot on."""
        gain = np.abs(program.matrix.T @ ray)
        faint = (gain > 1e-12 * (abs(program.matrix).T @ np.abs(ray))) & (gain * self.column < _FAINT)
        column = self.column * np.ones(program.columns)
        column[faint] = 2 ** np.ceil(np.log2(_FAINT / gain[faint]))
        return Scaling(self.row * np.ones(program.rows), column)

    def start(self, start: Result | Estimate | str | None) -> Result | Estimate | str | None:
        if isinstance(self.row, float) or not isinstance(start, Result | Estimate):
            return start
        flow, potential = np.asarray(start.flow, float), np.asarray(start.potential, float)
        return replace(start, flow=flow / self.column, potential=potential / self.row)

    def undo(self, result: Result) -> Result:
        if isinstance(self.row, float):
            return result
        return replace(result, flow=result.flow * self.column, potential=result.potential * self.row)


def tamed(program: Program) -> Program:
    """Without the numbers that stand for "no limit" or "never", which would drown all others.

    Refinement puts them back.
    """
    return _with_bearable_costs(_with_near_bounds(program))


def _with_bearable_costs(program: Program) -> Program:
    sizes = np.abs(program.cost)
    drowning = sizes > _DROWNING * program.cost_unit
    if not drowning.any():
        return program
    most = sizes[~drowning].max(initial=_DEAR * program.cost_unit)
    return replace(program, cost=np.clip(program.cost, -most, most))


def _with_near_bounds(program: Program) -> Program:
    """A far upper bound is dropped, and a far lower one is drawn in."""
    reach = np.abs(program.demand).sum() + program.flow_unit
    high = (program.upper > _FAR * reach) & (program.upper < np.inf)
    low = program.lower < -_FAR * reach
    if not (high.any() or low.any()):
        return program
    lower = np.where(
        low, np.maximum(np.minimum(program.upper, 0) - np.ceil(reach), program.lower), program.lower
    )
    return replace(program, lower=lower, upper=np.where(high & (lower < reach), np.inf, program.upper))
