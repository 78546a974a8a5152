"""A smaller problem in which to look for a plan close to an earlier one."""

from dataclasses import replace

from rotplan.model.preferences import Preferences
from rotplan.model.problem import Problem
from rotplan.planning import Relaxed
from rotplan.whatif.again.earlier import Earlier, is_same_trip

TURNS_FROM_A_CHANGE = 2


def narrowed(
    problem: Problem, earlier: Earlier, wishes: Preferences, unpriced: Relaxed, *, follow_lp: bool
) -> Problem:
    """The same runs, in the same order, with fewer formations and empty runs to choose from.

    Away from the changes a run keeps its formation or, with ``follow_lp``, may take one that the problem's
    ``unpriced`` LP gives it. The empty runs are those that either uses, and those between the changes.
    """
    free = _near_changes(problem, earlier, wishes)
    network, relaxation = unpriced.network, unpriced.relaxation
    in_lp = network.empty_runs_in(relaxation.flow)
    values = network.run_values(relaxation.flow, relaxation.potential) if follow_lp else ()
    trips = []
    for index, run in enumerate(problem.runs):
        allowed = run.trip.formations
        if index not in free:
            names = wishes.formations[index], *(values[index].formations if values else ())
            keys = {problem.formation[name].key for name in names}
            allowed = (
                tuple(n for n in allowed or problem.formation if problem.formation[n].key in keys) or allowed
            )
        trips.append(replace(run.trip, days=(run.day or 0,), formations=allowed))

    booked = {booking.station for booking in problem.bookings}
    arrivals = {problem.runs[index].trip.destination for index in free} | booked
    arrivals |= {vehicle.station for vehicle in problem.vehicles}
    departures = {problem.runs[index].trip.origin for index in free} | booked
    stock = {row.station for row in problem.end_stock}
    empty_runs = (
        each
        for index, each in enumerate(problem.empty_runs)
        if index in in_lp
        or (each.origin, each.destination) in earlier.empty_ways
        or (each.origin in arrivals and each.destination in departures)
        or each.destination in stock
    )
    return replace(problem, trips=tuple(trips), empty_runs=tuple(empty_runs))


def _near_changes(problem: Problem, earlier: Earlier, wishes: Preferences) -> set[int]:
    """The runs with no wished formation, and those within a few turns of one that is new, changed or gone."""
    now, before = {run.key: run.trip for run in problem.runs}, earlier.trips
    turns = [(run, after) for run, choice in earlier.choices.items() for after in choice.turns]
    near = {
        *(now.keys() ^ before.keys()),
        *earlier.disturbed,
        *(after for _, after in turns if after not in now),
    }
    near.update(key for key in now.keys() & before.keys() if not is_same_trip(now[key], before[key]))
    for _ in range(TURNS_FROM_A_CHANGE):
        near |= {run for turn in turns if not near.isdisjoint(turn) for run in turn}
    return {
        index for index, run in enumerate(problem.runs) if run.key in near or index not in wishes.formations
    }
