"""Spare visits: added where they are free, so that swaps have more to reach, and taken away again."""

from functools import partial
from heapq import nsmallest

from rotplan.circulation.maintenance.candidates import Move
from rotplan.circulation.maintenance.search import STANDING_TIME, TOLERANCE, Search
from rotplan.circulation.moves import Slot, Stretch, share
from rotplan.model.budget import Budget

_SPARE = STANDING_TIME._replace(strictness=2.5, least_relief=0.2)
_MOST_STRETCHES = 400


def add_spare_visits(search: Search, budget: Budget) -> None:
    search.keep()
    stretches = [stretch for stretch in search.intervals.stretches if share(stretch.load) > 0.5]
    if search.weeks > 1 and len(stretches) > _MOST_STRETCHES:
        stretches = _nearest_in_time(search, stretches)
    for slot in [stretch.slots[0] for stretch in sorted(stretches, key=lambda stretch: -share(stretch.load))]:
        search.keep()
        stretch = search.intervals.of.get(slot)
        if stretch and not budget.spent():
            any(_if_no_worse(search, move) for move in search.screened(stretch.slots, _SPARE, 3))


def _nearest_in_time(search: Search, stretches: list[Stretch]) -> list[Stretch]:
    """Over a long horizon, visits help only near the stretches that need them."""

    def middle(stretch: Stretch) -> int:
        return stretch.slots[len(stretch.slots) // 2].job.start

    needy = [middle(each) for each in search.intervals.broken or [search.random.choice(stretches)]]
    times = search.random.sample(needy, min(len(needy), 10))
    return nsmallest(_MOST_STRETCHES, stretches, key=lambda each: min(abs(middle(each) - at) for at in times))


def drop_spare_visits(search: Search) -> None:
    """Drop each visit that no interval needs, those with the longest empty runs first."""
    visits = visit_slots(search)
    search.random.shuffle(visits)
    for slot in sorted(visits, key=lambda slot: -slot.link.km - slot.previous.link.km):
        if search.out_of_time():
            return
        search.keep()
        if slot.link.laid and share_without(search, slot) <= 1.1:  # Its empty runs would go with it.
            _if_no_worse(search, Move(0, partial(search.candidates.toggle_visit, slot)))


def visit_slots(search: Search) -> list[Slot]:
    search.intervals.update()
    return [stretch.slots[0] for stretch in search.intervals.stretches if stretch.slots[0].visits]


def share_without(search: Search, visit: Slot) -> float:
    """The share of its interval that a unit would use without this visit."""
    return share(search.intervals.of[visit].load + search.intervals.of[visit.previous].load)


def _if_no_worse(search: Search, move: Move) -> bool:
    before = search.state()
    if search.make(move):
        after = search.state()
        if after.excess <= before.excess and after.price <= before.price + TOLERANCE:
            return True
        search.circulation.undo(before.mark)
    return False
