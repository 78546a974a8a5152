"""What is given when empty runs are inferred: which units go from which train to which, and when."""

import math
from collections import defaultdict
from collections.abc import Sequence
from dataclasses import dataclass, field

from rotplan.circulation.empty_runs.order import Stance, arriving, leaving
from rotplan.model.dated import Vehicle
from rotplan.model.plan import Leg, Rotation
from rotplan.model.problem import Problem, RunKey
from rotplan.verify import run_connections


@dataclass(frozen=True, slots=True)
class Stay:
    """A workshop visit or a booking, in minutes after the arrival that begins its turn."""

    station: str
    start: int
    end: int
    visit: bool


@dataclass(eq=False, slots=True)
class End:
    """A train of ``size`` units that arrives or leaves, or vehicles that stand coupled at the start."""

    station: str
    time: int
    turn_minutes: int = 0
    run: RunKey | None = None
    size: int = 0
    turns: list["Turn"] = field(default_factory=list)


@dataclass(eq=False, slots=True)
class Turn:
    """One unit between two trips. ``arrival`` is in its rotation's time, and the legs are those two trips."""

    unit_type: str
    arrival: int
    before: Leg | None
    after: Leg | None
    wait: int
    stays: tuple[Stay, ...] = ()
    came: Stance = Stance()
    goes: Stance = Stance()


@dataclass(eq=False, slots=True)
class Bundle:
    """The units that go from one train to the same next one, or with no ``after`` to no further work.

    ``connection`` is "through" or "required" where the connections table asks for this turn.
    """

    before: End
    after: End | None
    wait: int
    connection: str | None = None
    turns: list[Turn] = field(default_factory=list)


class Turns:
    """``of_rotation`` has each rotation's turns in order. A vehicle's first leads to its first trip."""

    def __init__(self, problem: Problem, rotations: Sequence[Rotation]) -> None:
        self._problem, self.rotations = problem, rotations
        self._runs = {run.key: run for run in problem.runs}
        self._arrivals: dict[object, End] = {}
        self._departures: dict[RunKey, End] = {}
        self._bundles: dict[tuple[End, End | None, int], Bundle] = {}
        self._bookings = defaultdict(list)
        for booking in problem.bookings:
            self._bookings[booking.vehicle].append(booking)
        self.of_rotation = [self._follow(rotation) for rotation in rotations]
        self.bundles = list(self._bundles.values())
        for link in sorted(run_connections(problem), key=lambda link: link.rule):
            before, after = self._arrivals.get(link.before.key), self._departures.get(link.after.key)
            if (
                before
                and link.rule != "forbidden"
                and (bundle := self._bundles.get((before, after, link.wait)))
            ):
                bundle.connection = link.rule

    def _follow(self, rotation: Rotation) -> list[Turn]:
        problem, lap = self._problem, rotation.units * self._problem.minutes
        trips = [leg for leg in rotation.legs if leg.kind == "trip"]
        visits = [leg for leg in rotation.legs if leg.kind == "maintenance"]
        stays = [Stay(leg.origin, leg.start, leg.end, True) for leg in visits]
        if not problem.dated:
            stays += [Stay(leg.origin, leg.start + lap, leg.end + lap, True) for leg in visits]
        steps: list[tuple[End, int, Leg | None]] = [(self._arrival(leg), leg.end, leg) for leg in trips]
        departures = [self._departure(leg) for leg in trips]
        onward: list[tuple[End | None, int, Leg | None]]
        onward = [(end, leg.start, leg) for end, leg in zip(departures, trips, strict=True)]
        if problem.dated:
            onward.append((None, problem.minutes, None))
        elif trips:
            onward.append((departures[0], trips[0].start + lap, trips[0]))
        if vehicle := problem.vehicle.get(rotation.vehicle or ""):
            start = End(vehicle.station, vehicle.ready)
            start = self._arrivals.setdefault(vehicle.coupled_to or vehicle.name, start)
            start.size += 1
            steps.insert(0, (start, vehicle.ready, None))
            booked = self._bookings[vehicle.name]
            stays += [Stay(b.station, max(b.start, vehicle.ready), b.end, False) for b in booked]
        else:
            del onward[:1]
        stays.sort(key=lambda stay: stay.start)
        turns = []
        for (before, arrival, came), (after, leaves, goes) in zip(steps, onward, strict=True):
            # A visit belongs to the turn in which it begins, or to that after the trip which it overlaps.
            began = came.start if came else -math.inf
            own = tuple(
                Stay(stay.station, stay.start - arrival, stay.end - arrival, stay.visit)
                for stay in stays
                if (
                    began <= stay.start < leaves
                    if stay.visit
                    else arrival <= stay.start <= stay.end <= leaves
                )
            )
            turn = Turn(rotation.unit_type, arrival, came, goes, leaves - arrival, own)
            if problem.order:
                self._note_stances(turn, vehicle)
            self._add(turn, before, after)
            turns.append(turn)
        return turns

    def _note_stances(self, turn: Turn, vehicle: Vehicle | None) -> None:
        if leg := turn.before:
            turn.came = arriving(leg, self._runs[leg.trip or "", leg.day].trip.course)
        elif vehicle:
            turn.came = Stance(vehicle.position, vehicle.leading_end)
        if leg := turn.after:
            turn.goes = leaving(leg, self._runs[leg.trip or "", leg.day].trip.course)
        if turn.unit_type not in self._problem.tracked_types:
            turn.came, turn.goes = Stance(turn.came.place), Stance(turn.goes.place)

    def _add(self, turn: Turn, before: End, after: End | None) -> None:
        key = before, after, turn.wait
        if key not in self._bundles:
            self._bundles[key] = Bundle(*key)
        self._bundles[key].turns.append(turn)
        before.turns.append(turn)
        if after:
            after.turns.append(turn)

    def _arrival(self, leg: Leg) -> End:
        key = leg.trip or "", leg.day
        if key not in self._arrivals:
            run = self._runs[key]
            own, station = run.trip.turn_minutes, self._problem.station[run.trip.destination]
            self._arrivals[key] = End(
                station.name, run.end, station.turn_minutes if own is None else own, key
            )
        self._arrivals[key].size += 1
        return self._arrivals[key]

    def _departure(self, leg: Leg) -> End:
        key = leg.trip or "", leg.day
        if key not in self._departures:
            self._departures[key] = End(self._runs[key].trip.origin, self._runs[key].start, run=key)
        self._departures[key].size += 1
        return self._departures[key]
