"""Merging a feed's platforms into stations."""

import re
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass

from rotplan.ingest import limits
from rotplan.ingest.faults import quote
from rotplan.ingest.gtfs.feed import Feed
from rotplan.ingest.gtfs.journeys import Journey
from rotplan.ingest.gtfs.places.positions import Position, km_between, misplaced_stops, read_position
from rotplan.ingest.values.words import name_key

_SAME_STATION_KM = 1.0
# A city may have two stations of one name a few streets apart, and its feed then gives each a parent.
_SAME_PARENT_KM = 0.4
_WIDEST_STATION_KM = 3.0
_PLATFORM = re.compile(
    r"(?:^|[\s,(\-–]+)(?:(?:platform|track|gleis|gl\.|bahnsteig|voie|quai|spoor|perron)"
    r"(?: ?\d+ ?[a-z]?| [a-z])|(?:north|south|east|west|in|out)bound(?: platform)?)\)?$",
    re.IGNORECASE,
)
_ARTICLES = {"", "the", "le", "la", "les", "de", "het", "das", "am"}


@dataclass(frozen=True, eq=False)
class Place:
    """A station, with a name that no other has."""

    name: str
    position: Position | None


@dataclass(slots=True)
class Stop:
    """``coordinates`` are as typed. ``repeated`` is a later row that says otherwise of the same id."""

    name: str
    position: Position | None
    parent: str
    coordinates: str
    row: int
    repeated: int | None = None


def read_stops(feed: Feed) -> dict[str, Stop]:
    stops: dict[str, Stop] = {}
    optional = ("stop_name", "stop_lat", "stop_lon", "parent_station")
    for row, (stop, name, north, east, parent) in feed.rows("stops", ("stop_id",), optional):
        own = Stop(name, read_position(north, east), parent * (parent != stop), f"{north}, {east}", row)
        first = stops.setdefault(stop, own)
        if (first.name, first.position, first.parent) != (own.name, own.position, own.parent):
            first.repeated = row
    return stops


def check_stops(feed: Feed, stops: dict[str, Stop], journeys: Sequence[Journey]) -> None:
    """Name the slips in the stops that are used, and leave each with a position and a parent that hold."""
    used = {name: stops[name] for name in sorted({call.stop for j in journeys for call in j.calls})}
    any_position = any(stop.position for stop in used.values())
    for name, stop in used.items():
        if stop.repeated:
            text = f"stop {quote(name)} is also in row {stop.row}, so this row is skipped."
            feed.warn("stops", stop.repeated, "stop_id", text, "repeated stops")
        parent = stops.get(_top(stops, name), stop)
        if not stop.name and not parent.name:
            feed.warn(
                "stops", stop.row, "stop_name", f"stop {quote(name)} goes by its id.", "stops without a name"
            )
        if not stop.position and (stop.coordinates != ", " or (any_position and not parent.position)):
            _drop_position(feed, name, stop, "are no position", "stops without a position")
    # A stop without a position takes its parent's, which may have the same slip and so is tried in turn.
    for _ in range(2):
        sources = {
            name: name if stop.position or stop.parent not in stops else stop.parent
            for name, stop in used.items()
        }
        misplaced = misplaced_stops(journeys, {name: stops[own].position for name, own in sources.items()})
        for name in sorted({sources[name] for name in misplaced}):
            _drop_position(feed, name, stops[name], "are too far from the stops around it", "misplaced stops")
        if not misplaced:
            break
    families: dict[str, dict[str, Stop]] = defaultdict(dict)
    for name, stop in used.items():
        if stop.parent:
            families[_top(stops, name)][name] = stop
    for top, children in families.items():
        _check_family(feed, top, stops.get(top), children)
    for stop in used.values():
        stop.position = stop.position or stops.get(stop.parent, stop).position


