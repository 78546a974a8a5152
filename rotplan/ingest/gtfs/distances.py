"""The length of each journey, and the running times between stations."""

import math
from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import lru_cache
from itertools import pairwise
from statistics import median

import numpy as np

from rotplan.ingest import limits
from rotplan.ingest.empty_runs import Link
from rotplan.ingest.faults import Faults, quote
from rotplan.ingest.gtfs.feed import Feed
from rotplan.ingest.gtfs.journeys import Journey, read_number
from rotplan.ingest.gtfs.stops import Place, Position, Stop, km_between, read_position

# GTFS leaves the unit of shape_dist_traveled open. In km: feet, metres, km, miles.
_UNITS = (0.0003048, 0.001, 1, 1.609344)
# How a track's length can compare to the straight lines between its stops.
_LEAST_RATIO, _MOST_RATIO = 0.9, 3.0
_USUAL_KMH = 60
_UNJOINED_RATIO = 1.3
_UNJOINED_NEAREST = 3

_km = lru_cache(maxsize=100_000)(km_between)


def measure(feed: Feed, journeys: Sequence[Journey], stops: dict[str, Stop], faults: Faults) -> None:
    """Set each journey's km: from its shape distances, else its shape, else its stops' coordinates."""
    positions = {
        name: stop.position or (stops[stop.parent].position if stop.parent in stops else None)
        for name, stop in stops.items()
    }
    paths = {j: [position for call in j.calls if (position := positions[call.stop])] for j in journeys}
    straight = {j: sum(_km(a, b) for a, b in pairwise(path)) for j, path in paths.items()}
    along = {j: distance for j in journeys if (distance := _shape_distance(j))}
    shapes = _read_shapes(feed, {j.shape for j in journeys if j.shape and j not in along and straight[j]})
    cache: dict[tuple[str, Position, Position], float] = {}
    for journey in (j for j in journeys if j not in along and j.shape in shapes and straight[j]):
        key = journey.shape, paths[journey][0], paths[journey][-1]
        if key not in cache:
            cache[key] = _shape_km(shapes[journey.shape], *key[1:])
        if _is_plausible(cache[key], straight[journey]):
            journey.km = cache[key]
    # Only a journey whose two ends have coordinates has a straight length to compare with.
    known = {
        j: straight[j] if positions[j.calls[0].stop] and positions[j.calls[-1].stop] else 0 for j in journeys
    }
    units = _units_by_agency(along, known)
    for journey, distance in along.items():
        for unit in (
            units[journey.route.agency.id],
            _unit(distance / known[journey]) if known[journey] else 0,
        ):
            if not journey.km and (not known[journey] or _is_plausible(distance * unit, known[journey])):
                journey.km = distance * unit
    for journey in journeys:
        if not journey.km and not known[journey]:
            text = f"trip {quote(journey.id)} has no shape distance and lacks coordinates. Check its km."
            faults.warn(feed.at("trips", journey.row), text, "trips of unknown length")
        journey.km = min(journey.km or straight[journey], limits.KM)


def _shape_distance(journey: Journey) -> float:
    first, last = journey.calls[0].distance, journey.calls[-1].distance
    return max((last or 0) - (first or 0), 0)


def _is_plausible(km: float, straight: float) -> bool:
    return _LEAST_RATIO * straight <= km <= _MOST_RATIO * straight


def _unit(ratio: float) -> float:
    """The smallest unit in which the track is not shorter than the straight line."""
    return next((unit for unit in _UNITS if ratio * unit >= _LEAST_RATIO), _UNITS[-1])


def _units_by_agency(along: dict[Journey, float], straight: dict[Journey, float]) -> dict[str, float]:
    groups: dict[str, list[Journey]] = defaultdict(list)
    for journey in along:
        groups[journey.route.agency.id].append(journey)
    units = {}
    for agency, journeys in groups.items():
        if ratios := [along[journey] / straight[journey] for journey in journeys if straight[journey]]:
            units[agency] = _unit(median(ratios))
        else:
            speed = median(along[j] * 3600 / max(j.arrival - j.departure, 60) for j in journeys)
            units[agency] = 1 if speed < 20 * _USUAL_KMH else 0.001
    return units


