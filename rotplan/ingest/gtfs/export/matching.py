"""Finding a plan's runs in a feed, and the dates on which each day of the plan holds."""

import re
from collections import defaultdict
from collections.abc import Iterator
from dataclasses import dataclass
from typing import NoReturn

from rotplan.ingest.faults import InputError, quote
from rotplan.ingest.gtfs.export.dates import Dates, refined, union
from rotplan.ingest.gtfs.export.timetable import Timetable, stem
from rotplan.ingest.gtfs.trips import Working
from rotplan.ingest.values.times import clock_text
from rotplan.ingest.values.words import name_key
from rotplan.model.problem import Problem, Trip
from rotplan.model.wording import counted

_MOST_NAMED = 5

Match = dict[str, Working]


@dataclass
class Placement:
    """Dates on which a day of the plan holds, and the feed's working for each of its trips, by id."""

    day: int | None
    dates: Dates
    match: Match


class Matcher:
    """``dates`` are those on which a route of the plan has a trip."""

    def __init__(self, timetable: Timetable, problem: Problem) -> None:
        self._timetable, self._problem = timetable, problem
        by_times: dict[tuple[int, int], list[Working]] = defaultdict(list)
        for working in timetable.workings:
            by_times[working.trip.departure, working.trip.arrival].append(working)
        self._trips: dict[int | None, list[Trip]] = defaultdict(list)
        self._pairs: dict[int | None, list[tuple[int, str, Working]]] = defaultdict(list)
        for trip in problem.trips:
            scores = ((_likeness(trip, w), w) for w in by_times[trip.departure, trip.arrival])
            pairs = [(score, trip.id, working) for score, working in scores if score]
            for day in (None,) if problem.period == "day" else trip.days:
                self._trips[day].append(trip)
                self._pairs[day] += pairs
        for pairs in self._pairs.values():
            pairs.sort(key=lambda pair: -pair[0])
        routes = {working.journey.route for pairs in self._pairs.values() for _, _, working in pairs}
        self._dates = {w: self._dates_of(w) for w in timetable.workings if w.journey.route in routes}
        self.dates = union(set(self._dates.values()))

    def _dates_of(self, working: Working) -> Dates:
        return self._timetable.dates(working.journey.id) >> working.early

    def placements(self) -> list[Placement]:
        """A day holds on each date of its own on which all its trips run.

        A date that its own day does not fit, such as a holiday, takes another that has just its trips.
        """
        alike = refined([self.dates], self._dates.values())
        found: list[Placement] = []
        for day in sorted(self._trips, key=lambda day: day or 0):
            tried = [self._placed(day, dates) for each in alike if (dates := each & self._own_dates(day))]
            if not (fitting := [placement for placement in tried if self._fits(placement)]):
                self._refuse(day, tried)
            found += fitting
        if self._problem.period == "week":
            left = ~union(placement.dates for placement in found)
            found += self._holidays([dates for each in alike if (dates := each & left)], found)
        return found

    def _own_dates(self, day: int | None) -> Dates:
        calendar, horizon = self._timetable.calendar, self._problem.horizon
        if day is None:
            return self.dates
        return calendar.only(horizon.date(day).toordinal()) if horizon else calendar.weekdays[day]

    def _placed(self, day: int | None, dates: Dates) -> Placement:
        """The likest pairs come first, so that two trips with the same times keep their own names."""
        match: Match = {}
        taken = set()
        for _, trip, working in self._pairs[day]:
            if trip not in match and working not in taken and self._dates[working] & dates:
                match[trip] = working
                taken.add(working)
        return Placement(day, dates, match)

    def _fits(self, placement: Placement) -> bool:
        return len(placement.match) == len(self._trips[placement.day])

    def others(self, placement: Placement) -> set[str]:
        """The feed's trips on the plan's routes that run on these dates, but are not in the plan."""
        running = {working.journey.id for working, dates in self._dates.items() if dates & placement.dates}
        return running - {working.journey.id for working in placement.match.values()}

    def _holidays(self, left: list[Dates], found: list[Placement]) -> Iterator[Placement]:
        fewest: dict[int | None, int] = {}
        for placement in found if left else ():
            count = len(self.others(placement))
            fewest[placement.day] = min(count, fewest.get(placement.day, count))
        for dates in left:
            for day in reversed(fewest):
                placement = self._placed(day, dates)
                if self._fits(placement) and len(self.others(placement)) <= fewest[day]:
                    yield placement
                    break

    def _refuse(self, day: int | None, tried: list[Placement]) -> NoReturn:
        name, calendar, trips = self._timetable.feed.name, self._timetable.calendar, self._trips[day]
        best = max(tried, key=lambda placement: len(placement.match), default=Placement(day, 0, {}))
        missing = [trip for trip in trips if trip.id not in best.match]
        whose = "the plan" if day is None else f"the plan for {self._problem.day_name(day)}"
        text = f"it lacks {len(missing):,} of the {counted(len(trips), 'trip')} of {whose}"
        if best.match and not self._problem.dated:
            text += f", even on {calendar.first(best.dates)}, which fits best"
        raise InputError(
            f"{name}: the feed does not match the plan: {text}. Name the feed that was imported. If trips "
            "were added or retimed since, change them in the feed too.",
            (
                f"{name}: it has no trip {quote(trip.id)} from {trip.origin} at {clock_text(trip.departure)} "
                f"to {trip.destination} at {clock_text(trip.arrival)}."
                for trip in missing[:_MOST_NAMED]
            ),
        )


def _likeness(trip: Trip, working: Working) -> int:
    """Of two with the same times; 0 if they are not one. A planner may have renamed any one thing."""
    other = working.trip
    ends = sum(
        _station(a) == _station(b)
        for a, b in ((trip.origin, other.origin), (trip.destination, other.destination))
    )
    line = name_key(trip.line) == name_key(other.line)
    named = trip.id in (other.id, working.journey.id)
    alike = named or stem(trip.id) == stem(other.id)
    return 4 * ends + 2 * line + 2 * alike + named if alike or ends + line > 1 else 0


def _station(name: str) -> str:
    """Which of two namesakes gets its id in brackets depends on the trips that are read."""
    return name_key(re.sub(r" \([^()]*\)$", "", name))
