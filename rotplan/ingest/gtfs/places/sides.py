"""Estimating by which side a train leaves and enters each station, and where it reverses."""

import math
from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass
from enum import IntEnum, auto
from itertools import combinations, pairwise
from typing import NamedTuple

import numpy as np

from rotplan.ingest.gtfs.journeys import Journey
from rotplan.ingest.gtfs.places.positions import bearing, km_between_stops
from rotplan.ingest.gtfs.places.shapes import Track
from rotplan.ingest.gtfs.places.stops import Place
from rotplan.model.order import Course, Side

# No train changes direction in a shorter stop, and one that always stands longer may well do so.
# A still longer stop has other reasons, such as fuel or a new crew. All are in seconds.
_QUICK_STOP, _LONG_STOP, _SERVICE_STOP = 150, 240, 600
# The angle between two neighbours below which a train that calls at both is taken to reverse.
_SHARP, _SHARP_AFTER_LONG_STOPS = 45, 100
_BEARING_STEP = 10


class Approach(NamedTuple):
    """A way out of a station to a next stop, which passes the nearer one ``via``.

    Its ``bearing`` is that of the track if it is ``exact``, and else that of ``via``.
    """

    station: Place
    towards: Place
    via: Place
    bearing: float | None
    exact: bool


class Hop(NamedTuple):
    """From one stop to the next, with the reversals between them."""

    out: Approach
    into: Approach
    reversals: int = 0

    def back(self) -> "Hop":
        return Hop(self.into, self.out, self.reversals)


class _Passing(NamedTuple):
    """The trains between two approaches of a station: their shortest stop, and their runs."""

    stop: float = math.inf
    runs: int = 0


_Passes = dict[frozenset[Approach], _Passing]


@dataclass(eq=False)
class _Line:
    """Journeys with the same stops and shape. ``stops`` has their shortest stop at each, in seconds."""

    places: list[Place]
    shape: str
    stops: list[float]
    runs: int = 0


class Sides:
    """Each station's approaches are parted into two sides once, so that all trains agree on them."""

    def __init__(
        self, journeys: Sequence[Journey], places: Mapping[str, Place], shapes: Mapping[str, np.ndarray]
    ) -> None:
        self._lines = _lines(journeys, places)
        lines = list(dict.fromkeys(self._lines.values()))
        self._next_stops = _next_stops(lines)
        self._hops = {line: self._follow(line, shapes.get(line.shape)) for line in lines}
        approaches: dict[Place, dict[Approach, None]] = defaultdict(dict)
        passes: dict[Place, _Passes] = defaultdict(dict)
        for line in lines:
            hops = self._hops[line]
            for approach in (end for hop in hops for end in (hop.out, hop.into)):
                approaches[approach.station][approach] = None
            for (a, b), stop in zip(pairwise(hops), line.stops[1:], strict=False):
                known, pair = passes[a.into.station], frozenset((a.into, b.out))
                earlier = known.get(pair, _Passing())
                known[pair] = _Passing(min(stop, earlier.stop), earlier.runs + line.runs)
        # Many feeds give each stop one time only, which says nothing of its length.
        timed = any(0 < each.stop < _QUICK_STOP for known in passes.values() for each in known.values())
        self._sides = {s: _parted(list(own), passes[s], timed) for s, own in approaches.items()}
        self.by_shapes = any(approach.exact for own in approaches.values() for approach in own)

    def _follow(self, line: _Line, shape: np.ndarray | None) -> list[Hop]:
        track = None if shape is None else Track(shape, [place.position for place in line.places])
        hops = []
        for n, (a, b) in enumerate(pairwise(line.places)):
            out, into, reversals = track.hop(n) if track else (None, None, 0)
            hops.append(Hop(self._approach(a, b, out), self._approach(b, a, into), reversals))
        return hops

    def _approach(self, station: Place, towards: Place, exact: float | None) -> Approach:
        # An express sets out as the trains do that stop on its way.
        via, seen = towards, set()
        while (nearer := self._next_stops.get((station, via), via)) not in seen:
            seen.add(via := nearer)
        if exact is not None:
            return Approach(station, towards, via, round(exact / _BEARING_STEP) * _BEARING_STEP % 360, True)
        return Approach(station, towards, via, bearing(station.position, via.position), False)

    def hops(self, journey: Journey) -> list[Hop]:
        return self._hops[self._lines[journey]]

    def course(self, hops: Sequence[Hop]) -> Course:
        if not hops:
            return Course()
        turning = sum(self._side(a.into) == self._side(b.out) for a, b in pairwise(hops))
        reversals = turning + sum(hop.reversals for hop in hops)
        return Course(self._side(hops[0].out), self._side(hops[-1].into), reversals)

    def direct(self, origin: Place, destination: Place) -> Course:
        """Of a run over a track that the feed does not show."""
        ends = (origin, destination), (destination, origin)
        out, into = (Approach(a, b, b, bearing(a.position, b.position), False) for a, b in ends)
        return Course(self._side(out), self._side(into))

    def _side(self, approach: Approach) -> Side:
        sides = self._sides.get(approach.station, {})
        if approach in sides or not sides:
            return sides.get(approach, "a")
        return sides[min(sides, key=lambda other: _angle(approach, other))]


