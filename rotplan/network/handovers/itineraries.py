"""From one station to another between two trips: staying, one empty run, or two by a yard."""

from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

import numpy as np

from rotplan.network.tables import Tables


class Itinerary(NamedTuple):
    """No, one or two empty runs. ``minutes`` includes the least ``stay`` between two.

    ``barred`` has a bit for each group of units that may not go this way. It ``mirrors`` a train or not.
    """

    empties: tuple[int, ...]
    minutes: int
    km: float
    barred: int
    mirrors: bool = False
    stay: int = 0
    bound_only: bool = False

    def takes(self, group: int) -> bool:
        return not self.barred >> group & 1

    def takes_all_of(self, other: "Itinerary") -> bool:
        """Whether it takes every train that the other does, and leaves it standing the same way."""
        return not self.barred & ~other.barred and self.mirrors == other.mirrors


class Itineraries:
    """Looks up itineraries for the few pairs of stations that the rules name."""

    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._stopovers = [stop for _, stop in sorted(tables.stopovers.items())]
        self._rows: dict[tuple[int, int], list[Itinerary]] = {}
        self._known: dict[tuple[int, int], list[Itinerary]] = {}

    def direct(self, origin: int, destination: int) -> list[Itinerary]:
        """The single empty runs from one station to another."""
        if not self._rows:
            empties = self._tables.empties
            barred = np.packbits(~empties.takes, axis=1, bitorder="little")
            rows = (
                row.tolist() for row in (empties.origin, empties.destination, empties.minutes, empties.km)
            )
            for empty, (start, end, minutes, km) in enumerate(zip(*rows, strict=True)):
                bits = int.from_bytes(barred[empty].tobytes(), "little")
                itinerary = Itinerary((empty,), minutes, km, bits, empties.mirrors.item(empty))
                self._rows.setdefault((start, end), []).append(itinerary)
        return self._rows.get((origin, destination), [])

    def by_way_of(self, origin: int, stop: int, destination: int) -> Iterator[tuple[Itinerary, Itinerary]]:
        return product(self.direct(origin, stop), self.direct(stop, destination))

    def between(self, origin: int, destination: int) -> list[Itinerary]:
        """All itineraries, less those by a yard that cannot be faster, shorter or easier on the sidings."""
        if (origin, destination) not in self._known:
            self._known[origin, destination] = self._find(origin, destination)
        return self._known[origin, destination]

    def _find(self, origin: int, destination: int) -> list[Itinerary]:
        plain = [Itinerary((), 0, 0.0, 0)] if origin == destination else []
        plain += self.direct(origin, destination)
        by_yard = [
            Itinerary(
                first.empties + second.empties,
                first.minutes + stop.stay + second.minutes,
                first.km + second.km,
                first.barred | second.barred,
                first.mirrors != second.mirrors,
                stop.stay,
                stop.bound_only,
            )
            for stop in self._stopovers
            for first, second in self.by_way_of(origin, stop.station, destination)
        ]
        if not self._tables.stations.limited[[origin, destination]].any():
            by_yard = [each for each in by_yard if not any(_no_worse(other, each) for other in plain)]
        return plain + by_yard


def _no_worse(one: Itinerary, other: Itinerary) -> bool:
    return one.minutes <= other.minutes and one.km <= other.km and one.takes_all_of(other)
