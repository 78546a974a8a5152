"""A circulation seen day by day, the swaps that regularity may make in it, and what they are worth."""

from collections import defaultdict
from collections.abc import Iterator

from rotplan.circulation.moves import Circulation, Intervals, Likeness, Mark, Slot, trip_slot

TOLERANCE = 1e-6


class Days:
    """``slots`` are by day and trip. No swap adds a unit, and only a price on irregularity buys any."""

    def __init__(self, circulation: Circulation, likeness: Likeness, intervals: Intervals | None) -> None:
        self.circulation, self.likeness, self._intervals = circulation, likeness, intervals
        self._runs = circulation.problem.runs
        self.priced = circulation.problem.costs.irregularity > 0
        self.slots: dict[int, dict[str, list[Slot]]] = defaultdict(dict)
        for slot in sorted(circulation.trip_slots, key=self.departure):
            self.slots[self._runs[slot.job.run or 0].day or 0].setdefault(self.trip(slot), []).append(slot)

    def score(self) -> float:
        return self.circulation.money - self.circulation.worth + self.likeness.price * self.likeness.update()

    def excess(self) -> float:
        return self._intervals.update() if self._intervals else 0

    def free_since(self, mark: Mark) -> bool:
        return self.circulation.money <= mark.money + TOLERANCE

    def swap(self, tail: Slot, head: Slot, careful: bool) -> bool:
        """Exchange so that ``tail`` leads to ``head``: with their whole parts, or else by themselves."""
        circulation, other = self.circulation, head.previous
        mark, excess = circulation.mark(), self.excess() if careful else 0
        units = {name: circulation.added_units(name) for name in tail.link.key}
        for _ in self._exchanges(tail, other):
            cheap = circulation.money - mark.money <= (TOLERANCE if careful else self._allowance())
            cheap = cheap and all(circulation.added_units(name) <= count for name, count in units.items())
            if cheap and (not careful or self.excess() <= excess):
                return True
            circulation.undo(mark)
        return False

    def _allowance(self) -> float:
        costs = self.circulation.problem.costs
        return 2 * (costs.coupling + costs.uncoupling) + self.priced * self.likeness.price + TOLERANCE

    def _exchanges(self, one: Slot, other: Slot) -> Iterator[None]:
        """Make each possible exchange in turn."""
        circulation, links = self.circulation, (one.link, other.link)
        if one.job is trip_slot(other).job and one.job.run is not None:
            if circulation.swap_coupled(one, trip_slot(other)):
                yield
            return
        if one.link is other.link:
            return
        if one.link.key == other.link.key and circulation.exchange(one.link.tails, other.link.tails):
            yield
        single = all(len(link.tails) == 1 for link in links)
        loose = all(len(link.tails) == 1 or circulation.divisible(link) for link in links)
        if loose and not single and circulation.exchange((one,), (other,)):
            yield

    def begins(self, slot: Slot) -> bool:
        return not self.likeness.same_day(trip_slot(slot.previous), slot)

    def trip(self, slot: Slot) -> str:
        return self._runs[slot.job.run or 0].trip.id

    def departure(self, slot: Slot) -> int:
        return self._runs[slot.job.run or 0].trip.departure
