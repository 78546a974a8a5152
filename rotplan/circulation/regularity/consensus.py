"""Trades money for regularity: the same formation and the same next trip on each day that a train runs."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from rotplan.circulation.moves import working_days
from rotplan.circulation.regularity.alignment import Aligned, align
from rotplan.circulation.tracing import trace
from rotplan.model.budget import Budget
from rotplan.model.plan import Rotation
from rotplan.model.preferences import Preferences
from rotplan.model.problem import DAY, FormationKey, Problem, formation_key
from rotplan.network import Detail, FlowModel, build
from rotplan.verify import Traffic, Train, account, check

# Each round solves a narrowed problem. Large ones get fewer rounds, but at least one.
MOST_ROUNDS = 3
RUNS_IN_ALL_ROUNDS = 4_000
SLOW_RUNS = 5_000
# About what rounding loses on a large problem. Formations are not chosen anew to win less than that.
ROUNDING_LOSS = 0.005
# A round is left out if its LP wins less than this share of what the last rounding lost.
LIKELY_SHARE_OF_LOSS = 0.8


# Beyond what the irregular runs are worth, diagrams are made alike for at most this share of the cost.
MOST_FOR_DIAGRAMS = 0.0035
_LEFT_FOR_LATER = {"max_km", "max_days", "max_rotation_days"}


class _Bounded(Protocol):
    @property
    def bound(self) -> float: ...


Relaxation = TypeVar("Relaxation", bound=_Bounded)


class Solver(Protocol[Relaxation]):
    """The caller's way to solve a model: its LP, and from there an integral flow."""

    def relax(self, model: FlowModel, budget: Budget) -> Relaxation: ...

    def round(
        self, model: FlowModel, relaxation: Relaxation, budget: Budget, *, provisional: bool
    ) -> NDArray[np.int64]: ...


class _Duty(NamedTuple):
    """How a run is worked: its formation, and for each next trip the minutes until then and the units."""

    formation: str
    turns: tuple[tuple[str, int, FormationKey], ...]

    @property
    def next_trips(self) -> frozenset[str]:
        return frozenset(trip for trip, _, _ in self.turns)


class _Standing(NamedTuple):
    """A plan's uncovered runs, broken rules, irregular choices, and its cost.

    ``by_runs`` adds the price of those choices to the cost, and ``score`` that of the diagrams' variety too.
    """

    uncovered: int
    broken: int
    irregular: int
    cost: float
    by_runs: float
    score: float

    def beats(self, other: "_Standing") -> bool:
        return self.uncovered <= other.uncovered and self.broken <= other.broken and self.score < other.score

    def affordable(self, first: "_Standing") -> bool:
        return self.by_runs <= first.by_runs or self.cost <= (1 + MOST_FOR_DIAGRAMS) * first.cost


