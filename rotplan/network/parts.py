"""The groups of units that can stand or run together, and the ways to cut one into parts."""

from collections import Counter
from collections.abc import Iterable
from itertools import product

import numpy as np

from rotplan.model.problem import FormationKey, Problem, formation_key
from rotplan.network.arrays import Floats, Ints


class Parts:
    """Numbers for all groups of units that a formation holds.

    The first ``listed`` are the distinct formations. Those below ``count`` are parts: the other single
    units come next. The rest can only stay aboard from one run to the next, as several parts.

    Attributes
    ----------
    units
        Groups by unit types: how many of each.
    of_formation
        The group of each of the problem's formations.
    """

    def __init__(self, problem: Problem) -> None:
        names: dict[FormationKey, str] = {}
        for formation in problem.formations:
            names.setdefault(formation.key, formation.name)
        self.listed = len(names)
        for formation in problem.formations:
            for unit in formation.units:
                names.setdefault(formation_key([unit]), unit)
        for vehicle in problem.vehicles:
            names.setdefault(formation_key([vehicle.unit_type]), vehicle.unit_type)
        self.count = len(names)
        self.names = tuple(names.values())
        self.keys = tuple(dict.fromkeys([*names, *(group for key in names for group in _groups(key))]))
        self.index = {key: group for group, key in enumerate(self.keys)}
        self.of_formation = np.array([self.index[each.key] for each in problem.formations], np.int64)

        self._types = problem.unit_types
        counts = [[key.count(unit_type.name) for unit_type in self._types] for key in self.keys]
        self.units = np.array(counts, np.int64).reshape(len(self.keys), len(self._types))
        self.size = self.units.sum(axis=1)
        self.length_m = self.total("length_m")
        self.cost_per_km = self.total("cost_per_km")
        self._within: dict[int, dict[int, int | None]] = {}
        self._partitions: dict[tuple[int, int], list[tuple[int, ...]]] = {}
        self._fewest: dict[int, int] = {}

    def total(self, attribute: str) -> Floats:
        """The sum of an attribute of the unit types over each group."""
        return self.units @ np.array([getattr(unit_type, attribute) for unit_type in self._types], float)

    def of_type(self, name: str) -> Ints:
        """By group: its units of a type, and of those that stand for it."""
        return self.units[:, [name in (each.name, each.stands_for) for each in self._types]].sum(axis=1)

    def within(self, group: int) -> dict[int, int | None]:
        """The groups that this one holds, each with what is left without it; None is nothing."""
        if group not in self._within:
            whole = Counter(self.keys[group])
            self._within[group] = {
                self.index[key]: self.index.get(formation_key((whole - Counter(key)).elements()))
                for key in _groups(self.keys[group])
            }
        return self._within[group]

    def partitions(self, group: int | None, lowest: int = 0) -> list[tuple[int, ...]]:
        """Every way to make up a group of parts numbered ``lowest`` or higher, each in rising order."""
        if group is None:
            return [()]
        if (group, lowest) not in self._partitions:
            self._partitions[group, lowest] = [
                (part, *others)
                for part, rest in self.within(group).items()
                if lowest <= part < self.count
                for others in self.partitions(rest, part)
            ]
        return self._partitions[group, lowest]

    def singles(self, group: int | None) -> tuple[int, ...]:
        return () if group is None else tuple(self.index[formation_key([unit])] for unit in self.keys[group])

    def fewest(self, group: int | None) -> int:
        """The least number of parts that make up a group."""
        if group is None:
            return 0
        if group not in self._fewest:
            rests = (rest for part, rest in self.within(group).items() if part < self.count)
            self._fewest[group] = 1 + min(map(self.fewest, rests))
        return self._fewest[group]


def _groups(key: FormationKey) -> Iterable[FormationKey]:
    choices = [[(unit,) * taken for taken in range(count + 1)] for unit, count in Counter(key).items()]
    return [formation_key(sum(choice, ())) for choice in product(*choices) if any(choice)]
