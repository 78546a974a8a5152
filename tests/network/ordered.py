"""Seeded small problems with the order of units, and their optima by trying every way in which trains stand.

There a train is read from a station's side a, and "M2" is an M whose end 2 points to that side.
"""

import random
import re
from dataclasses import replace
from itertools import combinations, permutations, product

from rotplan.circulation import time_empty_runs, trace
from rotplan.model.order import Course
from rotplan.model.problem import Connection, EmptyRun, Formation, Station, Trip
from rotplan.network import Detail, build, can_be_worked
from rotplan.planning.identities import SingledOut
from tests.network.dated import with_dates
from tests.network.pairwise import STEP, Pairwise
from tests.network.samples import random_problem, sample, solve
from tests.verify.plans import patterns


def with_order(problem, seed):
    """Any problem of the types M and S, with sides, patterns, loops and more through trains."""
    rng = random.Random(f"order {seed}")
    asked = ("M+*", "*+M", "S+*", "*+S+*", "M+S S+M+*")
    asked += rng.choice(((), ("M:1+*", "*+M:2", "M:2+*", "*+M:1+*"), ("M:1+*", "S:2+* M:2+*", "*+S:1")))
    share = rng.choice((0, 0.2, 0.5))

    def course():
        return Course(rng.choice("ab"), rng.choice("ab"), rng.choice((0, 0, 1)))

    trips = tuple(
        replace(trip, course=course(), order=patterns(rng.choice(asked)) if rng.random() < share else ())
        for trip in problem.trips
    )
    loops = [
        EmptyRun(each.name, each.name, rng.choice((0, STEP)), rng.randint(1, 9), course=course())
        for each in problem.stations
        if rng.random() < 0.5
    ]
    named = {(each.from_trip, each.to_trip) for each in problem.connections}
    through = [
        Connection(first.id, second.id, "through")
        for first in trips
        for second in trips
        if first.destination == second.origin and (first.id, second.id) not in named and rng.random() < 0.1
    ]
    return replace(
        problem,
        order=True,
        trips=trips,
        stations=tuple(replace(each, shunt_side=rng.choice((None, "a", "b"))) for each in problem.stations),
        empty_runs=(*(replace(each, course=course()) for each in problem.empty_runs), *loops),
        connections=(*problem.connections, *through),
    )


class OrderedPairwise(Pairwise):
    def _parts(self):
        return [row for key in super()._parts() for row in self._rows(key)]

    def _rows(self, units):
        asked = " ".join(str(place) for trip in self.problem.trips for each in trip.order for place in each)
        ways = ([f"{unit}1", f"{unit}2"] if f"{unit}:" in asked else [unit] for unit in units)
        return sorted({row for faced in product(*ways) for row in permutations(faced)})

    def _trains(self, trip, formation):
        def fits(pattern, train):
            items = (f"{p.unit_type}{p.leading_end or '[12]?'}" if p.unit_type else ".*" for p in pattern)
            return re.fullmatch("".join(items), "".join(train))

        return [
            row
            for row in self._rows(formation.key)
            if not trip.order
            or any(fits(each, row if trip.course.from_side == "a" else _reversed(row)) for each in trip.order)
        ]

    def _after(self, part, legs):
        for course in (leg.course for leg in legs):
            front_first = part if course.from_side == "a" else _reversed(part)
            for _ in range(course.reversals):
                front_first = _reversed(front_first)
            part = _reversed(front_first) if course.to_side == "a" else front_first
        return part

    def _total(self, part, attribute):
        return super()._total(_types(part), attribute)

    def _fits(self, part, leg, *more):
        return super()._fits(_types(part), leg, *more)

    def _add(self, cost, rows, part=(), *when):
        super()._add(cost, rows, _types(part), *when)

    def _partitions(self, whole, station):
        return [each for each in _pieces(whole, station.coupling) if set(each) <= set(self.parts)]

    def _cut(self, side, run, whole, station, price):
        """Each piece is a part, or the portion that stays aboard for one through connection."""
        own = [key for key, rules in self.rules.items() if "through" in rules and key[side == "in"] == run]
        for pieces in _pieces(whole, station.coupling):
            for keys in set(permutations([*own, *[None] * len(pieces)], len(pieces))):
                loose = {piece for piece, key in zip(pieces, keys, strict=True) if not key}
                if loose <= set(self.parts) and _in_place(side, keys, station.shunt_side):
                    count = sum(min(map(len, self._partitions(each, station))) for each in pieces)
                    named = [(piece, key) if key else piece for piece, key in zip(pieces, keys, strict=True)]
                    rows = [((side, run, each, count > 1), 1) for each in named]
                    self._add(price * (count - 1), [((side, run, whole), -1), *rows])

    def _passing(self, key, empties):
        if empties or "through" not in self.rules.get(key, ()):
            return super()._passing(key, empties)
        portions = sorted({piece for row in self.parts for each in _pieces(row, True) for piece in each})
        return [(each, (each, key), (each, key)) for each in portions]


