"""A feed's trips with their stops and times. They are journeys here, until they become rows of trips."""

import re
import sys
from collections import defaultdict
from dataclasses import dataclass, field
from functools import lru_cache
from typing import NamedTuple

from rotplan.ingest import limits
from rotplan.ingest.faults import Faults, quote
from rotplan.ingest.gtfs.feed import Feed
from rotplan.ingest.gtfs.routes import Route
from rotplan.ingest.gtfs.stops import Stop
from rotplan.ingest.values.times import DAY_SECONDS, clock_text

_UNREADABLE = -1
# A time that falls by more than this has started again from 00:00 at midnight.
_MIDNIGHT_FALL = 20 * 3600


class Call(NamedTuple):
    """Times are in seconds, and None where blank."""

    sequence: float
    stop: str
    arrival: int | None
    departure: int | None
    distance: float | None
    row: int


@dataclass(eq=False, slots=True)
class Journey:
    """``starts`` are its departures in frequencies.txt, in seconds. ``fault`` is where and why it broke."""

    id: str
    row: int
    route: Route
    service: str
    short_name: str
    block: str
    shape: str
    starts: list[range] = field(default_factory=list)
    days: tuple[int, ...] = ()
    calls: list[Call] = field(default_factory=list)
    departure: int = 0
    arrival: int = 0
    km: float = 0
    fault: tuple[str, str] | None = None

    @property
    def daily_runs(self) -> int:
        return sum(map(len, self.starts)) or 1


@lru_cache(maxsize=200_000)
def _seconds(text: str) -> int | None:
    if not text:
        return None
    match = re.fullmatch(r"([0-9]{1,3}):([0-5]?[0-9])(?::([0-5]?[0-9]))?", text)
    return int(match[1]) * 3600 + int(match[2]) * 60 + int(match[3] or 0) if match else _UNREADABLE


def read_number(text: str) -> float | None:
    try:
        return number if 0 <= (number := float(text)) < 1e18 else None
    except ValueError:
        return None


def read_journeys(
    feed: Feed, chosen: dict[str, Route], routes: dict[str, Route], faults: Faults
) -> dict[str, Journey]:
    journeys: dict[str, Journey] = {}
    rows = feed.rows(
        "trips", ("trip_id", "route_id", "service_id"), ("trip_short_name", "block_id", "shape_id")
    )
    for row, (trip, route, service, *rest) in rows:
        if route not in routes:
            text = f"trip {quote(trip)} is skipped: its route {quote(route)} is not in routes.txt."
            faults.warn(feed.at("trips", row, "route_id"), text, "trips with an unknown route")
        elif trip in journeys:
            text = f"trip {quote(trip)} is also in row {journeys[trip].row}, so this row is skipped."
            faults.warn(feed.at("trips", row, "trip_id"), text, "repeated trips")
        elif route in chosen:
            name, block, shape = map(sys.intern, rest)
            journeys[trip] = Journey(trip, row, chosen[route], sys.intern(service), name, block, shape)
            if len(journeys) > limits.FEED_TRIPS:
                faults.stop(feed.at("trips"), f"over the limit of {limits.FEED_TRIPS:,} trips. {NARROW}")
    _read_frequencies(feed, journeys)
    return journeys


NARROW = "Choose fewer with --route, --agency or --route-type."


def _read_frequencies(feed: Feed, journeys: dict[str, Journey]) -> None:
    for row, (trip, start, end, headway) in feed.rows(
        "frequencies", ("trip_id", "start_time", "end_time", "headway_secs")
    ):
        if journey := journeys.get(trip):
            first, last, step = _seconds(start), _seconds(end), int(read_number(headway) or 0)
            if first is None or last is None or not 0 <= first <= last <= limits.HOURS * 1800 or step <= 0:
                text = "its frequency needs a start_time, a later end_time and a headway_secs above 0"
                journey.fault = feed.at("frequencies", row), text
            elif (starts := range(first, max(last, first + 1), step)) not in journey.starts[-50:]:
                journey.starts.append(starts)


