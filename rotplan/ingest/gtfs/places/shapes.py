"""A feed's shapes: reading them, their lengths, and their directions at the stops."""

import math
from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from rotplan.ingest import limits
from rotplan.ingest.faults import quote
from rotplan.ingest.gtfs.feed import Feed
from rotplan.ingest.gtfs.journeys import read_number
from rotplan.ingest.gtfs.places.positions import (
    Position,
    bearing,
    km_between,
    read_position,
    squared_distances,
)

# GTFS leaves the unit of shape_dist_traveled open. In km: feet, metres, km, miles.
_UNITS = (0.0003048, 0.001, 1, 1.609344)
# How a track's length can compare to the straight lines between its stops.
_LEAST_RATIO, _MOST_RATIO = 0.9, 3.0
# A point is off its shape if both neighbours are this many times farther from it than from each other.
_SPIKE_RATIO, _SPIKE_KM = 5, 1
# A track's direction is taken over this length. A stop farther than the next from its shape is not on it.
_DIRECTION_KM, _OFF_TRACK_KM = 0.25, 1.0
_STEP_KM = 0.05
_KM_A_DEGREE = 111.2
# A shape that doubles back within this many degrees is a train that reverses.
_CUSP = 20

Shapes = dict[str, np.ndarray]


class _ShapePoint(NamedTuple):
    sequence: float
    position: Position
    distance: float
    row: int


def is_plausible(km: float, straight: float) -> bool:
    return _LEAST_RATIO * straight <= km <= _MOST_RATIO * straight


def unit_for(ratio: float) -> float:
    """The smallest unit in which the track is not shorter than the straight line."""
    return next((unit for unit in _UNITS if ratio * unit >= _LEAST_RATIO), _UNITS[-1])


def read_shapes(feed: Feed, wanted: set[str]) -> Shapes | None:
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
        unit = unit_for((given[-1] - given[0]) / km[-1])
        km = np.array(given) * unit if is_plausible((given[-1] - given[0]) * unit, km[-1]) else km
    return np.column_stack([np.array([point.position for point in points]), km])


def shape_km(shape: np.ndarray, start: Position, end: Position) -> float:
    """The length of the part of a shape that lies between two stops."""
    first, last = (squared_distances(shape[:, :2], position) for position in (start, end))
    return float(shape[len(last) - 1 - last[::-1].argmin(), 2] - shape[first.argmin(), 2])


class Track:
    """A shape in even steps, and the step at which each stop of a journey lies."""

    def __init__(self, shape: np.ndarray, stops: Sequence[Position | None]) -> None:
        km = np.arange(0, min(shape[-1, 2], limits.KM) + _STEP_KM, _STEP_KM)
        east = np.unwrap(shape[:, 1], period=360)
        self._points = np.column_stack([np.interp(km, shape[:, 2], each) for each in (shape[:, 0], east)])
        self._reach = round(_DIRECTION_KM / _STEP_KM)
        self._steps: list[int | None] = []
        start = 0
        for position in stops:
            self._steps.append(step := self._nearest(position, start) if position else None)
            start = step or start
        steps = np.diff(self._points, axis=0) * (1, math.cos(math.radians(shape[0, 0])))
        headings = np.degrees(np.arctan2(steps[:, 1], steps[:, 0]))
        # The step across a cusp may point anywhere, so those before and after it are compared.
        doubling = np.abs((headings[2:] - headings[:-2]) % 360 - 180) < _CUSP
        self._cusps = np.flatnonzero(np.diff(doubling.astype(int), prepend=0) > 0) + 1

    def _nearest(self, position: Position, start: int) -> int | None:
        """Where a shape passes a stop twice, the first time."""
        km = np.sqrt(squared_distances(self._points[start:], position)) * _KM_A_DEGREE
        if km.min() > _OFF_TRACK_KM:
            return None
        first = int(np.argmax(km <= km.min() + 2 * _STEP_KM))
        return start + first + int(km[first : first + self._reach].argmin())

    def hop(self, stop: int) -> tuple[float | None, float | None, int]:
        """The bearings out of a stop and out of the next towards it, and the reversals between the two."""
        start, end = self._steps[stop : stop + 2]
        if start is None or end is None or end - start < 2:
            return None, None, 0
        reach, points = min(self._reach, end - start), self._points
        cusps = np.count_nonzero((self._cusps > start + reach) & (self._cusps < end - reach))
        out, into = (
            bearing(tuple(points[a]), tuple(points[b]))
            for a, b in ((start, start + reach), (end, end - reach))
        )
        return out, into, int(cusps)
