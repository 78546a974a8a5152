"""The part of a feed that a plan may have been made from, on all its dates."""

import re
from collections import Counter

from rotplan.ingest import limits
from rotplan.ingest.faults import InputError, listing
from rotplan.ingest.gtfs.calendar import Traffic, read_services
from rotplan.ingest.gtfs.calls import read_calls
from rotplan.ingest.gtfs.export.dates import Calendar, Dates
from rotplan.ingest.gtfs.feed import Feed
from rotplan.ingest.gtfs.journeys import Journey, read_journeys
from rotplan.ingest.gtfs.links import link_rows, read_links
from rotplan.ingest.gtfs.period import time_zones, zone_shifts
from rotplan.ingest.gtfs.places.stops import check_stops, merge_stops, read_stops
from rotplan.ingest.gtfs.routes import Choice, Selection, has_type, read_routes
from rotplan.ingest.gtfs.trips import make_workings
from rotplan.ingest.values.words import name_key
from rotplan.model.problem import Problem


def stem(trip: str) -> str:
    """A trip's name without the numbers that an import puts after it."""
    return name_key(re.sub(r"(_\d+)+$", "", trip[: limits.NAME_CHARACTERS]))


def feed_of(feeds: list[Feed], problem: Problem) -> Feed:
    """Of several feeds in one archive, the one that has the plan's lines."""
    lines = {name_key(trip.line) for trip in problem.trips}
    routes = {feed: read_routes(feed.unchecked()).values() for feed in feeds}
    named = [feed for feed in feeds if any(name_key(route.name) in lines for route in routes[feed])] or feeds
    if len(named) > 1:
        named = [feed for feed in named if any(has_type(route, None) for route in routes[feed])]
    if len(named) != 1:
        names = listing(feed.name for feed in feeds)
        raise InputError(f"{names}: these are several feeds. Unpack them and name one.")
    return named[0]


class Timetable:
    """``workings`` are read as the import reads them. A trip that a link cuts is there whole and in parts.

    ``trips`` are all of the feed's, and ``links`` its linked trips of which one is among the workings.
    """

    def __init__(self, feed: Feed, problem: Problem) -> None:
        self.feed = feed
        feed.check()
        stops = read_stops(feed)
        found = read_journeys(feed, Choice(feed, Selection(everything=True)), stops)
        self.trips, self.ids = found.journeys, found.rows
        services = read_services(feed, {journey.service for journey in self.trips.values()})
        self.calendar = Calendar(services)
        likely = {j.id: j for j in _likely(list(self.trips.values()), problem) if self.dates(j.id)}
        read_calls(feed, likely, found.rows, stops)
        sound = [journey for journey in likely.values() if not journey.fault]
        if not sound:
            raise InputError(
                f"{feed.name}: the feed has none of the plan's trips. Name the feed that was imported."
            )
        for journey in sound:
            journey.days = tuple(d for d in range(7) if self.dates(journey.id) & self.calendar.weekdays[d])
        check_stops(feed, stops, sound)
        self.places = merge_stops(stops, sound)
        linked = read_links(feed, found, stops, sound, self.places, 7)
        self.meetings = {link.row: link for link in linked.links}
        self.links = [row for row in link_rows(feed, found, stops) if not likely.keys().isdisjoint(row.trips)]
        zone, zones = time_zones(feed, likely, [])
        traffic = Traffic(services, Counter(journey.service for journey in sound))
        date = problem.horizon.first if problem.horizon else traffic.typical_week(zone)
        journeys = list(dict.fromkeys([*sound, *linked.journeys]))
        self.workings = make_workings(feed, journeys, self.places, zone_shifts(date, zone, zones), 7)

    def dates(self, trip: str) -> Dates:
        return self.calendar.of.get(self.trips[trip].service, 0) if trip in self.trips else 0


def _likely(journeys: list[Journey], problem: Problem) -> list[Journey]:
    """Those of the plan's lines. Where it has other lines too, all trains and the trips of its names."""
    lines = {name_key(trip.line) for trip in problem.trips}
    routes = {route: name_key(route.name) for route in {journey.route for journey in journeys}}
    known = set(routes.values())
    names = {stem(trip.id) for trip in problem.trips if name_key(trip.line) not in known}
    taken = {r for r, name in routes.items() if name in lines or (names and has_type(r, None))}
    if names:
        taken |= {j.route for j in journeys if stem(j.short_name or j.id) in names}
    return [journey for journey in journeys if journey.route in taken]
