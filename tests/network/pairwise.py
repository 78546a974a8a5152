"""The rules as a plain MIP over pairs of trains. It shares nothing with the builder.

All times of a problem must be multiples of ``STEP``; then empty runs need only leave at such times.
Units that are split or joined in a yard are not followed, so forbidden connections do not see them.
"""

from collections import Counter, defaultdict
from itertools import combinations_with_replacement, product

import numpy as np
from scipy import optimize, sparse

STEP = 120


class Pairwise:
    def __init__(self, problem, *, insist=False):
        """With ``insist``, leaving a run uncovered is no excuse for breaking a connection."""
        self.problem, self.period, self.runs = problem, problem.minutes, problem.runs
        self.parts = self._parts()
        self.costs, self.entries, self.bounds = [], [], defaultdict(lambda: (0, 0))
        self.rules = self._rules()
        for run in self.runs:
            self._work(run, insist)
        for before, after, split, join in product(self.runs, self.runs, (False, True), (False, True)):
            self._turns(before, after, split, join)
        for yard in problem.stations:
            if yard.yard and yard.coupling:
                self._yard(yard)

    def optimum(self):
        """The least cost, or None if there is no plan."""
        rows = {row: index for index, row in enumerate(dict.fromkeys(row for row, _, _ in self.entries))}
        rows |= {row: len(rows) + at for at, row in enumerate(set(self.bounds) - set(rows))}
        row, column, value = zip(*((rows[r], c, v) for r, c, v in self.entries), strict=True)
        matrix = sparse.csr_array((value, (row, column)), shape=(len(rows), len(self.costs)))
        lower, upper = np.array([self.bounds[row] for row in rows], float).T
        result = optimize.milp(
            self.costs,
            constraints=(matrix, lower, upper),
            integrality=np.ones(len(self.costs)),
            options={"mip_rel_gap": 0},
        )
        assert result.status in (0, 2)
        return result.fun

    def _parts(self):
        return sorted({f.key for f in self.problem.formations} | {(u.name,) for u in self.problem.unit_types})

    def _trains(self, trip, formation):
        return [formation.key]

    def _after(self, part, legs):
        """What a part is once it has made these trips or empty runs."""
        return part

    def _rules(self):
        rules = defaultdict(set)
        for row, before in product(self.problem.connections, self.runs):
            if before.trip.id == row.from_trip and (before.day is None or before.day in row.days):
                wait, after = min(
                    ((run.start - before.end) % self.period, index)
                    for index, run in enumerate(self.runs)
                    if run.trip.id == row.to_trip
                )
                rules[before, self.runs[after], before.end + wait].add(row.rule)
        return dict(rules)

    def _total(self, part, attribute):
        return sum(getattr(self.problem.unit_type[unit], attribute) for unit in part)

    def _fits(self, part, leg, *more):
        if set(part) - set(getattr(leg, "unit_types", ()) or part):
            return False
        limits = [self.problem.station[end].max_length_m for end in (leg.origin, leg.destination)]
        return all(limit is None or self._total(part, "length_m") <= limit for limit in (*limits, *more))

    def _partitions(self, whole, station):
        sizes = range(1, len(whole) + 1 if station.coupling else 2)
        choices = (parts for size in sizes for parts in combinations_with_replacement(self.parts, size))
        return [parts for parts in choices if Counter(sum(parts, ())) == Counter(whole)]

    def _add(self, cost, rows, part=(), since=0, until=0, standing=()):
        """A variable for a part that is busy from one time to another and stands as listed."""
        laps, rows = until // self.period - since // self.period, list(rows)
        cost += laps * self._total(part, "cost_per_day") * self.problem.days
        for unit in map(self.problem.unit_type.get, part):
            if unit.available is not None:
                self.bounds[unit] = 0, unit.available
                rows.append((unit, laps))
            for station, time in standing:
                room = self.problem.station[station].stabling_m
                self.bounds[station, time] = 0, room
                rows.append(((station, time), unit.length_m if room else 1))
        self.entries += [(row, len(self.costs), value) for row, value in rows]
        self.costs.append(cost)

    def _standing(self, station, since, until):
        if self.problem.station[station].stabling_m is None:
            return ()
        times = (time % self.period for time in range(since, until, STEP))
        return tuple((station, time) for time in times if self._counted(time))

    def _counted(self, time):
        windows = self.problem.stabling_windows
        inside = any((time - first) % self.period <= last - first for first, last in windows)
        return inside or time in self.problem.stabling_times

    def _work(self, run, insist):
        problem, trip, costs = self.problem, run.trip, self.problem.costs
        binding = [(key, rule) for key, rules in self.rules.items() for rule in rules if rule != "forbidden"]
        self.bounds.update(dict.fromkeys(binding, (1, np.inf)) | {run: (1, 1)})
        excuses = [((key, rule), 1) for key, rule in binding if run in key and not insist]
        penalty = costs.uncovered_trip if trip.uncovered_cost is None else trip.uncovered_cost
        self._add(penalty, [(run, 1), *excuses])
        for formation in problem.formations:
            whole = formation.key
            missing = sum(max(getattr(trip, s) - self._total(whole, s), 0) for s in ("seats", "seats_first"))
            allowed = formation.name in (trip.formations or [formation.name])
            if not allowed or not self._fits(whole, trip, trip.max_length_m):
                continue
            if missing and costs.seat_shortage_km is None:
                continue
            cost = trip.km * (self._total(whole, "cost_per_km") + missing * (costs.seat_shortage_km or 0))
            for train in self._trains(trip, formation):
                arrived = self._after(train, [trip])
                rows = [(run, 1), (("in", run, train), 1), (("out", run, arrived), 1)]
                self._add(cost, rows, whole, run.start, run.end)
                self._cut("in", run, train, problem.station[trip.origin], costs.coupling)
                self._cut("out", run, arrived, problem.station[trip.destination], costs.uncoupling)

    def _cut(self, side, run, whole, station, price):
        for parts in self._partitions(whole, station):
            rows = [((side, run, part, len(parts) > 1), 1) for part in parts]
            self._add(price * (len(parts) - 1), [((side, run, whole), -1), *rows])

    def _ready(self, run, split, turn=True):
        station = self.problem.station[run.trip.destination]
        minutes = station.turn_minutes if run.trip.turn_minutes is None else run.trip.turn_minutes
        return run.end + turn * minutes + split * station.coupling_minutes

    def _journeys(self, station, since, ready, hops, patience):
        """Each way to run empty so many times: the runs, where and when it ends, and where it stood."""
        if hops == 0:
            yield (), station, since, ready, ()
            return
        for empty in self.problem.empty_runs:
            if empty.origin == station and (hops == 1 or self.problem.station[empty.destination].yard):
                for start in range(ready, ready + patience, STEP):
                    end = start + empty.minutes
                    for more, *rest, stood in self._journeys(empty.destination, end, end, hops - 1, patience):
                        yield (empty, *more), *rest, self._standing(station, since, start) + stood

    def _empty_cost(self, part, empties):
        return sum(e.km for e in empties) * (
            self._total(part, "cost_per_km") + self.problem.costs.empty_train_km
        )

    def _turns(self, before, after, split, join):
        origin, destination = (
            self.problem.station[before.trip.destination],
            self.problem.station[after.trip.origin],
        )
        if split > origin.coupling or join > destination.coupling:
            return
        first = before.end + (after.start - before.end) % self.period
        rules, ways = self.rules.get((before, after, first), ()), {}
        counted = self.problem.stabling_times or self.problem.stabling_windows
        patience = self.period * (1 + ("forbidden" in rules)) if counted else 1
        for hops in range(3):
            turn = hops > 0 or "through" not in rules
            for empties, station, since, ready, stood in self._journeys(
                origin.name, before.end, self._ready(before, split, turn), hops, patience
            ):
                if station == destination.name:
                    ready += join * destination.coupling_minutes
                    leaves = ready + (after.start - ready) % self.period
                    if leaves > first and not turn:
                        ready = self._ready(before, split) + join * destination.coupling_minutes
                        leaves = ready + (after.start - ready) % self.period
                    for until in (leaves, leaves + self.period) if leaves == first else (leaves,):
                        ways[empties, until, stood + self._standing(station, since, until)] = None
        for empties, until, standing in ways:
            key, kept = (before, after, until), {"through": not empties, "required": not split}
            if "forbidden" not in self.rules.get(key, ()):
                rules_kept = [((key, rule), 1) for rule in self.rules.get(key, ()) if kept[rule]]
                for part, given, taken in self._passing(key, empties):
                    rows = [
                        (("out", before, given, split), -1),
                        (("in", after, taken, join), -1),
                        *rules_kept,
                    ]
                    self._add(self._empty_cost(part, empties), rows, part, before.end, until, standing)

    def _passing(self, key, empties):
        """Each part that can make a turn, as the first run gives it, and as the second takes it."""
        parts = (part for part in self.parts if all(self._fits(part, empty) for empty in empties))
        return [(part, part, self._after(part, empties)) for part in parts]

    def _yard(self, yard):
        """Trains that are split or joined in the yard, whose parts wait there from step to step."""
        costs = self.problem.costs
        for part, time in product(self.parts, range(0, self.period, STEP)):
            rows = [((yard, part, time), -1), ((yard, part, (time + STEP) % self.period), 1)]
            self._add(0, rows, part, time, time + STEP, self._standing(yard.name, time, time + STEP))
        for run, empty, coupled, whole in product(
            self.runs, self.problem.empty_runs, (False, True), self.parts
        ):
            for parts, wait in product(self._partitions(whole, yard), range(0, self.period, STEP)):
                if not self._fits(whole, empty):
                    continue
                outside = self._after(whole, [empty])
                cost, work = self._empty_cost(whole, [empty]), yard.coupling_minutes * (len(parts) > 1)
                if (empty.origin, empty.destination) == (run.trip.destination, yard.name):
                    start = self._ready(run, coupled) + wait
                    end = start + empty.minutes
                    rows = [((yard, part, (end + work) % self.period), 1) for part in parts]
                    stood = self._standing(empty.origin, run.end, start) + self._standing(
                        yard.name, end, end + work
                    )
                    cost += costs.uncoupling * (len(parts) - 1)
                    self._add(
                        cost, [(("out", run, outside, coupled), -1), *rows], whole, run.end, end + work, stood
                    )
                elif (empty.origin, empty.destination) == (yard.name, run.trip.origin):
                    end = run.start - coupled * self.problem.station[run.trip.origin].coupling_minutes - wait
                    start = end - empty.minutes
                    rows = [((yard, part, (start - work) % self.period), -1) for part in parts]
                    stood = self._standing(yard.name, start - work, start)
                    stood += self._standing(empty.destination, end, run.start)
                    cost += costs.coupling * (len(parts) - 1)
                    self._add(
                        cost,
                        [(("in", run, outside, coupled), -1), *rows],
                        whole,
                        start - work,
                        run.start,
                        stood,
                    )
