"""Locks that no plan can keep. They are named by trip, so that a row's several days make one message."""

import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator

import numpy as np

from rotplan.model.problem import EmptyRun, Lock, Run, RunKey
from rotplan.model.wording import clock, counted, listing
from rotplan.verify.connected_runs import RunConnection, run_connections
from rotplan.verify.possibilities import Possibilities
from rotplan.verify.rules.locks.violations import on_turns
from rotplan.verify.stock import spans_over


def impossible(possible: Possibilities) -> Iterator[str]:
    if possible.problem.locks:
        locks = _Locks(possible)
        for found, fault in (*locks.formations(), *locks.turns(), *locks.connections(), *locks.fleet()):
            sources = list(dict.fromkeys(lock.source for lock in found if lock.source))
            rest = f" and {len(sources) - 5:,} more" if len(sources) > 5 else ""
            place = f" in {'; '.join(sources[:5])}{rest}" if sources else ""
            yield f"the {'locks' if len(sources) > 1 else 'lock'}{place} cannot be kept: {fault}"


_Finding = tuple[Iterable[Lock], str]


class _Locks:
    def __init__(self, possible: Possibilities) -> None:
        self._possible, self._problem = possible, possible.problem
        problem = possible.problem
        self._runs = {run.key: run for run in problem.runs}
        self._links = run_connections(problem)
        self._through = {(each.before.key, each.after.key) for each in self._links if each.rule == "through"}
        self._stops = {station.name for station in problem.stations if station.yard}
        self._stops |= {each.station for table in (problem.workshops, problem.bookings) for each in table}
        self._on: dict[RunKey, list[Lock]] = defaultdict(list)
        self._into: dict[RunKey, list[Lock]] = defaultdict(list)
        for lock in problem.locks:
            self._on[lock.run].append(lock)
            if lock.into:
                self._into[lock.into].append(lock)
        self._held = {
            key: [Counter(formation.units) for formation in possible.holding(self._runs[key])]
            for key in {*self._on, *self._into}
        }
        self._minutes: dict[tuple, float] = {}

    def formations(self) -> Iterator[_Finding]:
        for key, locks in list(self._on.items()):
            trip, coming = self._runs[key].trip, Counter(lock.unit_type for lock in self._into[key])
            if not self._held[key]:
                units = "+".join(sorted(lock.unit_type for lock in locks))
                names = listing(formation.name for formation in self._possible.formations(trip))
                yield (
                    locks,
                    f"trip {trip.id} is locked to {units}, but "
                    + (f"can be worked only as {names}" if names else "no formation can work it")
                    + ". Unlock it, or allow a formation with these units.",
                )
            elif not any(coming <= units for units in self._held[key]):
                trips = listing(dict.fromkeys(lock.run[0] for lock in self._into[key]))
                yield (
                    self._into[key],
                    f"the units locked to turn from {trips} into trip {trip.id} are more than any of its "
                    "formations has. Unlock one of these turns.",
                )

    def turns(self) -> Iterator[_Finding]:
        for (key, unit, into), locks in on_turns(self._problem.locks).items():
            before, after = self._runs[key], self._runs[into]
            if self._held[key] and self._held[into] and (fault := self._turn_fault(before, after, unit)):
                yield locks, f"from trip {before.trip.id} to trip {after.trip.id}, {fault}"

    def connections(self) -> Iterator[_Finding]:
        leaving, entering = defaultdict(list), defaultdict(list)
        for link in self._links:
            turns = [lock for lock in self._on[link.before.key] if lock.into]
            if link.rule == "forbidden":
                if same := [lock for lock in turns if lock.into == link.after.key]:
                    yield same, f"{_name(link)} rules out that very turn. Remove one of the two."
                continue
            leaving[link.before.key].append(link)
            entering[link.after.key].append(link)
            if link.rule == "required" and (other := [lock for lock in turns if lock.into != link.after.key]):
                yield other, f"{_name(link)} takes the whole formation. Unlock the turn, or remove that row."
        for key, links in leaving.items():
            if all(link.rule == "through" for link in links):
                turns = [lock for lock in self._on[key] if lock.into]
                yield from self._no_unit_left(key, turns, links, {lock.into for lock in turns}, "after")
        for key, links in entering.items():
            turns = self._into[key]
            yield from self._no_unit_left(key, turns, links, {lock.run for lock in turns}, "before")

    def fleet(self) -> Iterator[_Finding]:
        problem, period = self._problem, self._problem.minutes
        for unit in problem.unit_type:
            locks = [lock for lock in problem.locks if lock.unit_type == unit]
            if len(locks) and (most := self._possible.most_units(unit)) < math.inf:
                spans = list(map(self._span, locks))
                busy = spans_over(np.arange(period), spans, period)
                if busy.max() > most:
                    time = int(busy.argmax())
                    yield (
                        [k for k, (a, b) in zip(locks, spans, strict=True) if (time - a) % period < b - a],
                        f"at {clock(problem, time)} they hold {counted(int(busy.max()), 'unit')} of type "
                        f"{unit}, but only {most:,.0f} may work. Unlock some, or add units.",
                    )

    def _span(self, lock: Lock) -> tuple[int, int]:
        run = self._runs[lock.run]
        return run.start, run.end + (max(self._wait(run, self._runs[lock.into]), 0) if lock.into else 0)

    def _wait(self, before: Run, after: Run) -> int:
        """The second is the first of its runs to leave no sooner than the first run does."""
        ahead = after.start - before.start
        return (ahead if self._problem.dated else ahead % self._problem.minutes) - (before.end - before.start)

    def _no_unit_left(
        self, key: RunKey, turns: list[Lock], links: list[RunConnection], served: set, other: str
    ) -> Iterator[_Finding]:
        unserved = {
            getattr(link, other).key: link for link in links if getattr(link, other).key not in served
        }
        if (
            turns
            and unserved
            and 0 < max(map(Counter.total, self._held[key]), default=0) < len(turns) + len(unserved)
        ):
            yield (
                turns,
                f"trip {key[0]} then has no unit left for {_name(next(iter(unserved.values())))}. "
                "Unlock the turn, remove that row, or allow a longer formation.",
            )

    def _turn_fault(self, before: Run, after: Run, unit: str) -> str | None:
        problem, wait = self._problem, self._wait(before, after)
        end, start = before.trip.destination, after.trip.origin
        if wait < 0:
            return f"the second leaves {counted(-wait, 'minute')} before the first arrives. Unlock one."
        if self._least(end, start, unit, False, False) == math.inf:
            return f"no empty run for type {unit} leads from {end} to {start}. Add one, or unlock the turn."
        pairs = [(one, other) for one in self._held[before.key] for other in self._held[after.key]]
        parting = len({lock.into for lock in self._on[before.key] if lock.into}) > 1
        meeting = len({lock.run for lock in self._into[after.key]}) > 1
        steps = {(parting or bool(one - other), meeting or bool(other - one)) for one, other in pairs}
        minutes = min(self._least(end, start, unit, split, join) for split, join in steps)
        if minutes == math.inf:
            places = " and ".join(
                name for name in dict.fromkeys((end, start)) if not problem.station[name].coupling
            )
            return (
                f"units must be split or joined, but there is no coupling at {places}. "
                "Set coupling = yes there, or unlock the turn."
            )
        turn = 0 if (before.key, after.key) in self._through else self._possible.turn_minutes(before.trip)
        if wait < (needed := turn + int(minutes)):
            return (
                f"the unit has {counted(wait, 'minute')} but needs {needed}. The turn lacks "
                f"{counted(needed - wait, 'minute')}: unlock it, or move one of the trips."
            )
        return None

    def _least(self, end: str, start: str, unit: str, split: bool, join: bool) -> float:
        """The fewest minutes from the end of a turn to the next departure."""
        key = end, start, unit, split, join
        if key not in self._minutes:
            self._minutes[key] = min(
                (
                    sum(run.minutes for run in way)
                    + (self._coupling(end, *(run.destination for run in way[:-1])) if split else 0)
                    + (self._coupling(start, *(run.origin for run in way[1:])) if join else 0)
                    for way in self._ways(end, start)
                    if all(run.allows([unit]) for run in way)
                ),
                default=math.inf,
            )
        return self._minutes[key]

    def _ways(self, end: str, start: str) -> Iterator[tuple[EmptyRun, ...]]:
        between = self._problem.empty_runs_between
        yield from [()] if end == start else ((run,) for run in between.get((end, start), ()))
        for first in self._possible.empty_runs[end]:
            if first.destination in self._stops:
                yield from ((first, second) for second in between.get((first.destination, start), ()))

    def _coupling(self, *names: str) -> float:
        stations = (self._problem.station[name] for name in names)
        return min((each.coupling_minutes for each in stations if each.coupling), default=math.inf)


def _name(link: RunConnection) -> str:
    return f"the {link.rule} connection from trip {link.before.trip.id} to trip {link.after.trip.id}"
