"""An earlier plan's choices, laid onto the days of another problem."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import pairwise

from rotplan.model.dated import Horizon
from rotplan.model.options import Options
from rotplan.model.plan import Plan, Rotation
from rotplan.model.preferences import Preferences
from rotplan.model.problem import DAY, Problem, RunKey, Trip
from rotplan.whatif.choices import Choice, choices

# The default price of a change, as a share of what the earlier plan spends on an average run.
CHANGE_SHARE = 0.1


@dataclass(frozen=True)
class Earlier:
    """Runs have the keys of the new problem, whether or not it still has them.

    The ``disturbed`` runs are those whose vehicle is gone, stands elsewhere or is newly booked.
    """

    choices: dict[RunKey, Choice]
    trips: dict[RunKey, Trip]
    empty_ways: frozenset[tuple[str, str]]
    disturbed: frozenset[RunKey]
    run_cost: float

    @classmethod
    def of(cls, plan: Plan, problem: Problem) -> "Earlier":
        old = plan.problem
        chosen, trips = choices(plan.rotations, dated=old.dated), {run.key: run.trip for run in old.runs}
        disturbed: frozenset[RunKey] = frozenset()
        if problem.horizon and old.horizon:
            days = (old.horizon.first - problem.horizon.first).days
            disturbed = frozenset(_later(run, days) for run in _disturbed(plan, problem, days * DAY))
            trips = {_later(run, days): trip for run, trip in trips.items()}
            chosen = {
                _later(run, days): replace(each, turns={_later(to, days): u for to, u in each.turns.items()})
                for run, each in chosen.items()
            }
        elif problem.horizon:
            chosen, trips = _rolled(plan, chosen, problem.horizon)
        legs = (leg for rotation in plan.rotations for leg in rotation.legs)
        spent = sum(item.amount for item in plan.costs if item.kind not in ("uncovered", "end_stock"))
        return cls(
            chosen,
            trips,
            frozenset((leg.origin, leg.destination) for leg in legs if leg.kind == "empty"),
            disturbed,
            spent / len(old.runs) or 1,
        )

    def preferences(self, problem: Problem, prices: Options) -> Preferences:
        """The choices for the runs that are still there, and the prices of changing them."""
        index = {run.key: number for number, run in enumerate(problem.runs)}
        name = {formation.key: formation.name for formation in problem.formations}
        kept = {index[run]: choice for run, choice in self.choices.items() if run in index}
        usual = CHANGE_SHARE * self.run_cost
        return Preferences(
            formations={run: name[choice.units] for run, choice in kept.items() if choice.units in name},
            turns={
                (run, index[following]): units
                for run, choice in kept.items()
                for following, units in choice.turns.items()
                if following in index
            },
            formation_price=usual if prices.formation_change is None else prices.formation_change,
            turn_price=usual if prices.turn_change is None else prices.turn_change,
        )


def is_same_trip(first: Trip, second: Trip) -> bool:
    """Whatever their days."""
    return first == second or replace(first, days=second.days) == second


def _later(run: RunKey, days: int) -> RunKey:
    return run[0], (run[1] or 0) + days


def _rolled(
    plan: Plan, chosen: dict[RunKey, Choice], horizon: Horizon
) -> tuple[dict[RunKey, Choice], dict[RunKey, Trip]]:
    """Each date takes the choices of the weekday that it runs as."""
    waits = dict(_days_to_the_next(plan.problem, plan.rotations))
    dates: dict[int | None, list[int]] = {None: list(range(horizon.days))}
    for day in range(horizon.days):
        dates.setdefault(horizon.runs_as(day), []).append(day)
    rolled: dict[RunKey, Choice] = {}
    trips: dict[RunKey, Trip] = {}
    for run in plan.problem.runs:
        for day in dates.get(run.day, ()):
            trips[run.trip.id, day] = run.trip
            if choice := chosen.get(run.key):
                turns = {(to[0], day + waits[run.key, to]): units for to, units in choice.turns.items()}
                within = {to: units for to, units in turns.items() if 0 <= to[1] < horizon.days}
                rolled[run.trip.id, day] = replace(choice, turns=within)  # type: ignore[arg-type]
    return rolled, trips


def _days_to_the_next(
    problem: Problem, rotations: Sequence[Rotation]
) -> Iterator[tuple[tuple[RunKey, RunKey], int]]:
    """For each turn of a repeating plan, by how many days the second run's day is later."""
    departure = {run.key: run.trip.departure for run in problem.runs}
    for rotation in rotations:
        runs = [((leg.trip or "", leg.day), leg.start) for leg in rotation.legs if leg.kind == "trip"]
        days = [(run, (start - departure.get(run, 0)) // DAY) for run, start in runs]
        days += [(run, day + rotation.units * problem.days) for run, day in days[:1]]
        for (run, day), (following, later) in pairwise(days):
            yield (run, following), later - day


def _disturbed(plan: Plan, problem: Problem, shift: int) -> Iterator[RunKey]:
    """``shift`` turns the plan's minutes into the problem's."""
    old = plan.problem
    known = {replace(each, start=each.start + shift, end=each.end + shift) for each in old.bookings}
    new = [each for each in problem.bookings if each not in known]
    for rotation in plan.rotations:
        if rotation.vehicle not in old.vehicle:
            continue
        legs = [leg for leg in rotation.legs if leg.kind == "trip"]
        vehicle = problem.vehicle.get(rotation.vehicle)
        hit = legs if vehicle is None else legs[:1] if vehicle != old.vehicle[vehicle.name] else []
        for booking in (each for each in new if each.vehicle == rotation.vehicle):
            first = sum(leg.end + shift <= booking.start for leg in legs)
            last = sum(leg.start + shift < booking.end for leg in legs)
            hit = [*hit, *legs[max(first - 1, 0) : last + 1]]
        yield from ((leg.trip or "", leg.day) for leg in hit)
