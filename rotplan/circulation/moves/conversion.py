"""From rotations to jobs and links."""

from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

from rotplan.circulation.moves.bookings import Bookings
from rotplan.circulation.moves.graph import MOST_EMPTY_RUNS, Job, Link, Slot, Stance, connect
from rotplan.circulation.moves.lineups import parts_in_row, stance_on, turns_round
from rotplan.circulation.moves.open_ends import OpenEnds
from rotplan.model.plan import Rotation
from rotplan.model.problem import EmptyRun, Problem
from rotplan.verify import Traffic, Train

Empties = tuple[tuple[int, EmptyRun], ...]


class _Visit(NamedTuple):
    """How many empty runs come before a visit, and its minutes after the end of the job before."""

    empties: int
    start: int
    end: int
    station: str


class _Passage(NamedTuple):
    """One unit between two jobs."""

    tail: Slot
    head: Slot
    visits: tuple[_Visit, ...]


class _Halt(NamedTuple):
    """A slot, its place among the legs of its rotation, and its start in that rotation's time."""

    slot: Slot
    place: int
    start: int


class Conversion:
    """The connected ``links`` of some rotations, and in ``firsts`` the first slot of each of these."""

    def __init__(
        self, problem: Problem, rotations: Sequence[Rotation], ends: OpenEnds, bookings: Bookings
    ) -> None:
        self._problem, self._ends, self._bookings = problem, ends, bookings
        traffic = self._traffic = Traffic(problem, rotations)
        index = {run.key: number for number, run in enumerate(problem.runs)}
        self._jobs = {
            train: self._job(train, index[train.run.key] if train.run else None)
            for train in traffic.trains
            if not train.empty or train.split or train.joined or train.leg.start < problem.now
        }
        if problem.now:
            self._end_ways_begun()
        self.firsts: list[Slot] = []
        groups: dict[tuple, list[_Passage]] = defaultdict(list)
        rotations = ends.with_idle(rotations)
        paths = [*traffic.paths, *([] for _ in rotations[len(traffic.paths) :])]
        for rotation, path, station in zip(rotations, paths, ends.last_stations(rotations), strict=True):
            halts = self._halts(rotation, path, station)
            self.firsts.append(halts[0].slot)
            for here, there in pairwise(halts):
                way, passage = self._passage(rotation, path, here, there)
                groups[way].append(passage)
        if problem.order:
            self._stand_vehicles()
        self.links = [
            link
            for (_, _, wait, empties, _), group in groups.items()
            for part in self._parts(group, empties)
            for link in self._links(part, wait, empties)
        ]
        for link in self.links:
            connect(link)

    def _job(self, train: Train, run: int | None) -> Job:
        leg = train.leg
        times = leg.start % self._problem.minutes, leg.end - leg.start
        job = Job("train", leg.origin, leg.destination, *times, train.km, run)
        job.turn, job.course = self._traffic.turn_minutes(train), train.course
        if train.empty:  # Its units may only come from, or go to, the yard where it is joined or split.
            job.empties_before, job.empties_after = int(not train.split), int(not train.joined)
        return job

    def _end_ways_begun(self) -> None:
        """An empty train that has left is a job. Only a first is followed by one, from a yard or stay."""
        problem, traffic = self._problem, self._traffic
        seconds = {each.after for each in traffic.handovers if each.before.empty}
        visiting = {
            each.before
            for each in traffic.handovers
            if any(visit.start < problem.now for _, visit in each.visits)
        }
        for train, job in self._jobs.items():
            if train.empty and not train.split and job.start < problem.now:
                may_stop = problem.station[job.destination].yard or train in visiting
                job.empties_after = int(may_stop and train not in seconds)

    def _halts(self, rotation: Rotation, path: list[Train | None], last_station: str) -> list[_Halt]:
        """A unit's slots in order. Those of a closed rotation end with the first again."""
        problem, unit, legs = self._problem, self._traffic.unit_type(rotation.unit_type), rotation.legs
        halts = []
        for place, train in enumerate(path):
            if train and train in self._jobs:
                halts.append(_Halt(Slot(self._jobs[train], unit), place, legs[place].start))
                slot = halts[-1].slot
                slot.leg = legs[place]
                if problem.order:
                    tracked = (unit.stands_for or unit.name) in problem.tracked_types
                    slot.stance = stance_on(legs[place], slot.job, len(train.units), tracked)
        if not problem.dated:
            slot, place, start = halts[0]
            return [*halts, _Halt(slot, place + len(legs), start + rotation.units * problem.minutes)]
        first = self._ends.start(rotation.unit_type, rotation.vehicle)
        last = Slot(self._ends.end(last_station), unit)
        halts = [_Halt(first, -1, first.job.start), *halts, _Halt(last, len(legs), last.job.start)]
        for halt in halts:
            halt.slot.owner = self._bookings.owner(rotation.vehicle, halt.start)
        return halts

    def _passage(
        self, rotation: Rotation, path: list[Train | None], here: _Halt, there: _Halt
    ) -> tuple[tuple, _Passage]:
        legs, lap = rotation.legs, rotation.units * self._problem.minutes
        arrival = here.start + here.slot.job.minutes
        empties: Empties = ()
        visits: tuple[_Visit, ...] = ()
        trains: tuple[Train, ...] = ()
        for place in range(here.place + 1, there.place):
            leg, train = legs[place % len(legs)], path[place % len(legs)]
            start, minutes = leg.start + lap * (place >= len(legs)) - arrival, leg.end - leg.start
            if train:
                listed = train.listed if train.listed and train.listed.minutes == minutes else None
                unlisted = EmptyRun(leg.origin, leg.destination, minutes, train.km, course=train.course)
                empties += ((start, listed or unlisted),)
                trains += (train,)
            else:
                visits += (_Visit(len(empties), start, start + minutes, leg.origin),)
        way = here.slot.job, there.slot.job, there.start - arrival, empties, trains
        return way, _Passage(here.slot, there.slot, visits)

    def _stand_vehicles(self) -> None:
        """Where their positions are not given, vehicles stand as the check takes them to."""
        places = {}
        for beginning in self._traffic.beginnings:
            if beginning.stand and beginning.after and (row := beginning.after.row):
                for seat, new in beginning.seats:
                    goes = row.index(new)
                    for block in beginning.blocks:
                        if 0 <= goes - block.leaves_at < block.size:
                            places[beginning.stand.vehicles[seat]] = block.arrives_at + goes - block.leaves_at
        for train in self._problem.standing_trains:
            places.update({each: each.position - 1 for each in train if each.position})
            free = sorted(set(range(len(train))) - {places.get(each) for each in train})
            places.update(zip([each for each in train if each not in places], free, strict=False))
        for slot in self._ends.starts:
            if vehicle := slot.vehicle:
                tracked = (slot.unit.stands_for or slot.unit.name) in self._problem.tracked_types
                slot.stance = Stance(places[vehicle], (vehicle.leading_end or 0) * tracked)

    def _parts(self, group: list[_Passage], empties: Empties) -> Iterator[list[_Passage]]:
        if len(group) == 1:
            yield group
            return
        if self._problem.order:
            tails, heads = [each.tail for each in group], [each.head for each in group]
            mirror = turns_round(run for _, run in empties)
            for part in parts_in_row(self._traffic.parts, tails, heads, mirror):
                yield [group[at] for at in part]
            return
        left = sorted(group, key=lambda passage: passage.tail.unit.name)
        for key in self._traffic.parts.fewest(tuple(passage.tail.unit.name for passage in left)):
            yield [left.pop([passage.tail.unit.name for passage in left].index(name)) for name in key]

    def _links(self, part: list[_Passage], wait: int, empties: Empties) -> Iterator[Link]:
        """A part's link, or its links by way of its workshop stays."""
        tails, heads = tuple(passage.tail for passage in part), tuple(passage.head for passage in part)
        before, since, done = tails[0].job, 0, 0
        for made, start, end, station in _merged(visit for passage in part for visit in passage.visits):
            stay = Job("stay", station, station, (before.end + start) % self._problem.minutes, end - start)
            stay.empties_before = min(self._empties_made(part, empties[:made], start), MOST_EMPTY_RUNS)
            stay.empties_after = MOST_EMPTY_RUNS - stay.empties_before
            for passage in part:
                own = tuple(
                    (a - start, b - start) for _, a, b, _ in passage.visits if start <= a and b <= end
                )
                Slot(stay, passage.tail.unit, own).owner = self._bookings.owner(
                    passage.tail.owner, stay.start
                )
            yield _link(tails, tuple(stay.slots), since, start, empties[done:made])
            tails, since, done = tuple(stay.slots), end, made
        yield _link(tails, heads, since, wait, empties[done:])

    def _empties_made(self, part: list[_Passage], empties: Empties, until: int) -> int:
        """How many empty runs a part has made since its last trip or booking."""
        before = part[0].tail.job
        booked = self._bookings.within((each.tail for each in part), before.end, before.end + until)
        if booked:
            return sum(before.end + departure >= booked[-1].start for departure, _ in empties)
        return MOST_EMPTY_RUNS - before.empties_after + len(empties)


def _link(tails: tuple[Slot, ...], heads: tuple[Slot, ...], since: int, until: int, empties: Empties) -> Link:
    key = tuple(slot.unit.name for slot in tails)
    if not empties:
        return Link(tails, heads, key, until - since, (), 0)
    own = tuple((departure - since, run) for departure, run in empties)
    return Link(tails, heads, key, until - since, own, sum(run.km for _, run in own))


def _merged(visits: Iterable[_Visit]) -> list[_Visit]:
    merged: list[_Visit] = []
    for visit in sorted(set(visits)):
        if merged and visit.start < merged[-1].end:
            merged[-1] = merged[-1]._replace(end=max(merged[-1].end, visit.end))
        else:
            merged.append(visit)
    return merged
