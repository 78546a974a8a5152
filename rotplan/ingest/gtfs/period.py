"""Choosing the week to import, and its time zone. What was chosen is added to ``notes``."""

import datetime as dt
from collections import Counter
from zoneinfo import ZoneInfo

from rotplan.ingest.faults import listing, quote
from rotplan.ingest.gtfs.calendar import Traffic, clocks_change, read_services, utc_offset
from rotplan.ingest.gtfs.feed import Feed
from rotplan.ingest.gtfs.journeys import Journey


def time_zones(
    feed: Feed, journeys: dict[str, Journey], notes: list[str]
) -> tuple[ZoneInfo | None, dict[str, ZoneInfo]]:
    """The zone of most trips, and all by name. Times are in the agency's zone, whatever the stop's."""
    names = [name for name, _ in Counter(j.route.agency.timezone for j in journeys.values()).most_common()]
    zones = {}
    for name in filter(None, names):
        try:
            zones[name] = ZoneInfo(name)
        except (KeyError, ValueError, OSError):
            feed.warn_at(feed.at("agency"), f"unknown time zone {quote(name)}. Its times are kept.")
    zone = next(iter(zones.values()), None)
    if zone:
        moved = f", converted from {listing(list(zones)[1:])} where needed" if len(zones) > 1 else ""
        notes.append(f"All times are in the zone {zone.key}{moved}.")
    return zone, zones


def zone_shifts(date: dt.date, zone: ZoneInfo | None, zones: dict[str, ZoneInfo]) -> dict[str, int]:
    """The minutes to add to the times of each zone."""
    return {name: utc_offset(date, zone) - utc_offset(date, own) for name, own in zones.items()}


def choose_week(
    feed: Feed, journeys: dict[str, Journey], day: dt.date | None, zone: ZoneInfo | None, notes: list[str]
) -> dt.date:
    """Choose the week, and give each journey its days in it."""
    services = read_services(feed, {journey.service for journey in journeys.values()})
    runs: Counter[str] = Counter()
    for journey in journeys.values():
        runs[journey.service] += journey.daily_runs
        if journey.service not in services:
            text = f"trip {quote(journey.id)} is skipped: its service {quote(journey.service)} has no dates."
            feed.warn_at(feed.at("trips", journey.row, "service_id"), text, "trips without dates")
    traffic = Traffic(services, runs)
    if (span := traffic.span()) is None:
        feed.refuse("the chosen routes have no trip on any date. Check the calendar files.")
    monday = dt.date.fromordinal(day.toordinal() - day.weekday()) if day else traffic.typical_week(zone)
    days = {name: service.days_from(monday, 7) for name, service in services.items()}
    if not any(days.values()):
        feed.refuse(
            f"no trip runs in the week from Monday {monday}. The feed runs from {span[0]} to {span[1]}. "
            f"Try --week {traffic.typical_week(zone)}, or leave --week out.",
        )
    for journey in journeys.values():
        journey.days = days.get(journey.service, ())
    _describe_week(feed, monday, day, span, zone, notes)
    return monday


def _describe_week(
    feed: Feed,
    monday: dt.date,
    day: dt.date | None,
    span: tuple[dt.date, dt.date],
    zone: ZoneInfo | None,
    notes: list[str],
) -> None:
    if day is None:
        notes.append(f"Picked the week from Monday {monday} as typical. Choose another with --week.")
    elif day.weekday():
        notes.append(f"Took the week that contains {day:%Y-%m-%d}, from Monday {monday}.")
    if (span[0] - monday).days > 0 or (span[1] - monday).days < 6:
        text = f"its trips run from {span[0]} to {span[1]}, which is not all of the week from {monday}."
        feed.warn_at(feed.name, text)
    if clocks_change(monday, zone):
        text = f"the clocks change in the week from {monday}. Times are taken as printed; check that night."
        feed.warn_at(feed.name, text)
