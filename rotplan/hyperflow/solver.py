"""The way from a problem to its checked optimum."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from rotplan.hyperflow import certificate
from rotplan.hyperflow.crossover import cross_over
from rotplan.hyperflow.hypergraph import Hypergraph
from rotplan.hyperflow.jit import Floats
from rotplan.hyperflow.network_simplex import NetworkSimplex
from rotplan.hyperflow.program import Program
from rotplan.hyperflow.result import Estimate, Result, Status
from rotplan.hyperflow.simplex import Simplex, Watch
from rotplan.hyperflow.warm_start import WarmStart

_OBJECTIVE = {Status.INFEASIBLE: math.inf, Status.UNBOUNDED: -math.inf}


def solve(
    graph: Hypergraph,
    demand: ArrayLike,
    cost: ArrayLike,
    capacity: ArrayLike | None = None,
    start: Result | Estimate | Literal["warm", "cold"] | None = None,
    time_limit: float | None = None,
    *,
    lower: ArrayLike | None = None,
    callback: Callable[[str], bool | None] | None = None,
) -> Result:
    """Find a hyperflow of least cost.

    Parameters
    ----------
    graph
        The hypergraph.
    demand
        By vertex: inflow minus outflow.
    cost
        By hyperarc, of either sign.
    capacity, lower
        Bounds on the flow, by hyperarc or one number for all. By default infinity and zero.
    start
        By default, or with "warm", a first-order estimate chooses the first basis. "cold" starts as the
        paper does, from a flow on the plain arcs. The ``Result`` of an earlier solve goes on from its
        basis, which is quick after a small change of costs, bounds or demands. An ``Estimate`` is refined
        and used in place of the default's.
    time_limit
        In seconds.
    callback
        Called many times a second with a few words on the progress. Returning true interrupts the solve.

    Raises
    ------
    ValueError
        If an argument has the wrong length or is not a number.
    ArithmeticError
        If rounding errors prevent a proof. An optimum is never returned without one.
    """
    if time_limit is not None and not time_limit >= 0:
        raise ValueError(f"time_limit is {time_limit}; give 0 or more seconds, or None")
    deadline = math.inf if time_limit is None else time.monotonic() + time_limit
    rows, columns = graph.incidence.shape
    program = Program(
        graph.incidence,
        _numbers(demand, rows, "demand", "vertex"),
        _numbers(cost, columns, "cost", "hyperarc"),
        _numbers(0 if lower is None else lower, columns, "lower", "hyperarc"),
        _numbers(np.inf if capacity is None else capacity, columns, "capacity", "hyperarc", infinite=True),
    )
    result = optimise(
        program, start, lambda note: bool(callback and callback(note)) or time.monotonic() >= deadline
    )
    if result.status == Status.TIME_LIMIT and time.monotonic() < deadline:
        return replace(result, status=Status.INTERRUPTED)
    return result


def optimise(program: Program, start: Result | Estimate | str | None, watch: Watch) -> Result:
    """Solve the inner form. Whatever makes ``watch`` stop it, the status is TIME_LIMIT."""
    if not (start is None or isinstance(start, Result | Estimate) or start in ("warm", "cold")):
        raise ValueError(f'start is {start!r}; give "warm", "cold", an earlier Result or an Estimate')
    if (program.lower > program.upper).any():
        return Result(Status.INFEASIBLE, math.inf, program.lower, np.zeros(program.rows))
    flow = potential = None
    spent = 0
    if isinstance(start, Result | Estimate):
        flow = _numbers(start.flow, program.columns, "the start's flow", "hyperarc")
        potential = _numbers(start.potential, program.rows, "the start's potential", "vertex")
        if isinstance(start, Result) and start._basic is not None:
            simplex = Simplex(program, start._basic, flow, potential)
            if result := _finish_within(_most_pivots(program.rows), simplex, watch):
                return result
            spent = simplex.pivots
    if start == "cold" or program.is_network:
        result = _from_plain_arcs(program, watch)
    else:
        result = _from_estimate(WarmStart(program, flow, potential), watch)
    return replace(result, pivots=spent + result.pivots)


def _most_pivots(rows: int) -> int:
    """A start that needs more was far off. Pivots then grow dense, and first-order steps are far quicker."""
    return 1000 + rows // 5


def _from_estimate(estimate: WarmStart, watch: Watch) -> Result:
    program, spent = estimate.program, 0
    for patience in (3, 6, math.inf):
        refined = estimate.refine(watch, least_steps=2 * estimate.steps)
        if not refined or not (simplex := cross_over(program, estimate.flow, estimate.potential, watch)):
            break
        if result := _finish_within(patience * _most_pivots(program.rows), simplex, watch, primal_first=True):
            return replace(result, pivots=spent + result.pivots)
        spent += simplex.pivots
    return Result(Status.TIME_LIMIT, math.nan, estimate.flow, estimate.potential, spent)


def _from_plain_arcs(program: Program, watch: Watch) -> Result:
    network = NetworkSimplex(program)
    ended = network.optimise(watch)
    flow, potential = network.flow, network.potential
    if not ended:
        return Result(Status.TIME_LIMIT, math.nan, flow, potential, network.pivots)
    if certificate.fault(program, flow, potential) is None:
        return Result(
            Status.OPTIMAL, _total(program, flow), flow, potential, network.pivots, 0, network.basic
        )
    simplex = Simplex(program, network.basic, flow, np.zeros(program.rows))
    simplex.counts[0] = network.pivots
    return _finish(simplex, watch)


def _finish_within(
    pivots: float, simplex: Simplex, watch: Watch, *, primal_first: bool = False
) -> Result | None:
    """None if so many more pivots did not do."""
    last, gave_up = simplex.pivots + pivots, False

    def bounded(note: str) -> bool:
        nonlocal gave_up
        stopped = watch(note)
        gave_up = not stopped and simplex.pivots > last
        return stopped or gave_up

    result = _finish(simplex, bounded, primal_first=primal_first)
    return None if gave_up else result


def _finish(simplex: Simplex, watch: Watch, *, primal_first: bool = False) -> Result:
    program = simplex.program
    status = simplex.optimise(watch, primal_first=primal_first)
    flow, objective = np.clip(simplex.flow, program.lower, program.upper), _OBJECTIVE.get(status, math.nan)
    if status == Status.OPTIMAL:
        if fault := certificate.fault(program, flow, simplex.potential):
            raise ArithmeticError(f"the optimum failed its check: {fault}; scale the problem more evenly")
        objective = _total(program, flow)
    return Result(
        status, objective, flow, simplex.potential, simplex.pivots, simplex.root_matrix_size, simplex.basic
    )


def _total(program: Program, flow: Floats) -> float:
    return math.fsum((program.cost * flow)[flow != 0])


def _numbers(values: ArrayLike, count: int, name: str, each: str, *, infinite: bool = False) -> Floats:
    try:
        numbers = np.array(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must be numbers, one for each {each}") from None
    if numbers.ndim == 0:
        numbers = np.full(count, numbers)
    if numbers.shape != (count,):
        raise ValueError(f"{name} has shape {numbers.shape}, but needs one number for each {each}: {count}")
    wrong = np.isnan(numbers) if infinite else ~np.isfinite(numbers)
    if wrong.any():
        raise ValueError(f"{name} is {numbers[wrong][0]} at {each} {wrong.argmax()}; give a finite number")
    return numbers
