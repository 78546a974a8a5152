"""The ways in which a part can get from one train to the next: its empty runs, and when they leave."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import combinations, product

from rotplan.model.problem import FormationKey, Problem, formation_key
from rotplan.ownplan.adoption.routes import Route, Routes
from rotplan.ownplan.adoption.sidings import Sidings, Stand
from rotplan.ownplan.adoption.turns import Bundle, End, Stay, Turn
from rotplan.verify import Parts

Group = tuple[Turn, ...]
# Every way to cut a train is tried up to this many units. A longer one is cut only in some.
MOST_UNITS_CUT_FREELY = 4
# Of two ways that cost the same, the one with fewer empty runs is taken.
_TRIFLE = 1e-4


@dataclass(frozen=True, slots=True)
class Way:
    """What some units of a bundle do together, until they stand at ``destination``.

    ``starts`` are the minutes after the arrival at which the empty runs of ``route`` leave. ``first`` and
    ``last`` are all the units in its first and last train: others too, if it is split or joined in a yard.
    ``cost`` leaves out the km of such shared trains. ``faults`` counts the rules that the way breaks, and
    ``kept`` are the stays that it makes.
    """

    bundle: Bundle
    turns: Group
    first: Group
    last: Group
    route: Route
    destination: str
    starts: tuple[int, ...] = ()
    kept: tuple[Stay, ...] = ()
    cost: float = 0
    faults: float = 0

    @property
    def stays_missed(self) -> int:
        return sum(stay not in self.kept for turn in self.turns for stay in turn.stays)

    def train(self, hop: int) -> tuple[object, Group]:
        """What tells an empty train from all others, and its units."""
        bundle, start, row = self.bundle, self.starts[hop], self.route[hop]
        if hop == 0 and len(self.first) > len(self.turns):
            return (bundle.before, self.first, row, start), self.first
        if hop == 1 and len(self.last) > len(self.turns):
            return (bundle.after, self.last, row, start - bundle.wait), self.last
        return (self.turns, hop), self.turns


def types_of(turns: Sequence[Turn]) -> FormationKey:
    return formation_key(turn.unit_type for turn in turns)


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
        for destination in [after.station] if after else self._last_stops(bundle, stays):
            for route, stops in self.routes.by_way_of(bundle.before.station, stays, destination, units):
                if route and (bundle.connection == "through" or _minutes(route) > bundle.wait):
                    continue
                firsts = lasts = [turns]
                if sharing and after and len(route) == 2 and self.problem.station[route[1].origin].coupling:
                    firsts, lasts = _with_others(turns, bundle.before), _with_others(turns, after)
                for first, last in product(firsts, lasts):
                    way = Way(bundle, turns, first, last, route, destination, kept=stays)
                    if timings := self._timings(way, stops):
                        cost, faults = self._cost(way), self._faults(way)
                        for starts in timings:
                            yield Way(
                                bundle, turns, first, last, route, destination, starts, stays, cost, faults
                            )

    def _last_stops(self, bundle: Bundle, stays: tuple[Stay, ...]) -> list[str]:
        """After its last trip a unit stays, unless the end stock or the sidings want it elsewhere."""
        here = stays[-1].station if stays else bundle.before.station
        away = self.routes.neighbours[here] if here in self.sidings.watched else []
        return list(dict.fromkeys([here, *(row.station for row in self.problem.end_stock), *away]))

    def _margins(self, way: Way) -> list[tuple[int, int]]:
        """At each station of the way, the minutes that it needs after arriving and before leaving."""
        bundle, station = way.bundle, self.problem.station
        before, after = bundle.before, bundle.after
        turn = 0 if bundle.connection == "through" else before.turn_minutes
        split = station[before.station].coupling_minutes * (len(way.first) < before.size)
        join = station[after.station].coupling_minutes * (len(way.last) < after.size) if after else 0
        if not way.route:
            return [(turn + split, join)]
        minutes, size = station[way.route[0].destination].coupling_minutes, len(way.turns)
        between = minutes * (len(way.first) > size), minutes * (len(way.last) > size)
        return [(turn + split, 0), *[between] * (len(way.route) - 1), (0, join)]

    def _timings(self, way: Way, stops: tuple[int, ...]) -> list[tuple[int, ...]]:
        """The times worth trying for its empty runs, the usual ones first. None if it is not in time."""
        route, margins, wait = way.route, self._margins(way), way.bundle.wait
        free, due = [0] * len(margins), [wait] * len(margins)
        for stay, stop in zip(way.kept, stops, strict=True):
            free[stop] = max(free[stop], stay.end + margins[stop][1] * stay.visit)
            due[stop] = min(due[stop], stay.start - margins[stop][0] * stay.visit)
        earliest, arrival = [], 0
        for stop, margin in enumerate(margins):
            if arrival > due[stop]:
                return []
            earliest.append(max(arrival + sum(margin), free[stop]))
            arrival = earliest[-1] + (route[stop].minutes if stop < len(route) else 0)
        if arrival > wait:
            return []
        choices, leaves = [], wait
        for hop in reversed(range(len(route))):
            leaves = min(leaves - sum(margins[hop + 1]), due[hop + 1]) - route[hop].minutes
            late = hop + 1 == len(route) and hop + 1 not in stops and way.bundle.after is not None
            choices.append(
                self.sidings.departures(route[hop], way.bundle.before.time, earliest[hop], leaves, late)
            )
        return [
            starts
            for starts in product(*reversed(choices))
            if all(
                starts[hop - 1] + route[hop - 1].minutes + sum(margins[hop]) <= starts[hop]
                for hop in range(1, len(route))
            )
        ]

    def _cost(self, way: Way) -> float:
        """A train of n parts has n - 1 cuts or joints, so one of each for every part is off by a constant."""
        problem, costs = self.problem, self.problem.costs
        types = [problem.unit_type[turn.unit_type] for turn in way.turns]
        cost = costs.uncoupling + costs.coupling * (way.bundle.after is not None)
        for hop, row in enumerate(way.route):
            shared = len(way.last if hop else way.first) > len(way.turns)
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
            units = types_of(way.last if hop else way.first)
            length = sum(problem.unit_type[unit].length_m for unit in units)
            limits = (problem.station[end].max_length_m for end in (row.origin, row.destination))
            faults += not (self.parts.allows(units) and row.allows(units))
            faults += any(limit is not None and length > limit + 1e-6 for limit in limits)
        return faults

    def _in_spite_of_time(self, bundle: Bundle) -> Way:
        """The quickest way of a turn that is too short, or none at all where no empty run leads there."""
        turns, origin = tuple(bundle.turns), bundle.before.station
        destination = bundle.after.station if bundle.after else origin
        route = min(self.routes.between(origin, destination, types_of(turns)), key=_minutes, default=())
        way = Way(bundle, turns, turns, turns, route, destination)
        starts, time = [], 0
        for margin, row in zip(self._margins(way), route, strict=False):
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
