"""The cheapest values for variables that are tied by tables of costs, found by eliminating one at a time."""

from collections.abc import Iterable, Sequence
from heapq import heapify, heappop, heappush
from itertools import count
from math import prod

import numpy as np
from numpy.typing import ArrayLike, NDArray

Table = NDArray[np.float64]
Scope = tuple[int, ...]

# Rather than make a larger table, the variable that is least in doubt is settled.
MOST_ENTRIES = 2**21


class Choices:
    """Variables are numbered, and so are the values of each."""

    def __init__(self) -> None:
        self._sizes: list[int] = []
        self._tables: list[dict[int, tuple[Scope, Table]]] = []
        self._numbers = count()

    def new(self, size: int) -> int:
        self._sizes.append(size)
        self._tables.append({})
        return len(self._sizes) - 1

    def add(self, variables: Sequence[int], costs: ArrayLike) -> None:
        """``costs`` has an axis for each of the variables, of which some may be the same."""
        if scope := tuple(sorted({each for each in variables if self._sizes[each] > 1})):
            own = list(dict.fromkeys(variables))
            table = np.einsum(
                np.asarray(costs, float), [*map(own.index, variables)], [*map(own.index, scope)]
            )
            self._keep(scope, table)

    def cheapest(self) -> list[int]:
        """A value for each variable. They are the best unless some table would grow too large."""
        steps: list[tuple[int, Scope, NDArray[np.intp]]] = []
        waiting = [(self._entries(each), each) for each, tables in enumerate(self._tables) if tables]
        heapify(waiting)
        while waiting:
            entries, variable = heappop(waiting)
            if not self._tables[variable] or entries != self._entries(variable):
                continue
            if entries <= MOST_ENTRIES:
                rest, best = self._eliminate(variable)
                steps.append((variable, rest, best))
            else:
                variable = max(
                    self._around(variable), key=lambda each: np.diff(np.sort(self._least(each)))[0]
                )
                rest, value = self._around(variable), self._least(variable).argmin()
                self._settle(variable, int(value))
                steps.append((variable, (), np.array(value)))
            for each in rest:
                heappush(waiting, (self._entries(each), each))
        values = [0] * len(self._sizes)
        for variable, rest, best in reversed(steps):
            values[variable] = best.item(tuple(values[each] for each in rest))
        return values

    def _keep(self, scope: Scope, table: Table) -> None:
        number = next(self._numbers)
        for variable in scope:
            self._tables[variable][number] = scope, table

    def _take(self, variable: int) -> Iterable[tuple[Scope, Table]]:
        taken = dict(self._tables[variable])
        for number, (scope, _) in taken.items():
            for each in scope:
                del self._tables[each][number]
        return taken.values()

    def _around(self, variable: int) -> Scope:
        return tuple(sorted({each for scope, _ in self._tables[variable].values() for each in scope}))

    def _entries(self, variable: int) -> int:
        return prod(self._sizes[each] for each in self._around(variable))

    def _least(self, variable: int) -> Table:
        """What each value costs at least."""
        tables = self._tables[variable].values()
        return np.sum([table.min(tuple(np.flatnonzero(np.array(s) != variable))) for s, table in tables], 0)

    def _eliminate(self, variable: int) -> tuple[Scope, NDArray[np.intp]]:
        """The variables that it is tied to, and its best value for each choice of theirs."""
        around, total = self._around(variable), np.zeros(())
        for scope, table in self._take(variable):
            total = total + table.reshape([self._sizes[each] if each in scope else 1 for each in around])
        axis, rest = around.index(variable), tuple(each for each in around if each != variable)
        self._keep(rest, total.min(axis))
        return rest, np.asarray(total.argmin(axis))

    def _settle(self, variable: int, value: int) -> None:
        for scope, table in self._take(variable):
            self._keep(
                tuple(each for each in scope if each != variable),
                np.asarray(table.take(value, scope.index(variable))),
            )
