"""Which binding handovers can hold side by side."""

from collections import defaultdict

import numpy as np

from rotplan.network.handovers.handover import Handover
from rotplan.network.hyperarcs.splits import Kind, Mode, Slot, options
from rotplan.network.tables import Pair, Tables


class Keeper:
    """Admits binding handovers one by one, while both runs have a formation that keeps all of theirs."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._leaving: dict[int, dict[Pair, Slot]] = defaultdict(dict)
        self._entering: dict[int, dict[Pair, Slot]] = defaultdict(dict)
        self._known: dict[tuple[Kind, bytes], set[tuple[int, int] | None]] = {}

    def admit(self, handover: Handover) -> bool:
        """It takes the place of an earlier one between the same runs."""
        runs, (before, after) = self._tables.runs, handover[:2]
        leaving = _first(self._leaving[before], (before, after), handover.arrival_slot)
        entering = _first(self._entering[after], (before, after), handover.departure_slot)
        shared = self._handed(before, runs.destination[before], tuple(leaving.values()))
        shared = shared & self._handed(after, runs.origin[after], tuple(entering.values()))
        possible = any(
            not schedule.itinerary.bound_only and schedule.itinerary.takes(group)
            for lane, group in filter(None, shared)
            for schedule in handover.lanes[lane].schedules
        )
        if possible:
            self._leaving[before], self._entering[after] = leaving, entering
        return possible

    def _handed(self, run: int, station: int, slots: tuple[Slot, ...]) -> set[tuple[int, int] | None]:
        """The lanes and groups that the first slot can have while every slot has some."""
        kind = Kind(Mode.ANY if self._tables.stations.coupling[station] else Mode.NEVER, slots)
        allowed = self._tables.runs.formation[run] >= 0
        key = kind, allowed.tobytes()
        if key not in self._known:
            self._known[key] = {
                option.handed[0]
                for formation in np.flatnonzero(allowed).tolist()
                for option in options(self._tables.parts, kind, formation)
                if all(option.handed)
            }
        return self._known[key]


def _first(slots: dict[Pair, Slot], pair: Pair, slot: Slot) -> dict[Pair, Slot]:
    return {pair: slot} | {other: each for other, each in slots.items() if other != pair}
