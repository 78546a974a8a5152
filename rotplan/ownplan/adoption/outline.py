"""The loose ends of a plan's diagrams, as a timetable of their own."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from rotplan.model.dated import Vehicle
from rotplan.model.plan import Rotation
from rotplan.model.problem import (
    DAY,
    Connection,
    Formation,
    FormationKey,
    Problem,
    RunKey,
    Station,
    Trip,
    formation_key,
)
from rotplan.ownplan.adoption.chains import Chain
from rotplan.verify import run_connections

# Where the outline's units come from and go to. No table can hold these names.
_SOURCE, _SINK = "\0source", "\0sink"


@dataclass(frozen=True, eq=False)
class Loose:
    """A unit at the end or the start of an open chain, in that chain's time, or a vehicle without work.

    ``margin`` is the time that it needs after arriving or before leaving, whatever it is joined to.
    """

    chain: Chain | None
    unit_type: str
    station: str
    time: int
    margin: int = 0
    run: RunKey | None = None
    vehicle: str | None = None


@dataclass(frozen=True)
class Joint:
    before: Loose
    after: Loose
    wait: int


def loose_ends(problem: Problem, chains: Sequence[Chain]) -> tuple[list[Loose], list[Loose]]:
    """The ends that nothing follows, and the starts to which nothing leads."""
    ends, starts = [], []
    for chain in (chain for chain in chains if chain.lap is None):
        work = chain.work()
        (first_day, first), (last_day, last) = chain.days[0], chain.days[-1]
        if chain.open:
            time, run = work[-1][0], work[-1][3].run
            time += run.end - run.start
            own, station = run.trip.turn_minutes, problem.station[run.trip.destination]
            idle = 0 if last.entries else (last_day + 1) * DAY - time
            margin = max(station.turn_minutes if own is None else own, idle)
            ends.append(Loose(chain, chain.unit_type, station.name, time, margin, run.key))
        if not chain.vehicle:
            time, run = work[0][0], work[0][3].run
            idle = 0 if first.entries else max(time - (first_day + 1) * DAY, 0)
            starts.append(Loose(chain, chain.unit_type, run.trip.origin, time, idle, run.key))
    working = {chain.vehicle for chain in chains}
    free = (vehicle for vehicle in problem.vehicles if vehicle.name not in working)
    ends += [Loose(None, each.unit_type, each.station, each.ready, vehicle=each.name) for each in free]
    return ends, starts


Train = list[Loose]


class Outline:
    """Each trip of ``problem`` leaves as some starts do, and arrives as some ends do.

    In a repeating plan it makes no difference which start goes with which end of the same types. With dates
    they are the very same units, so that a booked vehicle can be followed. A train that has no partner goes
    to a made-up station or comes from one.
    """

    def __init__(self, problem: Problem, ends: list[Loose], starts: list[Loose]) -> None:
        self._real = problem
        self._formations = {formation.key: formation for formation in reversed(problem.formations)}
        self._free = {end.vehicle: end for end in ends if end.vehicle}
        self._pairs = list(self._paired(_trains(starts), _trains([end for end in ends if end.chain])))
        trips = tuple(self._trip(str(at), *pair) for at, pair in enumerate(self._pairs))
        made_up = Station(_SOURCE, coupling=True), Station(_SINK)
        self.problem = replace(
            problem,
            trips=trips,
            unit_types=tuple(
                replace(u, available=None, max_km=None, max_days=None) for u in problem.unit_types
            ),
            formations=tuple(dict.fromkeys([*problem.formations, *self._formations.values()])),
            stations=problem.stations + (made_up if any(None in pair for pair in self._pairs) else ()),
            connections=tuple(self._forbidden()),
            workshops=(),
            costs=replace(problem.costs, irregularity=0, uncovered_trip=self._dearer_than_any_joint()),
            max_rotation_days=None,
            locks=(),
            vehicles=tuple(self._vehicles()) if problem.vehicles else (),
            bookings=tuple(booking for booking in problem.bookings if booking.vehicle in self._free),
            order=False,
        )

    def joints(self, rotations: Sequence[Rotation]) -> list[Joint]:
        """Read the joints from a plan for the outline."""
        joints = []
        for rotation in rotations:
            lap, unit = rotation.units * self.problem.minutes, rotation.unit_type
            steps = [(int(leg.trip), leg.start) for leg in rotation.legs if leg.trip]
            if not self.problem.dated:
                steps.append((steps[0][0], steps[0][1] + lap))
            elif steps and (free := self._free.get(rotation.vehicle or "")):
                after = _take(self._pairs[steps[0][0]][0] or [], unit)
                joints.append(Joint(free, after, after.time - free.time))
            for (here, left), (there, leaves) in pairwise(steps):
                befores, afters = self._pairs[here][1], self._pairs[there][0]
                if befores and afters:
                    before, after, trip = _take(befores, unit), _take(afters, unit), self.problem.trips[here]
                    wait = leaves + after.margin - (left + trip.arrival - trip.departure)
                    joints.append(Joint(before, after, wait))
        return joints

    def _paired(self, starts: list[Train], ends: list[Train]) -> Iterator[tuple[Train | None, Train | None]]:
        def kind(train: Train) -> Hashable:
            return frozenset(each.chain for each in train) if self._real.dated else _key(train)

        waiting: dict[Hashable, list[Train]] = defaultdict(list)
        for train in reversed(ends):
            waiting[kind(train)].append(train)
        for train in starts:
            alike = waiting[kind(train)]
            yield train, alike.pop() if alike else None
        yield from ((None, train) for trains in waiting.values() for train in trains)

    def _trip(self, name: str, start: Train | None, end: Train | None) -> Trip:
        real, key = self._real, _key(start or end or [])
        formation = self._formations.setdefault(key, Formation(f"\0{len(self._formations)}", key))
        leaves = start[0].time - start[0].margin if start else 0
        arrives = end[0].time if end else leaves + 1 if real.dated else 0
        if not real.dated:
            leaves %= real.minutes
            arrives = leaves + (arrives - leaves - 1) % real.minutes + 1
        day = min(max(leaves // DAY, 0), real.days - 1)
        return Trip(
            name,
            start[0].station if start else _SOURCE,
            leaves - day * DAY,
            end[0].station if end else _SINK if real.dated else _SOURCE,
            arrives - day * DAY,
            (day,),
            formations=(formation.name,),
            turn_minutes=end[0].margin if end else 0,
        )

    def _forbidden(self) -> Iterator[Connection]:
        leaving, arriving = (
            {train[0].run: str(at) for at, pair in enumerate(self._pairs) if (train := pair[side])}
            for side in (0, 1)
        )
        days = tuple(range(max(self._real.days, 7)))
        for link in run_connections(self._real):
            if link.rule == "forbidden" and link.before.key in arriving and link.after.key in leaving:
                yield Connection(arriving[link.before.key], leaving[link.after.key], "forbidden", days)

    def _vehicles(self) -> Iterator[Vehicle]:
        """Those without work, and one for each unit that is at work already."""
        free = [self._real.vehicle[name] for name in self._free]
        groups = Counter(vehicle.coupled_to for vehicle in free)
        leaders = {vehicle.coupled_to: vehicle.name for vehicle in reversed(free)}
        for vehicle in free:
            coupled = vehicle.coupled_to and groups[vehicle.coupled_to] > 1
            yield replace(vehicle, coupled_to=leaders[vehicle.coupled_to] if coupled else None)
        for at, (start, end) in enumerate(self._pairs):
            for place, unit in enumerate(end if end and not start else []):
                leader = f"\0{at} 0" if len(end or []) > 1 else None
                yield Vehicle(f"\0{at} {place}", unit.unit_type, _SOURCE, coupled_to=leader)

    def _dearer_than_any_joint(self) -> float:
        real = self._real
        km = 2 * max((row.km for row in real.empty_runs), default=0)
        unit = max(3 * real.days * each.cost_per_day + km * each.cost_per_km for each in real.unit_types)
        unit += km * real.costs.empty_train_km + 2 * (real.costs.coupling + real.costs.uncoupling)
        return (
            10 * max(map(len, self._formations)) * unit + 1 + real.costs.missing_unit * bool(real.end_stock)
        )


def _trains(loose: list[Loose]) -> list[Train]:
    trains: dict[object, Train] = defaultdict(list)
    for each in loose:
        trains[each.run, each.margin].append(each)
    return list(trains.values())


def _key(train: Train) -> FormationKey:
    return formation_key(each.unit_type for each in train)


def _take(train: Train, unit_type: str) -> Loose:
    return train.pop(next(at for at, each in enumerate(train) if each.unit_type == unit_type))
