"""Trials that first make a plan worse, then mend it, and are kept only if that pays."""

import math
from collections.abc import Iterable, Iterator
from functools import partial

from rotplan.circulation.maintenance.candidates import Move
from rotplan.circulation.maintenance.screen import Request
from rotplan.circulation.maintenance.search import EMPTY_RUNS, TOLERANCE, Search, State
from rotplan.circulation.maintenance.spare_visits import share_without, visit_slots
from rotplan.circulation.moves import Job, Link, Stretch, turn_after
from rotplan.model.budget import Budget
from rotplan.model.problem import DAY

# An overload is often passed on through many units before it reaches one with km or days to spare.
CHAIN = 16


def shake(search: Search, level: Request, patience: int, effort: int, budget: Budget) -> None:
    """Seek a way out where no single move helps, until ``patience`` trials in a row gain nothing."""
    failures, most_work = 0, search.work + effort
    while failures < patience and search.work < most_work and not budget.spent():
        before = search.keep()
        if not before.excess:
            return
        failures += 1
        stretch = search.random.choice(list(search.intervals.broken))
        after = search.repair(before, level, CHAIN, math.inf) if _disturb(search, stretch, level) else None
        if after and after.excess < before.excess - 0.01:
            failures = 0
        elif not after or (after.excess and not _no_worse(after, before)):
            search.circulation.undo(before.mark)


def _disturb(search: Search, stretch: Stretch, level: Request) -> bool:
    """Make a swap that does not help at once, drop a visit of this stretch, or take another unit's track."""
    choice = search.random.random()
    if choice < 0.5 or not (visits := visit_slots(search)):
        request = level._replace(weight=1e5, noise=0.5)
        return any(map(search.make, search.screened(search.portions(stretch)[0], request, 4)))
    if choice < 0.75 and (
        own := [slot for slot in (stretch.slots[0], stretch.slots[-1].next) if slot.visits]
    ):
        visit = search.random.choice(own)
        return search.make(Move(0, partial(search.candidates.toggle_visit, visit)))
    visit = min(search.random.choices(visits, k=4), key=partial(share_without, search))
    slot = stretch.slots[-1]
    if not search.make(Move(0, partial(search.candidates.toggle_visit, visit))):
        return False
    search.intervals.update()
    needy = search.intervals.of.get(slot)
    return needy is not None and needy.excess > 0 and search.mend(needy, level, 6)


class Savings:
    """Takes back what maintenance has added to the price, where a cheaper way mends the intervals."""

    def __init__(self, search: Search) -> None:
        self._search = search
        self._original = {(link.before, link.after): link.km for link in search.circulation.links()}
        self.running_cost = sum(
            slot.unit.cost_per_km * slot.job.km
            + slot.unit.cost_per_day
            * (slot.job.minutes + slot.link.wait * (slot.next.job.kind != "end"))
            / DAY
            for slot in search.circulation.trip_slots
        )

    def seek(self, most_work: int, budget: Budget) -> None:
        search = self._search
        links = [
            link for link in search.circulation.links() if (link.before, link.after) not in self._original
        ]
        search.random.shuffle(links)
        for link in links:
            if search.work > most_work or budget.spent() or search.keep().price <= TOLERANCE:
                return
            if link.laid and link.before.kind == "stay" and self._costs_something(link.before):
                self._try([Move(0, partial(search.candidates.replace_stay, link.before, None))])
            if link.laid and (link.km or self._misses_a_wish(link) or self._holds_a_spare(link)):
                self._try(self._exchanges(link))

    def _costs_something(self, stay: Job) -> bool:
        there, back = stay.links_in[0], stay.links_out[0]
        direct = self._original.get((there.before, back.after), 0)
        split = any(link.after is back.after for link in there.before.links_out)
        long = there.wait + stay.minutes + back.wait >= self._search.circulation.problem.days * DAY
        return there.km + back.km > direct or split or long

    def _misses_a_wish(self, link: Link) -> bool:
        turns = self._search.circulation.turns
        return (
            bool(turns.wished)
            and (turn := turn_after(link.tails[0])).before in turns.wished
            and not turns.worth(turn)
        )

    def _holds_a_spare(self, link: Link) -> bool:
        circulation = self._search.circulation
        return (
            2 * link.wait > circulation.problem.days * DAY
            and not link.idle
            and circulation.added_units(link.key[0]) > 0
        )

    def _exchanges(self, link: Link) -> Iterator[Move]:
        request = Request(money=1.0, weight=self._search.random.choice((10.0, 100.0, 1000.0)), noise=0.2)
        return self._search.screened(link.tails[:1], request, 2)

    def _try(self, moves: Iterable[Move]) -> None:
        search = self._search
        before = search.keep()
        for move in moves:
            if search.make(move):
                after = search.state()
                if after.excess > before.excess and after.price < before.price - TOLERANCE:
                    after = search.repair(before, EMPTY_RUNS, CHAIN, 0)
                if _no_worse(after, before):
                    return
                search.circulation.undo(before.mark)


def _no_worse(after: State, before: State) -> bool:
    return after.excess <= before.excess and after.price <= before.price + TOLERANCE