def _types(row):
    return tuple(unit[0] for unit in row)


def _reversed(row):
    return tuple(unit.translate(str.maketrans("12", "21")) for unit in reversed(row))


def _pieces(row, coupling):
    for count in range(len(row) if coupling else 1):
        for cuts in combinations(range(1, len(row)), count):
            yield tuple(row[first:last] for first, last in zip((0, *cuts), (*cuts, len(row)), strict=True))


def _in_place(side, keys, shunt_side):
    """Whether others are at a through train's ends only, and no portion passes one that stands there."""
    shape = "".join("P" if key else "o" for key in keys)
    if not re.fullmatch({None: "o*P*o*", "a": "o*P*", "b": "P*o*|o*"}[shunt_side], shape):
        return False
    portions = [
        (before.trip.course.to_side if side == "in" else after.trip.course.from_side, leaves - before.end)
        for before, after, leaves in filter(None, keys)
    ]
    return not any(
        (at_a == "b" and stays_a < stays_b)
        or (at_b == "a" and stays_b < stays_a)
        or (at_a, at_b) == ("b", "a")
        for (at_a, stays_a), (at_b, stays_b) in combinations(portions, 2)
    )


def through_sample(seed):
    """A train that divides and one that combines, among trips that need formations of several lengths."""
    rng, names = random.Random(f"through {seed}"), ("M", "S", "MS", "MM", "MMS")
    plan = [("A", 0, "B"), ("B", rng.randint(1, 2), "C"), ("B", rng.randint(1, 2), "D")]
    plan += [("C", rng.randint(4, 5), "B"), ("D", rng.randint(4, 5), "B"), ("B", rng.randint(6, 7), "A")]
    seats = [rng.choice(each) for each in ((300, 500), (0, 200), (0, 0), (0, 200), (0, 0), (300, 500))]
    trips = [
        Trip(str(at), origin, step * STEP, destination, (step + 1) * STEP, km=50, seats=seats[at])
        for at, (origin, step, destination) in enumerate(plan)
    ]
    connections = [Connection(*pair, "through") for pair in ("01", "02", "35", "45") if rng.random() < 0.8]
    stations = [Station(name, rng.choice((0, STEP)), name == "B" or rng.random() < 0.5, 0) for name in "ABCD"]
    problem = replace(
        random_problem(seed, rules=False),
        trips=tuple(trips),
        stations=tuple(stations),
        connections=tuple(connections),
        formations=tuple(Formation(name, tuple(name)) for name in names),
        empty_runs=tuple(EmptyRun(*pair, STEP, 40) for pair in ("AB", "BA") if rng.random() < 0.5),
    )
    return replace(with_order(problem, seed), connections=problem.connections)


def ordered_sample(seed):
    return through_sample(seed) if seed % 3 == 0 else with_order(sample(seed), seed)


def dated_sample(seed):
    """Some vehicles state a position or a leading end."""
    problem, rng = with_dates(ordered_sample(seed), seed), random.Random(f"stated {seed}")
    vehicles = [
        replace(each, position=rng.choice((None, place)), leading_end=rng.choice((None, 1, 2)))
        for train in problem.standing_trains
        for each, place in zip(train, rng.sample(range(1, len(train) + 1), len(train)), strict=True)
    ]
    homes = {each.station for each in vehicles}
    stations = (replace(each, stabling_m=None) if each.name in homes else each for each in problem.stations)
    return replace(problem, vehicles=tuple(vehicles), stations=tuple(stations))


def best_ordered(problem, preferences=None):
    """The model's optimum and its rotations, with each booked vehicle told from all others."""
    singled = SingledOut(problem, {each.vehicle for each in problem.bookings})
    for every_lineup in (False, True):
        network = build(singled.problem, preferences, Detail(every_lineup))
        value, flow = solve(network.model)
        if can_be_worked(network, flow):
            return value, time_empty_runs(problem, singled.restored(trace(network, flow)))
    raise AssertionError("the units cannot stand as the flow needs")


def unstated(rotations):
    """The rotations as a planner would type them."""
    blank = {"position": None, "leading_end": None, "course": None}
    return [replace(each, legs=tuple(replace(leg, **blank) for leg in each.legs)) for each in rotations]
