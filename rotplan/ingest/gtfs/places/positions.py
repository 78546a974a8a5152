"""Coordinates, and finding the stops whose coordinates the timetable contradicts."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from functools import lru_cache
from itertools import accumulate, pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from rotplan.ingest.gtfs.journeys import Journey

Position = tuple[float, float]

_EARTH_DIAMETER_KM = 12_742
# What no vehicle of a kind averages between two stops, in a straight line.
_TOP_KMH = {"Rail": 400, "Aircraft": 1200, "Other": 1200}
_TOP_LOCAL_KMH = 150
# Times are rounded, and stops that follow each other may have the same.
_SPARE_SECONDS = 120
# A mistyped time makes a hop fast too. Only a misplaced stop also makes it this much longer than the others.
_LONG_HOP_RATIO = 4
_LONG_HOP_KM = 50


def km_between(a: Position, b: Position) -> float:
    north, east = math.radians(b[0] - a[0]), math.radians(b[1] - a[1])
    chord = (
        math.sin(north / 2) ** 2
        + math.cos(math.radians(a[0])) * math.cos(math.radians(b[0])) * math.sin(east / 2) ** 2
    )
    return _EARTH_DIAMETER_KM * math.asin(min(math.sqrt(abs(chord)), 1))


km_between_stops = lru_cache(maxsize=100_000)(km_between)


def bearing(a: Position | None, b: Position | None) -> float | None:
    """The direction from one to the other, in degrees from north through east."""
    if a is None or b is None or a == b:
        return None
    east = ((b[1] - a[1] + 180) % 360 - 180) * math.cos(math.radians((a[0] + b[0]) / 2))
    return math.degrees(math.atan2(east, b[0] - a[0])) % 360


def squared_distances(points: np.ndarray, position: Position) -> np.ndarray:
    """In degrees of latitude, for finding the nearest."""
    return (((points - position) * (1, math.cos(math.radians(position[0])))) ** 2).sum(axis=1)


def read_position(latitude: str, longitude: str) -> Position | None:
    """Feeds write 0, 0 for a position that they do not know."""
    try:
        north, east = float(latitude.replace(",", ".")), float(longitude.replace(",", "."))
    except ValueError:
        return None
    return (north, east) if abs(north) <= 90 and abs(east) <= 360 and (north, east) != (0, 0) else None


def top_kmh(journey: Journey) -> float:
    return _TOP_KMH.get(journey.route.kind, _TOP_LOCAL_KMH)


class _Point(NamedTuple):
    """A call, which is left no sooner than ``left`` and reached no later than ``reached``."""

    stop: str
    position: Position
    left: int
    reached: int

    def km(self, other: "_Point") -> float:
        return km_between_stops(self.position, other.position)

    def kmh(self, later: "_Point") -> float:
        return self.km(later) * 3600 / (max(later.reached - self.left, 0) + _SPARE_SECONDS)


def misplaced_stops(journeys: Sequence[Journey], positions: Mapping[str, Position | None]) -> set[str]:
    """The stops that at least half the lines through them could not reach in their time."""
    known = [position for position in positions.values() if position]
    if not known:
        return set()
    centre = median(north for north, _ in known), median(east for _, east in known)
    slowest = {
        tuple(call.stop for call in journey.calls): journey
        for journey in sorted(journeys, key=lambda journey: journey.arrival - journey.departure)
    }
    votes: Counter[str] = Counter()
    for journey in slowest.values():
        points, top = _points(journey, positions), top_kmh(journey)
        odd = _out_of_reach(points, top, centre) or _detours(points, top)
        for stop in {point.stop for point in points}:
            votes[stop] += 1 if stop in odd else -1
    return {stop for stop, count in votes.items() if count >= 0}


def _points(journey: Journey, positions: Mapping[str, Position | None]) -> list[_Point]:
    calls = journey.calls
    left = accumulate((call.departure or 0 for call in calls), max)
    reached = accumulate((journey.arrival if c.arrival is None else c.arrival for c in calls[::-1]), min)
    return [
        _Point(call.stop, position, *times)
        for call, *times in zip(calls, left, list(reached)[::-1], strict=True)
        if (position := positions[call.stop])
    ]


def _out_of_reach(points: list[_Point], top: float, centre: Position) -> set[str]:
    """The stops outside the largest group that one vehicle can reach. Of two such, the more central holds."""
    hops = [a.km(b) for a, b in pairwise(points) if a.kmh(b) <= top]
    if len(hops) >= len(points) - 1:
        return set()
    long = max(_LONG_HOP_RATIO * median(hops), 2) if hops else _LONG_HOP_KM
    groups: list[list[_Point]] = []
    for point in points:
        near = [g for g in groups[-20:] if g[-1].kmh(point) <= top or g[-1].km(point) <= long]
        if near:
            min(near, key=lambda group: group[-1].km(point)).append(point)
        else:
            groups.append([point])
    sound = max(groups, key=lambda group: (len(group), -km_between(group[0].position, centre)))
    return {point.stop for group in groups if group is not sound for point in group}


def _detours(points: list[_Point], top: float) -> set[str]:
    """The stops far off the way between their neighbours that are reached and left unusually fast."""
    return {
        point.stop
        for before, point, after in zip(points, points[1:], points[2:], strict=False)
        if min(before.kmh(point), point.kmh(after)) > top / 2
        and min(before.km(point), point.km(after)) > 2 * before.km(after) > 2
    }
