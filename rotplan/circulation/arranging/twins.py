"""Like units that never part change places each time that their train comes back the other way round.

Their rotations must say so, as a leg has only one position.
"""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Iterator
from dataclasses import replace

from rotplan.model.plan import Leg, Rotation
from rotplan.network import mirrors
from rotplan.verify import Traffic, Train

# A rotation, and the index of a train's leg in it.
Spot = tuple[int, int]


def with_twins_in_turn(traffic: Traffic) -> tuple[Rotation, ...] | None:
    """Rotations with the same turns in which twins keep their row, or None if these do."""
    return None if traffic.problem.dated else _Twins(traffic).rotations()


class _Twins:
    def __init__(self, traffic: Traffic) -> None:
        self._traffic = traffic
        self._train: dict[Spot, Train] = {}
        self._next: dict[Spot, Spot] = {}
        for index, path in enumerate(traffic.paths):
            trains = {(index, place): train for place, train in enumerate(path) if train}
            spots = list(trains)
            self._train |= trains
            self._next |= zip(spots, spots[1:] + spots[:1], strict=True)

    def rotations(self) -> tuple[Rotation, ...] | None:
        turns = dict(self._changed_turns())
        if not turns:
            return None
        changed, following = {index for index, _ in turns}, self._next | turns
        found = [each for index, each in enumerate(self._traffic.rotations) if index not in changed]
        for first, train in self._train.items():
            if first[0] in changed and first in following and not train.empty:
                found.append(self._rotation(first, following))
        return tuple(found)

    def _changed_turns(self) -> Iterator[tuple[Spot, Spot]]:
        """Follow like units for as long as they do the same. Those that come round so are twins."""
        seen: set[frozenset[Spot]] = set()
        for first in self._alike(spot for spot, train in self._train.items() if len(train.legs) > 1):
            passed: dict[frozenset[Spot], tuple[tuple[Spot, ...], bool]] = {}
            walks = [(first, False)]
            while walks:
                spots, odd = walks.pop()
                if frozenset(spots) in seen:
                    continue
                seen.add(frozenset(spots))
                passed[frozenset(spots)] = spots, odd
                odd ^= mirrors(self._train[spots[0]].course)
                onward = tuple(self._next[each] for each in spots)
                if frozenset(onward) in passed:
                    before, was_odd = passed[frozenset(onward)]
                    if not _keep_their_row(dict(zip(before, onward, strict=True)), odd != was_odd):
                        yield from zip(spots, before[::-1] if odd != was_odd else before, strict=True)
                walks += [(each, odd) for each in self._alike(onward)]

    def _alike(self, spots: Iterable[Spot]) -> list[tuple[Spot, ...]]:
        groups: dict[Hashable, list[Spot]] = defaultdict(list)
        for spot in spots:
            (leg, *visits), minutes = self._step(spot)
            stated = self._traffic.rotations[spot[0]].unit_type, leg.position, leg.leading_end
            groups[self._train[spot], self._train[self._next[spot]], minutes, len(visits), stated].append(
                spot
            )
        return [tuple(group) for group in groups.values() if len(group) > 1]

    def _step(self, spot: Spot) -> tuple[list[Leg], int]:
        """A train's leg and the visits after it, with its start at 0, and when the next train starts."""
        rotation, following = self._traffic.rotations[spot[0]], self._next[spot][1]
        legs, lap = rotation.legs, rotation.units * self._traffic.problem.minutes
        places = range(spot[1], following + len(legs) * (following <= spot[1]) + 1)
        *own, onward = (
            _later(legs[place % len(legs)], lap * (place // len(legs)) - legs[spot[1]].start)
            for place in places
        )
        return own, onward.start

    def _rotation(self, spot: Spot, following: dict[Spot, Spot]) -> Rotation:
        """It takes its turns out of ``following``."""
        old, period, legs = self._traffic.rotations[spot[0]], self._traffic.problem.minutes, []
        began = now = old.legs[spot[1]].start % period
        while spot in following:
            own, minutes = self._step(spot)
            legs += [_later(leg, now) for leg in own]
            spot, now = following.pop(spot), now + minutes
        return Rotation(old.unit_type, (now - began) // period, tuple(legs))


def _keep_their_row(comes_back_as: dict[Spot, Spot], mirrored: bool) -> bool:
    same = sum(spot == other for spot, other in comes_back_as.items())
    if not mirrored:
        return same == len(comes_back_as)
    return same <= 1 and all(comes_back_as[other] == spot for spot, other in comes_back_as.items())


def _later(leg: Leg, minutes: int) -> Leg:
    return replace(leg, start=leg.start + minutes, end=leg.end + minutes)
