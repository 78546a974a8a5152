"""At each stabling time, and all through each window, the units that stand at a station fit its sidings."""

from collections.abc import Iterator

import numpy as np

from rotplan.model.problem import DAY
from rotplan.network.arrays import NOTHING, Flags, Floats, Ints, distinct, floats, ints, spread
from rotplan.network.limits import Limits, Usage, Uses
from rotplan.network.rule import Rule
from rotplan.network.tables import EDGES, EVERY_MINUTE, SAMPLE, UNLIMITED, Tables
from rotplan.network.timelines.grid import Grid

MILLIMETRES = 1000
# The minutes of a window are sampled at the first of these steps that adds about this many entries or fewer.
STEPS = (1, 5, 10, 15, 30, 60)
MOST_ENTRIES = 30_000
# A required connection by a yard has a schedule for every two moments, so a day then has only this many.
MOST_MOMENTS_OF_A_HANDOVER = 16


class Sidings(Rule):
    def set_terms(self, tables: Tables) -> None:
        problem, stations = tables.problem, tables.stations
        if not problem.stabling_minutes:
            return
        stations.limited[:] = [each.stabling_m is not None for each in problem.stations]
        closed = np.array([each.stabling_m == 0 for each in problem.stations], bool)
        # A workshop has room of its own, and through a yard without any a part may pass at any minute.
        closed[list(tables.stopovers)] = False
        stations.moments[:] = np.select([closed, stations.limited], [EDGES, SAMPLE], UNLIMITED)

        times = ints(problem.stabling_minutes)
        inner = (
            np.isin(times - 1, times) & np.isin(times + 1, times) & ~np.isin(times, problem.stabling_times)
        )
        sampled = ~inner | (times % DAY % _sample_step(tables, int(inner.sum())) == 0)
        lines = {EVERY_MINUTE: times, EDGES: times[~inner], SAMPLE: times[sampled]}
        line = np.repeat(list(lines), [len(each) for each in lines.values()])
        tables.stabling = Grid(tables.period, line, np.concatenate(list(lines.values())))

    def limits(self, usage: Usage) -> Iterator[tuple[Limits, Uses]]:
        tables, places, ends = usage.tables, usage.places, usage.columns.ends
        problem, units, times = tables.problem, tables.parts.units, tables.stabling_times()
        at = np.flatnonzero(tables.stations.limited[places.stations][places.place(ends.line)])
        station, group = places.station(places.place(ends.line[at])), places.group(ends.line[at])
        since, until = np.sort([ends.anchor[at], usage.reached[at]], axis=0)
        first, last = (_stablings_before(tables.period, times, time) for time in (since, until))

        # Lengths count in their greatest common divisor: whole numbers, and no room that no unit could fill.
        lengths = ints(round(each.length_m * MILLIMETRES) for each in problem.unit_types)
        step = max(int(np.gcd.reduce(lengths)), 1)
        steps, at_least_one = lengths // step, np.maximum(lengths // step, 1)
        metres = floats(each.stabling_m or 0 for each in problem.stations)
        weight = np.where(metres[station] == 0, (units @ at_least_one)[group], (units @ steps)[group])
        counted = (weight > 0) & (first < last)
        at, station, first, last, weight = (each[counted] for each in (at, station, first, last, weight))

        count = max(len(times), 1)
        stretches, stand, stretch = _stretches(count, station, first, last)
        subject, moment = np.divmod(stretches, count)
        reliefs = [
            np.minimum.reduceat(_relief(tables, index, times, at_least_one), moment[subject == index])
            for index in distinct(subject).tolist()
        ]
        relief = np.concatenate([*reliefs, NOTHING * 1.0])
        kept = _may_be_fullest(usage, times, stretches, relief)[stretch]
        stand, (used, limit) = stand[kept], np.unique(stretch[kept], return_inverse=True)
        size = np.floor(metres[subject] * MILLIMETRES / step + 1e-9)
        limits = Limits.of("stabling", subject, moment, size, step / MILLIMETRES, relief)
        weight = weight * ends.count[at] * np.sign(usage.reached[at] - ends.anchor[at])
        yield limits.take(used), Uses(limit, ends.column[at][stand], weight[stand])


