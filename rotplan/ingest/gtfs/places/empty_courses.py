"""The sides and reversals of empty runs."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import replace
from itertools import groupby

from scipy.sparse import csr_array
from scipy.sparse.csgraph import dijkstra

from rotplan.ingest.gtfs.journeys import Journey
from rotplan.ingest.gtfs.places.positions import km_between_stops
from rotplan.ingest.gtfs.places.sides import Hop, Sides
from rotplan.ingest.gtfs.places.stops import Place
from rotplan.model.problem import EmptyRun

_UNKNOWN_KM = 10


def with_courses(
    runs: Sequence[EmptyRun], journeys: Sequence[Journey], sides: Sides, terminals: Mapping[str, Place]
) -> Iterator[EmptyRun]:
    """A run goes as the fastest journey between its ends does, or else the shortest way from stop to stop."""
    fastest: dict[tuple[Place, Place], list[Hop]] = {}
    hops: dict[tuple[Place, Place], Hop] = {}
    for journey in sorted(journeys, key=lambda journey: journey.arrival - journey.departure):
        if own := sides.hops(journey):
            fastest.setdefault((own[0].out.station, own[-1].into.station), own)
            for hop in own:
                hops.setdefault((hop.out.station, hop.into.station), hop)
    fastest = {(b, a): [hop.back() for hop in way[::-1]] for (a, b), way in fastest.items()} | fastest
    hops = {(b, a): hop.back() for (a, b), hop in hops.items()} | hops
    stations = list(dict.fromkeys([*terminals.values(), *(a for a, _ in hops)]))
    number = {station: n for n, station in enumerate(stations)}
    km = [km_between_stops(a.position, b.position) if a.position and b.position else 0 for a, b in hops]
    ends = [number[a] for a, _ in hops], [number[b] for _, b in hops]
    graph = csr_array(([each or _UNKNOWN_KM for each in km], ends), shape=(len(stations), len(stations)))
    for origin, leaving in groupby(runs, lambda run: terminals[run.origin]):
        before = dijkstra(graph, indices=number[origin], return_predecessors=True)[1]
        for run in leaving:
            destination = terminals[run.destination]
            way, at = [], number[destination]
            while before[at] >= 0:
                way.append(hops[stations[before[at]], stations[at]])
                at = before[at]
            way = fastest.get((origin, destination), way[::-1])
            yield replace(run, course=sides.course(way) if way else sides.direct(origin, destination))
