"""All that the legs leave open as choices, and the cheapest of them."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import count
from typing import NamedTuple

import numpy as np

from rotplan.circulation.arranging.choices import Choices
from rotplan.circulation.arranging.passages import Passages
from rotplan.circulation.arranging.stances import (
    VIOLATION,
    Row,
    Stance,
    Stances,
    blocked,
    open_courses,
    stances,
    unfit,
)
from rotplan.circulation.arranging.turns import Turn, Turns
from rotplan.model.order import Course
from rotplan.network import mirrors, portion_ranks
from rotplan.verify import Stand, Traffic, Train

# Vehicles that have not moved arrive as they stand.
STANDING = Course("a", "b")

# A unit that turns round at a station is worse than any number of trains that stand wrong.
TURNED_ROUND = 1000 * VIOLATION

Seat = tuple[Train, int]


class _Facing(NamedTuple):
    """The end that points to side a is 1 plus the value of the ``variable``, or else it is ``flipped``."""

    variable: int
    flipped: bool = False


class Arrangement:
    """``seats`` is by rotation and leg. ``courses`` has those open to each train, with their empty runs."""

    def __init__(self, traffic: Traffic) -> None:
        self._traffic, self._problem, self._choices = traffic, traffic.problem, Choices()
        self._passages, self._turns = Passages(traffic.problem, traffic.parts), list(Turns(traffic))
        self.courses = {train: open_courses(traffic.problem, train) for train in traffic.trains}
        self.seats = _seats(traffic)
        self._stances = self._all_stances()
        self._stance = {train: self._choices.new(len(own)) for train, own in self._stances.items()}
        self._looping = [self._choices.new(len(turn.passage.loopings)) for turn in self._turns]
        self._turn_into = {
            (turn.after, seat): (index, unit)
            for index, turn in enumerate(self._turns)
            for unit, (_, seat) in enumerate(turn.passage.seats)
        }
        self._facing: dict[Seat, _Facing] = {}
        for index, rotation in enumerate(traffic.rotations):
            if rotation.unit_type in traffic.problem.tracked_types:
                self._follow(index)
        self._price_trains()
        self._price_turns()
        self._price_portions()
        self._values = self._choices.cheapest()

    def chosen(self, train: Train | Stand) -> Stance:
        return self._stances[train][self._values[self._stance[train]]]

    def end_at_a(self, seat: Seat) -> int | None:
        """The end of a tracked unit that faces side a at departure."""
        facing = self._facing.get(seat)
        return facing and 1 + (self._values[facing.variable] ^ facing.flipped)

    def looped_parts(self) -> Iterator[tuple[Turn, Row, bool]]:
        """The units of each part that goes round a loop, and whether its turn has several parts."""
        for turn, variable in zip(self._turns, self._looping, strict=True):
            if self._values[variable]:
                looping = turn.passage.loopings[self._values[variable]]
                came, goes = self.chosen(turn.before).arriving, self.chosen(turn.after).row
                parts = self._passages.parts(turn.passage, came, looping, goes)
                yield from ((turn, part, len(parts) > 1) for part in parts if looping[part[0]])

    def _all_stances(self) -> dict[Train | Stand, Stances]:
        found: dict[Train | Stand, Stances] = {}
        for stand in self._traffic.stands:
            positions = tuple(each.position for each in stand.vehicles)
            found[stand] = stances(positions, tuple(range(len(positions))), (STANDING,))
        into, shared = defaultdict(list), _nested(self.seats)
        for turn in self._turns:
            into[turn.after].append(turn)
        for train, courses in self.courses.items():
            came = (
                dict(turn.passage.seats).get(seat)
                for turn in into[train]
                if turn.before in found
                for seat in found[turn.before][0].arriving
            )
            likeliest = dict.fromkeys([*(each for each in came if each is not None), *shared[train]])
            found[train] = stances(tuple(leg.position for leg in train.legs), (*likeliest,), (*courses,))
        return found

    def _follow(self, index: int) -> None:
        """A unit's facing gets a new variable wherever a choice could turn it, or a leg states it."""
        choices, vehicle = self._choices, self._traffic.vehicle_of(index)
        facing = first = _Facing(choices.new(2))
        if vehicle and vehicle.leading_end:
            choices.add([facing.variable], TURNED_ROUND * (np.array([1, 2]) != vehicle.leading_end))
        for train, seat in self.seats[index].values():
            if (train, seat) in self._turn_into:
                turn, unit = self._turn_into[train, seat]
                loopings = self._turns[turn].passage.loopings
                facing = self._turned(facing, self._looping[turn], [each[unit] for each in loopings])
            own, stated = self._stances[train], train.legs[seat].leading_end
            if stated in (1, 2):
                facing, before = _Facing(choices.new(2)), facing
                self._tie(before, facing, TURNED_ROUND)
                wrong = [[each.leading_end(end) != stated for end in (1, 2)] for each in own]
                choices.add([self._stance[train], facing.variable], 3 * TURNED_ROUND * np.array(wrong))
            self._facing[train, seat] = facing
            facing = self._turned(facing, self._stance[train], [mirrors(each.course) for each in own])
        if not self._problem.dated:
            self._tie(facing, first, TURNED_ROUND)

    def _turned(self, facing: _Facing, variable: int, turns: list[bool]) -> _Facing:
        """The facing after a choice, by each value of which the unit ``turns`` round or not."""
        if len(set(turns)) == 1:
            return facing._replace(flipped=facing.flipped != turns[0])
        after = _Facing(self._choices.new(2))
        wrong = [
            [[(old ^ facing.flipped ^ each) != new for new in (0, 1)] for old in (0, 1)] for each in turns
        ]
        self._choices.add([variable, facing.variable, after.variable], 2 * TURNED_ROUND * np.array(wrong))
        return after

    def _tie(self, one: _Facing, other: _Facing, price: float) -> None:
        same = np.eye(2)
        self._choices.add(
            [one.variable, other.variable], price * (same if one.flipped != other.flipped else 1 - same)
        )

    def _price_trains(self) -> None:
        for train, courses in self.courses.items():
            own, variable = self._stances[train], self._stance[train]
            if len(courses) > 1:
                per_km = sum(self._traffic.unit_type(each).cost_per_km for each in train.units)
                km = {course: row.km for course, row in courses.items() if row}
                per_km += self._problem.costs.empty_train_km
                self._choices.add([variable], [km[each.course] * per_km for each in own])
            if train.run and (patterns := train.run.trip.order):
                asked = {place.unit_type for pattern in patterns for place in pattern if place.leading_end}
                marked = tuple(seat for seat, unit in enumerate(train.units) if unit in asked)
                facings = [self._facing[train, seat] for seat in marked]
                table = unfit(own, tuple(train.units), marked, patterns)
                table = np.flip(table, tuple(axis for axis, each in enumerate(facings, 1) if each.flipped))
                self._choices.add([variable, *(each.variable for each in facings)], table)

    def _price_turns(self) -> None:
        for (before, after, _, passage), looping in zip(self._turns, self._looping, strict=True):
            if len(passage.units) > 1 or passage.loop:
                prices = self._passages.prices(passage, self._rows(before, True), self._rows(after, False))
                self._choices.add([self._stance[before], looping, self._stance[after]], prices)

    def _price_portions(self) -> None:
        portions = defaultdict(list)
        for each in self._traffic.through:
            came, go = zip(*each.seats, strict=True)
            portions[each.before, True].append((came, (each.after.course.from_side, each.wait)))
            portions[each.after, False].append((go, (each.before.course.to_side, each.wait)))
        for (train, arriving), own in portions.items():
            ranks = portion_ranks([passing for _, passing in own])
            of_seat = {seat: rank for (seats, _), rank in zip(own, ranks, strict=True) for seat in seats}
            station = self._traffic.station(train.leg.destination if arriving else train.leg.origin)
            prices = blocked(self._rows(train, arriving), of_seat, station.shunt_side)
            self._choices.add([self._stance[train]], prices)

    def _rows(self, train: Train | Stand, arriving: bool) -> tuple[Row, ...]:
        return tuple(each.arriving if arriving else each.row for each in self._stances[train])


def _seats(traffic: Traffic) -> list[dict[int, Seat]]:
    """For each rotation, by the index of each train's leg."""
    taken: dict[Train, Iterator[int]] = defaultdict(count)
    return [
        {place: (train, next(taken[train])) for place, train in enumerate(path) if train}
        for path in traffic.paths
    ]


def _nested(seats: list[dict[int, Seat]]) -> dict[Train, list[int]]:
    """Each train's seats, with two of one rotation facing each other, as they do if they change places."""
    rows: dict[Train, list[int]] = defaultdict(list)
    for own in seats:
        by_train = defaultdict(list)
        for train, seat in own.values():
            by_train[train].append(seat)
        for train, (first, *others) in by_train.items():
            row = rows[train]
            row.insert(0 if others else len(row) // 2, first)
            row += others
    return rows