def _sample_step(tables: Tables, minutes: int) -> int:
    """Every how many minutes of a window an empty run between two stations with sidings may leave."""
    problem, empties = tables.problem, tables.empties
    sampled = tables.stations.moments == SAMPLE
    stopover = sampled & np.isin(np.arange(len(sampled)), list(tables.stopovers))
    dense = sampled[empties.origin] & sampled[empties.destination]
    dense |= stopover[empties.origin] | stopover[empties.destination]
    trains = int(empties.takes[dense, : tables.parts.count].sum())
    handed_over = stopover.any() and any(row.rule == "required" for row in problem.connections)
    for step in STEPS:
        # Each train has a link at each moment, and each link may stand through all moments of its window.
        moments = minutes / step
        few = trains * moments * moments / max(len(problem.stabling_windows), 1) <= MOST_ENTRIES
        if few and not (handed_over and moments > problem.days * MOST_MOMENTS_OF_A_HANDOVER):
            return step
    return STEPS[-1]


def _stablings_before(period: int, times: Ints, time: Ints) -> Ints:
    """Count the stabling times from 0 up to, but without, each time."""
    lap, phase = np.divmod(time, period)
    return lap * len(times) + np.searchsorted(times, phase)


def _stretches(count: int, station: Ints, first: Ints, last: Ints) -> tuple[Ints, Ints, Ints]:
    """Stabling times between which no stand begins or ends share a limit.

    Returns the start of each such stretch, as ``station * count`` plus the number of its first stabling
    time, and then every pair of a stand and a stretch that it lasts through.
    """
    base = station * count
    stretches = distinct(np.concatenate([base, base + first % count, base + last % count]))
    own = np.searchsorted(stretches, base)
    size = np.searchsorted(stretches, base + count) - own
    first, last = (
        each // count * size + np.searchsorted(stretches, base + each % count) - own for each in (first, last)
    )
    stand, rank = spread(last - first)
    return stretches, stand, own[stand] + (first[stand] + rank) % size[stand]


def _may_be_fullest(usage: Usage, times: Ints, stretches: Ints, relief: Floats) -> Flags:
    """Leave out a stretch if the next can only be fuller, or the last, and has no more relief.

    The stock of a station changes only where a train arrives or leaves, or a unit begins or finishes.
    """
    ends, work, places = usage.columns.ends, usage.columns.work, usage.places
    count, moves = max(len(times), 1), ((work.serves >= 0) | (work.empty >= 0) | (work.role > 0))[ends.column]
    ends = ends.take(moves)
    stretch = places.station(places.place(ends.line)) * count
    stretch += _stablings_before(usage.tables.period, times, ends.anchor) % count
    rises, falls = (np.isin(stretches, stretch[side]) for side in (ends.count > 0, ends.count < 0))
    follows = np.diff(stretches // count) == 0
    below_next = follows & ~falls[1:] & (relief[1:] <= relief[:-1])
    below_last = follows & ~rises[1:] & (relief[:-1] <= relief[1:]) & ~below_next
    kept = np.ones(len(stretches), bool)
    kept[:-1] &= ~below_next
    kept[1:] &= ~below_last
    return kept


def _relief(tables: Tables, station: int, times: Ints, steps: Ints) -> Floats:
    """The room that only the bound may count on, at each stabling time.

    A unit in a workshop needs no siding, but visits are planned later. And where links leave only at a
    sample of a window's minutes, a plan with other times may do better in between.
    """
    problem, room = tables.problem, np.zeros(len(times))
    for workshop in problem.workshops:
        types = [index for index, each in enumerate(problem.unit_types) if workshop.serves(each)]
        if types and workshop.station == problem.stations[station].name:
            openings = ints(
                day * DAY + workshop.opens for day in ((0,) if problem.period == "day" else workshop.days)
            )
            is_open: Flags = (times - openings[:, None]) % problem.minutes < workshop.closes - workshop.opens
            tracks = np.inf if workshop.tracks is None else workshop.tracks
            room[is_open.any(axis=0)] += tracks * steps[types].max()
    if tables.stations.moments[station] == SAMPLE:
        room[~np.isin(times, tables.stabling_times(SAMPLE))] = np.inf
    return room
