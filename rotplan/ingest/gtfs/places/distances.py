"""The length of each journey."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import median
from typing import NamedTuple

import numpy as np

from rotplan.ingest import limits
from rotplan.ingest.faults import quote
from rotplan.ingest.gtfs.feed import Feed
from rotplan.ingest.gtfs.journeys import Journey, read_number
from rotplan.ingest.gtfs.places.positions import (
    Position,
    km_between,
    km_between_stops,
    read_position,
    squared_distances,
    top_kmh,
)
from rotplan.ingest.gtfs.places.stops import Stop

USUAL_KMH = 60
# GTFS leaves the unit of shape_dist_traveled open. In km: feet, metres, km, miles.
_UNITS = (0.0003048, 0.001, 1, 1.609344)
# How a track's length can compare to the straight lines between its stops.
_LEAST_RATIO, _MOST_RATIO = 0.9, 3.0
# A point is off its shape if both neighbours are this many times farther from it than from each other.
_SPIKE_RATIO, _SPIKE_KM = 5, 1


class _ShapePoint(NamedTuple):
    sequence: float
    position: Position
    distance: float
    row: int


def measure(feed: Feed, journeys: Sequence[Journey], stops: dict[str, Stop]) -> None:
    """Set each journey's km: from its shape distances, else its shape, else its stops' coordinates."""
    paths = {j: [position for call in j.calls if (position := stops[call.stop].position)] for j in journeys}
    straight = {j: sum(km_between_stops(a, b) for a, b in pairwise(path)) for j, path in paths.items()}
    # Only a journey whose two ends have coordinates has a straight length to compare with.
    known = {j: straight[j] * all(stops[j.calls[end].stop].position for end in (0, -1)) for j in journeys}
    _by_shape_distance(feed, known)
    _by_shape(feed, {j: paths[j] for j in journeys if j.shape and not j.km and straight[j]}, straight)
    for journey in journeys:
        if not journey.km and not known[journey]:
            text = f"trip {quote(journey.id)} has no shape distance and lacks coordinates. Check its km."
            feed.warn("trips", journey.row, None, text, "trips of unknown length")
        journey.km = min(journey.km or straight[journey], limits.KM)


def _by_shape_distance(feed: Feed, straight: dict[Journey, float]) -> None:
    along = {journey: distance for journey in straight if (distance := _shape_distance(journey))}
    units = _units_by_agency({j: distance for j, distance in along.items() if distance > 0}, straight)
    for journey, distance in along.items():
        km, direct = distance * units.get(journey.route.agency.id, 1), straight[journey]
        if direct and not _is_plausible(km, direct):
            km = distance * _unit(distance / direct)
        reach = top_kmh(journey) * (journey.arrival - journey.departure + 120) / 3600
        if _is_plausible(km, direct) if direct else 0 < km <= reach:
            journey.km = km
        else:
            text = f"the length {distance:g} does not fit trip {quote(journey.id)}, and is not used."
            row = journey.calls[-1].row
            feed.warn("stop_times", row, "shape_dist_traveled", text, "distances that do not fit their trip")


def _shape_distance(journey: Journey) -> float:
    first, last = journey.calls[0].distance, journey.calls[-1].distance
    return 0 if last is None or (first is None and journey.part) else last - (first or 0)


def _by_shape(feed: Feed, paths: dict[Journey, list[Position]], straight: dict[Journey, float]) -> None:
    shapes = _read_shapes(feed, {journey.shape for journey in paths})
    if shapes is None:
        return
    lengths: dict[tuple[str, Position, Position], float] = {}
    named = set()
    for journey, path in paths.items():
        key = journey.shape, path[0], path[-1]
        if key not in lengths:
            lengths[key] = _shape_km(shapes[journey.shape], *key[1:]) if journey.shape in shapes else 0
        if _is_plausible(lengths[key], straight[journey]):
            journey.km = lengths[key]
        elif journey.shape not in named:
            named.add(journey.shape)
            reason = "does not fit its stops" if journey.shape in shapes else "is not in shapes.txt"
            text = f"shape {quote(journey.shape)} of trip {quote(journey.id)} {reason}, and is not used."
            feed.warn("trips", journey.row, "shape_id", text, "shapes that are not used")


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
            units[agency] = 1 if speed < 20 * USUAL_KMH else 0.001
    return units


def _read_shapes(feed: Feed, wanted: set[str]) -> dict[str, np.ndarray] | None:
    """For each shape, rows of latitude, longitude and km from its start. None if there are none to use."""
    if not wanted or "shapes" not in feed.files:
        return None
    points: dict[str, list[_ShapePoint]] = defaultdict(list)
    columns = ("shape_id", "shape_pt_sequence", "shape_pt_lat", "shape_pt_lon", "shape_dist_traveled")
    count = 0
    for row, (shape, sequence, north, east, distance) in feed.rows("shapes", (), columns):
        if shape not in wanted:
            continue
        if (number := read_number(sequence)) is None or not (position := read_position(north, east)):
            text = (
                f"this point of shape {quote(shape)} is skipped: it needs a position and a sequence number."
            )
            feed.warn("shapes", row, None, text, "shape points that cannot be read")
            continue
        points[shape].append(_ShapePoint(number, position, read_number(distance) or 0, row))
        if (count := count + 1) > limits.FEED_STOP_TIMES:
            text = f"over the limit of {limits.FEED_STOP_TIMES:,} points. Straight lines are used."
            feed.warn("shapes", None, None, text)
            return None
    return {shape: _measured(feed, shape, own) for shape, own in points.items()}


def _measured(feed: Feed, shape: str, listed: list[_ShapePoint]) -> np.ndarray:
    numbered: dict[float, _ShapePoint] = {}
    for point in listed:
        if numbered.setdefault(point.sequence, point).position != point.position:
            text = f"this point is skipped: shape {quote(shape)} has its number in an earlier row."
            feed.warn("shapes", point.row, "shape_pt_sequence", text, "repeated shape points")
    points = sorted(numbered.values())
    steps = [km_between(a.position, b.position) for a, b in pairwise(points)]
    spikes = {
        points[n]
        for n, shorter in enumerate(map(min, pairwise(steps)), 1)
        if shorter > _SPIKE_KM
        and shorter > _SPIKE_RATIO * km_between(points[n - 1].position, points[n + 1].position) > 0
    }
    for point in sorted(spikes):
        text = f"this point lies far off shape {quote(shape)}, and is skipped."
        feed.warn("shapes", point.row, None, text, "misplaced shape points")
    if spikes:
        points = [point for point in points if point not in spikes]
        steps = [km_between(a.position, b.position) for a, b in pairwise(points)]
    km, given = np.cumsum([0, *steps]), [point.distance for point in points]
    if km[-1] and given[-1] > given[0] and given == sorted(given):
        unit = _unit((given[-1] - given[0]) / km[-1])
        km = np.array(given) * unit if _is_plausible((given[-1] - given[0]) * unit, km[-1]) else km
    return np.column_stack([np.array([point.position for point in points]), km])


def _shape_km(shape: np.ndarray, start: Position, end: Position) -> float:
    """The length of the part of a shape that lies between two stops."""
    first, last = (squared_distances(shape[:, :2], position) for position in (start, end))
    return float(shape[len(last) - 1 - last[::-1].argmin(), 2] - shape[first.argmin(), 2])
