"""When empty runs leave: just in time for a departure, and otherwise as soon as they can."""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import pairwise

from rotplan.circulation.moves import Sidings, Stand
from rotplan.model.collector import collector_paused
from rotplan.model.plan import Rotation
from rotplan.model.problem import Problem
from rotplan.verify import Handover, Traffic, Train


@collector_paused()
def time_empty_runs(problem: Problem, rotations: Sequence[Rotation]) -> tuple[Rotation, ...]:
    """Move each empty train within its units' wait. No cost changes, and no rule is broken.

    One to a departure arrives just in time, if the sidings at its origin can hold it until then. All others
    take units to where they stay, and so leave as early as the sidings there allow.
    """
    if not any(leg.kind == "empty" for rotation in rotations for leg in rotation.legs):
        return tuple(rotations)
    traffic = Traffic(problem, rotations)
    shifts = _Timing(traffic).settle()
    return tuple(
        replace(
            rotation,
            legs=tuple(
                replace(leg, start=leg.start + shift, end=leg.end + shift)
                if train and (shift := shifts.get(train))
                else leg
                for leg, train in zip(rotation.legs, path, strict=True)
            ),
        )
        for rotation, path in zip(rotations, traffic.paths, strict=True)
    )


def _stands(traffic: Traffic) -> Iterator[Stand]:
    problem, idle = traffic.problem, dict(traffic.problem.vehicle)
    for rotation in (each for each in traffic.rotations if each.legs):
        legs, length = rotation.legs, traffic.unit_type(rotation.unit_type).length_m
        for leg, following in pairwise(legs):
            yield leg.destination, leg.end, following.start, length
        if not problem.dated:
            yield legs[-1].destination, legs[-1].end, legs[0].start + rotation.units * problem.minutes, length
        elif vehicle := idle.pop(rotation.vehicle or "", None):
            yield vehicle.station, vehicle.ready, legs[0].start, length
            yield legs[-1].destination, legs[-1].end, problem.minutes, length
    for vehicle in idle.values():
        yield vehicle.station, vehicle.ready, problem.minutes, traffic.unit_type(vehicle.unit_type).length_m


class _Timing:
    """The minutes by which each empty train has been moved, and the sidings in use with that."""

    def __init__(self, traffic: Traffic) -> None:
        self._traffic, self._sidings = traffic, Sidings(traffic.problem)
        self._shift = {
            train: 0 for train in traffic.trains if train.empty and train.leg.start >= traffic.problem.now
        }
        self._into: dict[Train, list[Handover]] = defaultdict(list)
        self._out_of: dict[Train, list[Handover]] = defaultdict(list)
        for handover in traffic.handovers:
            if handover.after.empty:
                self._into[handover.after].append(handover)
            if handover.before.empty:
                self._out_of[handover.before].append(handover)
        self._earliest: dict[Train, int] = {}
        self._staying: set[Train] = set()
        self._sidings.book_stands(_stands(traffic), 1)
        if traffic.problem.dated:
            self._heed_dates()

    def _heed_dates(self) -> None:
        """Note what handovers do not tell: when units are free at first, and where they end or are booked."""
        traffic, bookings = self._traffic, defaultdict(list)
        for booking in traffic.problem.bookings:
            bookings[booking.vehicle].append(booking)
        for rotation, path in zip(traffic.rotations, traffic.paths, strict=True):
            legs = rotation.legs
            trains = [(place, train) for place, train in enumerate(path) if train]
            for number, (place, train) in enumerate(trains):
                if train not in self._shift:
                    continue
                leg, own = legs[place], bookings[rotation.vehicle or ""]
                free = [booking.end for booking in own if booking.end <= leg.start]
                if number == 0:
                    join = train.joined * traffic.station(leg.origin).coupling_minutes
                    free.append(join + (legs[place - 1].end if place else self._ready(rotation, train)))
                self._earliest[train] = max([self._earliest.get(train, traffic.problem.now), *free])
                last = number + 1 == len(trains)
                if last or any(leg.end <= each.start < legs[place + 1].start for each in own):
                    self._staying.add(train)

    def _ready(self, rotation: Rotation, first: Train) -> int:
        """When a unit may leave on its first train. One that is no vehicle does not exist before that."""
        problem = self._traffic.problem
        vehicle = problem.vehicle.get(rotation.vehicle or "")
        if vehicle is None:
            return first.leg.start
        group = [
            each for each in problem.vehicles if each.coupled_to and each.coupled_to == vehicle.coupled_to
        ]
        whole = not group or (len(group) == len(first.units) and not first.joined)
        return vehicle.ready + (0 if whole else problem.station[vehicle.station].coupling_minutes)

    def settle(self) -> dict[Train, int]:
        """A train that is just in time stays so, and the others only ever leave earlier, so this ends."""
        unsettled = list(self._shift)
        while True:
            count = len(unsettled)
            unsettled = [train for train in unsettled if not self._just_in_time(train)]
            if len(unsettled) == count and not sum(map(self._advance, unsettled)):
                return self._shift

    def _just_in_time(self, train: Train) -> bool:
        onward = self._out_of[train]
        if train in self._staying or any(handover.after.empty or handover.visits for handover in onward):
            return False
        delay = max(min(map(self._spare, onward)), 0)
        start = train.leg.start + self._shift[train]
        if not self._sidings.fits([(train.leg.origin, start, start + delay, self._length(train))]):
            return False
        self._move(train, delay)
        return True

    def _advance(self, train: Train) -> int:
        end = train.leg.end + self._shift[train]
        spare = [self._spare(handover) for handover in self._into[train]]
        if train in self._earliest:
            spare.append(train.leg.start + self._shift[train] - self._earliest[train])
        gain = max(min(spare), 0)
        gain = end - self._sidings.room_since((train.leg.destination, end - gain, end, self._length(train)))
        self._move(train, -gain)
        return gain

    def _spare(self, handover: Handover) -> int:
        """By how many minutes the second train could leave sooner after the first, or after a visit."""
        before, after = handover.before, handover.after
        coupling = self._traffic.station(before.leg.destination).coupling_minutes
        ready = self._shift.get(before, 0) + self._traffic.turn_minutes(before) + coupling * before.split
        ready = max([ready, *(start + visit.end - visit.start for start, visit in handover.visits)])
        return handover.wait + self._shift.get(after, 0) - coupling * after.joined - ready

    def _length(self, train: Train) -> float:
        return sum(self._traffic.unit_type(unit).length_m for unit in train.units)

    def _move(self, train: Train, minutes: int) -> None:
        leg, sign = train.leg, 1 if minutes > 0 else -1
        for station, time, change in ((leg.origin, leg.start, sign), (leg.destination, leg.end, -sign)):
            since = time + self._shift[train] + min(minutes, 0)
            self._sidings.book_stands([(station, since, since + abs(minutes), self._length(train))], change)
        self._shift[train] += minutes
