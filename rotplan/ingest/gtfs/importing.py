"""The whole import."""

import datetime as dt
import re
from collections import Counter
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path
from zoneinfo import ZoneInfo

from rotplan.ingest import limits
from rotplan.ingest.empty_runs import derive_empty_runs
from rotplan.ingest.faults import Faults, listing, printable, quote
from rotplan.ingest.gtfs.calendar import Traffic, clocks_change, read_services, utc_offset
from rotplan.ingest.gtfs.connections import Connector, Offer
from rotplan.ingest.gtfs.distances import distance_links, measure, running_times
from rotplan.ingest.gtfs.feed import Feed, find_feeds
from rotplan.ingest.gtfs.journeys import NARROW, Journey, read_calls, read_journeys
from rotplan.ingest.gtfs.routes import Selection, has_type, read_routes, select_routes
from rotplan.ingest.gtfs.stops import Stop, merge_stops, read_stops
from rotplan.ingest.gtfs.trips import make_trips, make_workings
from rotplan.ingest.gtfs.writing import offered_table, write_import
from rotplan.model.problem import Costs, Formation, Problem, Station, UnitType

# Stand-ins for what no feed tells.
_UNIT = UnitType("Unit", cost_per_day=2000, cost_per_km=3)
_COSTS = Costs(empty_train_km=5, coupling=50, uncoupling=50, uncovered_trip=1_000_000)
_TURN_MINUTES = 5
_COUPLING_MINUTES = 5


@dataclass(frozen=True)
class Imported:
    """What an import wrote. ``week`` is the Monday, and ``notes`` tell what was chosen."""

    config: Path
    files: tuple[Path, ...]
    week: dt.date
    runs: int
    skipped_runs: int
    trips: int
    stations: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def import_gtfs(
    feed: str | Path,
    out: str | Path,
    *,
    week: dt.date | None = None,
    excel: bool = False,
    route_types: Sequence[int] | None = None,
    routes: Sequence[str] = (),
    agencies: Sequence[str] = (),
    overwrite: bool = False,
) -> Imported:
    """Write one week of a GTFS feed as a config and tables that can be planned at once.

    Parameters
    ----------
    feed
        A zip archive or a folder.
    out
        The folder to write to. Its files are replaced only with ``overwrite``.
    week
        Any day of the week, which runs from Monday. By default a typical week is picked.
    excel
        Write one workbook in place of CSV files.
    route_types
        GTFS route types; a basic type takes its extended ones with it. By default rail and metro.
    routes, agencies
        Ids or names to keep. By default all.

    Raises
    ------
    InputError
        If the feed cannot be read, nothing in it is chosen, or ``out`` cannot be written.
    """
    with ExitStack() as stack:
        job = _Import(find_feeds(Path(feed), stack), Selection(route_types, routes, agencies))
        journeys = job.chosen_journeys()
        zone, zones = job.time_zones(journeys)
        monday = job.choose_week(journeys, week, zone)
        stops = read_stops(job.feed)
        sound, skipped = job.sound_journeys(journeys, stops)
        shifts = {name: utc_offset(monday, zone) - utc_offset(monday, own) for name, own in zones.items()}
        problem, offer = job.convert(sound, stops, shifts)
    title = f"The week from Monday {monday} of the GTFS feed {job.feed.name}."
    files = write_import(problem, offer, title, Path(out), excel, overwrite)
    counts = sum(len(trip.days) for trip in problem.trips), skipped, len(problem.trips), len(problem.stations)
    return Imported(
        files[0], tuple(files), monday, *counts, tuple(map(printable, job.notes)), job.faults.warnings
    )


