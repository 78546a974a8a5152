"""The length of each journey."""

from collections import defaultdict
from collections.abc import Sequence
from itertools import pairwise
from statistics import median

from rotplan.ingest import limits
from rotplan.ingest.faults import quote
from rotplan.ingest.gtfs.feed import Feed
from rotplan.ingest.gtfs.journeys import Journey
from rotplan.ingest.gtfs.places.positions import (
    Position,
    km_between_stops,
    top_kmh,
)
from rotplan.ingest.gtfs.places.shapes import Shapes, is_plausible, shape_km, unit_for
from rotplan.ingest.gtfs.places.stops import Stop

USUAL_KMH = 60


def measure(feed: Feed, journeys: Sequence[Journey], stops: dict[str, Stop], shapes: Shapes | None) -> None:
    """Set each journey's km: from its shape distances, else its shape, else its stops' coordinates."""
    paths = {j: [position for call in j.calls if (position := stops[call.stop].position)] for j in journeys}
    straight = {j: sum(km_between_stops(a, b) for a, b in pairwise(path)) for j, path in paths.items()}
    # Only a journey whose two ends have coordinates has a straight length to compare with.
    known = {j: straight[j] * all(stops[j.calls[end].stop].position for end in (0, -1)) for j in journeys}
    _by_shape_distance(feed, known)
    if shapes is not None:
        _by_shape(
            feed, shapes, {j: paths[j] for j in journeys if j.shape and not j.km and straight[j]}, straight
        )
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
        if direct and not is_plausible(km, direct):
            km = distance * unit_for(distance / direct)
        reach = top_kmh(journey) * (journey.arrival - journey.departure + 120) / 3600
        if is_plausible(km, direct) if direct else 0 < km <= reach:
            journey.km = km
        else:
            text = f"the length {distance:g} does not fit trip {quote(journey.id)}, and is not used."
            row = journey.calls[-1].row
            feed.warn("stop_times", row, "shape_dist_traveled", text, "distances that do not fit their trip")


def _shape_distance(journey: Journey) -> float:
    first, last = journey.calls[0].distance, journey.calls[-1].distance
    return 0 if last is None or (first is None and journey.part) else last - (first or 0)


def _by_shape(
    feed: Feed, shapes: Shapes, paths: dict[Journey, list[Position]], straight: dict[Journey, float]
) -> None:
    lengths: dict[tuple[str, Position, Position], float] = {}
    named = set()
    for journey, path in paths.items():
        key = journey.shape, path[0], path[-1]
        if key not in lengths:
            lengths[key] = shape_km(shapes[journey.shape], *key[1:]) if journey.shape in shapes else 0
        if is_plausible(lengths[key], straight[journey]):
            journey.km = lengths[key]
        elif journey.shape not in named:
            named.add(journey.shape)
            reason = "does not fit its stops" if journey.shape in shapes else "is not in shapes.txt"
            text = f"shape {quote(journey.shape)} of trip {quote(journey.id)} {reason}, and is not used."
            feed.warn("trips", journey.row, "shape_id", text, "shapes that are not used")


def _units_by_agency(along: dict[Journey, float], straight: dict[Journey, float]) -> dict[str, float]:
    groups: dict[str, list[Journey]] = defaultdict(list)
    for journey in along:
        groups[journey.route.agency.id].append(journey)
    units = {}
    for agency, journeys in groups.items():
        if ratios := [along[journey] / straight[journey] for journey in journeys if straight[journey]]:
            units[agency] = unit_for(median(ratios))
        else:
            speed = median(along[j] * 3600 / max(j.arrival - j.departure, 60) for j in journeys)
            units[agency] = 1 if speed < 20 * USUAL_KMH else 0.001
    return units
