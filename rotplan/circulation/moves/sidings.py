"""The siding metres in use at each stabling time."""

from bisect import bisect_left
from collections.abc import Iterable, Iterator

import numpy as np

from rotplan.circulation.moves.graph import Link
from rotplan.model.problem import Problem

Stand = tuple[str, int, int, float]
"""A station, the minutes from and until which units stand there, and their length."""

# Lengths are booked in whole micrometres, so that taking one back leaves no trace.
STEPS_A_METRE = 1_000_000


class Sidings:
    """Stabling times are numbered on through all periods; each minute of a window is one."""

    def __init__(self, problem: Problem) -> None:
        self._period = problem.minutes
        self._times = problem.stabling_minutes
        self._ends_window = np.diff(self._times, append=-1) != 1
        self._free = {
            # Zero shuts out even units of no length.
            station.name: np.full(len(self._times), float(round(station.stabling_m * STEPS_A_METRE) or -1))
            for station in problem.stations
            if station.stabling_m is not None and self._times
        }

    def limits(self, station: str) -> bool:
        return station in self._free

    def beginnings(self, start: int, end: int) -> list[int]:
        """The stabling times at or after ``start`` and before ``end``; of a window only the first."""
        if not self._free:
            return []
        numbers = np.arange(self._before(start), self._before(end))
        first = self._ends_window.take(numbers - 1, mode="wrap") | (numbers == numbers[:1])
        return [self._time(number) for number in numbers[first].tolist()]

    def easings(self, station: str, start: int, end: int) -> list[int]:
        """Of the stabling times in this span: the last, and those after which a station has more room."""
        numbers, free = np.arange(self._before(start), self._before(end)), self._free[station]
        eases = free.take(numbers + 1, mode="wrap") > free.take(numbers, mode="wrap")
        eases |= self._ends_window.take(numbers, mode="wrap") | (numbers == numbers[-1:])
        return [self._time(number) for number in numbers[eases].tolist()]

    def room_since(self, stand: Stand) -> int:
        """The earliest time from which these units can stand there until the end."""
        station, start, end, length = stand
        if station not in self._free or start >= end:
            return start
        numbers = np.arange(self._before(start), self._before(end))
        # A stand of more than a period meets itself.
        needed = round(length * STEPS_A_METRE) * ((numbers[-1:] - numbers) // len(self._times) + 1)
        full = numbers[self._free[station].take(numbers, mode="wrap") < needed]
        return self._time(int(full[-1])) + 1 if len(full) else start

    def fits(self, stands: Iterable[Stand]) -> bool:
        places = list(self._places(stands))
        for free, length in places:
            free -= length
        fits = all(free.min() >= 0 for free, _ in places)
        for free, length in places:
            free += length
        return fits

    def book(self, link: Link, sign: int) -> None:
        if self._free:
            self.book_stands(stands(link), sign)

    def book_stands(self, stands: Iterable[Stand], sign: int) -> None:
        for free, length in self._places(stands):
            free -= sign * length

    def _before(self, time: int) -> int:
        return time // self._period * len(self._times) + bisect_left(self._times, time % self._period)

    def _time(self, number: int) -> int:
        lap, rank = divmod(number, len(self._times))
        return lap * self._period + self._times[rank]

    def _places(self, stands: Iterable[Stand]) -> Iterator[tuple[np.ndarray, int]]:
        """Views of the free room that these stands take from, each with the length taken."""
        count = len(self._times)
        for station, start, end, length in stands:
            if station in self._free:
                first, last = self._before(start), self._before(end)
                for lap in range(first - first % count, last, count) if first < last else ():
                    yield self._free[station][max(first - lap, 0) : last - lap], round(length * STEPS_A_METRE)


def stands(link: Link) -> Iterator[Stand]:
    """Where a link's units stand, and those that wait through the workshop stay that it leaves."""
    before = link.before
    station, since = before.destination, before.end
    length = sum(slot.unit.length_m for slot in link.tails)
    for departure, run in link.empties:
        yield station, since, before.end + departure, length
        station, since = run.destination, before.end + departure + run.minutes
    if link.after.awaited:
        yield station, since, before.end + link.wait, length
    for slot in link.tails if before.kind == "stay" else ():
        edges = [0, *(edge for visit in slot.visits for edge in visit), before.minutes]
        for start, end in zip(edges[::2], edges[1::2], strict=True):
            yield before.origin, before.start + start, before.start + end, slot.unit.length_m
