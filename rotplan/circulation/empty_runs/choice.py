"""The cheapest ways that together keep the rules.

Most bundles take their own cheapest way. Those that bear on each other, by a shared train, by sidings or by
the end stock, are settled by one small integer program.
"""

from collections.abc import Hashable

from rotplan.circulation.empty_runs.intervals import Stretch, stretches
from rotplan.circulation.empty_runs.program import Program, by_station, shared_trains
from rotplan.circulation.empty_runs.sidings import Sidings
from rotplan.circulation.empty_runs.turns import Bundle, Turns
from rotplan.circulation.empty_runs.way import Way
from rotplan.circulation.empty_runs.ways import Ways
from rotplan.model.budget import Budget
from rotplan.model.problem import Problem


def cheapest_ways(problem: Problem, turns: Turns, budget: Budget) -> list[Way]:
    """Sidings are watched only once they have been too full, which changes nothing but the time taken."""
    sidings = Sidings(problem)
    ways, limited = Ways(problem, sidings), list(stretches(problem, turns))
    watched: set[str] = set()
    while True:
        sidings.watched = watched
        chosen = _choose(ways, turns.bundles, limited, budget)
        sidings.watched = set(sidings.room) - watched
        stands = by_station((0, stand) for way in chosen if sidings.watched for stand in ways.stands(way))
        full = {
            station
            for station, own in stands.items()
            if sidings.loads([stand for _, stand in own]).sum(axis=0).max() > sidings.room[station] + 1e-6
        }
        if not full or budget.spent():
            return chosen
        watched |= full


def _choose(ways: Ways, bundles: list[Bundle], limited: list[Stretch], budget: Budget) -> list[Way]:
    problem, settled, usual, open_ways = ways.problem, [], [], []
    typed_rows = any(row.unit_types for row in problem.empty_runs)
    coupling_yards = any(station.coupling and station.yard for station in problem.stations)
    for bundle in bundles:
        whole = ways.whole(bundle)
        best = min(whole, key=_rank)
        alone = len(bundle.turns) == bundle.before.size == (bundle.after or bundle.before).size
        bound = bool(ways.stands(best)) or (not bundle.after and bool(problem.end_stock))
        detour = best.cost > min(way.cost for way in whole) or (typed_rows and bool(best.route))
        divisible = len(bundle.turns) > 1 and bool(best.faults or best.kept or detour)
        may_share = not alone and (coupling_yards or bool(best.kept))
        others = list(ways.in_parts(bundle)) if bound or divisible or may_share else []
        if others or (bound and len(whole) > 1):
            usual.append(best)
            open_ways += _distinct(ways, [best, *whole, *others])
        else:
            settled.append(best)
    found = Program(ways, settled, open_ways, limited).solve(budget) if open_ways else []
    return settled + (found or usual)


def _rank(way: Way) -> tuple[float, int, float]:
    return way.faults, way.stays_missed, way.cost


def _distinct(ways: Ways, candidates: list[Way]) -> list[Way]:
    """Of ways that are all the same to other units, keep the best."""
    kept: dict[Hashable, Way] = {}
    for way in sorted(candidates, key=_rank):
        kept.setdefault((way.turns, way.destination, *shared_trains(way), *ways.stands(way)), way)
    return list(kept.values())
