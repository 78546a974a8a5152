"""The whole import."""

import datetime as dt
import re
from collections.abc import Sequence
from contextlib import ExitStack
from dataclasses import dataclass, replace
from pathlib import Path

from rotplan.files import kept_note
from rotplan.ingest import limits
from rotplan.ingest.faults import InputError, listing, printable, quote
from rotplan.ingest.gtfs.calls import read_calls
from rotplan.ingest.gtfs.connections import Connector, Offer
from rotplan.ingest.gtfs.diagrams import block_diagrams
from rotplan.ingest.gtfs.feed import Feed, find_feeds
from rotplan.ingest.gtfs.journeys import NARROW, Journey, read_journeys
from rotplan.ingest.gtfs.links import block_turns, moves, read_links
from rotplan.ingest.gtfs.networks import Networks
from rotplan.ingest.gtfs.period import Period, asked_dates, choose_period, time_zones, zone_shifts
from rotplan.ingest.gtfs.places.distances import measure
from rotplan.ingest.gtfs.places.shapes import read_shapes
from rotplan.ingest.gtfs.places.sides import Sides
from rotplan.ingest.gtfs.places.stops import Place, check_stops, merge_stops, read_stops
from rotplan.ingest.gtfs.routes import Choice, Selection, has_type, read_routes
from rotplan.ingest.gtfs.trips import Working, make_trips, make_workings
from rotplan.ingest.gtfs.writing import Tables, offered_table, place_of, write_import
from rotplan.model.dated import Horizon
from rotplan.model.problem import Costs, Formation, Problem, Station, UnitType
from rotplan.model.wording import sentence

# Stand-ins for what no feed tells.
_UNIT = UnitType("Unit", cost_per_day=2000, cost_per_km=3)
_COSTS = Costs(empty_train_km=5, coupling=50, uncoupling=50, uncovered_trip=1_000_000)
_TURN_MINUTES = 5
_COUPLING_MINUTES = 5


@dataclass(frozen=True)
class Imported:
    """What an import wrote. ``week`` is the Monday or the first date, and ``notes`` tell what was chosen.

    ``diagrams`` is the table of the feed's blocks, as ``check --plan`` takes it, if the feed has any.
    """

    config: Path
    files: tuple[Path, ...]
    week: dt.date
    runs: int
    skipped_runs: int
    trips: int
    stations: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...]
    diagrams: str | None = None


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
    join_networks: bool = False,
    dates: tuple[dt.date, dt.date] | None = None,
    order: bool = False,
) -> Imported:
    """Write one week of a GTFS feed, or real dates, as a config and tables that can be planned at once.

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
    join_networks
        Estimate empty runs between networks of one kind that no trip joins.
    dates
        The first and last date to take, in place of a week that repeats.
    order
        Switch on the order of units. The estimated sides and reversals are written in any case.

    Raises
    ------
    InputError
        If the feed cannot be read, nothing in it is chosen, or ``out`` cannot be written.
    """
    asked = asked_dates(dates, week) if dates else week
    with ExitStack() as stack:
        job = _Import(find_feeds(Path(feed), stack), Selection(route_types, routes, agencies), asked)
        sound, skipped = job.sound_journeys()
        tables = job.convert(sound, join_networks, order)
    title = f"{sentence(str(job.period))} of the GTFS feed {job.feed.name}."
    files, previous = write_import(tables, title, Path(out), excel, overwrite)
    if previous:
        job.notes.append(kept_note(previous))
    trips, stations = tables.problem.trips, tables.problem.stations
    return Imported(
        files[0],
        tuple(files),
        job.period.first,
        sum(len(trip.days) for trip in trips),
        skipped,
        len(trips),
        len(stations),
        tuple(map(printable, job.notes)),
        job.feed.warnings,
        str(Path(out, place_of("diagrams", excel))) if tables.diagrams else None,
    )


