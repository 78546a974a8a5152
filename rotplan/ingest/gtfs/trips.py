"""Journeys to rows of the table trips."""

from collections import defaultdict
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace

from rotplan.ingest import limits
from rotplan.ingest.faults import quote
from rotplan.ingest.gtfs.feed import Feed
from rotplan.ingest.gtfs.journeys import Journey
from rotplan.ingest.gtfs.places.stops import Place
from rotplan.ingest.values.times import clock_text, nearest_minute
from rotplan.model.problem import DAY, Trip


@dataclass(eq=False, slots=True)
class Working:
    """One departure of a journey, as a trip on the journey's own days.

    It is ``early`` if the change of time zone has moved it to the day before each of those.
    """

    journey: Journey
    trip: Trip
    early: bool = False

    @property
    def block(self) -> str:
        """The many departures of a frequency are not the work of one vehicle."""
        return "" if self.journey.starts else self.journey.block


def make_workings(
    feed: Feed,
    journeys: Sequence[Journey],
    places: dict[str, Place],
    shifts: Mapping[str, int],
    lap: int,
) -> list[Working]:
    """``shifts`` has the minutes to add to the times of each time zone. Days start again after ``lap``."""
    workings = []
    for journey in journeys:
        origin, destination = (places[journey.calls[end].stop].name for end in (0, -1))
        shift = shifts.get(journey.route.agency.timezone, 0)
        name, line = (
            (text or "unnamed")[: limits.NAME_CHARACTERS - 20]
            for text in (journey.short_name or journey.id, journey.route.name)
        )
        lengthened = False
        for start in sorted({s for starts in journey.starts for s in starts}) or [journey.departure]:
            departure = nearest_minute(start) + shift
            minutes = nearest_minute(start + journey.arrival - journey.departure) + shift - departure
            lengthened |= not minutes
            days = journey.days
            if early := departure < 0:
                departure, days = departure + DAY, tuple(sorted((day - 1) % lap for day in days))
            own = f"{name}_{clock_text(departure).replace(':', '')}" if journey.starts else name
            arrival = departure + max(minutes, 1)
            trip = Trip(own, origin, departure, destination, arrival, days, round(journey.km, 1), line=line)
            workings.append(Working(journey, trip, early))
        if lengthened:
            text = f"trip {quote(journey.id)} arrives in the minute that it leaves, and is given one minute."
            feed.warn("trips", journey.row, None, text, "trips that take no time")
    workings.sort(key=lambda working: (working.trip.departure, working.trip.origin, working.journey.row))
    return workings


def make_trips(workings: Sequence[Working]) -> tuple[Trip, ...]:
    """Merge the workings that are one train on different days, and give each working its trip's id.

    Where two trips have one name on the same day, the later gets _2 after it.
    """
    alike: dict[tuple[object, ...], list[list[Working]]] = defaultdict(list)
    groups = []
    for working in workings:
        trip = working.trip
        key = (
            working.journey.short_name,
            working.journey.route.kind,
            trip.line,
            trip.origin,
            trip.departure,
            trip.destination,
            trip.arrival,
            trip.km,
        )
        group = next((g for g in alike[key][-20:] if _days(g).isdisjoint(trip.days)), None)
        if group is None:
            alike[key].append(group := [])
            groups.append(group)
        group.append(working)
    names = {group[0].trip.id for group in groups}
    taken: dict[str, set[int]] = defaultdict(set)
    lowest: dict[tuple[str, frozenset[int]], int] = {}
    trips = []
    for group in groups:
        days, base = _days(group), group[0].trip.id
        name, number = base, lowest.get((base, days), 1)
        while not taken[name].isdisjoint(days) or (name != base and name in names):
            number += 1
            name = f"{base}_{number}"
        lowest[base, days] = number
        taken[name] |= days
        for working in group:
            working.trip = replace(working.trip, id=name)
        trips.append(replace(group[0].trip, days=tuple(sorted(days))))
    return tuple(trips)


def _days(group: list[Working]) -> frozenset[int]:
    return frozenset(day for working in group for day in working.trip.days)
