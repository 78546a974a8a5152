"""A locked run has units of the locked types, and a locked turn is a binding handover of them."""

from collections import Counter, defaultdict
from collections.abc import Iterable

import numpy as np

from rotplan.model.problem import Lock
from rotplan.network.arrays import Flags
from rotplan.network.handovers.handover import Handover
from rotplan.network.layout import Layout
from rotplan.network.rule import Rule
from rotplan.network.tables import Pair, Tables


class Locks(Rule):
    """A lock that cannot hold is left out, and the check reports it."""

    def set_terms(self, tables: Tables) -> None:
        runs, price = tables.runs, tables.rule_price()
        on_run: dict[int, list[Lock]] = defaultdict(list)
        for lock in tables.problem.locks:
            if lock.run in tables.run_index:
                on_run[tables.run_index[lock.run]].append(lock)
        for run, locks in on_run.items():
            holds = _holding(tables, locks)[: tables.parts.listed]
            if (runs.formation[run, holds] >= 0).any():
                runs.formation[run, ~holds] = -1
                runs.penalty[run] += price

    def lay_out(self, layout: Layout) -> None:
        tables, handovers = layout.tables, layout.handovers
        turns: dict[Pair, list[Lock]] = defaultdict(list)
        for lock in tables.problem.locks:
            if lock.into and lock.run in tables.run_index and lock.into in tables.run_index:
                turns[tables.run_index[lock.run], tables.run_index[lock.into]].append(lock)
        for pair, locks in turns.items():
            if pair in layout.private.barred or not _follows(tables, *pair):
                continue
            connection = handovers.of.get(pair)
            handover = connection or handovers.binding(pair, aboard=False, whole=False)
            handover = handover._replace(
                takes=frozenset(np.flatnonzero(_holding(tables, locks)).tolist()),
                in_parts=not connection and tables.has_lineups and len(locks) > 1,
                evadable=not connection
                and (_may_couple_on_the_way(layout, handover) or _spans_a_booking(tables, handover)),
            )
            if layout.keeper.admit(handover):
                handovers.of[pair] = handover


def _follows(tables: Tables, before: int, after: int) -> bool:
    """A run that leaves while the first is under way is not meant to be waited for a whole period."""
    minutes = tables.runs.end[before] - tables.runs.start[before]
    return tables.follows(before, after) and minutes + tables.gap(before, after) < tables.period


def _holding(tables: Tables, locks: Iterable[Lock]) -> Flags:
    """By group: whether it has a unit for each of these locks."""
    wanted = Counter(lock.unit_type for lock in locks)
    return np.all([tables.parts.of_type(name) >= count for name, count in wanted.items()], axis=0)


def _spans_a_booking(tables: Tables, handover: Handover) -> bool:
    """A handover makes no detour to a booking, but a locked unit might."""
    arrival = tables.runs.end[handover.before]
    return any(arrival <= each.start and each.end <= handover.departure for each in tables.problem.bookings)


def _may_couple_on_the_way(layout: Layout, handover: Handover) -> bool:
    """A handover's units travel by themselves, but a locked unit might also go with others from a yard."""
    tables, runs = layout.tables, layout.tables.runs
    origin, destination = runs.destination.item(handover.before), runs.origin.item(handover.after)
    return any(
        runs.ready[handover.before] + first.minutes + second.minutes <= handover.departure
        for station in tables.stopovers
        if tables.stations.coupling[station]
        for first, second in layout.itineraries.by_way_of(origin, station, destination)
    )