class _Import:
    def __init__(self, feeds: list[Feed], selection: Selection, asked: Period | dt.date | None) -> None:
        self.notes: list[str] = []
        self.feed = feeds[0] if len(feeds) == 1 else self._one_of(feeds, selection)
        self.faults = self.feed.faults
        self.feed.check()
        choice = Choice(self.feed, selection)
        self.stops = read_stops(self.feed)
        self.found = read_journeys(self.feed, choice, self.stops)
        if not choice.chosen and not self.found.journeys:
            choice.refuse()
        self._describe_choice(choice)
        self.zone, self.zones = time_zones(self.feed, self.found.journeys, self.notes)
        self.period = choose_period(self.feed, self.found.journeys, asked, self.zone, self.notes)

    def _one_of(self, feeds: list[Feed], selection: Selection) -> Feed:
        fitting = [
            f for f in feeds if any(has_type(r, selection.types) for r in read_routes(f.unchecked()).values())
        ]
        if len(fitting) != 1:
            names = listing(feed.name for feed in feeds)
            raise InputError(f"{names}: these are several feeds. Unpack them and name one.")
        self.notes.append(f"Of {len(feeds)} feeds, only {fitting[0].name} has routes of the chosen types.")
        return fitting[0]

    def _describe_choice(self, choice: Choice) -> None:
        routes, chosen, left = choice.routes, choice.chosen, self.found.other_types
        if others := sorted({r.type for r in routes.values() if r.id not in chosen and r.type is not None}):
            self.notes.append(
                f"Took {len(chosen):,} of {len(routes):,} routes. The others have route type "
                f"{listing(others)}."
            )
        if left:
            self.notes.append(
                f"Left out the trips that are buses or otherwise not of their route's type: "
                f"{listing(map(quote, left), 3)}. Their route type is {listing(sorted(set(left.values())))}."
            )

    def sound_journeys(self) -> tuple[list[Journey], int]:
        """The period's journeys that are not broken, and the number of runs of those that are."""
        running = {name: journey for name, journey in self.found.journeys.items() if journey.days}
        runs = sum(journey.daily_runs * len(journey.days) for journey in running.values())
        if runs > limits.RUNS:
            advice = NARROW + " Or take fewer dates." * self.period.dated
            self.faults.stop(self.feed.name, f"{runs:,} runs are over the limit of {limits.RUNS:,}. {advice}")
        read_calls(self.feed, running, self.found.rows, self.stops)
        sound, skipped = [journey for journey in running.values() if not journey.fault], 0
        for journey in running.values():
            if journey.fault:
                skipped += (count := journey.daily_runs * len(journey.days))
                place, lack, detail = journey.fault
                text = f"trip {quote(journey.id)} is skipped ({count} run{'s' * (count > 1)}): "
                text += f"it has {lack}{detail}."
                self.feed.warn_at(place, text, f"trips that are skipped for {lack}")
        if not sound:
            self.feed.refuse(f"no trip of {self.period} is sound. Correct the feed.")
        if buses := dict.fromkeys(
            j.route.name
            for j in sound
            if j.route.kind != "Bus" and re.match(r"(?i)(bus|sev)\b", j.route.name)
        ):
            text = (
                f"routes named {listing(map(quote, buses), 3)} are typed as trains. If they are buses, "
                "delete their trips."
            )
            self.feed.warn_at(self.feed.at("routes"), text)
        return sound, skipped

    def convert(self, journeys: list[Journey], join: bool, order: bool) -> Tables:
        feed, lap = self.feed, self.period.lap
        check_stops(feed, self.stops, journeys)
        places = merge_stops(self.stops, journeys)
        linked = read_links(feed, self.found, self.stops, journeys, places, lap)
        shapes = read_shapes(feed, {journey.shape for journey in journeys} - {""})
        measure(feed, linked.journeys, self.stops, shapes)
        sides = Sides(linked.journeys, places, shapes or {})
        workings = self._workings(linked.journeys, places, sides)
        trips = make_trips(workings)
        names = sorted({name for trip in trips for name in (trip.origin, trip.destination)})
        if len(names) > limits.STATIONS:
            self.faults.stop(
                feed.name, f"{len(names):,} stations are over the limit of {limits.STATIONS:,}. {NARROW}"
            )
        turns = block_turns(feed, workings, linked, (j for j in self.found.journeys.values() if j.fault))
        networks = Networks(workings, trips, places, list(moves(linked, turns, _TURN_MINUTES)), sides, join)
        connector = Connector(workings, places, networks.empty_runs, _TURN_MINUTES, lap)
        offer = connector.offer(feed, linked.links, turns)
        self.notes += networks.notes()
        if cut := [journey.id for journey in linked.journeys if journey.part == 1]:
            self.notes.append(
                f"Cut the trips that a portion leaves or joins on the way: {listing(map(quote, cut), 3)}."
            )
        self._describe_offer(offer)
        self.notes.append(
            f"The sides and reversals are estimates from the {'shapes and the ' * sides.by_shapes}stops' "
            f"positions. Check them before you {'rely on the order of units' if order else 'set order: yes'}."
        )
        zone = self.zone.key if self.zone else None
        problem = Problem(
            "dates" if self.period.dated else "week",
            networks.trips,
            tuple(replace(_UNIT, name=name) for name in networks.units),
            tuple(Formation(name, (name,)) for name in networks.units),
            tuple(Station(name, _TURN_MINUTES, False, _COUPLING_MINUTES) for name in names),
            networks.empty_runs,
            offer.kept,
            costs=_COSTS,
            horizon=Horizon(self.period.first, self.period.days, timezone=zone)
            if self.period.dated
            else None,
            order=order,
        )
        return Tables(problem, offer, block_diagrams(workings, problem))

    def _workings(self, journeys: list[Journey], places: dict[str, Place], sides: Sides) -> list[Working]:
        shifts = zone_shifts(self.period.first, self.zone, self.zones)
        workings = make_workings(self.feed, journeys, places, shifts, self.period.lap)
        courses = {journey: sides.course(sides.hops(journey)) for journey in journeys}
        for working in workings:
            # A change of time zone may have moved a run to the day before the first date.
            days = tuple(day for day in working.trip.days if day < self.period.days)
            working.trip = replace(working.trip, days=days, course=courses[working.journey])
        return [working for working in workings if working.trip.days]

    def _describe_offer(self, offer: Offer) -> None:
        if offer.kept:
            self.notes.append(f"{len(offer.kept):,} linked trips and through trains are kept as connections.")
        if offer.all != offer.kept:
            self.notes.append(
                f"The table {offered_table(offer)} offers all {len(offer.all):,} turns of the feed's blocks "
                "and links. A line in the config switches it on."
            )
