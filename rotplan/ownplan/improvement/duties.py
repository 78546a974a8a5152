"""A plan taken apart at its runs, so that pieces of two plans can be put together again."""

from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import count
from typing import NamedTuple

from rotplan.model.plan import Leg, Rotation
from rotplan.model.problem import FormationKey, Problem, RunKey, formation_key

ANY_PLACE = -1


@dataclass(frozen=True, slots=True)
class Start:
    """With dates, where units come from: the vehicles that stand together, or else the run they begin on."""

    vehicles: str | None
    run: RunKey | None = None


Key = RunKey | Start


class Way(NamedTuple):
    """What is compared of a turn. ``step`` is from start to start, and no ``after`` is the end of dates."""

    unit_type: str
    vehicle: str | None
    after: RunKey | None
    step: int
    empties: tuple[tuple, ...]


class Turn(NamedTuple):
    """One unit on a run and until its next.

    ``legs`` begin with the run's, if the key is one, and their times count from ``since``. The unit goes on
    as the turn at ``place`` in the next run's duty, if that is free and of its type. ``trains`` tells
    which empty legs are one train.
    """

    way: Way
    legs: tuple[Leg, ...]
    since: int
    place: int
    trains: tuple[tuple, ...]


Duty = tuple[Turn, ...]
Duties = dict[Key, Duty]


def units_of(duty: Duty) -> FormationKey:
    return formation_key(turn.way.unit_type for turn in duty)


def next_runs(duty: Duty) -> dict[RunKey, FormationKey]:
    """The units that go on to each next run."""
    units = defaultdict(list)
    for turn in duty:
        if turn.way.after is not None:
            units[turn.way.after].append(turn.way.unit_type)
    return {run: formation_key(types) for run, types in units.items()}


def is_change(key: Key, old: Duty, new: Duty) -> bool:
    """Whether a run's formation, or its set of next runs, differs."""
    return not isinstance(key, Start) and (
        units_of(old) != units_of(new) or next_runs(old).keys() != next_runs(new).keys()
    )


def take_apart(problem: Problem, rotations: Sequence[Rotation]) -> Duties:
    """Any rotations will do, whatever rules they break. A repeating one with no trip is left out."""
    duties: dict[Key, list[Turn]] = defaultdict(list)
    for rotation in rotations:
        pieces = list(_pieces(problem, rotation))
        places = []
        for key, _, _ in pieces:
            places.append(len(duties[key]))
            duties[key].append(_UNSET)
        for at, (key, since, legs) in enumerate(pieces):
            following = (at + 1) % len(pieces)
            after, until, _ = pieces[following]
            until += 0 if following else rotation.units * problem.minutes
            way = Way(
                rotation.unit_type,
                rotation.vehicle if isinstance(key, Start) else None,
                None if isinstance(after, Start) else after,
                0 if isinstance(after, Start) else until - since,
                tuple(_outline(leg, since) for leg in legs if leg.kind == "empty"),
            )
            trains = tuple(_train(problem, leg) for leg in legs if leg.kind == "empty")
            duties[key][places[at]] = Turn(way, legs, since, places[following], trains)
    return _with_own_trains(duties)


_UNSET = Turn(Way("", None, None, 0, ()), (), 0, ANY_PLACE, ())


def _pieces(problem: Problem, rotation: Rotation) -> Iterator[tuple[Key, int, tuple[Leg, ...]]]:
    legs = rotation.legs
    trips = [at for at, leg in enumerate(legs) if leg.kind == "trip"]
    keys = [(legs[at].trip or "", legs[at].day) for at in trips]
    lead = legs[: trips[0]] if trips else legs
    if problem.dated:
        vehicle = problem.vehicle.get(rotation.vehicle or "")
        group = vehicle.coupled_to or vehicle.name if vehicle else rotation.vehicle
        yield Start(group, keys[0] if keys and group is None else None), 0, lead
    else:
        legs += tuple(_moved(leg, rotation.units * problem.minutes) for leg in lead)
    for key, first, last in zip(keys, trips, [*trips[1:], len(legs)], strict=False):
        yield key, legs[first].start, legs[first:last]