def _drop_position(feed: Feed, name: str, stop: Stop, reason: str, kind: str) -> None:
    stop.position = None
    text = (
        f"stop {quote(name)} ({stop.name[:80]}) has the coordinates {quote(stop.coordinates)}, which "
        f"{reason} and are left out of the distances. Check stop_lat and stop_lon."
    )
    feed.warn("stops", stop.row, None, text, kind)


def _check_family(feed: Feed, top: str, parent: Stop | None, children: dict[str, Stop]) -> None:
    """Part a stop from a parent that lies elsewhere, unless it is the parent's position that is wrong."""
    anchor = parent or next(iter(children.values()))
    far = [c for c in children.values() if not _near(c.position, anchor.position, _WIDEST_STATION_KM)]
    if parent and len(far) == len(children) and any(_is_named_after(child, parent) for child in far):
        _drop_position(feed, top, parent, "are too far from its platforms", "misplaced stops")
        return
    for name, child in children.items():
        if parent is None:
            text = f"the parent station {quote(top)} of stop {quote(name)} is not in stops.txt."
            feed.warn("stops", child.row, "parent_station", text, "stops with an unknown parent")
            close = (
                child.position and anchor.position and _near(child.position, anchor.position, _SAME_PARENT_KM)
            )
            child.parent = (
                child.parent if close or (_is_named_after(child, anchor) and child not in far) else ""
            )
        elif child in far and not _is_named_after(child, parent):
            text = f"stop {quote(name)} lies far from its parent {quote(top)}, and is parted from it."
            feed.warn("stops", child.row, "parent_station", text, "stops far from their parent")
            child.parent = ""


def _is_named_after(child: Stop, parent: Stop) -> bool:
    own, other = (
        name_key(_PLATFORM.sub("", stop.name[: limits.NAME_CHARACTERS])) for stop in (child, parent)
    )
    return own in other or other in own or own.isdigit()


def merge_stops(stops: dict[str, Stop], journeys: Sequence[Journey]) -> dict[str, Place]:
    """Each used stop's station: its parent station or itself, as one with those of the same name nearby."""
    tops = {stop: _top(stops, stop) for stop in sorted({call.stop for j in journeys for call in j.calls})}
    children = {top: stop for stop, top in tops.items() if top != stop}
    alike: dict[str, list[Place]] = defaultdict(list)
    places: dict[str, Place] = {}
    taken: set[str] = set()
    for top in sorted(dict.fromkeys(tops.values()), key=lambda top: top not in children):
        own, child = stops.get(top) or stops[children[top]], stops[children.get(top, top)]
        full_name = " ".join(
            (own.name or child.name or top or "unnamed")[: limits.NAME_CHARACTERS // 2].split()
        )
        name = _PLATFORM.sub("", full_name)
        name = full_name if name.lower() in _ARTICLES else name
        position = own.position or child.position
        namesakes, reach = alike[name_key(name)], _SAME_PARENT_KM if top in children else _SAME_STATION_KM
        near = next((place for place in namesakes[-200:] if _near(place.position, position, reach)), None)
        if near is None:
            near = Place(unique_name(name, top, taken), position)
            namesakes.append(near)
        places[top] = near
    return {stop: places[top] for stop, top in tops.items()}


def _top(stops: dict[str, Stop], stop: str) -> str:
    """A boarding area's parent is a platform, and a platform's a station, whose own row may be missing."""
    parent = stops[stop].parent
    return (stops[parent].parent or parent if parent and parent in stops else parent) or stop


def _near(a: Position | None, b: Position | None, km: float) -> bool:
    return a is None or b is None or km_between(a, b) <= km


def unique_name(name: str, detail: str, taken: set[str]) -> str:
    """The name, with the detail in brackets if it is taken. It is taken from now on."""
    unique, number = name, 1
    while name_key(unique) in taken:
        unique, number = f"{name} ({detail[:100]}{f' {number}' * (number > 1)})", number + 1
    taken.add(name_key(unique))
    return unique
