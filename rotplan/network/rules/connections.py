"""Through and required connections are binding handovers. Forbidden ones get private timelines."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np

from rotplan.network.arrays import floats
from rotplan.network.hyperarcs.private_timelines import PrivateTimelines, Spans
from rotplan.network.layout import Layout
from rotplan.network.limits import Limits, Usage, Uses
from rotplan.network.rule import Rule
from rotplan.network.tables import Pair, Tables


class Connections(Rule):
    def lay_out(self, layout: Layout) -> None:
        rules = _connected_runs(layout.tables)
        _bind(layout, {pair: named for pair, named in rules.items() if "forbidden" not in named})
        _forbid(layout, [pair for pair, named in rules.items() if "forbidden" in named], _run_rounds(layout))

    def limits(self, usage: Usage) -> Iterator[tuple[Limits, Uses]]:
        """A binding handover may go unmade only if one of its runs is uncovered."""
        claims = usage.columns.claims
        connection, limit = np.unique(claims.connection, return_inverse=True)
        relief = floats(each.evadable for each in usage.handovers.of.values())[connection]
        yield Limits.of("connection", connection, 0, 1.0, 1.0, relief), Uses.of(limit, claims.column, 1)


def _connected_runs(tables: Tables) -> dict[Pair, set[str]]:
    """The rules for each run and the first run of the other trip to leave once it has arrived."""
    problem, runs, by_trip = tables.problem, tables.problem.runs, defaultdict(list)
    for index, run in enumerate(runs if problem.connections else ()):
        by_trip[run.trip.id].append(index)
    rules: dict[Pair, set[str]] = defaultdict(set)
    for row in problem.connections:
        for before in by_trip[row.from_trip]:
            if by_trip[row.to_trip] and (runs[before].day is None or runs[before].day in row.days):
                _, after = min((tables.gap(before, each), each) for each in by_trip[row.to_trip])
                if tables.follows(before, after):
                    rules[before, after].add(row.rule)
    return rules


def _run_rounds(layout: Layout) -> list[Pair]:
    """The through trains that stand long enough to detach a unit and attach it elsewhere in the row."""
    tables, runs, stations = layout.tables, layout.tables.runs, layout.tables.stations
    if not tables.problem.order:
        return []
    several = (runs.formation >= 0) @ (tables.parts.size[: tables.parts.listed] > 1)
    return [
        (before, after)
        for (before, after), handover in layout.handovers.of.items()
        if handover.aboard
        and several[before]
        and several[after]
        and stations.coupling[runs.origin[after]]
        and runs.ready[before] + 2 * stations.coupling_minutes[runs.origin[after]] <= handover.departure
    ]


def _forbid(layout: Layout, barred: list[Pair], parted: list[Pair]) -> None:
    """Each run is private for as long as a unit off the first could reach the second, also from a yard."""
    tables, places, itineraries, runs = layout.tables, layout.places, layout.itineraries, layout.tables.runs
    pairs = barred + parted
    places.keep_apart(runs.destination[[before for before, _ in pairs]])
    places.keep_apart(runs.origin[[after for _, after in pairs]])
    yards = {at: place for at, place in layout.stopovers.items() if not tables.stopovers[at].bound_only}
    sources: Spans = defaultdict(list)
    sinks: Spans = defaultdict(list)
    for index, (before, after) in enumerate(pairs):
        origin, destination = int(runs.destination[before]), int(runs.origin[after])
        ready, start = int(runs.ready[before]), int(runs.start[after])
        departure = int(runs.end[before]) + tables.gap(before, after)
        reach = [each.minutes for each in itineraries.between(origin, destination) if not each.bound_only]
        if not reach or ready + min(reach) > departure:
            continue
        sources[places.free[origin], before].append((ready, departure - min(reach) + 1))
        sinks[places.needed[destination], after].append((ready + min(reach) + start - departure, start + 1))
        for station, yard in yards.items() if index < len(barred) else ():
            for first, second in itineraries.by_way_of(origin, station, destination):
                if ready + first.minutes + second.minutes <= departure:
                    sources[yard, before].append((ready + first.minutes, departure - second.minutes + 1))
    layout.private = PrivateTimelines(tables, places, barred, sources, sinks, parted)


def _bind(layout: Layout, rules: dict[Pair, set[str]]) -> None:
    """A connection that its runs cannot keep beside those before it is left out; the check reports it."""
    handovers, keeper = layout.handovers, layout.keeper
    for pair, named in rules.items():
        for tried in [named, {"through"}, {"required"}] if len(named) > 1 else [named]:
            handover = handovers.binding(pair, aboard="through" in tried, whole="required" in tried)
            if keeper.admit(handover):
                handovers.of[pair] = handover
                break
