"""A feed's blocks, as rows of the table diagrams."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import Any

from rotplan.ingest import limits
from rotplan.ingest.gtfs.places.stops import unique_name
from rotplan.ingest.gtfs.trips import Working
from rotplan.model.dated import Horizon
from rotplan.model.problem import Problem

Row = dict[str, Any]


def block_diagrams(workings: Sequence[Working], problem: Problem) -> list[Row]:
    """A diagram for each block and kind of route, and for each trip in no block. None without any block."""
    groups: dict[tuple[bool, str, str], dict[str, set[int]]] = defaultdict(lambda: defaultdict(set))
    running: dict[str, set[int]] = defaultdict(set)
    for working in workings:
        trip = working.trip
        groups[not working.block, working.block or trip.id, working.journey.route.kind][trip.id].update(
            trip.days
        )
        running[trip.id].update(trip.days)
    if all(alone for alone, _, _ in groups):
        return []
    rows = []
    taken: set[str] = set()
    for key in sorted(groups, key=lambda key: (key[0], len(key[1]), key)):
        alone, name, kind = key
        name = " ".join(name[: limits.NAME_CHARACTERS // 2].split())
        name = unique_name(f"trip {name}" if alone else name, kind, taken)
        unit = kind if kind in problem.unit_type else problem.unit_types[0].name
        for own, days in groups[key].items():
            whens = (
                _dates(days, running[own], problem.horizon) if problem.horizon else [{"days": sorted(days)}]
            )
            rows += [{"diagram": name, "trip": own, "unit_type": unit, **when} for when in whens]
    return rows


def _dates(days: set[int], running: set[int], horizon: Horizon) -> Iterator[Row]:
    """One row for the weekdays on which the trip is always in the diagram, and one for each other date."""
    mixed = {horizon.runs_as(day) for day in running - days}
    if weekdays := sorted({horizon.runs_as(day) for day in days} - mixed):
        yield {"days": weekdays if mixed else None}
    yield from ({"date": horizon.date(day)} for day in sorted(days) if horizon.runs_as(day) in mixed)
