"""Merging a feed's platforms into stations."""

import math
import re
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from rotplan.ingest import limits
from rotplan.ingest.gtfs.feed import Feed
from rotplan.ingest.values.words import name_key

Position = tuple[float, float]

SAME_STATION_KM = 1.0
_EARTH_DIAMETER_KM = 12_742
_PLATFORM = re.compile(
    r"[\s,(\-–]+(?:(?:platform|track|gleis|gl\.|bahnsteig|voie|quai|spoor|perron) ?(?:\d+ ?[a-z]?|[a-z])"
    r"|(?:north|south|east|west|in|out)bound(?: platform)?)\)?$",
    re.IGNORECASE,
)


@dataclass(frozen=True, eq=False)
class Place:
    """A station, with a name that no other has."""

    name: str
    position: Position | None


@dataclass(frozen=True)
class Stop:
    name: str
    position: Position | None
    parent: str


def km_between(a: Position, b: Position) -> float:
    north, east = math.radians(b[0] - a[0]), math.radians(b[1] - a[1])
    chord = (
        math.sin(north / 2) ** 2
        + math.cos(math.radians(a[0])) * math.cos(math.radians(b[0])) * math.sin(east / 2) ** 2
    )
    return _EARTH_DIAMETER_KM * math.asin(min(math.sqrt(abs(chord)), 1))


def read_position(latitude: str, longitude: str) -> Position | None:
    """Feeds write 0, 0 for a position that they do not know."""
    try:
        north, east = float(latitude.replace(",", ".")), float(longitude.replace(",", "."))
    except ValueError:
        return None
    return (north, east) if abs(north) <= 90 and abs(east) <= 360 and (north, east) != (0, 0) else None


def read_stops(feed: Feed) -> dict[str, Stop]:
    rows = feed.rows("stops", ("stop_id",), ("stop_name", "stop_lat", "stop_lon", "parent_station"))
    return {
        stop: Stop(name, read_position(north, east), parent) for _, (stop, name, north, east, parent) in rows
    }


def merge_stops(stops: dict[str, Stop], used: Iterable[str]) -> dict[str, Place]:
    """Each used stop's station: its parent station, or else one of the same name nearby."""
    tops = {stop: _top(stops, stop) for stop in sorted(used)}
    children = {top: stop for stop, top in tops.items() if top != stop}
    alike: dict[str, list[Place]] = defaultdict(list)
    places: dict[str, Place] = {}
    taken: set[str] = set()
    for top in sorted(dict.fromkeys(tops.values()), key=lambda top: top not in children):
        own, child = stops.get(top) or stops[children[top]], stops[children.get(top, top)]
        full_name = " ".join((own.name or child.name or top)[: limits.NAME_CHARACTERS // 2].split())
        name = _PLATFORM.sub("", full_name) or full_name
        position = own.position or child.position
        namesakes = alike[name_key(name)]
        near = (
            None
            if top in children
            else next((p for p in namesakes[-200:] if _near(p.position, position)), None)
        )
        if near is None:
            near = Place(_unique(name, top, taken), position)
            namesakes.append(near)
        places[top] = near
    return {stop: places[top] for stop, top in tops.items()}


def _top(stops: dict[str, Stop], stop: str) -> str:
    """A boarding area's parent is a platform, and a platform's a station, whose own row may be missing."""
    parent = stops[stop].parent
    return (stops[parent].parent or parent if parent in stops else parent) or stop


def _near(a: Position | None, b: Position | None) -> bool:
    return a is None or b is None or km_between(a, b) <= SAME_STATION_KM


def _unique(name: str, stop: str, taken: set[str]) -> str:
    unique, number = name, 1
    while name_key(unique) in taken:
        unique, number = f"{name} ({stop[:100]}{f' {number}' * (number > 1)})", number + 1
    taken.add(name_key(unique))
    return unique
