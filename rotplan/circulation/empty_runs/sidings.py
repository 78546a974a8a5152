"""The sidings that the choice of empty runs must mind: those of the stations that were found too full."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rotplan.model.problem import EmptyRun, Problem


class Stand(NamedTuple):
    """A unit at a station, from one stabling minute until before another, counted over all periods."""

    station: str
    first: int
    end: int
    metres: float


class Sidings:
    """``room`` has the metres of each limited station. Where there are none, each unit counts as one."""

    def __init__(self, problem: Problem) -> None:
        self._problem, self._minutes = problem, problem.stabling_minutes
        limited = problem.stations if self._minutes else ()
        self.room = {each.name: each.stabling_m for each in limited if each.stabling_m is not None}
        self.watched = set(self.room)
        held = set(self._minutes)
        self._firsts = [minute for minute in self._minutes if minute - 1 not in held]
        self._ends = [minute + 1 for minute in self._minutes if minute + 1 not in held]
        self._arrivals: dict[str, list[int]] = defaultdict(list)
        self._departures: dict[str, list[int]] = defaultdict(list)
        for run in problem.runs if self.room else ():
            if run.end % problem.minutes in held:
                self._arrivals[run.trip.destination].append(run.end)
            if run.start in held:
                self._departures[run.trip.origin].append(run.start)

    def stand(self, station: str, start: int, end: int, unit_type: str) -> list[Stand]:
        """A unit's time at a station, or nothing if the limits do not hold then."""
        first, after = self._count_before(start), self._count_before(end)
        metres = self._problem.unit_type[unit_type].length_m if self.room[station] else 1
        return [Stand(station, first, after, metres)] if after > first else []

    def _count_before(self, time: int) -> int:
        periods, minute = divmod(time, self._problem.minutes)
        return periods * len(self._minutes) + bisect_left(self._minutes, minute)

    def loads(self, stands: Sequence[Stand]) -> NDArray[np.float64]:
        """For stands at one station, the metres that each takes whenever one of them begins."""
        count = len(self._minutes)
        first, end, metres = (np.array(column)[:, None] for column in list(zip(*stands, strict=True))[1:])
        moments = np.unique(first % count)
        return ((moments - first) // count - (moments - end) // count) * metres.astype(float)

    def departures(self, row: EmptyRun, zero: int, earliest: int, latest: int, late: bool) -> list[int]:
        """The times after ``zero`` at which an empty run may best leave. The first is the usual one."""
        usual, other = (latest, earliest) if late else (earliest, latest)
        if (row.origin if late else row.destination) not in self.watched:
            return [usual]
        leaving = [*self._firsts, *self._arrivals[row.origin]] if row.origin in self.watched else []
        arriving = (
            [*self._ends, *self._departures[row.destination]] if row.destination in self.watched else []
        )
        marks = [*leaving, *(time - row.minutes for time in arriving)]
        return list(dict.fromkeys([usual, other, *self._repeated(marks, zero, earliest, latest)]))

    def _repeated(self, marks: list[int], zero: int, earliest: int, latest: int) -> Iterator[int]:
        period = self._problem.minutes
        for mark in marks:
            yield from range(earliest + (mark - zero - earliest) % period, latest + 1, period)
