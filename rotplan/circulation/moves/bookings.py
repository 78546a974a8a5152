"""Where booked vehicles must stand on the way from one job to the next."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from rotplan.circulation.moves.graph import MOST_EMPTY_RUNS, Slot
from rotplan.model.dated import Booking
from rotplan.model.problem import Problem


class Stop(NamedTuple):
    """A station at which a part is from ``start`` until ``end``. The empty runs are counted as for a job."""

    station: str
    start: int
    end: int
    empties_before: int = MOST_EMPTY_RUNS
    empties_after: int = MOST_EMPTY_RUNS


class Bookings:
    """A booking is no job, so that a visit may fall within it, and units coupled to the vehicle stay so."""

    def __init__(self, problem: Problem) -> None:
        self._of: dict[str | None, list[Booking]] = defaultdict(list)
        for booking in problem.bookings:
            self._of[booking.vehicle].append(booking)

    def owner(self, vehicle: str | None, time: int) -> str | None:
        """The vehicle, if its slot on a job that starts at this time lies on its way to a booking."""
        return vehicle if any(booking.end > time for booking in self._of.get(vehicle, ())) else None

    def within(self, slots: Iterable[Slot], start: int, end: int) -> list[Booking]:
        """Those of the units in these slots that fall into a span, in order of time."""
        if not self._of:
            return []
        own = (booking for slot in slots for booking in self._of.get(slot.owner, ()))
        return sorted((each for each in own if each.end > start and each.start < end), key=lambda b: b.start)


def gaps(first: Stop, bookings: Sequence[Booking], last: Stop) -> Iterable[tuple[Stop, Stop]]:
    """The pairs of stops between which a part is free to move."""
    stops = [first]
    for booking in bookings:
        stops.append(Stop(booking.station, min(booking.start, last.start), max(booking.end, stops[-1].end)))
    return pairwise([*stops, last])
