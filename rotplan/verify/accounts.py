"""What a plan costs and covers, worked out from its legs alone."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Iterator, Sequence
from dataclasses import dataclass, fields, replace
from functools import cache
from typing import get_args

from rotplan.model.collector import collector_paused
from rotplan.model.plan import (
    CostItem,
    CostKind,
    Coupling,
    MissingStock,
    Plan,
    Regularity,
    Rotation,
    Shortage,
    Uncovered,
    units_by_type,
)
from rotplan.model.problem import Problem, formation_key
from rotplan.verify.couplings import couplings
from rotplan.verify.stock import missing_stock
from rotplan.verify.traffic import Stand, Traffic, Train

Charge = tuple[CostKind, str | None, str | None, float]


@dataclass(frozen=True)
class Accounts:
    """The parts of a Plan that follow from its rotations.

    The cost of a type's units is shared among the lines by its minutes in service on each. An empty run
    is charged to the line of the trip that it leads to.
    """

    uncovered: tuple[Uncovered, ...]
    couplings: tuple[Coupling, ...]
    shortages: tuple[Shortage, ...]
    costs: tuple[CostItem, ...]
    regularity: Regularity
    missing_stock: tuple[MissingStock, ...] = ()

    @property
    def cost(self) -> float:
        return sum(item.amount for item in self.costs)

    def entered_in(self, plan: Plan) -> Plan:
        return replace(plan, **{field.name: getattr(self, field.name) for field in fields(self)})


@collector_paused()
def account(problem: Problem, rotations: Sequence[Rotation]) -> Accounts:
    """Work out the figures of any rotations, valid or not. Distances are the problem's, not the legs'."""
    return accounts_of(Traffic(problem, rotations))


def accounts_of(traffic: Traffic) -> Accounts:
    problem, rotations = traffic.problem, traffic.rotations
    return Accounts(
        uncovered=tuple(Uncovered(*run.key) for run in problem.runs if run.key not in traffic.worked),
        couplings=tuple(sorted(couplings(traffic), key=lambda c: (c.station, c.time, c.train))),
        shortages=tuple(shortage for _, shortage in shortages(traffic)),
        costs=_costs(traffic),
        regularity=Regularity(_agreement(_formations(traffic)), _agreement(next_trips(traffic))),
        missing_stock=tuple(missing_stock(problem, rotations)),
    )


def shortages(traffic: Traffic) -> Iterator[tuple[Train, Shortage]]:
    @cache
    def offered(*units: str) -> tuple[float, float]:
        types = [traffic.unit_type(unit) for unit in units]
        return sum(unit.seats for unit in types), sum(unit.seats_first for unit in types)

    for run in traffic.problem.runs:
        trip = run.trip
        if (trip.seats or trip.seats_first) and (train := traffic.worked.get(run.key)):
            seats, first = offered(*train.units)
            seats, first = trip.seats - seats, trip.seats_first - first
            if max(seats, first) > 1e-9:
                yield train, Shortage(trip.id, run.day, max(seats, 0), max(first, 0))


def next_trips(traffic: Traffic) -> dict[Train, frozenset[str]]:
    """For each run's train, the trips that its units work next."""
    following: dict[Train, frozenset[str]] = {}
    for turn in traffic.turns:
        if turn.before.run and turn.after.run:
            following[turn.before] = following.get(turn.before, frozenset()) | {turn.after.run.trip.id}
    return following


def _formations(traffic: Traffic) -> dict[Train, tuple[str, ...]]:
    return {train: formation_key(train.units) for train in traffic.worked.values()}


def _agreement(choices: "dict[Train, frozenset[str]] | dict[Train, tuple[str, ...]]") -> float:
    """The share of covered runs that make their trip's commonest choice."""
    counts: Counter[tuple[str | None, Hashable]] = Counter(
        (train.leg.trip, choice) for train, choice in choices.items()
    )
    commonest: dict[str | None, int] = {}
    for (trip, _), count in counts.items():
        commonest[trip] = max(commonest.get(trip, 0), count)
    return sum(commonest.values()) / len(choices) if choices else 1.0


def _costs(traffic: Traffic) -> tuple[CostItem, ...]:
    totals: dict[tuple[CostKind, str | None, str | None], float] = defaultdict(float)
    for charges in (_unit_charges, _train_charges, _penalties):
        for kind, unit_type, line, amount in charges(traffic):
            totals[kind, unit_type, line] += amount
    kinds = get_args(CostKind)
    items = (CostItem(*cell, amount) for cell, amount in totals.items() if amount)
    return tuple(sorted(items, key=lambda i: (kinds.index(i.kind), i.unit_type or "", i.line or "")))


def _line(train: Train) -> str | None:
    return (train.run.trip.line or None) if train.run else None


def _unit_charges(traffic: Traffic) -> Iterator[Charge]:
    fleet = units_by_type(traffic.rotations)
    service: dict[str, Counter[str | None]] = defaultdict(Counter)
    for train in traffic.trains:
        if train.run:
            for unit in train.units:
                service[unit][_line(train)] += train.run.end - train.run.start
    for unit, count in fleet.items():
        cost = count * traffic.unit_type(unit).cost_per_day * traffic.problem.days
        by_line = service[unit] or Counter({None: 1})
        total = by_line.total()
        for line, minutes in by_line.items():
            yield "units", unit, line, cost * (minutes / total)


def _train_charges(traffic: Traffic) -> Iterator[Charge]:
    costs = traffic.problem.costs
    leads_to = {empty: _line(turn.after) for turn in traffic.turns for empty in turn.empties}
    for train in traffic.trains:
        empty = train.empty
        line = leads_to.get(train) if empty else _line(train)
        for unit in train.units:
            yield (
                "empty_km" if empty else "service_km",
                unit,
                line,
                train.km * traffic.unit_type(unit).cost_per_km,
            )
            if empty:
                yield "empty_train_km", unit, line, train.km * costs.empty_train_km / len(train.units)
        if train.joined:
            yield "coupling", _sole_type(train), line, costs.coupling * (len(train.joined_from) - 1)
        if train.split:
            yield "uncoupling", _sole_type(train), line, costs.uncoupling * (len(train.split_into) - 1)
    for stand in traffic.stands:
        yield "uncoupling", _sole_type(stand), None, costs.uncoupling * (len(stand.split_into) - 1)


def _penalties(traffic: Traffic) -> Iterator[Charge]:
    costs = traffic.problem.costs
    if costs.seat_shortage_km:
        for train, lack in shortages(traffic):
            amount = (lack.seats + lack.seats_first) * train.km * costs.seat_shortage_km
            yield "seat_shortage", _sole_type(train), _line(train), amount
    for run in traffic.problem.runs:
        if run.key not in traffic.worked:
            yield "uncovered", None, run.trip.line or None, traffic.problem.uncovered_cost(run.trip)
    for missing in missing_stock(traffic.problem, traffic.rotations):
        yield "end_stock", missing.unit_type, None, missing.units * costs.missing_unit


def _sole_type(train: Train | Stand) -> str | None:
    return train.units[0] if len(set(train.units)) == 1 else None
