"""From the stops of each train to its trip."""

from itertools import pairwise
from typing import Any

from rotplan.ingest.faults import Faults, quote
from rotplan.ingest.layouts.distances import trip_lengths
from rotplan.ingest.schema import CALLS, ENDS, TABLES, VALIDITY
from rotplan.ingest.tables.table import Table
from rotplan.ingest.values.times import clock_text
from rotplan.model.problem import DAY

# A time before the last one is on the next day, unless that leaves so long between two stops.
LONGEST_STEP = 12 * 60
_LONGEST_WITHOUT_STOP = 17 * 60
_LONGEST_FROM_MIDNIGHT = 3 * 60
# Which value counts for the trip, where its stops differ.
_PICKS = {
    "seats": max,
    "seats_first": max,
    "uncovered_cost": max,
    "max_length_m": min,
    "turn_minutes": lambda values: values[-1],
    "to_side": lambda values: values[-1],
}
_WHEN = ("days", *VALIDITY)

Train = list[int]
"""The places of a train's stops among the rows of their table, in the order of running."""


def trips_of_calls(stops: Table, trains: list[Train], faults: Faults, posts: bool = False) -> Table:
    """A trip for each train. With ``posts``, a stop's km are known to be its place on the line."""
    ends = [_without_waits(stops, train) for train in trains]

    def locate(row: int, column: str | None) -> str:
        first, last = stops.rows[ends[row][0]], stops.rows[ends[row][-1]]
        if column in ("from", "to"):
            return stops.at(first if column == "from" else last, "station")
        if column in ("arrival", "arrival_day"):
            return stops.at(last, column if column in stops.headers else "departure")
        return stops.at(first, column)

    trips = Table(
        "trips", stops.origin, list(range(len(trains))), stops.headers, {}, stops.unused, locate=locate
    )
    stations = stops.column("station")
    trips.values["from"] = [stations[train[0]] for train in ends]
    trips.values["to"] = [stations[train[-1]] for train in ends]
    trips.values[CALLS] = [tuple(filter(None, (stations[call] for call in train[1:-1]))) for train in ends]
    _take_times(stops, ends, trips, faults)
    for name in (*(column.name for column in TABLES["trips"] if column.name not in (*ENDS, "km")), "date"):
        if values := stops.values.get(name):
            filled = [[values[call] for call in train if values[call] is not None] for train in trains]
            pick: Any = _PICKS.get(name, lambda values: values[0])
            trips.values[name] = [pick(each) if each else None for each in filled]
            if name == "reversals":
                trips.values[name] = list(map(_reversals, filled, trains))
            if name == "formations":
                for row in (row for row, each in enumerate(filled) if len(set(each)) > 1):
                    text = "the formations differ from stop to stop. Make each stretch a trip of its own."
                    faults.error(locate(row, name), text)
    if "km" in stops.values:
        trips.values["km"] = trip_lengths(stops, trains, trips, faults, posts)
    faulty = {row for row, column in stops.faulty if column in _WHEN}
    trips.faulty = {
        (row, "days") for row, train in enumerate(trains) if any(stops.rows[call] in faulty for call in train)
    }
    return trips


def _reversals(counts: list[int], train: Train) -> int | None:
    """One count may be repeated at every stop. Otherwise each stands where the train reverses."""
    if len(counts) == len(train) and len(set(counts)) == 1:
        return counts[0]
    return sum(counts) if counts else None


def _without_waits(stops: Table, train: Train) -> Train:
    """A trip begins with the last time at its first station, and ends with the first at its last."""
    stations = stops.values.get("station")
    if stations is None:
        return train
    first, last = 0, len(train) - 1
    while first + 1 < last and stations[train[first]] == stations[train[first + 1]]:
        first += 1
    while first < last - 1 and stations[train[last]] == stations[train[last - 1]]:
        last -= 1
    return train[first : last + 1]


