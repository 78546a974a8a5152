"""Choosing the week or the dates to import, and the time zone. What was chosen is added to ``notes``."""

import datetime as dt
from collections import Counter
from dataclasses import dataclass
from itertools import pairwise
from zoneinfo import ZoneInfo

from rotplan.ingest import limits
from rotplan.ingest.faults import InputError, listing, quote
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


@dataclass(frozen=True)
class Period:
    """A week that repeats or, if ``dated``, real dates."""

    first: dt.date
    days: int = 7
    dated: bool = False

    @property
    def last(self) -> dt.date:
        return self.first + dt.timedelta(days=self.days - 1)

    @property
    def lap(self) -> int:
        """After so many days they start again. With real dates, no trip or link reaches that far."""
        return self.days + limits.HOURS // 6 if self.dated else self.days

    def __str__(self) -> str:
        return (
            f"the dates from {self.first} to {self.last}"
            if self.dated
            else f"the week from Monday {self.first}"
        )


def asked_dates(dates: tuple[dt.date, dt.date], week: dt.date | None) -> Period:
    first, last = (dt.date.fromordinal(date.toordinal()) for date in dates)
    days = (last - first).days + 1
    if week:
        raise InputError(
            "--week takes a week that repeats, and --from and --to real dates. Ask for one of the two."
        )
    if days < 1:
        raise InputError(f"--to {last} is before --from {first}. Swap them.")
    if days > limits.HORIZON_DAYS:
        raise InputError(
            f"{first} to {last} are {days:,} days, over the limit of {limits.HORIZON_DAYS:,}. Take fewer."
        )
    return Period(first, days, dated=True)


def choose_period(
    feed: Feed,
    journeys: dict[str, Journey],
    asked: Period | dt.date | None,
    zone: ZoneInfo | None,
    notes: list[str],
) -> Period:
    """Take the dates asked for, the week of a date, or a typical week. Give each journey its days in it."""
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
    if isinstance(asked, Period):
        period, advice = asked, "Choose --from and --to within those dates."
    else:
        monday = dt.date.fromordinal(asked.toordinal() - asked.weekday()) if asked else None
        period = Period(monday or traffic.typical_week(zone))
        advice = f"Try --week {traffic.typical_week(zone)}, or leave --week out."
    days = {name: service.days_from(period.first, period.days) for name, service in services.items()}
    if not any(days.values()):
        when = f"{'on' if period.dated else 'in'} {period}"
        feed.refuse(f"no trip runs {when}. The feed runs from {span[0]} to {span[1]}. {advice}")
    for journey in journeys.values():
        journey.days = days.get(journey.service, ())
    if isinstance(asked, Period):
        _describe_dates(feed, period, span, zone)
    else:
        _describe_week(feed, period.first, asked, span, zone, notes)
    return period


def _describe_dates(feed: Feed, period: Period, span: tuple[dt.date, dt.date], zone: ZoneInfo | None) -> None:
    if span[0] > period.first or span[1] < period.last:
        feed.warn_at(feed.name, f"its trips run from {span[0]} to {span[1]}, which is not all of {period}.")
    dates = [period.first + dt.timedelta(days=day) for day in range(period.days)]
    for before, date in pairwise(dates):
        if change := utc_offset(date, zone) - utc_offset(before, zone):
            text = f"the clocks go {'forward' if change > 0 else 'back'} in the night to {date}. "
            text += f"Times are taken as printed, so turns across that night are {abs(change)} minutes "
            text += (
                "shorter than they look. A plan warns of each that is too short." if change > 0 else "longer."
            )
            feed.warn_at(feed.name, text)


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
