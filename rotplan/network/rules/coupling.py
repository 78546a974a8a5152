"""Formations are split and joined only where a station allows it, and that takes its minutes."""

from rotplan.model.problem import Problem
from rotplan.network.rule import Rule
from rotplan.network.tables import Tables


class Coupling(Rule):
    def set_terms(self, tables: Tables) -> None:
        stations = tables.problem.stations
        tables.stations.coupling_minutes[:] = [each.coupling_minutes for each in stations]
        if _may_pay(tables):
            tables.stations.coupling[:] = [each.coupling for each in stations]


def _may_pay(tables: Tables) -> bool:
    """With one formation of equal units, the whole can follow the cheapest unit's rotation, if it may."""
    parts = tables.parts
    uniform = parts.listed == 1 and len(set(parts.keys[0])) == 1
    return bool((parts.size > 1).any()) and (not uniform or _may_force_a_split(tables.problem))


def _may_force_a_split(problem: Problem) -> bool:
    """Whether some rule could keep a whole formation from going where one of its units can."""
    return (
        bool(problem.connections or problem.locks or problem.vehicles or problem.end_stock)
        or bool(problem.tracked_types)
        or any(each.max_length_m is not None for each in problem.stations)
        or any(each.stabling_m is not None for each in problem.stations if problem.stabling_minutes)
        or any(each.available is not None or each.has_interval for each in problem.unit_types)
    )
