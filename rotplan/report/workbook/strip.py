"""One rotation day laid out on a grid of narrow columns, with labels that do not touch."""

import math
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field
from itertools import pairwise
from typing import NamedTuple

from rotplan.model.plan import Leg
from rotplan.model.problem import DAY
from rotplan.report.text import shortened
from rotplan.report.views.roster import Roster, RotationDay
from rotplan.report.workbook.book import text_pixels

TRAIN_POINTS, STATION_POINTS = 9, 8
LONGEST_TRAIN = 18
MOST_LANES = 4


@dataclass(frozen=True)
class Axis:
    """``slots`` columns, each ``pixels`` wide and ``step`` minutes long, from minute ``start`` of the day."""

    start: int
    step: int
    slots: int
    pixels: int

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


class Lane:
    """A row of labels, each centred on one column and spilling over its neighbours."""

    def __init__(self, axis: Axis) -> None:
        self.axis = axis
        self.labels: dict[int, str] = {}
        self._taken = bytearray(axis.slots)

    def put(self, text: str, points: float, wanted: int, within: tuple[int, int] | None = None) -> bool:
        """Centre a text on a column, or as near as the ends allow, if there is room."""
        reach = self.axis.reach(text, points)
        low, high = within or (0, self.axis.slots)
        centre = min(max(wanted, low + reach), high - 1 - reach)
        if centre - reach < low or self._taken.find(1, centre - reach, centre + reach + 1) >= 0:
            return False
        self._taken[centre - reach : centre + reach + 1] = b"\1" * (2 * reach + 1)
        self.labels[centre] = text
        return True


@dataclass
class Strip:
    """Train numbers stand in their bars or, where those are too short, in lanes above. Stations go below."""

    bars: list[Bar]
    inside: Lane
    below: Lane
    above: list[Lane] = field(default_factory=list)
    coded: set[str] = field(default_factory=set)


class Stop(NamedTuple):
    """A unit's time at a station, on the columns between two bars. A day's ends have only one leg."""

    station: str
    first: int
    end: int
    arrival: int | None
    departure: int | None
    room: tuple[int, int]
    """The columns for its label: from the middle of one bar to that of the other."""


def lay_out(day: RotationDay, roster: Roster, axis: Axis, codes: dict[str, str], in_full: bool) -> Strip:
    strip = Strip(list(_bars(day, roster, axis)), Lane(axis), Lane(axis))
    _label_trains(strip, axis)
    if not strip.bars:
        strip.inside.put(f"stands at {shortened(day.origin, 60)}", TRAIN_POINTS, axis.slots // 2)
    _label_stops(strip, _stops(strip.bars, axis), codes, in_full)
    return strip


def _bars(day: RotationDay, roster: Roster, axis: Axis) -> Iterator[Bar]:
    end, day_end = 0, roster.day_start + DAY
    if day.carried:
        end = max(axis.slot(day.carried[1]), 1)
        yield Bar(day.carried[0], 0, end, True, day.carried[1] > day_end)
    for leg in day.legs:
        start = roster.minute(leg.start)
        first = max(min(axis.slot(start), axis.slots - 1), end)
        if first < axis.slots:
            arrival = start + leg.end - leg.start
            end = max(axis.slot(arrival), first + 1)
            yield Bar(leg, first, end, False, arrival > day_end)


def _label_trains(strip: Strip, axis: Axis) -> None:
    for bar in strip.bars:
        leg, middle = bar.leg, (bar.first + bar.end - 1) // 2
        name = "Maintenance" if leg.kind == "maintenance" else leg.trip or leg.train
        marked = f"{'» ' * bar.carried}{name}{' »' * bar.runs_on}"
        names = (marked, name, "M") if leg.kind == "maintenance" else (marked, name)
        if any(strip.inside.put(each, TRAIN_POINTS, middle, (bar.first, bar.end)) for each in names):
            continue
        name = shortened(name, LONGEST_TRAIN)
        if leg.kind != "trip" or any(lane.put(name, STATION_POINTS, middle) for lane in strip.above):
            continue
        if len(strip.above) < MOST_LANES:
            strip.above.append(Lane(axis))
            strip.above[-1].put(name, STATION_POINTS, middle)


def _stops(bars: Sequence[Bar], axis: Axis) -> Iterator[Stop]:
    moves = [bar for bar in bars if bar.leg.kind != "maintenance"]
    if not moves:
        yield from (Stop(bar.leg.origin, bar.first, bar.end, None, None, (0, axis.slots)) for bar in bars[:1])
        return
    middles = [(bar.first + bar.end) // 2 for bar in moves]
    first, last = moves[0], moves[-1]
    if not first.carried:
        yield Stop(first.leg.origin, first.first, first.first, None, first.leg.start, (0, middles[0]))
    for (bar, following), room in zip(pairwise(moves), pairwise(middles), strict=True):
        yield Stop(bar.leg.destination, bar.end, following.first, bar.leg.end, following.leg.start, room)
    if not last.runs_on:
        yield Stop(last.leg.destination, last.end, last.end, last.leg.end, None, (middles[-1], axis.slots))


def _label_stops(strip: Strip, stops: Iterable[Stop], codes: dict[str, str], in_full: bool) -> None:
    """Give each stop the fullest label that its room holds. The others get their code where any is left."""
    left_over = []
    for stop in stops:
        if in_full and _put_stop(strip.below, stop, stop.station):
            continue
        if codes[stop.station] != stop.station:
            strip.coded.add(stop.station)
        if not _put_stop(strip.below, stop, codes[stop.station]):
            left_over.append(stop)
    for stop in left_over:
        centres = ((stop.first + stop.end - 1) // 2 + shift for shift in (0, 1, -1, 2, -2, 3, -3))
        any(strip.below.put(codes[stop.station], STATION_POINTS, centre) for centre in centres)


def _put_stop(lane: Lane, stop: Stop, name: str) -> bool:
    """Write the station between the minutes of arrival and departure, twice if the stay is long."""
    arrives = "" if stop.arrival is None else f"{stop.arrival % 60:02} "
    leaves = "" if stop.departure is None else f" {stop.departure % 60:02}"
    reach = lane.axis.reach(arrives + name + leaves, STATION_POINTS)
    aside = max(reach - lane.axis.reach("00 00", STATION_POINTS), 0)
    if arrives and leaves and stop.end - stop.first > 4 * reach + 8:
        lane.put(arrives + name, STATION_POINTS, stop.first + aside, stop.room)
        return lane.put(name + leaves, STATION_POINTS, stop.end - 1 - aside, stop.room)
    centre = (stop.first + stop.end - 1) // 2 + aside * (bool(arrives) - bool(leaves))
    return lane.put(arrives + name + leaves, STATION_POINTS, centre, stop.room)
