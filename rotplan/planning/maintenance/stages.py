"""The order of resorts: standing time and free swaps, then empty runs, and extra units last."""

from rotplan.planning.maintenance.screen import Request
from rotplan.planning.maintenance.search import (
    EMPTY_RUNS,
    EXTRA_UNITS,
    FREE_SWAPS,
    STANDING_TIME,
    TOLERANCE,
    Search,
)
from rotplan.planning.maintenance.spacing import add_spare_visits, drop_spare_visits
from rotplan.planning.maintenance.trials import Savings, shake


def plan_visits(search: Search) -> bool:
    """Run the whole search, and tell whether every interval is kept."""
    savings = Savings(search)
    effort = 3000
    search.settle(STANDING_TIME)
    search.settle(FREE_SWAPS)
    _reshuffle(search, FREE_SWAPS)
    shake(search, FREE_SWAPS, 20, effort // 3)
    _reshuffle(search, EMPTY_RUNS)
    shake(search, EMPTY_RUNS, 200, 2 * effort)
    search.settle(EXTRA_UNITS, 100)
    shake(search, EXTRA_UNITS, 50, effort)
    _economise(search, savings, effort)
    return not search.keep().excess


def _reshuffle(search: Search, level: Request) -> None:
    """Mend with spare visits to swap into, and then with the tracks that they held."""
    for change in (add_spare_visits, drop_spare_visits):
        if search.keep().excess and not search.budget.spent():
            change(search)
            search.settle(level)


def _economise(search: Search, savings: Savings, effort: int) -> None:
    most_work, failures = search.work + effort, 0
    drop_spare_visits(search)
    while failures < 4 and search.work < most_work and not search.budget.spent():
        price = search.keep().price
        if price <= TOLERANCE:
            return
        if failures % 2:
            add_spare_visits(search)
        savings.seek(most_work)
        drop_spare_visits(search)
        failures = 0 if search.keep().price < 0.995 * price else failures + 1