class _Import:
    def __init__(self, feeds: list[Feed], selection: Selection) -> None:
        self.faults, self.selection = Faults(), selection
        self.notes: list[str] = []
        self.feed = feeds[0] if len(feeds) == 1 else self._one_of(feeds)

    def _one_of(self, feeds: list[Feed]) -> Feed:
        fitting = [
            f for f in feeds if any(has_type(r, self.selection.types) for r in read_routes(f).values())
        ]
        if len(fitting) != 1:
            self.faults.stop(
                listing(feed.name for feed in feeds), "these are several feeds. Unpack them and name one."
            )
        self.notes.append(f"Of {len(feeds)} feeds, only {fitting[0].name} has routes of the chosen types.")
        return fitting[0]

    def chosen_journeys(self) -> dict[str, Journey]:
        self.feed.check(self.faults)
        self.faults.raise_errors()
        routes = read_routes(self.feed)
        chosen = select_routes(self.feed, routes, self.selection, self.faults)
        if others := sorted({r.type for r in routes.values() if r.id not in chosen and r.type is not None}):
            self.notes.append(
                f"Took {len(chosen):,} of {len(routes):,} routes. The others have route type "
                f"{listing(others)}."
            )
        return read_journeys(self.feed, chosen, routes, self.faults)

    def time_zones(self, journeys: dict[str, Journey]) -> tuple[ZoneInfo | None, dict[str, ZoneInfo]]:
        """The zone of most trips, and all by name. Times are in the agency's zone, whatever the stop's."""
        names = [
            name for name, _ in Counter(j.route.agency.timezone for j in journeys.values()).most_common()
        ]
        zones = {}
        for name in filter(None, names):
            try:
                zones[name] = ZoneInfo(name)
            except (KeyError, ValueError, OSError):
                self.faults.warn(
                    self.feed.at("agency"), f"unknown time zone {quote(name)}. Its times are kept."
                )
        zone = next(iter(zones.values()), None)
        if zone:
            moved = f", converted from {listing(list(zones)[1:])} where needed" if len(zones) > 1 else ""
            self.notes.append(f"All times are in the zone {zone.key}{moved}.")
        return zone, zones

    def choose_week(
        self, journeys: dict[str, Journey], day: dt.date | None, zone: ZoneInfo | None
    ) -> dt.date:
        """Choose the week, and give each journey its days in it."""
        services = read_services(self.feed, {journey.service for journey in journeys.values()}, self.faults)
        runs: Counter[str] = Counter()
        for journey in journeys.values():
            runs[journey.service] += journey.daily_runs
            if journey.service not in services:
                text = (
                    f"trip {quote(journey.id)} is skipped: its service {quote(journey.service)} has no dates."
                )
                self.faults.warn(
                    self.feed.at("trips", journey.row, "service_id"), text, "trips without dates"
                )
        traffic = Traffic(services, runs)
        if (span := traffic.span()) is None:
            self.faults.stop(
                self.feed.name, "the chosen routes have no trip on any date. Check the calendar files."
            )
        monday = dt.date.fromordinal(day.toordinal() - day.weekday()) if day else traffic.typical_week(zone)
        days = {name: service.days_in_week(monday) for name, service in services.items()}
        if not any(days.values()):
            self.faults.stop(
                self.feed.name,
                f"no trip runs in the week from Monday {monday}. The feed runs from {span[0]} to {span[1]}. "
                f"Try --week {traffic.typical_week(zone)}, or leave --week out.",
            )
        for journey in journeys.values():
            journey.days = days.get(journey.service, ())
        self._describe_week(monday, day, span, zone)
        return monday

    def _describe_week(
        self, monday: dt.date, day: dt.date | None, span: tuple[dt.date, dt.date], zone: ZoneInfo | None
    ) -> None:
        if day is None:
            self.notes.append(f"Picked the week from Monday {monday} as typical. Choose another with --week.")
        elif day.weekday():
            self.notes.append(f"Took the week that contains {day:%Y-%m-%d}, from Monday {monday}.")
        if (span[0] - monday).days > 0 or (span[1] - monday).days < 6:
            text = f"its trips run from {span[0]} to {span[1]}, which is not all of the week from {monday}."
            self.faults.warn(self.feed.name, text)
        if clocks_change(monday, zone):
            text = (
                f"the clocks change in the week from {monday}. Times are taken as printed; check that night."
            )
            self.faults.warn(self.feed.name, text)

    def sound_journeys(
        self, journeys: dict[str, Journey], stops: dict[str, Stop]
    ) -> tuple[list[Journey], int]:
        """The week's journeys that are not broken, and the number of runs of those that are."""
        running = {name: journey for name, journey in journeys.items() if journey.days}
        runs = sum(journey.daily_runs * len(journey.days) for journey in running.values())
        if runs > limits.RUNS:
            self.faults.stop(self.feed.name, f"{runs:,} runs are over the limit of {limits.RUNS:,}. {NARROW}")
        read_calls(self.feed, running, stops, self.faults)
        sound, skipped = [journey for journey in running.values() if not journey.fault], 0
        for journey in running.values():
            if journey.fault:
                skipped += (count := journey.daily_runs * len(journey.days))
                place, reason = journey.fault
                text = f"trip {quote(journey.id)} is skipped ({count} run{'s' * (count > 1)}): {reason}."
                if sound:
                    self.faults.warn(place, text, "broken trips that are skipped")
                else:
                    self.faults.error(place, f"{text} No other trip of the week is sound: correct the feed.")
        self.faults.raise_errors()
        if buses := dict.fromkeys(
            j.route.name for j in sound if j.route.type != 3 and re.match(r"(?i)(bus|sev)\b", j.route.name)
        ):
            text = (
                f"routes named {listing(map(quote, buses), 3)} are typed as trains. If they are buses, "
                "delete their trips."
            )
            self.faults.warn(self.feed.at("routes"), text)
        return sound, skipped

    def convert(
        self, journeys: list[Journey], stops: dict[str, Stop], shifts: dict[str, int]
    ) -> tuple[Problem, Offer]:
        places = merge_stops(stops, {call.stop for journey in journeys for call in journey.calls})
        measure(self.feed, journeys, stops, self.faults)
        workings = make_workings(self.feed, journeys, places, shifts, self.faults)
        trips = make_trips(workings)
        names = sorted({name for trip in trips for name in (trip.origin, trip.destination)})
        if len(names) > limits.STATIONS:
            self.faults.stop(
                self.feed.name, f"{len(names):,} stations are over the limit of {limits.STATIONS:,}. {NARROW}"
            )
        links = list(running_times(journeys, places))
        empty_runs = derive_empty_runs(trips, links, list(distance_links(journeys, places)))
        offer = Connector(workings, places, empty_runs, _TURN_MINUTES).offer(self.feed, self.faults)
        self._describe_offer(offer)
        stations = tuple(Station(name, _TURN_MINUTES, False, _COUPLING_MINUTES) for name in names)
        formation = Formation(_UNIT.name, (_UNIT.name,))
        return Problem(
            "week", trips, (_UNIT,), (formation,), stations, empty_runs, offer.kept, costs=_COSTS
        ), offer

    def _describe_offer(self, offer: Offer) -> None:
        if offer.kept:
            self.notes.append(f"{len(offer.kept):,} linked trips and through trains are kept as connections.")
        if offer.all != offer.kept:
            self.notes.append(
                f"The table {offered_table(offer)} offers all {len(offer.all):,} turns of the feed's blocks "
                "and links. A line in the config switches it on."
            )
