"""The figures by which plans are compared."""

from collections import Counter
from collections.abc import Iterable
from typing import get_args

from rotplan.model.plan import CostKind, Plan

UNITS = "Units"
TOTAL_COST = "Total cost"
LOWER_BOUND = "Lower bound"
UNCOVERED = "Runs uncovered"
BROKEN = "Rules broken"
COST_NAMES = {kind: f"Cost: {kind.replace('_', ' ')}" for kind in get_args(CostKind)}


def figures(plan: Plan) -> dict[str, float]:
    """Fleet, cost by kind and km, for one period. Km are the units', so a train of two counts twice."""
    costs: dict[str, float] = dict.fromkeys(COST_NAMES.values(), 0)
    for item in plan.costs:
        costs[COST_NAMES[item.kind]] += item.amount
    km = {"trip": 0.0, "empty": 0.0, "maintenance": 0.0}
    for rotation in plan.rotations:
        for leg in rotation.legs:
            km[leg.kind] += leg.km
    couplings = Counter(coupling.kind for coupling in plan.couplings)
    return {
        UNITS: sum(plan.fleet.values()),
        **{f"{UNITS}: {name}": count for name, count in plan.fleet.items()},
        TOTAL_COST: plan.cost,
        **costs,
        LOWER_BOUND: plan.lower_bound,
        "Unit km in service": km["trip"],
        "Unit km empty": km["empty"],
        "Joins": couplings["join"],
        "Splits": couplings["split"],
        "Runs": len(plan.problem.runs),
        UNCOVERED: len(plan.uncovered),
        BROKEN: len(plan.violations),
    }


def names(all_figures: Iterable[dict[str, float]]) -> list[str]:
    """The figures to show side by side: every unit type's, and the kinds of cost that occur."""
    shown: dict[str, bool] = {}
    for each in all_figures:
        for name, value in each.items():
            shown[name] = shown.get(name, False) or bool(value) or name not in COST_NAMES.values()
    return sorted(filter(shown.get, shown), key=lambda name: not name.startswith(UNITS))


def is_money(name: str) -> bool:
    return name in (TOTAL_COST, LOWER_BOUND, *COST_NAMES.values())
