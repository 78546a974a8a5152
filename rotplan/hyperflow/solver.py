"""The public call: its arguments, checked and handed to the solver."""

import math
import time
from collections.abc import Callable
from dataclasses import replace
from typing import Literal

import numpy as np
from numpy.typing import ArrayLike

from rotplan.hyperflow.hypergraph import Hypergraph
from rotplan.hyperflow.integer import StoppingRule, lagrangian_bound, optimise_whole
from rotplan.hyperflow.jit import Flags, Floats
from rotplan.hyperflow.linear import optimise
from rotplan.hyperflow.program import Precision, Program
from rotplan.hyperflow.result import Estimate, Result, Status
from rotplan.hyperflow.warm_start import WarmStart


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
    integral: ArrayLike = False,
    gap: float | None = None,
    stop: StoppingRule | None = None,
    incumbent: ArrayLike | None = None,
    seed: int = 0,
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
    integral
        True if all flows must be whole numbers, or a true or false for each hyperarc.
    gap, stop
        When the search for whole flows may end short of the optimum: within this share of the bound, such
        as 0.001, or by a rule. Give one of the two.
    incumbent
        A whole flow that is known, for the search to improve on.
    seed
        Of the search's random choices. The same seed gives the same flow, unless time runs out.

    Raises
    ------
    ValueError
        If an argument has the wrong length or is not a number.
    """
    if time_limit is not None and not time_limit >= 0:
        raise ValueError(f"time_limit is {time_limit}; give 0 or more seconds, or None")
    deadline = math.inf if time_limit is None else time.monotonic() + time_limit
    columns = graph.hyperarc_count
    program = _program(graph, demand, cost, capacity, lower)
    if not (start is None or isinstance(start, Result | Estimate) or start in ("warm", "cold")):
        raise ValueError(f'start is {start!r}; give "warm", "cold", an earlier Result or an Estimate')
    if isinstance(start, Result | Estimate):
        _estimated(start, program)
    whole, rule, interrupted = _mask(integral, columns), _rule(gap, stop), False
    known = None if incumbent is None else _numbers(incumbent, columns, "incumbent", "hyperarc")
    if not (isinstance(seed, int | np.integer) and seed >= 0):
        raise ValueError(f"seed is {seed!r}; give a whole number, 0 or more")

    def watch(note: str) -> bool:
        nonlocal interrupted
        interrupted = interrupted or bool(callback and callback(note))
        return interrupted or time.monotonic() >= deadline

    if whole.any():
        result = optimise_whole(program, whole, start, known, rule, int(seed), watch, deadline)
    else:
        result = optimise(program, start, watch)
    if result.status == Status.TIME_LIMIT and interrupted:
        return replace(result, status=Status.INTERRUPTED)
    return result


def estimate(
    graph: Hypergraph,
    demand: ArrayLike,
    cost: ArrayLike,
    capacity: ArrayLike | None = None,
    *,
    lower: ArrayLike | None = None,
    callback: Callable[[str], bool | None] | None = None,
    steps: int = 10_000,
) -> Estimate:
    """Come near the optimum by about so many first-order ``steps``. Their time grows with the hypergraph."""
    start = WarmStart(_program(graph, demand, cost, capacity, lower))
    start.refine(lambda note: bool(callback and callback(note)), most_steps=steps)
    return Estimate(start.flow, start.potential)


def lower_bound(
    graph: Hypergraph,
    demand: ArrayLike,
    cost: ArrayLike,
    capacity: ArrayLike | None,
    estimate: Result | Estimate,
    *,
    lower: ArrayLike | None = None,
) -> float:
    """A proved bound on the least cost, from an estimate or a stopped solve. It may be minus infinity."""
    program = _program(graph, demand, cost, capacity, lower)
    return lagrangian_bound(program, *_estimated(estimate, program))


def _program(
    graph: Hypergraph, demand: ArrayLike, cost: ArrayLike, capacity: ArrayLike | None, lower: ArrayLike | None
) -> Program:
    rows, columns = graph.incidence.shape
    return Program(
        graph.incidence,
        _numbers(demand, rows, "demand", "vertex"),
        _numbers(cost, columns, "cost", "hyperarc"),
        _numbers(0 if lower is None else lower, columns, "lower", "hyperarc"),
        _numbers(np.inf if capacity is None else capacity, columns, "capacity", "hyperarc", infinite=True),
        Precision(_epsilon(demand), _epsilon(cost), _epsilon(lower), _epsilon(capacity)),
        graph.clusters,
    )


def _estimated(start: Result | Estimate, program: Program) -> tuple[Floats, Floats]:
    flow = _numbers(start.flow, program.columns, "the start's flow", "hyperarc")
    return flow, _numbers(start.potential, program.rows, "the start's potential", "vertex")


def _mask(integral: ArrayLike, count: int) -> Flags:
    numbers = _numbers(integral, count, "integral", "hyperarc")
    if (wrong := (numbers != 0) & (numbers != 1)).any():
        raise ValueError(
            f"integral is {numbers[wrong][0]:g} at hyperarc {wrong.argmax()}; give true or false"
        )
    return numbers == 1


def _rule(gap: float | None, stop: StoppingRule | None) -> StoppingRule:
    if gap is not None and stop is not None:
        raise ValueError("gap and stop are both given; put the gap into the StoppingRule")
    if not (stop is None or isinstance(stop, StoppingRule)):
        raise ValueError(f"stop is {stop!r}; give a StoppingRule")
    return stop or StoppingRule(gap or 0.0)


def _epsilon(values: ArrayLike | None) -> float:
    kind = np.asarray(values).dtype
    return float(np.finfo(kind if kind in (np.float16, np.float32) else np.float64).eps)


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
