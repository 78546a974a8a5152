"""The way and the times by which a part gets from one job to another."""

import math
from collections import defaultdict
from collections.abc import Iterator
from itertools import chain, islice, product
from typing import NamedTuple

from rotplan.circulation.moves.bookings import Bookings, Stop, gaps
from rotplan.circulation.moves.graph import ANYWHERE, MOST_EMPTY_RUNS, Job, Link, Slot
from rotplan.circulation.moves.lineups import turns_round
from rotplan.circulation.moves.sidings import Sidings, stands
from rotplan.model.problem import EmptyRun, FormationKey, Problem

# How many choices of ways and times are tried for a link through bookings.
_MOST_TRIED = 200


class Way(NamedTuple):
    """No empty run, one, or two by way of a yard."""

    km: float
    minutes: int
    runs: tuple[EmptyRun, ...]
    max_length_m: float
    mirrors: bool


class Margins(NamedTuple):
    """The minutes that a part needs after the first job, to turn and split, and before the next, to join."""

    after_arrival: int
    before_departure: int


class Router:
    def __init__(self, problem: Problem, sidings: Sidings, bookings: Bookings) -> None:
        self._problem = problem
        self._sidings = sidings
        self._bookings = bookings
        self._runs = problem.empty_runs_between
        self._to_yards = defaultdict(list)
        for run in problem.empty_runs:
            if problem.station[run.destination].yard:
                self._to_yards[run.origin].append(run)
        self._ways: dict[tuple[str, str, FormationKey], list[Way]] = {}

    def ways(self, origin: str, destination: str, most_runs: int, key: FormationKey) -> list[Way]:
        """Those that these units may take together, the shortest first."""
        if (origin, destination, key) not in self._ways:
            length = sum(self._problem.unit_type[name].length_m for name in key)
            chains = (runs for runs in self._chains(origin, destination) if all(r.allows(key) for r in runs))
            found = (way for way in map(self._way, chains) if length <= way.max_length_m)
            self._ways[origin, destination, key] = sorted(
                found, key=lambda way: (way.km, len(way.runs), way.minutes)
            )
        return [way for way in self._ways[origin, destination, key] if len(way.runs) <= most_runs]

    def _chains(self, origin: str, destination: str) -> Iterator[tuple[EmptyRun, ...]]:
        if ANYWHERE in (origin, destination):
            yield ()
            leaving = self._problem.empty_runs if self._problem.vehicles else ()
            yield from ((run,) for run in leaving if run.origin == origin)
            return
        if origin == destination:
            yield ()
        if origin != destination or self._problem.order:
            yield from ((run,) for run in self._runs.get((origin, destination), ()))
        for first in self._to_yards[origin]:
            yield from ((first, second) for second in self._runs.get((first.destination, destination), ()))

    def _way(self, runs: tuple[EmptyRun, ...]) -> Way:
        limits = [self._problem.station[end].max_length_m for r in runs for end in (r.origin, r.destination)]
        longest = min((limit + 1e-7 for limit in limits if limit is not None), default=math.inf)
        return Way(
            sum(run.km for run in runs), sum(run.minutes for run in runs), runs, longest, turns_round(runs)
        )

    def link(
        self,
        tails: tuple[Slot, ...],
        heads: tuple[Slot, ...],
        margins: Margins,
        wait: int | None = None,
        mirror: bool | None = None,
    ) -> Link | None:
        """The shortest link that fits the sidings, among those of this wait or else of the least.

        ``mirror`` asks for one that turns the part round, or for one that does not.
        """
        before, after = tails[0].job, heads[0].job
        key = tuple(slot.unit.name for slot in tails)
        for minutes, runs, departures in self._options(tails, after, key, margins, wait):
            if mirror is not None and mirror != turns_round(runs):
                continue
            empties = tuple((time - before.end, run) for time, run in zip(departures, runs, strict=True))
            link = Link(tails, heads, key, minutes, empties, sum(run.km for run in runs))
            if self._sidings.fits(stands(link)):
                return link
        return None

    def _options(
        self, tails: tuple[Slot, ...], after: Job, key: FormationKey, margins: Margins, wait: int | None
    ) -> Iterator[tuple[int, tuple[EmptyRun, ...], tuple[int, ...]]]:
        """Each wait with its empty runs and their departures, the best first."""
        before, period = tails[0].job, self._problem.minutes
        first = before.end + margins.after_arrival
        if self._problem.dated:
            wait = after.start - before.end
            if before.destination == ANYWHERE != after.origin and after.run is None:
                return  # A unit that is no vehicle begins with a run.
            if wait >= sum(margins) and (booked := self._bookings.within(tails, before.end, after.start)):
                last = after.start - margins.before_departure
                since = Stop(before.destination, first, first, empties_after=before.empties_after)
                spans = list(gaps(since, booked, Stop(after.origin, last, last, after.empties_before)))
                yield from ((wait, *way) for way in islice(self._by_stops(spans, key), _MOST_TRIED))
                return
        most_runs = before.empties_after + after.empties_before - MOST_EMPTY_RUNS
        options = []
        for way in self.ways(before.destination, after.origin, most_runs, key):
            needed = sum(margins) + way.minutes
            if wait is None:
                options.append((needed + (after.start - before.end - needed) % period, way))
            elif needed <= wait:
                options.append((wait, way))
        for minutes, way in sorted(options, key=lambda option: option[0]):
            last = before.end + minutes - margins.before_departure
            yield from ((minutes, way.runs, times) for times in self._departures(way.runs, first, last))

    def _by_stops(
        self, spans: list[tuple[Stop, Stop]], key: FormationKey
    ) -> Iterator[tuple[tuple[EmptyRun, ...], tuple[int, ...]]]:
        choices = []
        for one, other in spans:
            most_runs = one.empties_after + other.empties_before - MOST_EMPTY_RUNS
            ways = self.ways(one.station, other.station, most_runs, key)
            choices.append(
                [
                    (way.runs, times)
                    for way in ways
                    if not way.runs or one.end + way.minutes <= other.start
                    for times in self._departures(way.runs, one.end, other.start)
                ]
            )
        for choice in product(*choices):
            yield tuple(chain(*(runs for runs, _ in choice))), tuple(chain(*(times for _, times in choice)))

    def _departures(self, runs: tuple[EmptyRun, ...], first: int, last: int) -> Iterator[tuple[int, ...]]:
        """As early as possible, then every later time that may find more room on arrival."""
        if not runs:
            yield ()
            return
        for departure in self._times(runs[0], first, last - sum(run.minutes for run in runs)):
            for rest in self._departures(runs[1:], departure + runs[0].minutes, last):
                yield departure, *rest

    def _times(self, run: EmptyRun, earliest: int, latest: int) -> Iterator[int]:
        yield earliest
        if self._sidings.limits(run.destination):
            for time in self._sidings.easings(run.destination, earliest + run.minutes, latest + run.minutes):
                yield time - run.minutes + 1
