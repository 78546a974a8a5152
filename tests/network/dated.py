"""Seeded small problems with dates, and their optima by a plain MIP that shares nothing with the builder.

The MIP takes each vehicle as a kind of its own. It knows no yards, sidings, connections or lengths.
"""

import random
from collections import Counter, defaultdict
from dataclasses import replace
from datetime import date
from itertools import combinations_with_replacement, product

import numpy as np
from scipy import optimize, sparse

from rotplan.model.dated import Booking, EndStock, Horizon, Vehicle
from rotplan.model.problem import DAY, formation_key
from tests.network.pairwise import STEP
from tests.network.samples import random_problem

NEVER = 10**9


def with_dates(problem, seed, *, vehicles=True):
    """Two dates of a daily problem, mostly with vehicles, and often with an end stock and bookings."""
    rng, days = random.Random(f"dates {seed}"), (0, 1)
    stations = [each.name for each in problem.stations]
    fleet = []
    for _ in range(rng.choice((0, 1, 2, 2, 3)) * vehicles):
        units = rng.choice([each.units for each in problem.formations] + [("M",), ("S",)])
        first, station, ready = f"V{len(fleet)}", rng.choice(stations), rng.choice((0, 0, 0, 3 * STEP))
        if len(fleet) + len(units) <= 4:
            fleet += [
                Vehicle(f"V{len(fleet) + at}", unit, station, ready, first if len(units) > 1 else None)
                for at, unit in enumerate(units)
            ]
    bookings = []
    for vehicle in rng.sample(fleet, min(len(fleet), rng.choice((0, 1, 1, 2)))):
        start = rng.randint(6, 20) * STEP
        bookings.append(Booking(vehicle.name, rng.choice(stations), start, start + rng.randint(1, 4) * STEP))
    stock = {(rng.choice(stations), rng.choice((None, "M", "S"))) for _ in range(rng.choice((0, 1, 2)))}
    return replace(
        problem,
        period="dates",
        horizon=Horizon(date(2027, 3, 22), len(days)),
        trips=tuple(replace(trip, days=rng.choice((days, days, (0,), (1,)))) for trip in problem.trips),
        connections=tuple(replace(row, days=days) for row in problem.connections),
        stabling_times=tuple(day * DAY + time for day in days for time in problem.stabling_times),
        stabling_windows=tuple(
            (day * DAY + a, day * DAY + b) for day in days for a, b in problem.stabling_windows
        ),
        vehicles=tuple(fleet),
        bookings=tuple(bookings),
        end_stock=tuple(EndStock(at, rng.randint(1, 2), kind) for at, kind in sorted(stock, key=str)),
        costs=replace(problem.costs, end_stock_missing=rng.choice((500, 5_000))),
    )


def plain_sample(seed):
    return with_dates(random_problem(seed, rules=False), seed)


