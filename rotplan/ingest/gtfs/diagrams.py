"""A feed's blocks, as rows of the table diagrams."""

from collections import defaultdict
from collections.abc import Sequence
from typing import NamedTuple

from rotplan.ingest import limits
from rotplan.ingest.gtfs.places.stops import unique_name
from rotplan.ingest.gtfs.trips import Working


class DiagramRow(NamedTuple):
    diagram: str
    trip: str
    unit_type: str
    days: tuple[int, ...]


def block_diagrams(workings: Sequence[Working], units: Sequence[str]) -> list[DiagramRow]:
    """A diagram for each block and kind of route, and for each trip in no block. None without any block."""
    groups: dict[tuple[bool, str, str], dict[tuple[str, int], set[int]]] = {}
    for working in workings:
        trip, journey = working.trip, working.journey
        key = not working.block, working.block or trip.id, journey.route.kind
        groups.setdefault(key, defaultdict(set))[trip.id, trip.departure].update(trip.days)
    if all(alone for alone, _, _ in groups):
        return []
    rows = []
    taken: set[str] = set()
    for key in sorted(groups, key=lambda key: (key[0], len(key[1]), key)):
        alone, name, kind = key
        name = " ".join(name[: limits.NAME_CHARACTERS // 2].split())
        name = unique_name(f"trip {name}" if alone else name, kind, taken)
        unit = kind if kind in units else units[0]
        rows += [DiagramRow(name, trip, unit, tuple(sorted(days))) for (trip, _), days in groups[key].items()]
    return rows
