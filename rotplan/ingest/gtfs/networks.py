"""A feed's separate networks: a unit type for each kind of route, and the empty runs that each may make."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import replace
from itertools import pairwise
from statistics import median

import numpy as np

from rotplan.ingest.empty_runs import Link, derive_empty_runs
from rotplan.ingest.faults import listing, quote
from rotplan.ingest.gtfs.journeys import Journey
from rotplan.ingest.gtfs.links import Move
from rotplan.ingest.gtfs.places.distances import USUAL_KMH
from rotplan.ingest.gtfs.places.empty_courses import with_courses
from rotplan.ingest.gtfs.places.positions import km_between_stops, squared_distances, top_kmh
from rotplan.ingest.gtfs.places.sides import Sides
from rotplan.ingest.gtfs.places.stops import Place
from rotplan.ingest.gtfs.trips import Working
from rotplan.model.problem import EmptyRun, Trip

_ONLY_UNIT = "Unit"
_UNJOINED_RATIO = 1.3
_UNJOINED_NEAREST = 3
_MOST_NAMED = 12


class _Kind:
    """The journeys of one kind of route. ``parts`` numbers the stations, alike for those that trips join."""

    def __init__(self, journeys: list[Journey], places: dict[str, Place]) -> None:
        self.journeys, self._places = journeys, places
        self.parts = _components(
            (places[j.calls[0].stop].name, places[call.stop].name) for j in journeys for call in j.calls
        )
        self.terminals = {
            p.name: p for j in journeys for p in (places[j.calls[0].stop], places[j.calls[-1].stop])
        }
        speeds = [
            j.km * 3600 / (j.arrival - j.departure) for j in journeys if j.km and j.arrival > j.departure
        ]
        self._kmh = max(median(speeds), 10) if speeds else USUAL_KMH

    def running_times(self) -> Iterator[Link]:
        """The median running time between each two stations that follow each other."""
        samples: dict[tuple[Place, Place], list[tuple[int, float]]] = defaultdict(list)
        for journey in self.journeys:
            legs = [
                (self._places[a.stop], self._places[b.stop], (b.arrival or 0) - (a.departure or 0))
                for a, b in pairwise(call for call in journey.calls if call.arrival is not None)
            ]
            lengths = [
                km_between_stops(a.position, b.position) for a, b, _ in legs if a.position and b.position
            ]
            if len(lengths) < len(legs):
                lengths = [seconds for _, _, seconds in legs]
            scale = journey.km / (sum(lengths) or 1)
            for (a, b, seconds), length in zip(legs, lengths, strict=True):
                samples[a, b].append((seconds, length * scale))
        for (a, b), found in samples.items():
            seconds, km = sorted(found)[len(found) // 2]
            if a is not b:
                yield a.name, b.name, max(seconds, 30) / 60, km

    def shown(self, moves: Iterable[Move]) -> list[Link]:
        """The moves between two parts that can be made in their time."""
        found: dict[tuple[str, str], Link] = {}
        for first, second, minutes in sorted(moves, key=lambda move: -move[2]):
            a, b = self._places[first.calls[-1].stop], self._places[second.calls[0].stop]
            km = km_between_stops(a.position, b.position) if a.position and b.position else None
            if self.parts[a.name] != self.parts[b.name] and minutes >= max(
                60 * (km or 0) / top_kmh(first), 1
            ):
                km = minutes * self._kmh / 60 if km is None else _UNJOINED_RATIO * km
                pair = min(a.name, b.name), max(a.name, b.name)
                found[pair] = a.name, b.name, min(max(60 * km / self._kmh, 1), minutes), km
        return list(found.values())

    def by_distance(self) -> Iterator[Link]:
        """Links by straight distance from each terminal to the nearest ones in other parts."""
        terminals = [(name, place.position) for name, place in self.terminals.items() if place.position]
        labels = np.array([self.parts[name] for name, _ in terminals])
        points = np.array([position for _, position in terminals])
        for name, position in terminals if len(set(labels)) > 1 else ():
            distances = np.where(labels == self.parts[name], np.inf, squared_distances(points, position))
            nearest = np.argpartition(distances, min(_UNJOINED_NEAREST, len(distances) - 1))
            for index in (index for index in nearest[:_UNJOINED_NEAREST] if distances[index] < np.inf):
                km = _UNJOINED_RATIO * km_between_stops(position, terminals[index][1])
                yield name, terminals[index][0], max(60 * km / self._kmh, 1), km


class Networks:
    """``trips`` are those given, each tied to its unit type if there are several. ``join`` adds estimates."""

    def __init__(
        self,
        workings: Sequence[Working],
        trips: Sequence[Trip],
        places: dict[str, Place],
        moves: Sequence[Move],
        sides: Sides,
        join: bool,
    ) -> None:
        journeys: dict[str, list[Journey]] = defaultdict(list)
        for journey in sorted({w.journey for w in workings}, key=lambda j: (j.row, j.part)):
            journeys[journey.route.kind].append(journey)
        self._kinds = {name: _Kind(journeys[name], places) for name in sorted(journeys)}
        kind_of = {(w.trip.id, day): w.journey.route.kind for w in workings for day in w.trip.days}
        self._trips = {name: [t for t in trips if kind_of[t.id, t.days[0]] == name] for name in self._kinds}
        self._join = join
        self._shown: list[Link] = []
        kinds_of: dict[EmptyRun, list[str]] = defaultdict(list)
        for name, kind in self._kinds.items():
            shown = kind.shown(m for m in moves if m[0].route.kind == name == m[1].route.kind)
            estimates = [*(kind.by_distance() if join else ()), *shown]
            derived = derive_empty_runs(self._trips[name], list(kind.running_times()), estimates)
            for run in with_courses(derived, kind.journeys, sides, kind.terminals):
                kinds_of[run].append(name)
            self._shown += shown
        runs = sorted(kinds_of, key=lambda run: (run.origin, run.destination))
        self.units: tuple[str, ...] = (_ONLY_UNIT,)
        self.trips, self.empty_runs = tuple(trips), tuple(runs)
        if len(self._kinds) > 1:
            self.units = tuple(self._kinds)
            self.trips = tuple(replace(trip, formations=(kind_of[trip.id, trip.days[0]],)) for trip in trips)
            self.empty_runs = tuple(replace(run, unit_types=tuple(kinds_of[run])) for run in runs)

    def notes(self) -> Iterator[str]:
        if len(self.units) > 1:
            yield f"Each kind of route has units of its own: {listing(self.units)}."
        groups: dict[tuple[str, int], list[Trip]] = defaultdict(list)
        for name, trips in self._trips.items():
            for trip in trips:
                groups[name, self._kinds[name].parts[trip.origin]].append(trip)
        if len(groups) > 1:
            yield f"Found {len(groups):,} separate networks:"
            for (name, _), trips in sorted(groups.items(), key=lambda group: -len(group[1]))[:_MOST_NAMED]:
                lines, runs = sorted({trip.line for trip in trips}), sum(len(trip.days) for trip in trips)
                yield f"  {name}, {runs:,} run{'s' * (runs > 1)}: {listing(lines, 4)}, at {trips[0].origin}"
            if len(groups) > _MOST_NAMED:
                yield f"  and {len(groups) - _MOST_NAMED:,} smaller ones"
        if self._shown:
            pairs = listing((f"{quote(a)} to {quote(b)}" for a, b, _, _ in self._shown), 5)
            yield f"The feed's blocks or links move vehicles between networks, so empty runs join {pairs}."
        if len(groups) > len(self._kinds) and self._join:
            yield "Those of one kind are joined by estimated empty runs. Delete any that have no track."
        elif len(groups) > len(self._kinds):
            other = "other " if self._shown else ""
            yield f"No {other}empty run joins them. If tracks join those of one kind, add --join-networks."


def _components(pairs: Iterable[tuple[str, str]]) -> dict[str, int]:
    """A number for each name, equal for those that the pairs join."""
    neighbours: dict[str, set[str]] = defaultdict(set)
    for a, b in pairs:
        neighbours[a].add(b)
        neighbours[b].add(a)
    numbers: dict[str, int] = {}
    for number, start in enumerate(neighbours):
        waiting = [start]
        while waiting:
            if (name := waiting.pop()) not in numbers:
                numbers[name] = number
                waiting.extend(neighbours[name])
    return numbers
