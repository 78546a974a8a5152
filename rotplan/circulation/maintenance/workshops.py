"""When each workshop has a track free, and the way there and back."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from itertools import chain

import numpy as np
from numpy.typing import NDArray

from rotplan.circulation.maintenance.screen import find_starts
from rotplan.circulation.moves import (
    MOST_EMPTY_RUNS,
    Circulation,
    Job,
    Link,
    Margins,
    Path,
    Slot,
    Stop,
    gaps,
    stands,
)
from rotplan.model.problem import DAY, Problem, Workshop

UNLIMITED = 2**30


def possible_starts(problem: Problem, workshop: Workshop) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """The minutes of the period at which a visit can start, and those that waste no room for another."""
    period, length = problem.minutes, max(workshop.minutes, 1)
    is_open = np.zeros(period, bool)
    for day in workshop.days if problem.period != "day" else (0,):
        is_open[(np.arange(workshop.opens, workshop.closes) + day * DAY) % period] = True
    if is_open.all():
        return is_open, np.arange(period) % length <= period % length
    minutes = np.arange(period)
    closed = np.flatnonzero(np.tile(~is_open, 3)) - period
    following = np.searchsorted(closed, minutes)
    since, left = minutes - closed[following - 1] - 1, closed[following] - minutes
    return left >= length, (left >= length) & (since % length <= (since + left) % length)


class Workshops:
    """The tracks in use, by row of the workshops table and minute of the period.

    After ``refresh``, ``ahead`` and ``behind`` give the minutes to the next and from the last possible
    start of a visit, or -1 if there is none.
    """

    def __init__(self, circulation: Circulation) -> None:
        problem = circulation.problem
        self.rows = problem.workshops
        self._period = problem.minutes
        self._tracks = [UNLIMITED if row.tracks is None else row.tracks for row in self.rows]
        self._possible, self._tidy = zip(*(possible_starts(problem, row) for row in self.rows), strict=True)
        self._used = np.zeros((len(self.rows), self._period), np.int32)
        self.ahead, self.behind = np.zeros_like(self._used), np.zeros_like(self._used)
        self._stale = set(range(len(self.rows)))
        self._booked: set[Job] = set()
        for link in circulation.links():
            self._watch(link, 1)
        circulation.watchers.append(self._watch)

    def _watch(self, link: Link, _sign: int) -> None:
        """A stay holds its tracks as long as it has a link at either end."""
        for job in (link.before, link.after):
            if job.kind == "stay" and bool(job.links_in or job.links_out) != (job in self._booked):
                self._booked ^= {job}
                self._book(job, 1 if job in self._booked else -1)

    def _book(self, stay: Job, sign: int) -> None:
        """A stay that came with the plan names no row, and so blocks each one at its station."""
        for row, workshop in enumerate(self.rows):
            if (
                workshop.station == stay.origin
                and stay.workshop in (row, None)
                and workshop.tracks is not None
            ):
                self._stale.add(row)
                for start, end in (visit for slot in stay.slots for visit in slot.visits):
                    for span in self._spans(stay.start + start, end - start):
                        self._used[row, span] += sign

    def _spans(self, start: int, minutes: int) -> Iterator[slice]:
        start %= self._period
        while minutes > 0:
            yield slice(start, start + minutes)
            start, minutes = 0, start + minutes - self._period

    def refresh(self) -> None:
        while self._stale:
            row = self._stale.pop()
            minutes, tracks = self.rows[row].minutes, self._tracks[row]
            find_starts(
                self._used[row], self._possible[row], minutes, tracks, self.ahead[row], self.behind[row]
            )

    def room(self, row: int, start: int) -> int:
        """How many more visits can start at this time."""
        minutes = self.rows[row].minutes
        if self._tracks[row] == UNLIMITED:
            return UNLIMITED
        used = max((int(self._used[row, span].max()) for span in self._spans(start, minutes)), default=0)
        return (self._tracks[row] - used) // max(-(-minutes // self._period), 1)

    def first_start(self, row: int, earliest: int) -> int | None:
        delay = int(self.ahead[row, earliest % self._period])
        return earliest + delay if delay >= 0 else None

    def last_start(self, row: int, latest: int) -> int:
        return latest - int(self.behind[row, latest % self._period])

    def tidy_start(self, row: int, earliest: int, latest: int) -> int | None:
        """The last free start in this range that leaves the most room for other visits."""
        if self._tracks[row] == UNLIMITED or earliest > latest:
            return None
        minutes = np.arange(earliest, latest + 1) % self._period
        found = np.flatnonzero(self._tidy[row][minutes] & (self.ahead[row, minutes] == 0))
        return earliest + int(found[-1]) if len(found) else None


@dataclass(frozen=True)
class Detour:
    """Lays a path by way of a stay at one workshop.

    The units at ``places`` in the part get a visit, the first ones first where tracks are short. It should
    start at most ``most_before`` minutes after the path does, and end at most ``most_after`` before it.
    """

    circulation: Circulation
    workshops: Workshops
    row: int
    places: Sequence[int]
    most_before: int = UNLIMITED
    most_after: int = UNLIMITED

    def __call__(self, path: Path, margins: Margins) -> list[Link] | None:
        self.workshops.refresh()
        for empties_before in (1, 2, 0):
            for start, leave in self._times(path, margins, empties_before):
                stay = self._stay(path, start, empties_before)
                if stay and (links := self._links(path, margins, stay, start, leave)):
                    return links
        return None

    def _times(self, path: Path, margins: Margins, empties_before: int) -> Iterator[tuple[int, int]]:
        """Starts of the visit, best first, each with the start of the job after it."""
        before, after, workshop = path.tails[0].job, path.heads[0].job, self.workshops.rows[self.row]
        problem, ways = self.circulation.problem, self.circulation.router.ways
        key = tuple(slot.unit.name for slot in path.tails)
        ready, needed = before.end + margins.after_arrival, after.start - margins.before_departure
        booked = self.circulation.bookings.within(path.tails, before.end, after.start)
        spans = gaps(
            Stop(before.destination, ready, ready, empties_after=before.empties_after),
            booked,
            Stop(after.origin, needed, needed, after.empties_before),
        )
        starts: list[tuple[int, int]] = []
        for one, other in spans:
            ways_in = ways(
                one.station, workshop.station, one.empties_after + empties_before - MOST_EMPTY_RUNS, key
            )
            ways_out = ways(workshop.station, other.station, other.empties_before - empties_before, key)
            if not ways_in or not ways_out:
                continue
            # A visit may reach into a booking at the workshop's own station.
            since = max(one.start, ready) if one.station == workshop.station else one.end + ways_in[0].minutes
            until = (
                min(other.end, needed)
                if other.station == workshop.station
                else other.start - ways_out[0].minutes
            )
            first, last, leave = (
                self.workshops.first_start(self.row, since),
                until - workshop.minutes,
                after.start,
            )
            if first is None:
                continue
            if not problem.dated:
                laps = -((last - first) // problem.minutes) * problem.minutes
                last, leave = last + laps, leave + laps
            good = (
                max(first, leave - workshop.minutes - self.most_after),
                min(last, before.end + self.most_before),
            )
            for start in dict.fromkeys(self._starts(first, last, *good) if first <= last else ()):
                if start is not None and first <= start <= last:
                    if not booked:
                        yield start, leave
                    else:
                        starts.append((start, leave))
        latest = before.end + self.most_before
        yield from sorted(starts, key=lambda times: (times[0] > latest, abs(latest - times[0])))

    def _starts(self, first: int, last: int, good_from: int, good_until: int) -> Iterator[int | None]:
        workshops, workshop = self.workshops, self.workshops.rows[self.row]
        yield workshops.tidy_start(self.row, good_from, good_until)
        yield workshops.last_start(self.row, good_until)
        yield first
        yield workshops.last_start(self.row, last)
        for time in self.circulation.sidings.beginnings(first, last + workshop.minutes):
            yield workshops.last_start(self.row, min(time, last))

    def _stay(self, path: Path, start: int, empties_before: int) -> Job | None:
        workshop = self.workshops.rows[self.row]
        served = self.places[: max(self.workshops.room(self.row, start), 0)]
        if not served:
            return None
        start %= self.circulation.problem.minutes
        booked = self.circulation.bookings.within(path.tails, start, start + workshop.minutes)
        if any(booking.station != workshop.station for booking in booked):
            return None
        stay = Job("stay", workshop.station, workshop.station, start, workshop.minutes, workshop=self.row)
        stay.empties_before, stay.empties_after = empties_before, MOST_EMPTY_RUNS - empties_before
        for place, slot in enumerate(path.tails):
            visits = ((0, workshop.minutes),) if place in served else ()
            Slot(stay, slot.unit, visits).owner = self.circulation.bookings.owner(slot.owner, start)
        return stay

    def _links(self, path: Path, margins: Margins, stay: Job, start: int, leave: int) -> list[Link] | None:
        router, slots = self.circulation.router, tuple(stay.slots)
        there = router.link(
            path.tails, slots, Margins(margins.after_arrival, 0), start - path.tails[0].job.end
        )
        back = there and router.link(
            slots, path.heads, Margins(0, margins.before_departure), leave - start - stay.minutes
        )
        if there and back and self.circulation.sidings.fits(chain(stands(there), stands(back))):
            return [there, back]
        return None
