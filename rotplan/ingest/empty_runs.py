"""Deriving empty runs from a timetable.

A unit makes one empty run between two trips, so the list must be rich enough, yet it must not grow with
the square of the stations. It holds

- both directions between the ends of every trip, so that any trip can be worked out and back;
- both directions between each terminal and its nearest others;
- runs that take each terminal's surplus of arrivals to the nearest terminals that are short of them.
"""

import heapq
import math
from collections import Counter, defaultdict
from collections.abc import Iterable, Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import islice

from rotplan.ingest import limits
from rotplan.model.order import Course
from rotplan.model.problem import EmptyRun, Trip

NEAREST = 12
ALL_PAIRS_UP_TO = 25
_DAILY_BALANCE_UP_TO = 500

Pair = tuple[str, str]
# Two stations, and the minutes and km between them.
Link = tuple[str, str, float, float]


class _Tracks:
    """Shortest running times over links that can be used both ways."""

    def __init__(self, links: Iterable[Link]) -> None:
        best: dict[str, dict[str, tuple[float, float]]] = defaultdict(dict)
        for a, b, minutes, km in links:
            best[a][b] = best[b][a] = min(best[a].get(b, (math.inf, 0)), (minutes, km))
        self._next = {a: sorted((*cost, b) for b, cost in others.items()) for a, others in best.items()}

    def by_distance(self, start: str) -> Iterator[tuple[str, float, float, str]]:
        """Stations with minutes, km and the station before, nearest first.

        Links enter the heap one by one, for hubs' sake.
        """
        seen = {start}
        heap: list[tuple[float, str, int, float, float]] = []

        def offer(station: str, index: int, minutes: float, km: float) -> None:
            links = self._next.get(station, ())
            while index < len(links) and links[index][2] in seen:
                index += 1
            if index < len(links):
                heapq.heappush(heap, (minutes + links[index][0], station, index, minutes, km))

        offer(start, 0, 0, 0)
        while heap:
            total, station, index, minutes, km = heapq.heappop(heap)
            _, link_km, reached = self._next[station][index]
            if reached not in seen:
                seen.add(reached)
                yield reached, total, km + link_km, station
                offer(reached, 0, total, km + link_km)
            offer(station, index + 1, minutes, km)


def derive_empty_runs(
    trips: Sequence[Trip], links: Iterable[Link] = (), estimates: Iterable[Link] = ()
) -> tuple[EmptyRun, ...]:
    """The empty runs between the ends of ``trips``.

    A pair that a trip joins takes the fastest such trip's time and km. Any other takes the shortest way
    over the trips and ``links``. ``estimates`` join terminals that have no such way, and are part of none.
    """
    direct: dict[Pair, tuple[float, float]] = {}
    for trip in trips:
        pair, cost = (trip.origin, trip.destination), (trip.arrival - trip.departure, trip.km)
        if pair not in direct or cost < direct[pair]:
            direct[pair] = cost
    tracks = _Tracks([*((*pair, *cost) for pair, cost in direct.items()), *links])
    terminals = dict.fromkeys(station for pair in direct for station in pair)
    found: dict[Pair, tuple[float, float]] = {}
    count = len(terminals) - 1 if len(terminals) <= ALL_PAIRS_UP_TO else NEAREST
    for start in terminals:
        for end, minutes, km, _ in islice((r for r in tracks.by_distance(start) if r[0] in terminals), count):
            found[start, end] = found[end, start] = minutes, km
    for surplus in _surpluses(trips, daily=len(terminals) <= _DAILY_BALANCE_UP_TO):
        found = dict(_balancing(surplus, tracks)) | found
    for start, end, minutes, km in estimates:
        found[start, end] = found[end, start] = minutes, km
    found = {pair: (minutes, round(km, 1)) for pair, (minutes, km) in found.items()}
    found |= {(end, start): cost for (start, end), cost in direct.items()} | direct
    return tuple(
        EmptyRun(start, end, max(math.ceil(minutes - 1e-6), 1), km)
        for (start, end), (minutes, km) in sorted(found.items())
        if start != end and minutes <= limits.HOURS * 60 and km <= limits.KM
    )


def with_courses(runs: Sequence[EmptyRun], trips: Sequence[Trip]) -> list[EmptyRun]:
    """Give runs that were derived from the trips alone the course of the trips whose way they take."""
    fastest: dict[Pair, Trip] = {}
    for trip in sorted(trips, key=lambda trip: (trip.arrival - trip.departure, trip.km)):
        fastest.setdefault((trip.origin, trip.destination), trip)
    tracks = _Tracks((*pair, trip.arrival - trip.departure, trip.km) for pair, trip in fastest.items())
    links: dict[Pair, Course] = {}
    for (start, end), trip in fastest.items():
        links.setdefault((start, end), trip.course)
        links.setdefault(
            (end, start), Course(trip.course.to_side, trip.course.from_side, trip.course.reversals)
        )
    courses = links | {pair: trip.course for pair, trip in fastest.items()}
    wanted: dict[str, set[str]] = defaultdict(set)
    for run in (run for run in runs if (run.origin, run.destination) not in courses):
        wanted[run.origin].add(run.destination)
    for start, ends in wanted.items():
        so_far: dict[str, Course] = {}
        for end, _, _, before in tracks.by_distance(start):
            so_far[end] = (
                links[before, end] if before == start else _chained(so_far[before], links[before, end])
            )
            if end in ends:
                courses[start, end] = so_far[end]
                ends.remove(end)
            if not ends:
                break
    return [replace(run, course=courses[run.origin, run.destination]) for run in runs]


def _chained(first: Course, second: Course) -> Course:
    """A train that leaves by the side by which it came in has reversed."""
    reversals = first.reversals + second.reversals + (first.to_side == second.from_side)
    return Course(first.from_side, second.to_side, reversals)


def _surpluses(trips: Sequence[Trip], daily: bool) -> Iterator[Counter[str]]:
    """Arrivals less departures by station: over the period, and on each of its days that is like no other."""
    patterns = dict.fromkeys(trip.days for trip in trips)
    alike: dict[int, list[int]] = defaultdict(list)
    for index, days in enumerate(patterns if daily else ()):
        for day in days:
            alike[day].append(index)
    for chosen in (None, *{tuple(alike[day]): day for day in sorted(alike)}.values()):
        surplus: Counter[str] = Counter()
        for trip in trips:
            runs = len(trip.days) if chosen is None else chosen in trip.days
            surplus[trip.destination] += runs
            surplus[trip.origin] -= runs
        yield surplus


def _balancing(surplus: Mapping[str, int], tracks: _Tracks) -> Iterator[tuple[Pair, tuple[float, float]]]:
    short = {station: -count for station, count in surplus.items() if count < 0}
    for start, spare in surplus.items():
        for end, minutes, km, _ in tracks.by_distance(start) if spare > 0 else ():
            if moved := min(spare, short.get(end, 0)):
                yield (start, end), (minutes, km)
                short[end] -= moved
                if not (spare := spare - moved):
                    break
