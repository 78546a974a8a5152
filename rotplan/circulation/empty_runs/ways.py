"""The ways in which a part can get from one train to the next: its empty runs, and when they leave."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations, product

from rotplan.circulation.empty_runs.departures import departures, margins
from rotplan.circulation.empty_runs.routes import Route, Routes
from rotplan.circulation.empty_runs.sidings import Sidings, Stand
from rotplan.circulation.empty_runs.turns import Bundle, End, Stay, Turn
from rotplan.circulation.empty_runs.way import Group, Way, types_of
from rotplan.model.problem import Problem
from rotplan.verify import Parts

# Every way to cut a train is tried up to this many units. A longer one is cut only in some.
MOST_UNITS_CUT_FREELY = 4
# Of two ways that cost the same, the one with fewer empty runs is taken.
_TRIFLE = 1e-4


class Ways:
    """Lists a bundle's ways. Times are varied only where the ``sidings`` are watched."""

    def __init__(self, problem: Problem, sidings: Sidings) -> None:
        self.problem, self.sidings = problem, sidings
        self.parts, self.routes = Parts(problem), Routes(problem)

    def whole(self, bundle: Bundle) -> list[Way]:
        """The ways of all its units together, faulty ones too. There is always one."""
        turns = tuple(bundle.turns)
        stays = _stays(turns)
        ways = list(self._of_part(bundle, turns, stays, sharing=False))
        if stays and all(way.faults for way in ways):
            ways += self._of_part(bundle, turns, (), sharing=False)
        return ways or [self._in_spite_of_time(bundle)]

    def in_parts(self, bundle: Bundle) -> Iterator[Way]:
        """The other ways that keep the rules: of some of its units, or in trains shared with others."""
        if bundle.connection == "required":
            return
        for turns in _subsets(bundle.turns):
            for way in self._of_part(bundle, turns, _stays(turns), sharing=True):
                if not way.faults and (
                    len(turns) < len(bundle.turns) or way.first != turns or way.last != turns
                ):
                    yield way

    def stands(self, way: Way) -> list[Stand]:
        """Where the way's units take up watched sidings."""
        bundle, watched = way.bundle, self.sidings.watched
        stations = [bundle.before.station, *(row.destination for row in way.route)]
        arrivals = [0, *(start + row.minutes for start, row in zip(way.starts, way.route, strict=True))]
        gone = not bundle.after and not self.problem.vehicles
        last = max([arrivals[-1], *(stay.end for stay in way.kept)]) if gone else bundle.wait
        stands = []
        for station, since, until in zip(stations, arrivals, [*way.starts, last], strict=True):
            for turn in way.turns if station in watched else ():
                visits = [s for s in turn.stays if s.visit and s in way.kept and since <= s.start < until]
                starts, ends = [since, *(s.end for s in visits)], [*(s.start for s in visits), until]
                for start, end in zip(starts, ends, strict=True):
                    time = bundle.before.time
                    stands += self.sidings.stand(station, time + start, time + end, turn.unit_type)
        return stands

    def _of_part(
        self, bundle: Bundle, turns: Group, stays: tuple[Stay, ...], *, sharing: bool
    ) -> Iterator[Way]:
        units, after = types_of(turns), bundle.after
        stays_aboard = bundle.connection == "through" and len(turns) == len(bundle.turns)
        for destination in [after.station] if after else self._last_stops(bundle, stays):
            for route, stops in self.routes.by_way_of(bundle.before.station, stays, destination, units):
                if route and (stays_aboard or _minutes(route) > bundle.wait):
                    continue
                firsts = lasts = [turns]
                if sharing and len(route) > bool(after) and self._couples(route[0].destination, stays):
                    firsts = _with_others(turns, bundle.before)
                if sharing and after and len(route) > 1 and self._couples(route[-1].origin, stays):
                    lasts = _with_others(turns, after)
                for first, last in product(firsts, lasts):
                    way = Way(bundle, turns, first, last, route, destination, kept=stays)
                    if times := departures(self.problem, self.sidings, way, stops):
                        cost, faults = self._cost(way), self._faults(way)
                        yield from (replace(way, starts=each, cost=cost, faults=faults) for each in times)

    def _couples(self, name: str, stays: tuple[Stay, ...]) -> bool:
        """Whether empty trains may be split and joined at a station."""
        station = self.problem.station[name]
        return station.coupling and (station.yard or any(stay.station == name for stay in stays))

    def _last_stops(self, bundle: Bundle, stays: tuple[Stay, ...]) -> list[str]:
        """After its last trip a unit stays, but for the end stock, the sidings, or the rest of its train."""
        problem, here = self.problem, stays[-1].station if stays else bundle.before.station
        away = self.routes.neighbours[here] if here in self.sidings.watched else []
        yards = [name for name in self.routes.neighbours[here] if self._couples(name, ())]
        wanted = [row.station for row in problem.end_stock]
        return list(dict.fromkeys([here, *wanted, *away, *yards * (bundle.before.size > 1)]))

    def _cost(self, way: Way) -> float:
        """A train of n parts has n - 1 cuts or joints, so one of each for every part is off by a constant."""
        problem, costs = self.problem, self.problem.costs
        types = [problem.unit_type[turn.unit_type] for turn in way.turns]
        cost = costs.uncoupling + costs.coupling * (way.bundle.after is not None)
        for hop, row in enumerate(way.route):
            shared = len(way.train_units(hop)) > len(way.turns)
            cost += row.km * (sum(unit.cost_per_km for unit in types) + costs.empty_train_km * (not shared))
            cost += _TRIFLE
        for turn, unit in zip(way.turns, types, strict=True):
            if way.route and not turn.before and not turn.after:
                cost += unit.cost_per_day * problem.days
        return cost

    def _faults(self, way: Way) -> int:
        problem, before, after = self.problem, way.bundle.before, way.bundle.after
        faults = int(len(way.first) < before.size and not problem.station[before.station].coupling)
        faults += bool(after and len(way.last) < after.size and not problem.station[after.station].coupling)
        if len(way.turns) > 1 and len(way.turns) not in (before.size, after and after.size):
            faults += not self.parts.allows(types_of(way.turns))
        for hop, row in enumerate(way.route):
            units = types_of(way.train_units(hop))
            length = sum(problem.unit_type[unit].length_m for unit in units)
            limits = (problem.station[end].max_length_m for end in (row.origin, row.destination))
            faults += not (self.parts.allows(units) and row.allows(units))
            faults += any(limit is not None and length > limit + 1e-6 for limit in limits)
        return faults + (problem.order and not way.keeps_order)

    def _in_spite_of_time(self, bundle: Bundle) -> Way:
        """The quickest way of a turn that is too short, or none at all where no empty run leads there."""
        turns, origin = tuple(bundle.turns), bundle.before.station
        destination = bundle.after.station if bundle.after else origin
        route = min(self.routes.between(origin, destination, types_of(turns)), key=_minutes, default=())
        way = Way(bundle, turns, turns, turns, route, destination)
        starts, time = [], 0
        for margin, row in zip(margins(self.problem, way), route, strict=False):
            starts.append(time + sum(margin))
            time = starts[-1] + row.minutes
        return replace(way, starts=tuple(starts), cost=self._cost(way), faults=self._faults(way) + 1)


def _minutes(route: Route) -> int:
    return sum(row.minutes for row in route)


def _stays(turns: Group) -> tuple[Stay, ...]:
    stays = dict.fromkeys(stay for turn in turns for stay in turn.stays)
    return tuple(sorted(stays, key=lambda stay: stay.start)) if stays else ()


def _subsets(turns: Sequence[Turn]) -> list[Group]:
    count = len(turns)
    if count <= MOST_UNITS_CUT_FREELY:
        return [some for size in range(1, count + 1) for some in combinations(turns, size)]
    return [tuple(turns[first:end]) for first, end in combinations(range(count + 1), 2)]


def _with_others(turns: Group, end: End) -> list[Group]:
    """These units alone, and with some of the others in their train."""
    others = [turn for turn in end.turns if turn not in turns]
    return [turns, *(tuple(t for t in end.turns if t in turns or t in some) for some in _subsets(others))]
