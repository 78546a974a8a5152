"""One rotation day laid out on a grid of narrow columns, with labels that do not touch."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from rotplan.model.plan import Leg
from rotplan.model.problem import DAY
from rotplan.report.text import shortened
from rotplan.report.views.overview import Overview
from rotplan.report.views.roster import RotationDay
from rotplan.report.views.vehicles import BOOKED
from rotplan.report.workbook.book import text_pixels

TRAIN_POINTS, STATION_POINTS, MINUTE_POINTS = 9, 8, 7
LONGEST_TRAIN = 18
MOST_LANES = 4
BROKEN, JUMP, EARLY = "! ", " ≠ ", " −"


@dataclass(frozen=True)
class Axis:
    """``slots`` columns, each ``pixels`` wide and ``step`` minutes long, from minute ``start`` of the day."""

    start: int
    step: int
    slots: int
    pixels: int

    @property
    def end(self) -> int:
        return self.start + self.slots * self.step

    def slot(self, minute: int) -> int:
        return min(max(round((minute - self.start) / self.step), 0), self.slots)

    def reach(self, text: str, points: float) -> int:
        """How many columns a centred text covers on each side of its own."""
        return math.ceil(((text_pixels(text, points) + 3) / self.pixels - 1) / 2)


class Bar(NamedTuple):
    """A leg on the columns from ``first`` until before ``end``. It may begin or end on another day."""

    leg: Leg
    first: int
    end: int
    carried: bool
    runs_on: bool
    arrival: int


class Stop(NamedTuple):
    """A unit's time at a station, between two columns. Its label may take the columns of ``room``.

    A typed plan may have the unit go on from another station, ``leaves_from``, or ``early`` by some minutes.
    """

    station: str
    first: int
    end: int
    room: tuple[int, int]
    leaves_from: str = ""
    early: int = 0


class Lane:
    """A row of labels, each centred on one column and spilling over its neighbours."""

    def __init__(self, axis: Axis, points: float) -> None:
        self.axis, self.points = axis, points
        self.labels: dict[int, str] = {}
        self._taken = bytearray(axis.slots)

    def put(self, text: str, wanted: int, within: tuple[int, int] | None = None) -> bool:
        """Centre a text on a column, or as near as the ends allow, if there is room."""
        reach = self.axis.reach(text, self.points)
        low, high = within or (0, self.axis.slots)
        centre = min(max(wanted, low + reach), high - 1 - reach)
        if centre - reach < low or self._taken.find(1, centre - reach, centre + reach + 1) >= 0:
            return False
        self._taken[centre - reach : centre + reach + 1] = b"\1" * (2 * reach + 1)
        self.labels[centre] = text
        return True


@dataclass
class Strip:
    """Bars, with train numbers above them in as many lanes as they need, and stations below.

    Under those, ``rows`` has the trains as they stand.
    """

    bars: list[Bar]
    above: list[Lane]
    below: Lane
    coded: set[str] = field(default_factory=set)
    rows: list[Lane] = field(default_factory=list)


def lay_out(view: Overview, alike: Sequence[RotationDay], axis: Axis, in_full: bool) -> Strip:
    """Lay out days that look alike."""
    day, codes = alike[0], view.codes
    bars = _parted(list(_bars(view, day, axis)))
    strip = Strip(bars, [Lane(axis, TRAIN_POINTS)], Lane(axis, STATION_POINTS))
    for bar in bars:
        name = _train_name(bar, axis, len(alike) > 1)
        _stack(strip.above, BROKEN + name if view.broken(bar.leg) else name, bar, axis, TRAIN_POINTS)
        if drawn := view.drawn(bar.leg):
            _stack(strip.rows, drawn, bar, axis, MINUTE_POINTS)
    left_over = []
    for stop in _stops(strip.bars, axis):
        if stop.leaves_from or stop.early:
            names = list(filter(None, (stop.station, stop.leaves_from)))
            strip.coded |= {name for name in names if codes[name] != name}
            fault = JUMP.join(codes[name] for name in names) + f"{EARLY}{stop.early} min" * bool(stop.early)
            any(strip.below.put(fault, centre) for centre in _centres(stop))
            continue
        if in_full and _label_stop(strip.below, stop, stop.station):
            continue
        if codes[stop.station] != stop.station:
            strip.coded.add(stop.station)
        if not _label_stop(strip.below, stop, codes[stop.station]):
            left_over.append(stop)
    for stop in left_over:
        any(strip.below.put(codes[stop.station], centre) for centre in _centres(stop))
    for leg, first, end, *_ in strip.bars:
        if leg.kind == "maintenance":
            strip.below.put(leg.origin, (first + end - 1) // 2, (first, end))
    return strip


def _centres(stop: Stop) -> Iterator[int]:
    return ((stop.first + stop.end - 1) // 2 + shift for shift in (0, 1, -1, 2, -2, 3, -3, 4, -4))


def _bars(view: Overview, day: RotationDay, axis: Axis) -> Iterator[Bar]:
    roster = view.roster
    spans = [(roster.minute(leg.start), leg) for leg in day.legs]
    if day.carried:
        leg, arrival = day.carried
        spans.append((arrival - (leg.end - leg.start), leg))
    if view.problem.bookings:
        spans += ((leg.start - (day.weekday or 0) * DAY, leg) for leg in view.calendar.booked(day))
    end, (day_start, day_end) = 0, view.span(day)
    for start, leg in sorted(spans, key=lambda span: span[0]):
        first = max(min(axis.slot(max(start, day_start)), axis.slots - 1), end)
        if first < axis.slots:
            arrival = start + leg.end - leg.start
            end = max(axis.slot(min(arrival, day_end)), first + 1)
            yield Bar(leg, first, end, start < day_start, arrival > min(day_end, axis.end), arrival)


def _parted(bars: list[Bar]) -> list[Bar]:
    """Take a column off each bar that touches the next and can spare it."""
    return [
        bar._replace(end=bar.end - 1) if bar.end == following.first and bar.end - bar.first > 6 else bar
        for bar, following in pairwise(bars)
    ] + bars[-1:]


def _train_name(bar: Bar, axis: Axis, many_days: bool) -> str:
    """An empty train has another name on each day."""
    leg = bar.leg
    if leg.kind == "maintenance":
        return BOOKED if leg.train == BOOKED else "Maintenance"
    name = leg.trip or ("E" if many_days else leg.train)
    return (
        shortened(name, LONGEST_TRAIN) if axis.reach(name, TRAIN_POINTS) * 2 >= bar.end - bar.first else name
    )


def _stack(lanes: list[Lane], text: str, bar: Bar, axis: Axis, points: float) -> None:
    middle = (bar.first + bar.end - 1) // 2
    if (
        not any(lane.put(text, middle + shift) for lane in lanes for shift in (0, 1))
        and len(lanes) < MOST_LANES
    ):
        lanes.append(Lane(axis, points))
        lanes[-1].put(text, middle)


def _stops(bars: Sequence[Bar], axis: Axis) -> Iterator[Stop]:
    moves = [bar for bar in bars if bar.leg.kind != "maintenance"]
    if not moves:
        for bar in bars[:1]:
            middle = (bar.first + bar.end) // 2
            yield Stop(bar.leg.origin, middle, middle, (0, axis.slots))
        return
    middles = [(bar.first + bar.end) // 2 for bar in moves]
    first, last = moves[0], moves[-1]
    if not first.carried:
        yield Stop(first.leg.origin, first.first - 2, first.first - 2, (0, middles[0]))
    for (bar, following), room in zip(pairwise(moves), pairwise(middles), strict=True):
        station, onward = bar.leg.destination, following.leg.origin
        early = max(bar.arrival - following.arrival + following.leg.end - following.leg.start, 0)
        yield Stop(station, bar.end, following.first, room, "" if onward == station else onward, early)
    if not last.runs_on:
        yield Stop(last.leg.destination, last.end + 2, last.end + 2, (middles[-1], axis.slots))


def _label_stop(lane: Lane, stop: Stop, name: str) -> bool:
    """Write the station between its two bars, or at each of them if the stay is long."""
    if stop.end - stop.first > 4 * lane.axis.reach(name, lane.points) + 20:
        return lane.put(name, stop.first + 1, stop.room) & lane.put(name, stop.end - 2, stop.room)
    return lane.put(name, (stop.first + stop.end - 1) // 2, stop.room)