def _take_times(stops: Table, trains: list[Train], trips: Table, faults: Faults) -> None:
    times = {name: stops.column(name) for name in ("arrival", "departure")}
    days = {name: stops.column(f"{name}_day") for name in times}
    ids, dates, faulty = stops.column("trip"), stops.column("date"), {row for row, _ in stops.faulty}
    found: dict[str, list[Any]] = {name: [] for name in (*times, "arrival_day", "departure_day")}
    for train in trains:
        first, last = train[0], train[-1]
        # What stands before the first stop and after the last is a filler. On the way, so may 00:00 be.
        events = [
            (first, "departure" if times["departure"][first] is not None else "arrival"),
            *((call, name) for call in train[1:-1] for name in times if times[name][call]),
            (last, "arrival" if times["arrival"][last] is not None else "departure"),
        ]
        start = days["departure"][first] or days["arrival"][first]
        end = days["arrival"][last] or days["departure"][last]
        if end is None and dates[last] != dates[first]:
            end = dates[last]
        typed = [times[name][call] for call, name in events]
        arrival = typed[-1]
        if faulty and any(stops.rows[call] in faulty for call in train):
            arrival = None
        elif first == last:
            text = f"trip {quote(ids[first])} has only this stop. Add its other stops, or delete it."
            faults.error(stops.at(stops.rows[first], "trip"), text)
            arrival = None
        elif None in typed:
            text = "the time is blank, and a trip needs one at its first and last stop. Write one like 06:05."
            call, name = (first, "departure") if typed[0] is None else (last, "arrival")
            faults.error(stops.at(stops.rows[call], name), text)
            arrival = None
        elif end in (None, start) and len(typed) > 2:
            arrival = _arrival(stops, events, typed, faults)
        found["departure"].append(typed[0])
        found["arrival"].append(arrival)
        found["departure_day"].append(start)
        found["arrival_day"].append(None if end == start else end)
    trips.values |= {name: values for name, values in found.items() if name in times or any(values)}


def _steps(times: list[int]) -> list[int]:
    steps, now = [], times[0]
    for time in times[1:]:
        steps.append(time - now if time >= now else (time - now) % DAY)
        now += steps[-1]
    return steps


def _arrival(stops: Table, events: list[tuple[int, str]], typed: list[int], faults: Faults) -> int | None:
    """The last time, with a day added for each midnight on the way."""
    steps = _steps(typed)
    falls = [index for index, (before, after) in enumerate(pairwise(typed)) if after < before]
    slips = [n for n in falls if steps[n] > LONGEST_STEP]
    if not slips and sum(steps) >= DAY and max(steps) > LONGEST_STEP:
        slips = falls
    if not slips:
        for end in (0, -1):
            if typed[end] == 0 and steps[end] > _LONGEST_FROM_MIDNIGHT:
                text = "00:00 is taken for midnight. If it only fills the cell, delete it."
                faults.warn(stops.at(stops.rows[events[end][0]], events[end][1]), text, "times of 00:00")
        return typed[0] + sum(steps)
    (call, name), before, after = events[slips[0] + 1], typed[slips[0]], typed[slips[0] + 1]
    faults.error(
        stops.at(stops.rows[call], name),
        f"{clock_text(after)} is before the train's last time, {clock_text(before)}. Check both and the "
        f"order of the stops, or write {clock_text(after + DAY)} for the next day.",
    )
    return None


def turn_upward_trains(stops: Table, trains: list[Train], faults: Faults) -> None:
    """In a book that has both directions beside one list of stations, one is read from the bottom up."""
    column, days, turned = stops.column("departure"), stops.column("departure_day"), []
    for train in trains:
        times = [column[call] for call in train]
        if len(times) < 2 or None in times or any(days[call] for call in train):
            continue
        down, up = _steps(times), _steps(times[::-1])
        if min(filter(None, down), default=0) > _LONGEST_WITHOUT_STOP and sum(up) < LONGEST_STEP:
            train.reverse()
            turned.append(train[0])
    if turned:
        others = f", as are {len(turned) - 1:,} more" if len(turned) > 1 else ""
        trip = quote(stops.column("trip")[turned[0]])
        text = f"the times of train {trip} fall, so it is read from the bottom up{others}."
        faults.warn(stops.at(stops.rows[turned[0]]), text)
