"""When the empty runs of a way can leave."""

from itertools import product

from rotplan.circulation.empty_runs.sidings import Sidings
from rotplan.circulation.empty_runs.way import Way
from rotplan.model.problem import Problem


def margins(problem: Problem, way: Way) -> list[tuple[int, int]]:
    """At each station of the way, the minutes that it needs after arriving and before leaving."""
    bundle, route, size = way.bundle, way.route, len(way.turns)
    before, after = bundle.before, bundle.after

    def coupling(station: str, needed: bool) -> int:
        return problem.station[station].coupling_minutes if needed else 0

    arriving, leaving = [0] * (len(route) + 1), [0] * (len(route) + 1)
    arriving[0] = 0 if bundle.connection == "through" and not route else before.turn_minutes
    arriving[0] += coupling(before.station, len(way.first) < before.size)
    if after:
        leaving[-1] = coupling(after.station, len(way.last) < after.size)
    if route:
        arriving[1] = coupling(route[0].destination, len(way.first) > size)
        leaving[-2] = coupling(route[-1].origin, len(way.last) > size)
    return list(zip(arriving, leaving, strict=True))


def departures(problem: Problem, sidings: Sidings, way: Way, stops: tuple[int, ...]) -> list[tuple[int, ...]]:
    """The times worth trying for its empty runs, the usual ones first. None if it is not in time.

    ``stops`` has the number of empty runs before each stay that it keeps.
    """
    route, needs, wait = way.route, margins(problem, way), way.bundle.wait
    free, due = [0] * len(needs), [wait] * len(needs)
    for stay, stop in zip(way.kept, stops, strict=True):
        free[stop] = max(free[stop], stay.end + needs[stop][1] * stay.visit)
        due[stop] = min(due[stop], stay.start - needs[stop][0] * stay.visit)
    earliest, arrival = [], 0
    for stop, margin in enumerate(needs):
        if arrival > due[stop]:
            return []
        earliest.append(max(arrival + sum(margin), free[stop]))
        arrival = earliest[-1] + (route[stop].minutes if stop < len(route) else 0)
    if arrival > wait:
        return []
    choices, leaves = [], wait
    for hop in reversed(range(len(route))):
        leaves = min(leaves - sum(needs[hop + 1]), due[hop + 1]) - route[hop].minutes
        late = hop + 1 == len(route) and hop + 1 not in stops and way.bundle.after is not None
        own = sidings.departures(route[hop], way.bundle.before.time, earliest[hop], leaves, late)
        shared = [time for time in _to_suit_others(way, hop, needs) if earliest[hop] <= time <= leaves]
        choices.append(dict.fromkeys(own + shared))
    return [
        starts
        for starts in product(*reversed(choices))
        if all(
            starts[hop - 1] + route[hop - 1].minutes + sum(needs[hop]) <= starts[hop]
            for hop in range(1, len(route))
        )
    ]


def _to_suit_others(way: Way, hop: int, needs: list[tuple[int, int]]) -> list[int]:
    """When a shared train may have to leave for the stays of any of its units."""
    units, row = way.train_units(hop), way.route[hop]
    if len(units) == len(way.turns):
        return []
    times = [way.bundle.wait - needs[-1][1] - row.minutes] if hop else [sum(needs[0])]
    for turn in units:
        # The turns of a last train have the same end, and those of a first one the same start.
        shift = way.bundle.wait - turn.wait if hop else 0
        for stay in turn.stays:
            if stay.station == row.origin and not hop:
                times.append(stay.end)
            if stay.station == row.destination and hop:
                times.append(shift + stay.start - row.minutes)
    return times
