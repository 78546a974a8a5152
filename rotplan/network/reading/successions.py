"""What each unit of an integral flow does next: first in, first out, where there is a choice."""

from dataclasses import dataclass, field, replace

import numpy as np
from numpy.typing import ArrayLike

from rotplan.network.arrays import NOTHING, Ints, ints, is_first, spread, starts
from rotplan.network.network import Network
from rotplan.network.reading.standing import Standing
from rotplan.network.tables import EVERY_MINUTE
from rotplan.network.timelines.columns import Ends, Work
from rotplan.network.timelines.grid import in_time_order

# A part passes at most this many links between two runs; each round lets one more leave earlier.
LINKS_IN_A_ROW = 3


@dataclass(frozen=True)
class Successions:
    """``work`` has a row for each train and link. The arrays have one for each unit in each of those.

    The unit, of ``unit_type``, takes part in the row ``move`` of ``work``. Its next move is that of the
    row ``successor``, and starts ``step`` minutes after this one does. ``successor`` is a permutation,
    except with dates: then it is -1 for a unit's last move, and no unit comes to its first.

    With the order of units, it departs at ``place`` in its row, from 0 at side a, and its end ``facing``
    points to that side; 0 is where no rule sees that. Both are empty, and not ``true``, if the units
    cannot stand as the flow needs.
    """

    work: Work
    move: Ints
    unit_type: Ints
    successor: Ints
    step: Ints
    place: Ints = field(default_factory=NOTHING.copy)
    facing: Ints = field(default_factory=NOTHING.copy)
    true: bool = True


def successions(network: Network, flow: ArrayLike) -> Successions:
    """Waiting is worked out anew from the other hyperarcs, so units that only stand about are left out."""
    work, heads, tails = _moves(network, _checked(network, flow))
    if not len(heads):
        return Successions(work, NOTHING, NOTHING, NOTHING, NOTHING)
    period = network.tables.period
    follower, wait = _first_in_first_out(period, heads, tails)
    for _ in range(LINKS_IN_A_ROW):
        gain = _time_to_gain(network, work, tails.column[follower], wait)
        if not gain.any():
            break
        work = replace(work, start=work.start - gain)
        heads = replace(heads, time=heads.time - gain[heads.column])
        tails = replace(tails, time=tails.time - gain[tails.column])
        follower, wait = _first_in_first_out(period, heads, tails)

    standing = Standing(network, work, heads, tails, follower, wait) if network.problem.order else None
    tails = tails.take(follower)
    step = heads.time - work.start[heads.column] + wait + work.start[tails.column] - tails.time
    if standing and standing.true:
        return _in_their_rows(network, work, standing, heads, tails.column, follower, step)
    end, unit_type = _units(network, heads)
    # Within a move, the k-th unit of a type to come in is the k-th to go on.
    leaving = np.lexsort((unit_type, heads.column[end]))
    entering = np.lexsort((unit_type, tails.column[end]))
    successor = np.full_like(leaving, -1)
    has_heads, has_tails = (np.bincount(ends.column, minlength=len(work)) > 0 for ends in (heads, tails))
    successor[entering[has_heads[tails.column[end[entering]]]]] = leaving[
        has_tails[heads.column[end[leaving]]]
    ]
    return Successions(work, heads.column[end], unit_type, successor, step[end], true=not standing)


def can_be_worked(network: Network, flow: ArrayLike) -> bool:
    """Whether an integral flow's units can stand as it needs. With ``every_lineup`` told apart they can."""
    return not network.tables.hides_lineups or successions(network, flow).true


def _in_their_rows(
    network: Network, work: Work, standing: Standing, heads: Ends, following: Ints, follower: Ints, step: Ints
) -> Successions:
    """Each unit keeps its place within its part. The arguments from ``heads`` on are by head."""
    first_place = np.zeros(2 * len(heads), np.int64)
    for index in range(len(work)):
        for end, offset in standing.ends_of(index):
            first_place[end] = offset
    sizes = ints(len(stand.lineup) for stand in standing.chosen)
    move, place = spread(sizes)
    head, within = spread(network.tables.parts.size[network.places.group(heads.line)])
    own, arrived, first = heads.column[head], first_place[head] + within, starts(sizes)
    unit = first[own] + np.where(np.array(standing.mirrored)[own], sizes[own] - 1 - arrived, arrived)
    successor, steps = np.full(len(move), -1), np.zeros(len(move), np.int64)
    successor[unit] = (first[following] + first_place[len(heads) + follower])[head] + within
    steps[unit] = step[head]
    index_of = {each.name: index for index, each in enumerate(network.problem.unit_types)}
    units = [each for stand in standing.chosen for each in stand.lineup]
    unit_type, facing = ints(index_of[each.unit_type] for each in units), ints(each.facing for each in units)
    return Successions(work, move, unit_type, successor, steps, place, facing)


