"""The order of resorts: standing time and free swaps, then empty runs, and extra units last."""

from functools import partial

from rotplan.circulation.maintenance.screen import Request
from rotplan.circulation.maintenance.search import (
    EMPTY_RUNS,
    EXTRA_UNITS,
    FREE_SWAPS,
    STANDING_TIME,
    TOLERANCE,
    Search,
)
from rotplan.circulation.maintenance.spare_visits import add_spare_visits, drop_spare_visits, visit_slots
from rotplan.circulation.maintenance.trials import Savings, shake
from rotplan.circulation.regularity import relieve_intervals
from rotplan.model.budget import Budget

# A detour that costs at most this share of a unit's day is taken without seeking a cheaper swap first.
SHORT_DETOUR = 0.1
MOST_ROUNDS = 8
WORTHWHILE_SAVING = 3e-4
_CHEAP_EFFORT = 600


def plan_visits(search: Search) -> bool:
    """Run the whole search, and tell whether every interval is kept.

    What only makes a plan cheaper gets a share of the time, so that there is time left to make it valid.
    """
    savings, budget = Savings(search), search.budget
    effort = min(300 + len(search.circulation.trip_slots), 3000)
    short_detour = _short_detour(search)
    search.settle(STANDING_TIME)
    for level in _free_levels(search, short_detour):
        search.settle(level, budget.share(0.15))
        if level.whole:
            _swap_daily(search, level, budget.share(0.1))
        _reshuffle(search, level, budget.share(0.1))
        shake(search, level, 20, effort // 3, budget.share(0.05))
    search.settle(STANDING_TIME._replace(money=short_detour))
    _reshuffle(search, EMPTY_RUNS, budget.share(0.3))
    search.settle(EMPTY_RUNS)
    shake(search, EMPTY_RUNS, 200, 2 * effort, budget.share(0.4))
    search.settle(EXTRA_UNITS, most_tried=100)
    shake(search, EXTRA_UNITS, 50, effort, budget.share(0.7))
    _economise(search, savings, effort // 2)
    return not search.keep().excess


def plan_visits_quickly(search: Search) -> None:
    """Only mend, with no trials and no extra unit."""
    if search.keep().excess:
        search.settle(FREE_SWAPS)
        search.settle(EMPTY_RUNS)


def plan_cheap_visits(search: Search) -> None:
    """Mend only what standing time, swaps and short detours can."""
    if not search.keep().excess:
        return
    savings, budget, short_detour = Savings(search), search.budget, _short_detour(search)
    cheap = FREE_SWAPS._replace(money=short_detour)
    search.settle(STANDING_TIME, budget)
    search.settle(STANDING_TIME._replace(money=short_detour), budget)
    search.settle(cheap, budget)
    shake(search, cheap, 40, _CHEAP_EFFORT, budget.share(0.6))
    _economise(search, savings, _CHEAP_EFFORT // 2)


def _short_detour(search: Search) -> float:
    return SHORT_DETOUR * float(max(unit.cost_per_day for unit in search.circulation.problem.unit_types))


def _free_levels(search: Search, short_detour: float) -> list[Request]:
    """Swaps that leave diagrams whole come first. Where cutting one is dear, it competes with empty runs."""
    if not search.likeness:
        return [FREE_SWAPS]
    whole = FREE_SWAPS._replace(whole=True)
    return [whole] if 2 * search.likeness.price > short_detour else [whole, FREE_SWAPS]


def _swap_daily(search: Search, level: Request, budget: Budget) -> None:
    """A swap that would cut diagrams if made on one day leaves them alike if made on all."""
    likeness = search.likeness if search.keep().excess else None
    if likeness and relieve_intervals(search.circulation, likeness, search.intervals, budget):
        search.settle(level, budget)


def _reshuffle(search: Search, level: Request, budget: Budget) -> None:
    """Mend with spare visits to swap into, and then with the tracks that they held."""
    if not search.keep().excess or budget.spent():
        return
    for change in (partial(add_spare_visits, budget=budget), drop_spare_visits):
        visits = len(visit_slots(search))
        change(search)
        if abs(len(visit_slots(search)) - visits) > len(search.intervals.broken) / 10:
            search.settle(level, budget)


def _economise(search: Search, savings: Savings, effort: int) -> None:
    """Seek savings in rounds of this effort, for as long as a round is worth its time."""
    budget, worthwhile = search.budget.share(0.9), WORTHWHILE_SAVING * savings.running_cost
    drop_spare_visits(search)
    for _ in range(MOST_ROUNDS):
        price, most_work, stalled = search.keep().price, search.work + effort, 0
        while search.work < most_work and (now := search.keep().price) > TOLERANCE and not budget.spent():
            if stalled % 4 == 3:
                add_spare_visits(search, budget)
            savings.seek(most_work, budget)
            drop_spare_visits(search)
            stalled = 0 if search.keep().price < now - TOLERANCE else stalled + 1
            search.work += 10
        if price - search.keep().price <= worthwhile:
            return
