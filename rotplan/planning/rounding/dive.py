"""A first integral flow near the LP's: choices are coaxed and pumped to 0 or 1, and the last are forced."""

from dataclasses import replace

import numpy as np

from rotplan.hyperflow import Estimate
from rotplan.hyperflow.jit import Flags, Floats
from rotplan.hyperflow.program import Program
from rotplan.hyperflow.warm_start import WarmStart
from rotplan.model.budget import Budget
from rotplan.planning.rounding.coaxing import SETTLED, coax
from rotplan.planning.rounding.fallback import with_couplings
from rotplan.planning.rounding.forcing import Forcing
from rotplan.planning.rounding.priced_network import PricedNetwork
from rotplan.planning.rounding.pumping import Pace, pump
from rotplan.planning.rounding.search import cover
from rotplan.planning.rounding.task import Task, fractional, is_integral

_IF_SMALL = Pace(first=0.002, growth=1.2, fade=0.9, rounds=150)
_FROM_THE_LP = Pace(first=0.01, growth=1.5, fade=0.8, rounds=50)
_AFTER_COAXING = Pace(first=0.05, growth=1.6, fade=0.8, rounds=40)
_QUICK_TO_PUMP = 300_000  # vertices times open choices; coaxing is quicker, but less exact
_FIRST_REWARDS = (0.02, 0.003, 0.001)  # of each try at coaxing, in costs of a run
_FAIR_FINISH = 0.002  # above the coaxed estimate, as a share of the cost of all runs
_POOR = 0.04  # above the LP, likewise


def dive(task: Task, random: np.random.Generator, budget: Budget) -> Floats:
    """An integral flow or, if time or patience runs out, the nearest to one that was reached.

    Where many choices cost the same, an unlucky dive adds a whole unit, and the search seldom takes it out
    again. So a poor dive is repeated, more gently.
    """
    if budget.spent() or (task.solved and is_integral(task.flow)):
        return task.flow
    quick = task.program.rows * np.count_nonzero(fractional(task.flow)[task.choosing]) < _QUICK_TO_PUMP
    fair = task.floor + (1e-9 if task.is_small else _POOR) * task.all_runs_cost
    network = PricedNetwork(task)
    flows: list[Floats] = []
    for reward in _FIRST_REWARDS:
        flow = _pumped(network, random, budget) if quick else _coaxed(network, reward, random, budget)
        if is_integral(flow) or not flows:
            flows.append(flow)
        if task.cost(flow) <= fair or not task.solved or budget.spent():
            break
    return min(flows, key=task.cost)


def _pumped(network: PricedNetwork, random: np.random.Generator, budget: Budget) -> Floats:
    task = network.task
    start, usable = Estimate(task.flow, task.potential), np.ones(len(task.flow), np.bool_)
    pace = _IF_SMALL if task.is_small else _FROM_THE_LP
    return _settle(network, task.program, usable, start, pace, np.inf, random, budget)


def _coaxed(network: PricedNetwork, reward: float, random: np.random.Generator, budget: Budget) -> Floats:
    """Finish by the quickest way that does well: a network flow, pivots on few hyperarcs, or on all."""
    task = network.task
    coaxed = coax(task, reward, random, budget)
    flow, start = coaxed.flow, Estimate(coaxed.flow, coaxed.potential)
    most_uncovered = np.ceil(task.uncovered(task.flow) - 1e-3) + 1e-3
    found = with_couplings(network, flow, budget)
    if found and task.cost(found[0]) <= task.cost(flow) + _FAIR_FINISH * task.all_runs_cost:
        return found[0]
    for usable, limit in ((_promising(task, coaxed), most_uncovered), (np.ones(len(flow), np.bool_), np.inf)):
        if budget.spent():
            break
        flow = _settle(network, coaxed.program, usable, start, _AFTER_COAXING, limit, random, budget)
        if is_integral(flow):
            found.append(flow)
        elif not budget.spent():
            found += with_couplings(network, flow, budget)
        if found:
            found = [cover(task, min(found, key=task.cost), most_uncovered, random, budget)]
            if task.uncovered(found[0]) <= most_uncovered:
                break
    return min(found, key=task.cost, default=flow)


def _settle(
    network: PricedNetwork,
    program: Program,
    usable: Flags,
    start: Estimate,
    pace: Pace,
    most_uncovered: float,
    random: np.random.Generator,
    budget: Budget,
) -> Floats:
    """Pump on the ``usable`` hyperarcs, and force what that leaves."""
    task, columns = network.task, np.flatnonzero(usable)
    part = program.restricted(columns, program.lower)
    nudged = (part.ends[0] < 0) & ~task.uncovering[columns]
    start = Estimate(np.asarray(start.flow)[columns], start.potential)
    bent, result = pump(task, part, nudged, start, pace, random, budget)
    bent = replace(bent, upper=np.where(bent.cost < part.cost, bent.upper, part.upper))
    return Forcing(network, bent, columns, budget).finish(result, most_uncovered)


def _promising(task: Task, coaxed: WarmStart) -> Flags:
    """The hyperarcs of low reduced cost, less the rivals of choices made. Any run may stay uncovered."""
    made = task.choosing & (coaxed.flow > 1 - SETTLED)
    rival = task.choosing & ~made & np.isin(task.run, task.run[made])
    reduced = np.where(rival, np.inf, coaxed.reduced)
    count = min(2 * task.program.rows, len(reduced) - 1)
    cheap = (reduced <= np.partition(reduced, count)[count]) | (coaxed.flow > 0) | task.choosing
    return (cheap & ~rival) | (np.diff(task.program.matrix.indptr) == 1)