def _checked(network: Network, flow: ArrayLike) -> Ints:
    model, given = network.model, np.asarray(flow, float)
    if given.shape != model.cost.shape:
        raise ValueError(f"the flow has shape {given.shape}, but the model has {len(model.cost)} hyperarcs")
    whole = np.rint(given)
    if not (np.abs(given - whole) <= 1e-6).all():
        raise ValueError("the flow is not integral; round it first")
    within = (whole >= 0) & (whole <= np.where(model.bound_only, 0, model.capacity))
    if not within.all() or (model.graph.incidence @ whole != model.demand).any():
        raise ValueError("the flow is not feasible, or uses a hyperarc that only serves the bound")
    return whole.astype(np.int64)


def _moves(network: Network, flow: Ints) -> tuple[Work, Ends, Ends]:
    """A column for each unit of flow that is no waiting, and a head or tail for each of its groups."""
    ends = network.ends.take(flow[network.ends.column] > 0)
    copies = np.zeros_like(flow)
    copies[ends.column] = flow[ends.column]
    end, rank = spread(copies[ends.column] * np.abs(ends.count))
    ends = ends.take(end)
    ends = replace(ends, column=starts(copies)[ends.column] + rank // np.abs(ends.count))
    return network.work.take(spread(copies)[0]), ends.take(ends.count > 0), ends.take(ends.count < 0)


def _first_in_first_out(period: int, heads: Ends, tails: Ends) -> tuple[Ints, Ints]:
    """For each head the tail that takes it, and the minutes between them.

    Each timeline starts the period with the least stock that never runs out.
    """
    given, taken = (in_time_order(period, ends.line, ends.time) for ends in (heads, tails))
    coming, going = np.lexsort((heads.anchor - heads.time, given)), np.argsort(taken, kind="stable")
    given, taken = given[coming], taken[going]
    first = np.flatnonzero(is_first(given // period))
    sizes = np.diff(first, append=len(given))
    line, rank = spread(sizes)
    stock = np.maximum.reduceat(np.arange(1, len(taken) + 1) - np.searchsorted(given, taken, "right"), first)
    lap, rank = np.divmod(rank + stock[line], sizes[line])
    follower, wait = np.empty((2, len(given)), np.int64)
    follower[coming] = going[first[line] + rank]
    wait[coming] = taken[first[line] + rank] + lap * period - given
    return follower, wait


def _time_to_gain(network: Network, work: Work, waiting_for: Ints, wait: Ints) -> Ints:
    """How much earlier each link can be taken, without standing at one more stabling time where it ends."""
    tables = network.tables
    gain = np.where(work.movable, np.iinfo(np.int64).max, 0)
    np.minimum.at(gain, waiting_for, wait)
    at = np.flatnonzero(work.empty >= 0)
    booked = [tables.stations.index[booking.station] for booking in tables.problem.bookings]
    gain[at[np.isin(tables.empties.origin[work.empty[at]], booked)]] = 0
    at = at[tables.stations.limited[tables.empties.destination[work.empty[at]]]]
    before = work.start[at] + tables.empties.minutes[work.empty[at]] - 1
    gain[at] = np.minimum(gain[at], before - tables.stabling.previous(np.full_like(at, EVERY_MINUTE), before))
    return gain


def _units(network: Network, heads: Ends) -> tuple[Ints, Ints]:
    """For each unit of each head: the head, and the unit's type."""
    units = network.tables.parts.units[network.places.group(heads.line)]
    end, unit_type = np.nonzero(units)
    owner, _ = spread(units[end, unit_type])
    return end[owner], unit_type[owner]
