"""The empty runs that can take a part from one station to another."""

from collections.abc import Iterator
from itertools import pairwise, product

from rotplan.circulation.empty_runs.turns import Stay
from rotplan.model.problem import EmptyRun, FormationKey, Problem

Route = tuple[EmptyRun, ...]
MOST_EMPTY_RUNS = 2


class Routes:
    """A route has no empty run, one, or two by way of a yard or a workshop visit."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._yards = [station.name for station in problem.stations if station.yard]
        self._known: dict[tuple[str, str, FormationKey], list[Route]] = {}
        self.neighbours: dict[str, list[str]] = {station.name: [] for station in problem.stations}
        for origin, destination in problem.empty_runs_between:
            self.neighbours[origin].append(destination)

    def by_way_of(
        self, origin: str, stays: tuple[Stay, ...], destination: str, units: FormationKey
    ) -> Iterator[tuple[Route, tuple[int, ...]]]:
        """Each route that passes these stays, with the number of empty runs before each stay."""
        if not stays:
            yield from ((route, ()) for route in self.between(origin, destination, units))
            return
        stations = [origin, *(stay.station for stay in stays), destination]
        most = MOST_EMPTY_RUNS * (1 + sum(not stay.visit for stay in stays))
        for pieces in product(*(self.between(*ends, units) for ends in pairwise(stations))):
            route = sum(pieces, ())
            if len(route) <= most:
                yield route, tuple(sum(map(len, pieces[: at + 1])) for at in range(len(stays)))

    def between(self, origin: str, destination: str, units: FormationKey) -> list[Route]:
        key = origin, destination, units
        if key not in self._known:
            routes: list[Route] = [()] if origin == destination else []
            routes += [(row,) for row in self._rows(*key)]
            for yard in self._yards:
                routes += product(self._rows(origin, yard, units), self._rows(yard, destination, units))
            self._known[key] = routes
        return self._known[key]

    def _rows(self, origin: str, destination: str, units: FormationKey) -> list[EmptyRun]:
        """Of rows that take equally long, a train counts as making the shortest."""
        rows: dict[object, EmptyRun] = {}
        for row in self._problem.empty_runs_between.get((origin, destination), ()):
            if row.allows(units):
                rows.setdefault((row.minutes, self._problem.order and row.course), row)
        return list(rows.values())
