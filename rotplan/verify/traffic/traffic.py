"""A plan's legs, gathered into trains.

Rotations may come from an edited file, so nothing here assumes that they keep the rules.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from functools import cached_property
from itertools import pairwise

from rotplan.model.dated import Booking, Vehicle
from rotplan.model.plan import Leg, Rotation
from rotplan.model.problem import Problem, RunKey, Station, UnitType
from rotplan.verify.connected_runs import RunConnection, run_connections
from rotplan.verify.traffic import division, open_ends
from rotplan.verify.traffic.parts import Parts
from rotplan.verify.traffic.trains import Handover, Stand, Train, Turn


class Traffic:
    """A plan's trains, handovers and turns.

    ``paths`` holds, for each rotation, the train of each leg, or None for a workshop visit. With dates no
    handover or turn leads from a last leg to a first; ``beginnings`` and ``endings`` are the open ends.
    ``driven`` has the index of each vehicle's rotation: the first that names it.
    """

    def __init__(self, problem: Problem, rotations: Sequence[Rotation]) -> None:
        self.problem = problem
        self.rotations = rotations
        self.parts = Parts(problem)
        self._runs = {run.key: run for run in problem.runs}
        self._trains: dict[tuple, Train] = {}
        self._seats: list[list[int]] = []
        self.paths = [self._path(rotation) for rotation in rotations]
        self.trains = list(self._trains.values())
        for train in self.trains:
            if train.empty:
                leg = train.leg
                course = leg.course if problem.order else None
                train.listed = problem.empty_run(
                    leg.origin, leg.destination, leg.end - leg.start, train.units, course
                )
                train.km = train.listed.km if train.listed else leg.km
        self.worked = {train.run.key: train for train in self.trains if train.run}
        self.driven: dict[str, int] = {}
        for index, rotation in enumerate(rotations):
            if rotation.legs and rotation.vehicle and rotation.vehicle in problem.vehicle:
                self.driven.setdefault(rotation.vehicle, index)
        self.stands = [Stand(vehicles) for vehicles in problem.standing_trains]
        self.handovers = self._handovers()
        works = list(map(open_ends.Work, rotations, self.paths, self._seats)) if problem.dated else []
        self.beginnings = open_ends.beginnings(works, self.stands, self.driven)
        self.endings = open_ends.endings(works)
        self._divide()

    @cached_property
    def turns(self) -> list[Turn]:
        paths = zip(self.rotations, self.paths, strict=True)
        return [turn for rotation, path in paths for turn in self._turns(rotation, path)]

    @cached_property
    def connections(self) -> list[RunConnection]:
        return run_connections(self.problem)

    @cached_property
    def through(self) -> list[Handover]:
        """The handovers by which through connections are kept."""
        wanted = {
            (self.worked.get(link.before.key), self.worked.get(link.after.key), link.wait)
            for link in self.connections
            if link.rule == "through"
        }
        return [h for h in self.handovers if (h.before, h.after, h.wait) in wanted] if wanted else []

    @cached_property
    def workshop_trains(self) -> set[tuple[Train, str]]:
        """The trains that bring a unit to a visit, or fetch one from it, with its station."""
        found = {
            (train, handover.before.leg.destination)
            for handover in self.handovers
            if handover.visits
            for train in (handover.before, handover.after)
        }
        found.update((end.before, end.before.leg.destination) for end in self.endings if end.visits)
        return found

    @cached_property
    def booked(self) -> dict[Booking, int | None]:
        """For each booking, how many of its vehicle's legs lie before it; None if it is not kept."""
        return {booking: self._place_of(booking) for booking in self.problem.bookings}

    def legs_of(self, vehicle: str) -> tuple[Leg, ...]:
        return self.rotations[self.driven[vehicle]].legs if vehicle in self.driven else ()

    def vehicle_of(self, index: int) -> Vehicle | None:
        name = self.rotations[index].vehicle
        return self.problem.vehicle[name] if name and self.driven.get(name) == index else None

    def runs_at(self, *trains: Train | None) -> tuple[RunKey, ...]:
        """The runs to which a fault of these trains is traced: for an empty one, those before and after."""
        found: list[RunKey] = []
        for train in filter(None, trains):
            found += [train.run.key] if train.run else self._around.get(train, ())
        return tuple(dict.fromkeys(found))

    def runs_beside(self, index: int, place: int) -> tuple[RunKey, ...]:
        """The run of a rotation's leg, or else the nearest before it and after it."""
        path, found = self.paths[index], []
        if (own := path[place]) and own.run:
            return (own.run.key,)
        for step, count in ((-1, place + 1), (1, len(path) - place)):
            steps = range(count if self.problem.dated else len(path))
            trains = (path[(place + step * far) % len(path)] for far in steps)
            if key := next((train.run.key for train in trains if train and train.run), None):
                found.append(key)
        return tuple(dict.fromkeys(found))

    def station(self, name: str) -> Station:
        return self.problem.station.get(name) or Station(name)

    def unit_type(self, name: str) -> UnitType:
        return self.problem.unit_type.get(name) or UnitType(name)

    def turn_minutes(self, train: Train) -> int:
        if train.empty:
            return 0
        if train.run and train.run.trip.turn_minutes is not None:
            return train.run.trip.turn_minutes
        return self.station(train.leg.destination).turn_minutes

    def steps(self, before: Train | None, after: Train | None, through: bool = False) -> dict[str, int]:
        """The minutes that units need between two trains: to turn, to be split and to be joined."""
        steps = {"turn": 0, "split": 0, "join": 0}
        if before and not through:
            steps["turn"] = self.turn_minutes(before)
        if before and before.split:
            steps["split"] = self.station(before.leg.destination).coupling_minutes
        if after and after.joined:
            steps["join"] = self.station(after.leg.origin).coupling_minutes
        return steps

    @cached_property
    def _around(self) -> dict[Train, list[RunKey]]:
        around: dict[Train, list[RunKey]] = defaultdict(list)
        for index, path in enumerate(self.paths):
            for place, train in enumerate(path):
                if train and not train.run:
                    around[train] += self.runs_beside(index, place)
        return around

    def _place_of(self, booking: Booking) -> int | None:
        vehicle, legs = self.problem.vehicle.get(booking.vehicle), self.legs_of(booking.vehicle)
        station, place = vehicle.station if vehicle else None, 0
        for number, leg in enumerate(legs, 1):
            if leg.end <= booking.start:
                station, place = leg.destination, number
            elif leg.start < booking.end and leg.kind != "maintenance":
                return None
        return place if station == booking.station else None

    def _path(self, rotation: Rotation) -> list[Train | None]:
        path, seats = [], []
        for leg in rotation.legs:
            train = None if leg.kind == "maintenance" else self._train(leg)
            path.append(train)
            seats.append(len(train.legs) if train else 0)
            if train:
                train.legs.append(leg)
                train.units.append(rotation.unit_type)
        self._seats.append(seats)
        return path

    def _train(self, leg: Leg) -> Train:
        key: tuple = (leg.trip, leg.day)
        if leg.kind == "empty":
            start = leg.start if self.problem.dated else leg.start % self.problem.minutes
            key = leg.train, leg.origin, leg.destination, start, leg.end - leg.start
        train = self._trains.get(key)
        if train is None:
            run = self._runs.get((leg.trip or "", leg.day)) if leg.kind == "trip" else None
            train = self._trains[key] = Train(run, run.trip.km if run else leg.km)
        return train

    def _pairs(self, rotation: Rotation, places: list[int]) -> Iterator[tuple[int, int, int]]:
        """Each of these legs with the one that follows it, and the minutes in between."""
        legs = rotation.legs
        for here, there in pairwise(places):
            yield here, there, legs[there].start - legs[here].end
        if places and not self.problem.dated:
            lap = rotation.units * self.problem.minutes
            yield places[-1], places[0], legs[places[0]].start + lap - legs[places[-1]].end

    def _handovers(self) -> list[Handover]:
        found: dict[tuple[Train, Train, int], Handover] = {}
        for rotation, path, seats in zip(self.rotations, self.paths, self._seats, strict=True):
            trains = {place: train for place, train in enumerate(path) if train}
            for here, there, wait in self._pairs(rotation, list(trains)):
                key = trains[here], trains[there], wait
                handover = found.get(key)
                if handover is None:
                    handover = found[key] = Handover(*key)
                handover.units.append(rotation.unit_type)
                if self.problem.order:
                    handover.seats += ((seats[here], seats[there]),)
                if there != here + 1:
                    handover.wraps |= there <= here
                    handover.visits += self._visits(rotation, here, there)
        return list(found.values())

    def _visits(self, rotation: Rotation, here: int, there: int) -> tuple[tuple[int, Leg], ...]:
        legs, lap = rotation.legs, rotation.units * self.problem.minutes
        return tuple(
            (legs[place].start + lap * (place < here) - legs[here].end, legs[place])
            for place in _between(here, there, len(legs))
        )

    def _divide(self) -> None:
        if self.problem.order:
            division.set_rows(self.trains, self.handovers)
        for handover in self.handovers:
            division.divide_handover(self.parts, handover)
        by_stand = defaultdict(list)
        for beginning in self.beginnings:
            by_stand[beginning.stand].append(beginning)
        for stand, beginnings in by_stand.items():
            division.divide_beginnings(self.parts, stand, beginnings, self.problem.order)
        for ending in self.endings:
            division.divide_ending(self.parts, ending)

    def _turns(self, rotation: Rotation, path: list[Train | None]) -> Iterator[Turn]:
        trips = {place: train for place, train in enumerate(path) if train and not train.empty}
        for here, there, wait in self._pairs(rotation, list(trips)):
            empties: Sequence[Train] = ()
            if there != here + 1:
                empties = [train for place in _between(here, there, len(path)) if (train := path[place])]
            yield Turn(rotation.unit_type, trips[here], trips[there], wait, empties)


def _between(here: int, there: int, count: int) -> Sequence[int]:
    return range(here + 1, there) if here < there else [*range(here + 1, count), *range(there)]
