"""The lineups of each group of units."""

from collections import Counter
from collections.abc import Iterator
from typing import NamedTuple

from rotplan.model.order import Pattern, Side
from rotplan.model.problem import Problem, formation_key
from rotplan.network.lineups.lineup import Lineup, Unit, fits, mirrored
from rotplan.network.parts import Parts

Tracked = frozenset[str]


class Demand(NamedTuple):
    """One of the ``patterns`` must fit, read from the ``front`` side. None at all allows any lineup."""

    patterns: tuple[Pattern, ...] = ()
    front: Side = "a"


class Catalogue:
    """Lists lineups, with the facing of the ``tracked`` types."""

    def __init__(self, problem: Problem, parts: Parts) -> None:
        self.parts = parts
        self._real = {each.name: each.stands_for or each.name for each in problem.unit_types}
        self._listed: dict[tuple[int, Tracked], list[Lineup]] = {}
        self._meeting: dict[tuple[int, Tracked, Demand], list[Lineup]] = {}
        self._groups: dict[Lineup, int] = {}
        self._fewest: dict[Lineup, int] = {(): 0}

    def real_types(self, group: int) -> list[str]:
        return [self._real[name] for name in self.parts.keys[group]]

    def of(self, group: int, tracked: Tracked) -> list[Lineup]:
        if (group, tracked) not in self._listed:
            self._listed[group, tracked] = list(self._lineups(Counter(self.parts.keys[group]), tracked))
        return self._listed[group, tracked]

    def meeting(self, group: int, tracked: Tracked, demand: Demand) -> list[Lineup]:
        key = group, tracked, demand
        if key not in self._meeting:
            self._meeting[key] = [each for each in self.of(group, tracked) if self._meets(each, demand)]
        return self._meeting[key]

    def group(self, lineup: Lineup) -> int:
        if lineup not in self._groups:
            self._groups[lineup] = self.parts.index[formation_key(unit.unit_type for unit in lineup)]
        return self._groups[lineup]

    def fewest(self, lineup: Lineup) -> int:
        """The least number of parts that it can be cut into as it stands."""
        if lineup not in self._fewest:
            sizes = (
                size for size in range(1, len(lineup) + 1) if self.group(lineup[:size]) < self.parts.count
            )
            self._fewest[lineup] = 1 + min(self.fewest(lineup[size:]) for size in sizes)
        return self._fewest[lineup]

    def _meets(self, lineup: Lineup, demand: Demand) -> bool:
        seen = lineup if demand.front == "a" else mirrored(lineup)
        real = [Unit(self._real[unit_type], facing) for unit_type, facing in seen]
        return not demand.patterns or any(fits(real, each) or fits(seen, each) for each in demand.patterns)

    def _lineups(self, left: Counter[str], tracked: Tracked) -> Iterator[Lineup]:
        if not left:
            yield ()
        for name in sorted(left):
            for rest in self._lineups(left - Counter([name]), tracked):
                for facing in (1, 2) if self._real[name] in tracked else (0,):
                    yield Unit(name, facing), *rest