def read_calls(feed: Feed, journeys: dict[str, Journey], stops: dict[str, Stop], faults: Faults) -> None:
    """Give each journey its calls in order and its two times, or else a fault."""
    columns = (
        ("trip_id", "stop_sequence", "stop_id"),
        ("arrival_time", "departure_time", "shape_dist_traveled"),
    )
    calls: dict[str, list[Call]] = defaultdict(list)
    count = 0
    for row, (trip, sequence, stop, arrival, departure, distance) in feed.rows("stop_times", *columns):
        if trip not in journeys:
            continue
        if (number := read_number(sequence)) is None:
            journeys[trip].fault = (
                feed.at("stop_times", row, "stop_sequence"),
                f"{quote(sequence)} is no number",
            )
            continue
        along = read_number(distance) if distance else None
        calls[trip].append(Call(number, sys.intern(stop), _seconds(arrival), _seconds(departure), along, row))
        if (count := count + 1) > limits.FEED_STOP_TIMES:
            faults.stop(feed.at("stop_times"), f"over the limit of {limits.FEED_STOP_TIMES:,} rows. {NARROW}")
    for journey in journeys.values():
        own = sorted(calls.pop(journey.id, []), key=lambda call: call.sequence)
        journey.calls = _past_midnight(feed, journey, own, faults)
        journey.fault = journey.fault or _fault(feed, journey, stops)
        if not journey.fault:
            journey.departure, journey.arrival = _ends(journey.calls)
            journey.calls = [call for call in journey.calls if call.stop in stops]


def _ends(calls: list[Call]) -> tuple[int, int]:
    """The departure and the arrival, or _UNREADABLE. Either of a call's times stands in for the other."""
    first, last = (calls[0].departure, calls[0].arrival), (calls[-1].arrival, calls[-1].departure)
    departure, arrival = (next((t for t in times if t is not None), _UNREADABLE) for times in (first, last))
    return departure, arrival


def _past_midnight(feed: Feed, journey: Journey, calls: list[Call], faults: Faults) -> list[Call]:
    latest, added, fixed = 0, 0, []
    for call in calls:
        times = []
        for time in (call.arrival, call.departure):
            if time is not None and time != _UNREADABLE:
                if not added and latest - time > _MIDNIGHT_FALL and latest < DAY_SECONDS:
                    added = DAY_SECONDS
                    text = (
                        f"the times of trip {quote(journey.id)} start again at midnight, and are read as "
                        "24:00 on."
                    )
                    faults.warn(feed.at("stop_times", call.row), text, "trips whose times start again")
                latest = time = time + added * (time < DAY_SECONDS)
            times.append(time)
        fixed.append(call._replace(arrival=times[0], departure=times[1]) if added else call)
    return fixed


def _fault(feed: Feed, journey: Journey, stops: dict[str, Stop]) -> tuple[str, str] | None:
    calls = journey.calls
    if len(calls) < 2:
        return feed.at("trips", journey.row), "it has fewer than two stops in stop_times.txt"
    for call, time, column in zip(
        (calls[0], calls[-1]), _ends(calls), ("departure_time", "arrival_time"), strict=True
    ):
        if call.stop not in stops:
            return feed.at(
                "stop_times", call.row, "stop_id"
            ), f"its stop {quote(call.stop)} is not in stops.txt"
        if not 0 <= time <= limits.HOURS * (1800 if journey.starts else 3540):
            return feed.at(
                "stop_times", call.row, column
            ), "its first and last stop need a time like 06:05:00"
    departure, arrival = _ends(calls)
    inner = [
        (t, call.row)
        for call in calls[1:-1]
        for t in (call.arrival, call.departure)
        if t not in (None, _UNREADABLE)
    ]
    latest = departure
    for moment, row in (*inner, (arrival, calls[-1].row)):
        assert moment is not None
        if moment < latest:
            text = f"its times run backwards, from {clock_text(latest // 60)} to {clock_text(moment // 60)}"
            return feed.at("stop_times", row), text
        latest = moment
    return None