def solve_for_consensus(
    problem: Problem, start: Aligned, solver: Solver[Relaxation], budget: Budget
) -> tuple[Rotation, ...]:
    """Plan again with each trip's commonest choices as wishes, while that pays.

    A run that differs from its trip's commonest formation counts ``costs.irregularity``, and so does one
    that differs in its next trips. It also cuts diagrams, so a wish has the higher price of their variety.
    """
    best, price = start.rotations, start.price
    standing = first = _standing(problem, start, start.price)
    rounds = min(max(RUNS_IN_ALL_ROUNDS // len(problem.runs), 1), MOST_ROUNDS)
    slow = len(problem.runs) > SLOW_RUNS and len(problem.formations) > 1
    reform, wide, loss = True, False, 0.0
    while rounds and standing.irregular and not budget.spent():
        duties = _duties(problem, best)
        wishes, missed = _consensus(problem, duties, reform, price)
        network = build(_narrowed(problem, best, duties, wishes, wide), wishes, Detail(every_lineup=True))
        relaxation = solver.relax(network.model, budget.share(0.7))
        gain = standing.cost + price * missed - relaxation.bound
        if reform and slow and gain < ROUNDING_LOSS * standing.cost:
            reform = False
            continue
        if gain <= LIKELY_SHARE_OF_LOSS * loss and wide:
            break
        flow = solver.round(network.model, relaxation, budget, provisional=slow)
        found = align(problem, trace(network, flow), budget)
        loss = network.model.cost_of(flow) - relaxation.bound
        reached = _standing(problem, found, start.price)
        if not reached.affordable(first):
            price = max(price / 2, problem.costs.irregularity)
        elif reached.beats(standing):
            best, standing, wide = found.rotations, reached, True
        elif reform and len(problem.formations) > 1:
            reform = False  # Rounding lost more than it won. With formations fixed it has less to lose.
            rounds += not wide
        else:
            break
        rounds -= 1
    return best


def _standing(problem: Problem, plan: Aligned, price: float) -> _Standing:
    accounts = account(problem, plan.rotations)
    covered, shares = len(problem.runs) - len(accounts.uncovered), accounts.regularity
    irregular = round(covered * (2 - shares.formation - shares.next_trip))
    tied = problem.connections or problem.locks or problem.order or problem.dated
    broken = sum(each.rule not in _LEFT_FOR_LATER for each in check(problem, plan.rotations)) if tied else 0
    by_runs = round(accounts.cost + problem.costs.irregularity * irregular, 6)
    score = by_runs + price * plan.variety
    return _Standing(len(accounts.uncovered), broken, irregular, accounts.cost, by_runs, score)


def _duties(problem: Problem, rotations: Sequence[Rotation]) -> dict[int, _Duty]:
    traffic = Traffic(problem, rotations)
    units: dict[Train, dict[tuple[str, int], list[str]]] = defaultdict(dict)
    for turn in traffic.turns:
        units[turn.before].setdefault((turn.after.leg.trip or "", turn.wait), []).append(turn.unit_type)
    return {
        index: _Duty(
            train.leg.formation or "",
            tuple(sorted((*following, formation_key(types)) for following, types in units[train].items())),
        )
        for index, run in enumerate(problem.runs)
        if (train := traffic.worked.get(run.key))
    }


def _consensus(
    problem: Problem, duties: dict[int, _Duty], reform: bool, price: float
) -> tuple[Preferences, int]:
    """Wish that each run does what its trip does most often. Without ``reform`` it keeps its formation.

    Also count the wishes that the runs miss now.
    """
    runs, by_trip = problem.runs, defaultdict(list)
    for index in duties:
        by_trip[runs[index].trip.id].append(index)
    formations, turns, missed = {}, {}, 0
    for own in (own for own in by_trip.values() if len(own) > 1):
        usual = _usual([duties[run] for run in own])
        for run in own:
            formations[run] = formation = (usual if reform else duties[run]).formation
            agrees = duties[run].next_trips == usual.next_trips and duties[run].formation == formation
            missed += formation != duties[run].formation
            for trip, wait, units in (duties[run] if agrees else usual).turns:
                due = runs[run].end + wait
                late, after = min(
                    ((runs[each].start - due) % problem.minutes, each) for each in by_trip[trip]
                )
                if late < DAY // 2:  # The trip may not run on the day after this one.
                    turns[run, after] = units
                    missed += not any((trip, units) == turn[::2] for turn in duties[run].turns)
    return Preferences(formations, turns, price, price), missed


def _usual(duties: list[_Duty]) -> _Duty:
    """The commonest formation, and the commonest turns among those to the commonest next trips."""
    formation = Counter(duty.formation for duty in duties).most_common(1)[0][0]
    sets, whole = Counter(duty.next_trips for duty in duties), Counter(duties)
    usual = max(whole, key=lambda duty: (sets[duty.next_trips], duty.formation == formation, whole[duty]))
    return usual._replace(formation=formation)


def _narrowed(
    problem: Problem, rotations: Sequence[Rotation], duties: dict[int, _Duty], wishes: Preferences, wide: bool
) -> Problem:
    """The same runs with only their present and wished formations, and only the empty runs in use.

    A ``wide`` one has all empty runs, and all formations on the days off, which can then fit in.
    """
    trips, working = [], working_days(problem)
    for index, run in enumerate(problem.runs):
        allowed = run.trip.formations
        if index in duties and (run.day in working or not wide):
            present = duties[index].formation
            names = dict.fromkeys([present, wishes.formations.get(index, present)])
            allowed = tuple(name for name in names if not allowed or name in allowed)
        trips.append(replace(run.trip, days=(run.day or 0,), formations=allowed))
    used = {(leg.origin, leg.destination) for each in rotations for leg in each.legs if leg.kind == "empty"}
    empty_runs = tuple(each for each in problem.empty_runs if (each.origin, each.destination) in used or wide)
    return replace(problem, trips=tuple(trips), empty_runs=empty_runs, workshops=())