class DatedPairwise:
    def __init__(self, problem):
        self.problem, self.costs, self.entries = problem, [], []
        self.bounds = defaultdict(lambda: (0, 0))
        self.type_of = {each.name: each.unit_type for each in problem.vehicles} or {"M": "M", "S": "S"}
        self.parts = [
            part
            for size in (1, 2, 3)
            for part in combinations_with_replacement(sorted(self.type_of), size)
            if (size == 1 or self._key(part) in {each.key for each in problem.formations})
            and (not problem.vehicles or len(set(part)) == size)
        ]
        sources = [*self._vehicles(), *(source for run in problem.runs for source in self._run(run))]
        for source, part in product(sources, self.parts):
            self._onward(part, *source)
        for row in problem.end_stock:
            self.bounds[row] = row.units, np.inf
            self._add(problem.costs.missing_unit, [(row, 1)])

    def optimum(self):
        """The least cost, or None if the bookings cannot be kept."""
        rows = {
            row: at for at, row in enumerate(dict.fromkeys([*(e[0] for e in self.entries), *self.bounds]))
        }
        row, column, value = zip(*((rows[r], c, v) for r, c, v in self.entries), strict=True)
        matrix = sparse.csr_array((value, (row, column)), shape=(len(rows), len(self.costs)))
        lower, upper = np.array([self.bounds[row] for row in rows], float).T
        whole = np.ones(len(self.costs))
        return optimize.milp(
            self.costs, constraints=(matrix, lower, upper), integrality=whole, options={"mip_rel_gap": 0}
        ).fun

    def _add(self, cost, rows):
        self.entries += [(row, len(self.costs), value) for row, value in rows]
        self.costs.append(cost)

    def _key(self, part):
        return formation_key(self.type_of[unit] for unit in part)

    def _total(self, part, attribute):
        return sum(getattr(self.problem.unit_type[unit], attribute) for unit in self._key(part))

    def _cut(self, node, whole, station, price):
        for size in range(1, len(whole) + 1 if self.problem.station[station].coupling else 2):
            for parts in combinations_with_replacement(self.parts, size):
                if Counter(sum(parts, ())) == Counter(whole):
                    self._add(
                        price * (size - 1), [((node, whole), -1), *(((node, p, size > 1), 1) for p in parts)]
                    )

    def _sources(self, node, station, since, ready, paid):
        minutes = self.problem.station[station].coupling_minutes
        return [(node, cut, station, since, ready + cut * minutes, paid) for cut in (False, True)]

    def _vehicles(self):
        for train in self.problem.standing_trains:
            first, whole = train[0], tuple(sorted(each.name for each in train))
            self.bounds[first, whole] = -1, -1
            self._cut(first, whole, first.station, self.problem.costs.uncoupling)
            yield from self._sources(first, first.station, first.ready, first.ready, False)

    def _run(self, run):
        problem, trip = self.problem, run.trip
        self.bounds[run] = 1, 1
        self._add(problem.uncovered_cost(trip), [(run, 1)])
        allowed = {problem.formation[name].key for name in trip.formations or problem.formation}
        for whole in self.parts:
            if not problem.vehicles:
                for cut in (False, True):
                    price = problem.days * self._total(whole, "cost_per_day")
                    self._add(price, [((("in", run), whole, cut), -1)])
            booked = any(
                b.vehicle in whole and b.start < run.end and run.start < b.end for b in problem.bookings
            )
            if self._key(whole) in allowed and self._total(whole, "seats") >= trip.seats and not booked:
                rows = [(run, 1), ((("in", run), whole), 1), ((("out", run), whole), 1)]
                self._add(trip.km * self._total(whole, "cost_per_km"), rows)
                self._cut(("in", run), whole, trip.origin, problem.costs.coupling)
                self._cut(("out", run), whole, trip.destination, problem.costs.uncoupling)
        ready = run.end + problem.station[trip.destination].turn_minutes
        return self._sources(("out", run), trip.destination, run.end, ready, True)

    def _onward(self, part, node, cut, station, since, ready, paid):
        problem, leaving = self.problem, ((node, part, cut), -1)
        price = 0 if paid else problem.days * self._total(part, "cost_per_day")
        for run, join in product(problem.runs, (False, True)):
            needed = run.start - join * problem.station[run.trip.origin].coupling_minutes
            for cost, _ in self._ways(part, station, since, ready, run.trip.origin, needed, run.start):
                self._add(price + cost, [leaving, ((("in", run), part, join), -1)])
        for end in problem.station:
            stock = [
                (row, sum(row.unit_type in (None, unit) for unit in self._key(part)))
                for row in problem.end_stock
                if row.station == end
            ]
            for cost, moved in self._ways(part, station, since, ready, end, NEVER, NEVER):
                self._add(price * moved + cost, [leaving, *stock])

    def _ways(self, part, station, since, ready, goal, needed, leaves):
        """The cost of each way by the stations of the part's bookings in between, and whether it moves."""
        due = [b for b in self.problem.bookings if b.vehicle in part and b.end > since and b.start < leaves]
        stops = [(b.station, b.start, b.end) for b in sorted(due, key=lambda b: b.start)]
        # Where it is, since when, when it is ready, and until when it is booked; it may be joined meanwhile.
        states = [(station, since, ready, 0, 0, False)]
        for stop, by, until in [*stops, (goal, needed, 0)]:
            moves = [
                (stop, *[max(free, held) + run.minutes] * 2, 0, cost + run.km * self._per_km(part), True)
                for at, _, free, held, cost, _ in states
                for run in self.problem.empty_runs_between.get((at, stop), ())
            ]
            states = [
                (at, came, free, max(held, until), cost, moved)
                for at, came, free, held, cost, moved in [*moves, *states]
                if at == stop and came <= by
            ]
        return [
            (cost, moved) for _, _, free, held, cost, moved in states if free <= needed and held <= leaves
        ]

    def _per_km(self, part):
        return self._total(part, "cost_per_km") + self.problem.costs.empty_train_km