def _lines(journeys: Sequence[Journey], places: Mapping[str, Place]) -> dict[Journey, _Line]:
    lines: dict[tuple[object, ...], _Line] = {}
    found = {}
    for journey in journeys:
        own: list[Place] = []
        stops: list[float] = []
        for call in journey.calls:
            stop = (call.departure or 0) - (call.arrival or 0)
            if own and own[-1] is places[call.stop]:
                stops[-1] += stop
            else:
                own.append(places[call.stop])
                stops.append(stop)
        line = found[journey] = lines.setdefault((journey.shape, *own), _Line(own, journey.shape, stops))
        line.stops = list(map(min, line.stops, stops))
        line.runs += journey.daily_runs * len(journey.days)
    return found


def _next_stops(lines: Sequence[_Line]) -> dict[tuple[Place, Place], Place]:
    """For two stations that follow each other, the nearest first stop of the lines that stop between them."""
    following: dict[Place, set[Place]] = defaultdict(set)
    ways = list(dict.fromkeys(tuple(way) for line in lines for way in (line.places, line.places[::-1])))
    for a, b in (pair for way in ways for pair in pairwise(way)):
        following[a].add(b)
    found: dict[tuple[Place, Place], Place] = {}
    for way in ways:
        for n, station in enumerate(way[:-2]):
            length = _km(station, way[n + 1])
            for before, later in pairwise(way[n + 1 :]):
                length += _km(before, later)
                if later is station:
                    break
                # A line that goes a long way round shows nothing of the direct one.
                if later in following[station] and length <= 1.3 * _km(station, later) < math.inf:
                    known = found.get((station, later), later)
                    found[station, later] = min(known, way[n + 1], key=lambda place: _km(station, place))
    return found


def _km(a: Place, b: Place) -> float:
    return km_between_stops(a.position, b.position) if a.position and b.position else math.inf


def _angle(a: Approach, b: Approach) -> float:
    """From 0 to 180 degrees. Without coordinates, only the same neighbour lies in the same direction."""
    if a.via is b.via and not (a.exact and b.exact):
        return 0
    return 91 if a.bearing is None or b.bearing is None else abs((a.bearing - b.bearing + 180) % 360 - 180)


class _Trust(IntEnum):
    """What tells of two approaches, the weakest first."""

    DIRECTIONS = auto()
    TRAIN_BETWEEN = auto()
    SAME_WAY = auto()
    QUICK_STOP = auto()
    SAME_NEIGHBOUR = auto()
    SHAPES = auto()


def _evidence(
    approaches: list[Approach], passes: _Passes, timed: bool
) -> Iterator[tuple[tuple[_Trust, float], bool, Approach, Approach]]:
    """For each two approaches: how sure it is, and whether they lie on the same side."""
    shortest = min((passing.stop for passing in passes.values()), default=0)
    sharp = _SHARP_AFTER_LONG_STOPS if shortest >= _LONG_STOP else _SHARP
    junction = len({approach.via for approach in approaches}) > 2
    dead_end = timed and junction and _LONG_STOP <= shortest < _SERVICE_STOP
    for a, b in combinations(approaches, 2):
        angle, passing = _angle(a, b), passes.get(frozenset((a, b)))
        if a.exact and b.exact:
            yield (_Trust.SHAPES, abs(angle - 90)), angle < 90, a, b
        elif a.towards is b.towards:
            yield (_Trust.SAME_NEIGHBOUR, 0), True, a, b
        elif timed and passing and passing.stop < _QUICK_STOP:
            yield (_Trust.QUICK_STOP, passing.runs), False, a, b
        elif a.via is b.via or dead_end:
            yield (_Trust.SAME_WAY, 0), True, a, b
        elif passing:
            yield (_Trust.TRAIN_BETWEEN, abs(angle - sharp) * passing.runs), angle < sharp, a, b
        else:
            yield (_Trust.DIRECTIONS, abs(angle - 90)), angle < 90, a, b


def _parted(approaches: list[Approach], passes: _Passes, timed: bool) -> dict[Approach, Side]:
    """Believe the surest evidence first, and none that contradicts it. Side a is the more north-western."""
    groups = {approach: {approach: True} for approach in approaches}
    for _, same, a, b in sorted(
        _evidence(approaches, passes, timed), key=lambda entry: entry[0], reverse=True
    ):
        if (own := groups[a]) is not (other := groups[b]):
            flipped = (own[a] == other[b]) != same
            own |= {approach: side != flipped for approach, side in other.items()}
            groups |= dict.fromkeys(other, own)
    sides = groups[approaches[0]]
    lead = sum(math.cos(math.radians((a.bearing or 0) - 315)) * (1 if s else -1) for a, s in sides.items())
    first = sides[approaches[0]] if len(set(sides.values())) == 1 else lead >= 0
    return {approach: "a" if sides[approach] == first else "b" for approach in approaches}
