"""Where booked vehicles must stand on the way from one job to the next."""

from collections import defaultdict
from collections.abc import Iterable, Sequence
from itertools import pairwise
from typing import NamedTuple

from rotplan.circulation.moves.graph import MOST_EMPTY_RUNS, Link, Slot, cycle_from
from rotplan.circulation.moves.sidings import stands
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

    def allow(self, tails: Sequence[Slot], heads: Sequence[Slot]) -> bool:
        """Whether each booked vehicle stays on its own slots until its last booking, and no other does."""
        return not self._of or all(
            head.owner == self.owner(tail.owner, head.job.start)
            for tail, head in zip(tails, heads, strict=True)
        )

    def of(self, vehicle: str | None, start: int, end: int) -> list[Booking]:
        """A vehicle's bookings that fall into a span."""
        return [each for each in self._of.get(vehicle, ()) if each.end > start and each.start < end]

    def within(self, slots: Iterable[Slot], start: int, end: int) -> list[Booking]:
        """Those of the owners of these slots, in order of time."""
        if not self._of:
            return []
        return sorted((each for s in slots for each in self.of(s.owner, start, end)), key=lambda b: b.start)

    def kept_by(self, link: Link, vehicle: str) -> bool:
        """Whether a vehicle that takes this link stands where it is booked meanwhile."""
        first, last = link.before.end, link.after.start
        return all(
            any(
                station == each.station and since <= max(each.start, first) and until >= min(each.end, last)
                for station, since, until, _ in stands(link)
            )
            for each in self.of(vehicle, first, last)
        )

    def kept(self, start: Slot) -> bool:
        """Whether the vehicle of this start keeps all its bookings."""
        name = start.vehicle.name if start.vehicle else ""
        return all(
            self.kept_by(slot.link, name)
            and all(
                slot.job.kind != "train" and each.station == slot.job.origin
                for each in self.of(name, slot.job.start, slot.job.end)
            )
            for slot in cycle_from(start)
        )


def gaps(first: Stop, bookings: Sequence[Booking], last: Stop) -> Iterable[tuple[Stop, Stop]]:
    """The pairs of stops between which a part is free to move."""
    stops = [first]
    for booking in bookings:
        stops.append(Stop(booking.station, min(booking.start, last.start), max(booking.end, stops[-1].end)))
    return pairwise([*stops, last])
