"""Swaps of further work between units that cost nothing and change no wished turn."""

from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import NamedTuple

from rotplan.circulation.moves.editing import Circulation, straight
from rotplan.circulation.moves.graph import Job, Link, Slot
from rotplan.circulation.moves.intervals import Intervals
from rotplan.circulation.moves.likeness import Likeness
from rotplan.circulation.moves.turns import trip_slot, turn_after


class Swap(NamedTuple):
    """Two like parts, of which the second is ready ``lag`` minutes after the first, while that still waits.

    ``links`` are those they leave by, or nothing for two units on one run.
    """

    ones: tuple[Slot, ...]
    others: tuple[Slot, ...]
    lag: int = 0
    links: tuple[Link, ...] = ()


class _Wait(NamedTuple):
    ready: int
    minutes: int
    tails: tuple[Slot, ...]
    link: Link


def coupled_swaps(jobs: Iterable[Job]) -> Iterator[Swap]:
    for job in jobs:
        if len(job.slots) > 1 and job.run is not None:
            for number, one in enumerate(job.slots):
                yield from (Swap((one,), (other,)) for other in job.slots[:number] if other.unit is one.unit)


class Swaps:
    """With ``intervals``, no swap may add to their excess, and with ``likeness`` none to the variety."""

    def __init__(
        self, circulation: Circulation, intervals: Intervals | None, likeness: Likeness | None
    ) -> None:
        self._circulation = circulation
        self._intervals = intervals
        self.likeness = likeness

    def among(self, links: Iterable[Link], *, dividing: bool = False) -> Iterator[Swap]:
        """Parts that can wait at one station at one time. ``dividing`` adds units out of longer parts."""
        period = self._circulation.problem.minutes
        for pool in self._pools(links, dividing):
            pool.sort(key=lambda wait: wait.ready)
            for place, (ready, minutes, tails, link) in enumerate(pool):
                for later in range(place + 1, place + len(pool)):
                    other = pool[later % len(pool)]
                    lag = other.ready - ready + period * (later >= len(pool))
                    if lag > minutes:
                        break
                    if other.link is not link:
                        yield Swap(tails, other.tails, lag, (link, other.link))

    def _pools(self, links: Iterable[Link], dividing: bool) -> Iterable[list[_Wait]]:
        circulation, period = self._circulation, self._circulation.problem.minutes
        pools = defaultdict(list)
        if likeness := self.likeness:
            likeness.update()
        for link in links:
            if circulation.turns.held(link.tails) or (likeness and likeness.within_shared(link.tails[0])):
                continue
            before, after = link.before, link.after
            pieces = [(link.key, link.tails)]
            if dividing and circulation.divisible(link):
                pieces += [((slot.unit.name,), (slot,)) for slot in link.tails]
            for key, tails in pieces:
                turn, join = circulation.margins(
                    before, after, len(key) < len(before.slots), len(key) < len(after.slots)
                )
                ready, minutes, wish = before.end + turn, link.wait - turn - join, self._wish(tails[0])
                for _, run in link.empties:
                    minutes -= run.minutes
                pools[before.destination, key, wish].append(_Wait(ready % period, minutes, tails, link))
                for _, run in link.empties:
                    ready += run.minutes
                    pools[run.destination, key, wish].append(_Wait(ready % period, minutes, tails, link))
        return pools.values()

    def _wish(self, slot: Slot) -> str | None:
        """The trip that the unit in this slot must still work next."""
        turns = self._circulation.turns
        if turns.wished and turns.worth(turn := turn_after(slot)):
            return turns.trip(turn.after)
        return None

    def make(self, swap: Swap) -> bool:
        circulation, mark = self._circulation, self._circulation.mark()
        if not all(link.laid for link in swap.links):
            return False
        excess = self._intervals.update() if self._intervals else 0
        variety = self.likeness.update() if self.likeness else 0
        if swap.links:
            made = self._exchange(swap) and circulation.money <= mark.money + 1e-6
        else:
            made = circulation.swap_coupled(*swap.ones, *swap.others)
        made = made and (not self.likeness or self.likeness.update() <= variety)
        if made and (not self._intervals or self._intervals.update() <= excess):
            return True
        circulation.undo(mark)
        return False

    def _exchange(self, swap: Swap) -> bool:
        circulation, types = self._circulation, [slot.unit.name for slot in swap.ones]
        wishes = {trip_slot(slot): wish for slot in swap.ones + swap.others if (wish := self._wish(slot))}
        units = [circulation.added_units(name) for name in types]
        heads = straight(swap.others + swap.ones).heads
        return (
            circulation.exchange(swap.ones, swap.others)
            and straight(swap.ones + swap.others).heads == heads
            and all(self._wish(slot) == wish for slot, wish in wishes.items())
            and all(circulation.added_units(name) <= count for name, count in zip(types, units, strict=True))
        )
