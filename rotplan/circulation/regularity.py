"""Trades money for regularity: the same formation and the same next trip on each day that a train runs."""

from collections import Counter, defaultdict
from collections.abc import Sequence
from dataclasses import replace
from typing import NamedTuple, Protocol, TypeVar

import numpy as np
from numpy.typing import NDArray

from rotplan.circulation.tracing import trace
from rotplan.model.budget import Budget
from rotplan.model.plan import Rotation
from rotplan.model.preferences import Preferences
from rotplan.model.problem import FormationKey, Problem, formation_key
from rotplan.network import FlowModel, build
from rotplan.verify import Traffic, Train, account, broken_connections

# Each round solves a narrowed problem. Large ones get fewer rounds, but at least one.
MOST_ROUNDS = 3
RUNS_IN_ALL_ROUNDS = 2_500
SLOW_RUNS = 5_000
# About what rounding loses on a large problem. Formations are not chosen anew to win less than that.
ROUNDING_LOSS = 0.005
# A round is left out if its LP wins less than this share of what the last rounding lost.
LIKELY_SHARE_OF_LOSS = 0.8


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
    """A plan's uncovered runs, broken connections, irregular choices, and its cost with their price."""

    uncovered: int
    broken: int
    irregular: int
    score: float

    def beats(self, other: "_Standing") -> bool:
        return self.uncovered <= other.uncovered and self.broken <= other.broken and self.score < other.score


def regularise(
    problem: Problem,
    rotations: Sequence[Rotation],
    solver: Solver[Relaxation],
    *,
    budget: Budget | None = None,
) -> tuple[Rotation, ...]:
    """Plan again with each trip's commonest choices as wishes, while that pays.

    A run that differs from its trip's commonest formation counts ``costs.irregularity``, and so does one
    that differs in its next trips. The result is never worse than ``rotations`` by cost plus that price,
    and covers no fewer runs. It holds no workshop visits, so maintenance comes afterwards.
    """
    best, budget = tuple(rotations), budget or Budget()
    if problem.costs.irregularity <= 0 or problem.period == "day" or not best or budget.spent():
        return best
    standing, reform, loss = _standing(problem, best), True, 0.0
    rounds = min(max(RUNS_IN_ALL_ROUNDS // len(problem.runs), 1), MOST_ROUNDS)
    slow = len(problem.runs) > SLOW_RUNS and len(problem.formations) > 1
    while rounds and standing.irregular and not budget.spent():
        duties = _duties(problem, best)
        wishes = _consensus(problem, duties, reform)
        network = build(_narrowed(problem, best, duties, wishes), wishes, every_lineup=True)
        relaxation = solver.relax(network.model, budget.share(0.7))
        if reform and slow and relaxation.bound > (1 - ROUNDING_LOSS) * standing.score:
            reform = False
            continue
        if loss and standing.score - relaxation.bound < LIKELY_SHARE_OF_LOSS * loss:
            break
        flow = solver.round(network.model, relaxation, budget, provisional=slow)
        found = trace(network, flow)
        loss = network.model.cost_of(flow) - relaxation.bound
        reached = _standing(problem, found)
        if reached.beats(standing):
            best, standing, rounds = found, reached, rounds - 1
        elif reform and reached.score > standing.score and len(problem.formations) > 1:
            reform = False  # Rounding lost more than it won. With formations fixed it has less to lose.
        else:
            break
    return best


def _standing(problem: Problem, rotations: Sequence[Rotation]) -> _Standing:
    accounts = account(problem, rotations)
    covered, shares = len(problem.runs) - len(accounts.uncovered), accounts.regularity
    irregular = round(covered * (2 - shares.formation - shares.next_trip))
    broken = sum(1 for _ in broken_connections(Traffic(problem, rotations))) if problem.connections else 0
    score = accounts.cost + problem.costs.irregularity * irregular
    return _Standing(len(accounts.uncovered), broken, irregular, round(score, 6))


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


def _consensus(problem: Problem, duties: dict[int, _Duty], reform: bool) -> Preferences:
    """Wish that each run does what its trip does most often. Without ``reform`` it keeps its formation."""
    runs, by_trip = problem.runs, defaultdict(list)
    for index in duties:
        by_trip[runs[index].trip.id].append(index)
    formations, turns = {}, {}
    for own in (own for own in by_trip.values() if len(own) > 1):
        usual = _usual([duties[run] for run in own])
        for run in own:
            formations[run] = formation = (usual if reform else duties[run]).formation
            agrees = duties[run].next_trips == usual.next_trips and duties[run].formation == formation
            for trip, wait, units in (duties[run] if agrees else usual).turns:
                due = runs[run].end + wait
                _, after = min(((runs[each].start - due) % problem.minutes, each) for each in by_trip[trip])
                turns[run, after] = units
    return Preferences(formations, turns, problem.costs.irregularity, problem.costs.irregularity)


def _usual(duties: list[_Duty]) -> _Duty:
    """The commonest formation, and the commonest turns among those to the commonest next trips."""
    formation = Counter(duty.formation for duty in duties).most_common(1)[0][0]
    sets, whole = Counter(duty.next_trips for duty in duties), Counter(duties)
    usual = max(whole, key=lambda duty: (sets[duty.next_trips], duty.formation == formation, whole[duty]))
    return usual._replace(formation=formation)


def _narrowed(
    problem: Problem, rotations: Sequence[Rotation], duties: dict[int, _Duty], wishes: Preferences
) -> Problem:
    """The same runs with only their present and wished formations, and only the empty runs in use."""
    trips = []
    for index, run in enumerate(problem.runs):
        allowed = run.trip.formations
        if index in duties:
            present = duties[index].formation
            names = dict.fromkeys([present, wishes.formations.get(index, present)])
            allowed = tuple(name for name in names if not allowed or name in allowed)
        trips.append(replace(run.trip, days=(run.day or 0,), formations=allowed))
    used = {(leg.origin, leg.destination) for each in rotations for leg in each.legs if leg.kind == "empty"}
    empty_runs = tuple(each for each in problem.empty_runs if (each.origin, each.destination) in used)
    return replace(problem, trips=tuple(trips), empty_runs=empty_runs, workshops=())