def _read_shapes(feed: Feed, wanted: set[str]) -> dict[str, np.ndarray]:
    """For each shape, rows of latitude, longitude and km from its start."""
    points: dict[str, list[tuple[float, Position, float]]] = defaultdict(list)
    columns = ("shape_id", "shape_pt_sequence", "shape_pt_lat", "shape_pt_lon", "shape_dist_traveled")
    count = 0
    for _, (shape, sequence, north, east, distance) in feed.rows("shapes", (), columns) if wanted else ():
        if shape in wanted and (position := read_position(north, east)):
            points[shape].append((read_number(sequence) or 0, position, read_number(distance) or 0))
            if (count := count + 1) > limits.FEED_STOP_TIMES:
                return {}
    shapes = {}
    for shape, rows in points.items():
        _, path, given = zip(*sorted(rows), strict=True)
        km = np.cumsum([0, *(km_between(a, b) for a, b in pairwise(path))])
        if km[-1] and given[-1] > given[0] and list(given) == sorted(given):
            km = np.array(given) * _unit((given[-1] - given[0]) / km[-1])
        shapes[shape] = np.column_stack([np.array(path), km])
    return shapes


def _shape_km(shape: np.ndarray, start: Position, end: Position) -> float:
    """The length of the part of a shape that lies between two stops."""
    first, last = (_squared_distances(shape[:, :2], position) for position in (start, end))
    return float(shape[len(last) - 1 - last[::-1].argmin(), 2] - shape[first.argmin(), 2])


def _squared_distances(points: np.ndarray, position: Position) -> np.ndarray:
    return (((points - position) * (1, math.cos(math.radians(position[0])))) ** 2).sum(axis=1)


def running_times(journeys: Sequence[Journey], places: dict[str, Place]) -> Iterator[Link]:
    """The median running time between each two stations that follow each other."""
    samples: dict[tuple[Place, Place], list[tuple[int, float]]] = defaultdict(list)
    for journey in journeys:
        calls = [
            c
            for c in journey.calls
            if min(c.arrival or 0, c.departure or 0) >= 0 and (c.arrival or c.departure)
        ]
        legs = [
            (
                places[a.stop],
                places[b.stop],
                (b.arrival or b.departure or 0) - (a.departure or a.arrival or 0),
            )
            for a, b in pairwise(calls)
        ]
        lengths = [_km(a.position, b.position) if a.position and b.position else 0 for a, b, _ in legs]
        if not all(a.position and b.position for a, b, _ in legs):
            lengths = [seconds for _, _, seconds in legs]
        scale = journey.km / (sum(lengths) or 1)
        for (a, b, seconds), length in zip(legs, lengths, strict=True):
            samples[a, b].append((seconds, length * scale))
    for (a, b), found in samples.items():
        seconds, km = sorted(found)[len(found) // 2]
        if a is not b:
            yield a.name, b.name, max(seconds, 30) / 60, km


def distance_links(journeys: Sequence[Journey], places: dict[str, Place]) -> Iterator[Link]:
    """Links by straight distance from each terminal to the nearest ones that no trips join it to."""
    network = _networks(journeys, places)
    ends = dict.fromkeys(places[j.calls[end].stop] for j in journeys for end in (0, -1))
    terminals = [(place, place.position) for place in ends if place.position]
    labels = np.array([network[place] for place, _ in terminals])
    if len(set(labels)) < 2:
        return
    points = np.array([position for _, position in terminals])
    speeds = [j.km * 3600 / (j.arrival - j.departure) for j in journeys if j.km and j.arrival > j.departure]
    speed = max(median(speeds), 10) if speeds else _USUAL_KMH
    for place, position in terminals:
        distances = np.where(labels == network[place], np.inf, _squared_distances(points, position))
        for index in np.argpartition(distances, min(_UNJOINED_NEAREST, len(distances) - 1))[
            :_UNJOINED_NEAREST
        ]:
            if distances[index] < np.inf:
                km = _UNJOINED_RATIO * _km(position, terminals[index][1])
                yield place.name, terminals[index][0].name, max(60 * km / speed, 1), km


def _networks(journeys: Sequence[Journey], places: dict[str, Place]) -> dict[Place, int]:
    """A number for each station, equal for those that trips join."""
    neighbours: dict[Place, set[Place]] = defaultdict(set)
    for journey in journeys:
        first = places[journey.calls[0].stop]
        for call in journey.calls:
            neighbours[first].add(places[call.stop])
            neighbours[places[call.stop]].add(first)
    network: dict[Place, int] = {}
    for number, start in enumerate(neighbours):
        waiting = [start]
        while waiting:
            if (place := waiting.pop()) not in network:
                network[place] = number
                waiting.extend(neighbours[place])
    return network