def _outline(leg: Leg, since: int) -> tuple:
    return leg.origin, leg.destination, leg.start - since, leg.end - since, leg.formation, leg.course


def _train(problem: Problem, leg: Leg) -> tuple:
    return leg.train, leg.origin, leg.destination, leg.start % problem.minutes


def _with_own_trains(duties: dict[Key, list[Turn]]) -> Duties:
    """Call an empty train by the runs that its units come from, so that two plans call it the same."""
    sources: dict[tuple, dict[Key, None]] = defaultdict(dict)
    for key, duty in duties.items():
        for turn in duty:
            for train in turn.trains:
                sources[train][key] = None
    alike: Counter[tuple] = Counter()
    names = {}
    for train, keys in sources.items():
        name = (frozenset(keys), *train[1:])
        names[train] = (*name, alike[name])
        alike[name] += 1
    return {
        key: tuple(
            turn._replace(trains=tuple(names[each] for each in turn.trains)) if turn.trains else turn
            for turn in duty
        )
        for key, duty in duties.items()
    }


def put_together(problem: Problem, duties: Duties) -> tuple[Rotation, ...]:
    """The rotations, by unit type. As many units of each type must reach a run as work it."""
    following = _following(duties)
    rank = {unit_type.name: number for number, unit_type in enumerate(problem.unit_types)}
    firsts = sorted(
        (
            (key, place, turn)
            for key, duty in duties.items()
            if isinstance(key, Start) == problem.dated
            for place, turn in enumerate(duty)
        ),
        key=lambda first: (
            rank.get(first[2].way.unit_type, len(rank)),
            first[2].legs[0].start % problem.minutes if first[2].legs else first[2].way.step,
        ),
    )
    names, seen, rotations = _TrainNames(problem), set(), []
    for key, place, first in firsts:
        legs: list[Leg] = []
        began = now = first.since % problem.minutes
        unit: tuple[Key, int] | None = key, place
        while unit and unit not in seen:
            seen.add(unit)
            turn = duties[unit[0]][unit[1]]
            legs += names.legs(turn, now - turn.since)
            now += turn.way.step
            unit = following.get(unit)
        if legs:
            units = 1 if problem.dated else (now - began) // problem.minutes
            rotations.append(Rotation(first.way.unit_type, units, tuple(legs), vehicle=first.way.vehicle))
    return tuple(rotations)


def _following(duties: Duties) -> dict[tuple[Key, int], tuple[Key, int]]:
    following: dict[tuple[Key, int], tuple[Key, int]] = {}
    taken, unplaced = set(), []
    for key, duty in duties.items():
        for place, turn in enumerate(duty):
            if (after := turn.way.after) is None:
                continue
            there, wanted = duties[after], (after, turn.place)
            fits = 0 <= turn.place < len(there) and there[turn.place].way.unit_type == turn.way.unit_type
            if fits and wanted not in taken:
                following[key, place] = wanted
                taken.add(wanted)
            else:
                unplaced.append((key, place, after, turn.way.unit_type))
    for key, place, after, unit_type in unplaced:
        places = ((after, at) for at, turn in enumerate(duties[after]) if turn.way.unit_type == unit_type)
        following[key, place] = free = next(each for each in places if each not in taken)
        taken.add(free)
    return following


def _moved(leg: Leg, minutes: int, train: str | None = None) -> Leg:
    if not minutes and train is None:
        return leg
    return replace(leg, start=leg.start + minutes, end=leg.end + minutes, train=train or leg.train)


class _TrainNames:
    """Numbers the empty trains and the visits as it meets them."""

    def __init__(self, problem: Problem) -> None:
        taken = {trip.id for trip in problem.trips}
        empties, self._visits = (
            (name for name in map(pattern.format, count(1)) if name not in taken)
            for pattern in ("E{}", "W{}")
        )
        self._empties: dict[tuple, str] = defaultdict(lambda: next(empties))

    def legs(self, turn: Turn, minutes: int) -> Iterator[Leg]:
        trains = iter(turn.trains)
        for leg in turn.legs:
            if leg.kind == "trip":
                yield _moved(leg, minutes)
            else:
                name = self._empties[next(trains)] if leg.kind == "empty" else next(self._visits)
                yield _moved(leg, minutes, name)
