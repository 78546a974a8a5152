"""The difference between two plans, in the smallest pieces that can each be made alone.

A run has two sides: the units that reach it, and those that leave it. A move holds all that differs at each
side it touches. So after any choice of moves each side is as in one of the two plans, and keeps the rules of
turning and coupling if it did there.
"""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import dataclass
from functools import cached_property

from scipy.cluster.hierarchy import DisjointSet

from rotplan.model.problem import DAY, Problem, Run
from rotplan.ownplan.improvement.duties import (
    ANY_PLACE,
    Duties,
    Duty,
    Key,
    Start,
    Turn,
    is_change,
    next_runs,
    units_of,
)

IN, OUT = "in", "out"
Side = tuple[Key, str]


@dataclass(frozen=True, eq=False)
class Move:
    """The duties of some runs, before and after. An ``exact`` move has all runs, and is made as it stands."""

    old: Duties
    new: Duties
    exact: bool = False

    @classmethod
    def of(cls, moves: Iterable["Move"]) -> "Move":
        """Several at once. They must not share a run."""
        moves = list(moves)
        return cls(
            {key: duty for move in moves for key, duty in move.old.items()},
            {key: duty for move in moves for key, duty in move.new.items()},
        )

    @classmethod
    def leap(cls, present: Duties, target: Duties) -> "Move":
        keys = present | target
        return cls(
            {key: present.get(key, ()) for key in keys}, {key: target.get(key, ()) for key in keys}, True
        )

    @cached_property
    def changed(self) -> list[Key]:
        return [key for key, old in self.old.items() if is_change(key, old, self.new[key])]

    @cached_property
    def touched(self) -> list[Key]:
        """The changes or, if there are none, the runs whose units take another way to the same work."""
        return self.changed or [key for key, old in self.old.items() if not _same(key, old, self.new[key])]

    @property
    def changes(self) -> int:
        return len(self.changed)

    @cached_property
    def sides(self) -> set[Side]:
        """Those on which it depends. Moves that share none can be made in either order."""
        duties = (*self.old.values(), *self.new.values())
        return (
            {(key, OUT) for key in self.old}
            | {(key, IN) for key, old in self.old.items() if _work(key, old) != _work(key, self.new[key])}
            | {(run, IN) for duty in duties for run in next_runs(duty)}
        )

    @cached_property
    def likeness(self) -> Hashable:
        """The same for moves that do the same to the same trips on other days."""

        def by_trip(duty: Duty) -> frozenset:
            ways = (turn.way for turn in duty)
            return frozenset((way.unit_type, way.after and way.after[0]) for way in ways)

        return frozenset(
            (key, by_trip(self.new[key]))
            if isinstance(key, Start)
            else (key[0], units_of(self.new[key]), by_trip(self.new[key]))
            for key in self.touched
        )

    def make(self, duties: Duties) -> None:
        """A unit whose turn stays keeps its place, so that it is the same unit before and after."""
        if self.exact:
            duties.clear()
            duties.update({key: duty for key, duty in self.new.items() if duty})
            return
        kept = {key: _kept(duties.get(key, ()), new) for key, new in self.new.items()}
        for key, new in self.new.items():
            old, places = duties.pop(key, ()), kept[key]
            others = (
                turn if kept.get(turn.way.after or key) == {} else turn._replace(place=ANY_PLACE)
                for at, turn in enumerate(new)
                if at not in places.values()
            )
            if new:
                duties[key] = tuple(
                    new[places[at]]._replace(place=old[at].place) if at in places else next(others)
                    for at in range(len(new))
                )


def _kept(old: Duty, new: Duty) -> dict[int, int]:
    """For each place in the old duty whose unit goes on as before, its place in the new one."""
    places: dict[int, int] = {}
    for at, turn in enumerate(old[: len(new)]):
        for there, other in enumerate(new):
            if other.way[:3] == turn.way[:3] and there not in places.values():
                places[at] = there
                break
    return places


def moves_between(problem: Problem, present: Duties, target: Duties) -> list[Move]:
    """All of them together lead to the target, but for its visits and the order of its units."""
    pairs = {key: (present.get(key, ()), target.get(key, ())) for key in present | target}
    differing = {key: pair for key, pair in pairs.items() if not _same(key, *pair)}
    ties = DisjointSet((key, OUT) for key in differing)
    for key, (old, new) in differing.items():
        for side in _sides_changed(key, old, new):
            ties.add(side)
            ties.merge((key, OUT), side)
    runs: dict[Key, Run] = {run.key: run for run in problem.runs}
    for key, (old, _) in differing.items():
        for turn in old:
            # Each plan has time for its own split and join, but perhaps not for one of either.
            if (turn.way.after, IN) in ties and _is_tight(problem, key, runs.get(key), turn):
                ties.merge((key, OUT), (turn.way.after, IN))
    groups: dict[Side, list[Key]] = defaultdict(list)
    for key in differing:
        groups[ties[key, OUT]].append(key)
    return [
        Move({key: differing[key][0] for key in keys}, {key: differing[key][1] for key in keys})
        for keys in groups.values()
    ]


def _work(key: Key, duty: Duty) -> tuple | None:
    """How the run itself is worked."""
    if isinstance(key, Start) or not duty:
        return None
    legs = (turn.legs[0] for turn in duty)
    return units_of(duty), {
        (leg.origin, leg.destination, leg.start % DAY, leg.end - leg.start) for leg in legs
    }


def _same(key: Key, old: Duty, new: Duty) -> bool:
    if len(old) == len(new) == 1:
        alike = old[0].way == new[0].way and old[0].trains == new[0].trains
    else:
        alike = _ways(old) == _ways(new)
    return alike and _work(key, old) == _work(key, new) and _names(key, old) == _names(key, new)


def _names(key: Key, duty: Duty) -> set[str | None]:
    return set() if isinstance(key, Start) else {turn.legs[0].formation for turn in duty}


def _ways(duty: Duty) -> Counter[tuple]:
    return Counter((turn.way, turn.trains) for turn in duty)


def _sides_changed(key: Key, old: Duty, new: Duty) -> Iterator[Side]:
    if _work(key, old) != _work(key, new):
        yield key, IN
    before, after = _ways(old), _ways(new)
    for way, _ in (before - after) + (after - before):
        if way.after is not None:
            yield way.after, IN
    for turn in (*old, *new):
        for sources, *_ in turn.trains:
            yield from ((source, OUT) for source in sources)


def _is_tight(problem: Problem, key: Key, run: Run | None, turn: Turn) -> bool:
    if isinstance(key, Start):
        return key.vehicles is not None
    leg = turn.legs[0]
    station = problem.station.get(leg.destination)
    if turn.way.empties or not station or not run:
        return False
    turning = station.turn_minutes if run.trip.turn_minutes is None else run.trip.turn_minutes
    return turn.way.step - (leg.end - leg.start) < turning + 2 * station.coupling_minutes
