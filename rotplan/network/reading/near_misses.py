"""Turns that fail by a few minutes, priced by the LP's potentials."""

from dataclasses import dataclass, replace

import numpy as np

from rotplan.network.arrays import Floats, Ints, Rows, ints, is_first, matches, spread
from rotplan.network.hyperarcs.links import STAY, empty_terms
from rotplan.network.lineups.lineup import mirrored
from rotplan.network.network import NEGLIGIBLE, Network

EVENTS_AT_ONCE = 5_000


@dataclass(frozen=True, slots=True)
class NearMiss:
    """Units off the run ``before`` are ready ``minutes`` too late for the run ``after``.

    ``saving`` is what the LP would gain, to first order, if they were in time. It flatters: the
    potentials do not say how soon another bottleneck takes over.
    """

    before: int
    after: int
    minutes: int
    saving: float
    by_empty_run: bool


@dataclass(frozen=True)
class _Events(Rows):
    """A part that a run frees or needs, as which ``load``, when within the period, and its worth then."""

    run: Ints
    station: Ints
    part: Ints
    load: Ints
    time: Ints
    worth: Floats


@dataclass(frozen=True)
class _Misses(Rows):
    before: Ints
    after: Ints
    minutes: Ints
    saving: Floats
    empty: Ints


def near_misses(network: Network, potential: Floats, max_minutes: int) -> list[NearMiss]:
    """List the pairs of runs that miss by at most so much and promise a saving, the greatest first."""
    period, runs = network.tables.period, len(network.tables.runs)
    free, needed = _events(network, potential, 1), _events(network, potential, -1)
    per_period = network.period_costs(potential)
    earlier = replace(needed, time=needed.time - period, worth=needed.worth + per_period[needed.part])
    needed = _Events.join([earlier, needed])
    needed = needed.take(np.argsort(_key(network, needed.station, needed.load, needed.time), kind="stable"))
    chunks = np.array_split(np.arange(len(free)), len(free) // EVENTS_AT_ONCE + 1)
    reach = min(max_minutes, period)
    found = _Misses.join([_misses(network, free.take(chunk), needed, per_period, reach) for chunk in chunks])

    found = found.take(np.lexsort((found.minutes, -found.saving.round(6), found.after, found.before)))
    found = found.take(is_first(found.before * runs + found.after))
    found = found.take(np.lexsort((found.minutes, -found.saving.round(6))))
    columns = found.before, found.after, found.minutes, found.saving, found.empty != STAY
    return [NearMiss(*row) for row in zip(*(column.tolist() for column in columns), strict=True)]


def _key(network: Network, station: Ints, load: Ints, time: Ints) -> Ints:
    return (station * len(network.places.loads) + load) * 2 * network.tables.period + time


def _events(network: Network, potential: Floats, sign: int) -> _Events:
    ends, places = network.ends, network.places
    run = network.work.serves[ends.column]
    at = np.flatnonzero((run >= 0) & (ends.count * sign > 0))
    at = at[places.place(ends.line[at]) == (network.free if sign > 0 else network.needed)[run[at]]]
    rows = np.stack([run[at], ends.line[at], ends.time[at] % network.tables.period], axis=1, dtype=np.int64)
    run, line, time = np.unique(rows, axis=0).T
    worth = network.worth(potential, *network.vertices.find(line, time, sign > 0))
    return _Events(
        run, places.station(places.place(line)), places.group(line), places.load(line), time, worth
    )


def _mirror_images(network: Network) -> Ints:
    """By load, what it is after a run that mirrors it, or its group if no timeline carries that."""
    number = {load: index for index, load in enumerate(network.places.loads)}
    images = (load._replace(lineup=mirrored(load.lineup)) if load.lineup else load for load in number)
    return ints(number.get(image, image.group) for image in images)


def _misses(network: Network, free: _Events, needed: _Events, per_period: Floats, reach: int) -> _Misses:
    tables = network.tables
    order = np.argsort(tables.empties.origin, kind="stable")
    event, row = matches(tables.empties.origin[order], free.station)
    station = np.append(free.station, tables.empties.destination[order[row]])
    empty = np.append(np.full(len(free), STAY), order[row])
    free = free.take(np.append(np.arange(len(free)), event))
    minutes, cost, fits = empty_terms(tables, empty, free.part)
    laps, ready = np.divmod(free.time + minutes, tables.period)
    worth = free.worth + cost + laps * per_period[free.part]
    turned = np.append(tables.empties.mirrors, False)[empty]
    load = np.where(turned, _mirror_images(network)[free.load], free.load)

    keys, key = (
        _key(network, needed.station, needed.load, needed.time),
        _key(network, station, load, ready),
    )
    first = np.searchsorted(keys, key - reach)
    way, rank = spread((np.searchsorted(keys, key) - first) * fits)
    need = first[way] + rank
    saving = needed.worth[need] - worth[way]
    found = _Misses(free.run[way], needed.run[need], ready[way] - needed.time[need], saving, empty[way])
    return found.take(saving > NEGLIGIBLE)
