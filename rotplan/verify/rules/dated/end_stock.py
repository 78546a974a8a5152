"""In the end at least so many units stand at each station of the end stock, unless a lack has its price."""

from collections.abc import Iterator

from rotplan.model.plan import Violation
from rotplan.model.wording import counted
from rotplan.verify.naming import violation
from rotplan.verify.possibilities import Possibilities
from rotplan.verify.rule import Rule
from rotplan.verify.stock import missing_stock
from rotplan.verify.traffic import Traffic

_PRICE = "or put a price on each missing unit with costs.end_stock_missing."


def short(traffic: Traffic) -> Iterator[Violation]:
    if traffic.problem.costs.end_stock_missing is None:
        for lack in missing_stock(traffic.problem, traffic.rotations):
            yield violation(
                "end_stock",
                f"the end stock at {lack.station} lacks {_units(lack.units, lack.unit_type)}. "
                f"Give units a way there, ask for fewer, {_PRICE}",
            )


def more_than_exist(possible: Possibilities) -> Iterator[str]:
    problem = possible.problem
    if problem.costs.end_stock_missing is not None:
        return
    for kind in dict.fromkeys([*(row.unit_type for row in problem.end_stock), None]):
        wanted: dict[str, int] = {}
        for row in problem.end_stock:
            if kind is None or row.unit_type == kind:
                wanted[row.station] = max(wanted.get(row.station, 0), row.units)
        names = [kind] if kind else list(problem.unit_type)
        exist: float
        if problem.vehicles:
            exist = sum(vehicle.unit_type in names for vehicle in problem.vehicles)
        else:
            exist = sum(map(possible.most_units, names))
        if sum(wanted.values()) > exist:
            yield (
                f"the end stock asks for {_units(sum(wanted.values()), kind)}, "
                f"but the fleet has {exist:,.0f}. Ask for fewer, {_PRICE}"
            )
            return


def out_of_reach(possible: Possibilities) -> Iterator[str]:
    problem = possible.problem
    if problem.costs.end_stock_missing is not None or not problem.end_stock:
        return
    reached = {each.destination for table in (problem.trips, problem.empty_runs) for each in table}
    for row in problem.end_stock:
        there = sum(
            v.station == row.station and row.unit_type in (None, v.unit_type) for v in problem.vehicles
        )
        if row.station not in reached and there < row.units:
            yield (
                f"the end stock asks for {_units(row.units, row.unit_type)} at {row.station}, "
                "but no trip or empty run leads there. Add an empty run."
            )


def _units(count: int, unit_type: str | None) -> str:
    return counted(count, "unit") + (f" of type {unit_type}" if unit_type else "")


RULE = Rule(violations=(short,), contradictions=(more_than_exist, out_of_reach))
