"""One rotation day laid out on a grid of narrow columns, with labels that do not touch."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from typing import NamedTuple

from rotplan.model.plan import Leg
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
    """A leg on the columns from ``first`` until before ``end``."""

    leg: Leg
    first: int
    end: int
    carried: bool = False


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


def lay_out(day: RotationDay, roster: Roster, axis: Axis, codes: dict[str, str], in_full: bool) -> Strip:
    strip = Strip(list(_bars(day, roster, axis)), Lane(axis), Lane(axis))
    _label_trains(strip, axis)
    stops = list(_stops(strip.bars, roster.day_start + 24 * 60, roster, axis))
    if not strip.bars:
        strip.inside.put(f"stands at {shortened(day.origin, 60)}", TRAIN_POINTS, axis.slots // 2)
    _label_stops(strip, stops, codes, in_full)
    return strip


def _bars(day: RotationDay, roster: Roster, axis: Axis) -> Iterator[Bar]:
    end = 0
    if day.carried:
        end = max(axis.slot(day.carried[1]), 1)
        yield Bar(day.carried[0], 0, end, carried=True)
    for leg in day.legs:
        start = roster.minute(leg.start)
        first = max(min(axis.slot(start), axis.slots - 1), end)
        if first < axis.slots:
            end = max(axis.slot(start + leg.end - leg.start), first + 1)
            yield Bar(leg, first, end)


def _label_trains(strip: Strip, axis: Axis) -> None:
    bars = strip.bars
    for place, (leg, first, end, _) in enumerate(bars):
        middle = (first + end - 1) // 2
        if leg.kind != "trip":
            names = [leg.train] if leg.kind == "empty" else ["Maintenance", "Maint.", "M"]
            any(strip.inside.put(name, TRAIN_POINTS, middle, (first, end)) for name in names)
            continue
        name = leg.trip or leg.train
        if strip.inside.put(name, TRAIN_POINTS, middle, (first, end)):
            continue
        name = shortened(name, LONGEST_TRAIN)
        reach = axis.reach(name, TRAIN_POINTS)
        low = bars[place - 1].end if place else 0
        high = bars[place + 1].first if place + 1 < len(bars) else axis.slots
        near = low <= middle - reach + 1 and middle + reach - 1 < high and 2 * reach + 1 <= end - first + 2
        if near and strip.inside.put(name, TRAIN_POINTS, middle, (low, high)):
            continue
        if (
            not any(lane.put(name, STATION_POINTS, middle) for lane in strip.above)
            and len(strip.above) < MOST_LANES
        ):
            strip.above.append(Lane(axis))
            strip.above[-1].put(name, STATION_POINTS, middle)


def _stops(bars: Sequence[Bar], day_end: int, roster: Roster, axis: Axis) -> Iterator[Stop]:
    moves = [bar for bar in bars if bar.leg.kind != "maintenance"]
    if bars and not moves:
        yield Stop(bars[0].leg.origin, bars[0].first, bars[0].end, None, None)
    if moves and not moves[0].carried:
        yield Stop(moves[0].leg.origin, moves[0].first, moves[0].first, None, moves[0].leg.start)
    for bar, following in zip(moves, moves[1:], strict=False):
        yield Stop(bar.leg.destination, bar.end, following.first, bar.leg.end, following.leg.start)
    if moves:
        leg, _, end, carried = moves[-1]
        arrived = end < axis.slots or (
            not carried and roster.minute(leg.start) + leg.end - leg.start <= day_end
        )
        if arrived:
            yield Stop(leg.destination, end, end, leg.end, None)


def _label_stops(strip: Strip, stops: list[Stop], codes: dict[str, str], in_full: bool) -> None:
    """Give each stop the fullest label that leaves its neighbours their half of the way."""
    lane = strip.below
    centres = [(stop.first + stop.end - 1) // 2 for stop in stops]
    borders = [
        0,
        *((one + other + 1) // 2 for one, other in zip(centres, centres[1:], strict=False)),
        lane.axis.slots,
    ]
    left_over = []
    for place, (stop, centre) in enumerate(zip(stops, centres, strict=True)):
        code = codes[stop.station]
        for name in (stop.station, code) if in_full else (code,):
            if _put_stop(lane, stop, name, (borders[place], borders[place + 1])):
                break
        else:
            left_over.append((code, centre))
            name = code
        if name != stop.station:
            strip.coded.add(stop.station)
    for code, centre in left_over:
        any(lane.put(code, STATION_POINTS, centre + shift) for shift in (0, 1, -1, 2, -2))


def _put_stop(lane: Lane, stop: Stop, name: str, within: tuple[int, int]) -> bool:
    """Write the station between the minutes of arrival and departure, twice if the stay is long."""
    arrives = "" if stop.arrival is None else f"{stop.arrival % 60:02} "
    leaves = "" if stop.departure is None else f" {stop.departure % 60:02}"
    reach = lane.axis.reach(arrives + name + leaves, STATION_POINTS)
    if arrives and leaves and stop.end - stop.first > 4 * reach + 8:
        shift = max(reach - 5, 0)
        return lane.put(arrives + name, STATION_POINTS, stop.first + shift, within) | lane.put(
            name + leaves, STATION_POINTS, stop.end - 1 - shift, within
        )
    centre = (stop.first + stop.end - 1) // 2
    if not (arrives and leaves):
        centre += max(reach - 3, 0) * (bool(arrives) - bool(leaves))
    room = max(within[0], centre - reach - 2), min(within[1], centre + reach + 3)
    if within[0] == 0 or within[1] == lane.axis.slots:
        room = within
    return lane.put(arrives + name + leaves, STATION_POINTS, centre, room)
