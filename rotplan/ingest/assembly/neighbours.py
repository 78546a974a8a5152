"""The lines as the stations' neighbours show them: which side of a station leads where."""

import heapq
from collections import defaultdict
from collections.abc import Mapping

from rotplan.model.order import Side

# In a list of neighbours: every station that the other side does not name.
THE_REST = "*"


class Neighbours:
    """``listed`` has, for each station that names any, the side of each neighbour."""

    def __init__(self, listed: Mapping[str, Mapping[str, Side]]) -> None:
        self.listed = listed
        self._next: dict[str, dict[str, None]] = defaultdict(dict)
        for station, sides in listed.items():
            for other in (other for other in sides if other != THE_REST):
                self._next[station][other] = self._next[other][station] = None
        self._ways: dict[tuple[str, str], dict[Side, int]] = {}
        self._reversals: dict[tuple[object, ...], tuple[str, ...]] = {}

    def named_side(self, station: str, other: str) -> Side | None:
        return self.listed.get(station, {}).get(other)

    def ways(self, station: str, goal: str) -> dict[Side, int]:
        """Each side by which the goal can be reached, with the fewest stations between."""
        if (station, goal) not in self._ways:
            sides, seen, layer, between = self.listed[station], {station, goal}, [goal], 0
            found: dict[Side, int] = {}
            while layer and len(found) < 2 and goal != station:
                found = {sides[name]: between for name in layer if name in sides} | found
                beyond = (other for name in layer if name not in sides for other in self._next[name])
                layer = [other for other in dict.fromkeys(beyond) if other not in seen]
                seen.update(layer)
                between += 1
            if not found and THE_REST in sides and goal != station:
                found = {sides[THE_REST]: 0}
            self._ways[station, goal] = found
        return self._ways[station, goal]

    def reversals(self, start: str, leaving: Side | None, end: str, entering: Side | None) -> tuple[str, ...]:
        """Where a train reverses between two stations, on the way through the fewest others."""
        key = start, leaving, end, entering
        if key not in self._reversals:
            self._reversals[key] = () if end in self._next[start] else self._search(*key)
        return self._reversals[key]

    def _search(self, start: str, leaving: Side | None, end: str, entering: Side | None) -> tuple[str, ...]:
        heap: list[tuple[int, int, tuple[str, ...], str, str]] = [
            (1, 0, (), other, start) for other in self._next[start] if self._fits(start, other, leaving)
        ]
        heapq.heapify(heap)
        seen: set[tuple[str, Side | None]] = set()
        while heap:
            steps, _, places, here, last = heapq.heappop(heap)
            if here == end and self._fits(end, last, entering):
                return places
            if here in (start, end) or (here, side := self._side(here, last)) in seen:
                continue
            seen.add((here, side))
            for other in (other for other in self._next[here] if other != last):
                turned = (*places, here) if side and side == self._side(here, other) else places
                heapq.heappush(heap, (steps + 1, len(turned), turned, other, here))
        return ()

    def _side(self, station: str, other: str) -> Side | None:
        return self.named_side(station, other) or self.named_side(station, THE_REST)

    def _fits(self, station: str, other: str, side: Side | None) -> bool:
        return side is None or self._side(station, other) in (side, None)
