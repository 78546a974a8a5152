"""Where units stand: between their legs, at the minutes at which sidings are limited, and in the end."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from rotplan.model.plan import MissingStock, Rotation
from rotplan.model.problem import Problem


class Stay(NamedTuple):
    """A unit stands from ``start`` until just before ``end``.

    ``leg`` is the rotation's index and the place of the leg that the stay follows, or else of its first.
    """

    station: str
    unit_type: str
    start: int
    end: int
    leg: tuple[int, int] | None


def stays(problem: Problem, rotations: Sequence[Rotation]) -> Iterator[Stay]:
    """With dates, only a vehicle stands before its first leg and after its last."""
    waiting = dict(problem.vehicle)
    for index, rotation in enumerate(rotations):
        legs, unit = rotation.legs, rotation.unit_type
        starts = [leg.start for leg in legs[1:]]
        if legs and not problem.dated:
            starts.append(legs[0].start + rotation.units * problem.minutes)
        elif legs and (vehicle := waiting.pop(rotation.vehicle or "", None)):
            starts.append(problem.minutes)
            yield Stay(vehicle.station, unit, vehicle.ready, legs[0].start, (index, 0))
        for place, (leg, leaves) in enumerate(zip(legs, starts, strict=False)):
            yield Stay(leg.destination, unit, leg.end, leaves, (index, place))
    for vehicle in waiting.values():
        yield Stay(vehicle.station, vehicle.unit_type, vehicle.ready, problem.minutes, None)


def missing_stock(problem: Problem, rotations: Sequence[Rotation]) -> Iterator[MissingStock]:
    """What each row of the end stock lacks. A vehicle with no leg counts where it stands."""
    used = {rotation.vehicle for rotation in rotations if rotation.legs}
    units = [(each.legs[-1].destination, each.unit_type) for each in rotations if each.legs]
    units += [(each.station, each.unit_type) for each in problem.vehicles if each.name not in used]
    there = Counter((station, kind) for station, unit in units for kind in (unit, None))
    for row in problem.end_stock:
        if (lacking := row.units - there[row.station, row.unit_type]) > 0:
            yield MissingStock(row.station, row.unit_type, lacking)


class Stock:
    """``units`` is by station and unit type, and has a count for each of ``times``."""

    def __init__(self, problem: Problem, rotations: Sequence[Rotation]) -> None:
        self._problem = problem
        self.times = np.array(problem.stabling_minutes, np.int64)
        limited = problem.stations if len(self.times) else ()
        self.room = {each.name: each.stabling_m for each in limited if each.stabling_m is not None}
        self.stays: dict[str, list[Stay]] = defaultdict(list)
        spans = defaultdict(list)
        for stay in stays(problem, rotations) if self.room else ():
            if stay.station in self.room:
                self.stays[stay.station].append(stay)
                spans[stay.station, stay.unit_type].append((stay.start, stay.end))
        self.units: dict[str, dict[str, NDArray[np.int64]]] = defaultdict(dict)
        for (station, unit), pairs in spans.items():
            self.units[station][unit] = self._counts(pairs)

    def within(self, start: int, end: int) -> NDArray[np.int64]:
        """How often each of ``times`` falls at or after ``start`` and before ``end``."""
        return self._counts([(start, end)])

    def metres(self, station: str) -> NDArray[np.float64]:
        types, metres = self._problem.unit_type, np.zeros(len(self.times))
        for unit, counts in self.units[station].items():
            metres += counts * (types[unit].length_m if unit in types else 0)
        return metres

    def occupied(self, station: str) -> NDArray[np.bool_]:
        return sum(self.units[station].values(), np.zeros(len(self.times), np.int64)) > 0

    def _counts(self, spans: list[tuple[int, int]]) -> NDArray[np.int64]:
        if self._problem.dated:
            spans = [(max(start, 0), min(end, self._problem.minutes)) for start, end in spans]
        return spans_over(self.times, spans, self._problem.minutes)


def spans_over(times: NDArray[np.int64], spans: Sequence[tuple[int, int]], period: int) -> NDArray[np.int64]:
    """For each time of a period, how often it falls at or after a span's start and before its end."""
    laps, starts, ends = 0, [], []
    for start, end in spans:
        whole, rest = divmod(max(end - start, 0), period)
        laps += whole
        starts.append(start % period)
        ends.append(start % period + rest)
    ends.sort()
    begun, over = (np.searchsorted(edges, times, "right") for edges in (sorted(starts), ends))
    return laps + begun - over + len(ends) - np.searchsorted(ends, times + period, "right")
