"""A visit is at a workshop that takes the unit, is open, and has a track free."""

from collections import defaultdict
from collections.abc import Callable, Iterator
from functools import cache
from typing import NamedTuple

import numpy as np

from rotplan.model.plan import Leg, Violation
from rotplan.model.problem import Problem
from rotplan.model.wording import clock, counted
from rotplan.verify.naming import leg_name, rotation_name, violation
from rotplan.verify.rules.maintenance.opening_hours import OpeningHours
from rotplan.verify.stock import spans_over
from rotplan.verify.traffic import Traffic


class _Visit(NamedTuple):
    """``rows`` of the workshops table could host it, and ``at`` is its rotation and its place there."""

    leg: Leg
    rows: frozenset[int]
    at: tuple[int, int]


def impossible_visits(traffic: Traffic) -> Iterator[Violation]:
    problem = traffic.problem
    hours = cache(lambda row: OpeningHours(problem, problem.workshops[row]))
    visits: dict[str, list[_Visit]] = defaultdict(list)
    for index, rotation in enumerate(traffic.rotations):
        for place, leg in enumerate(rotation.legs):
            if leg.kind == "maintenance":
                rows, fault = _fitting_rows(problem, hours, rotation.unit_type, leg)
                if rows:
                    visits[leg.origin].append(_Visit(leg, rows, (index, place)))
                else:
                    name = f"in {rotation_name(index, rotation)}, {leg_name(problem, leg)}"
                    yield violation("workshop", f"{name} {fault}.", traffic.runs_beside(index, place))
    for station, there in visits.items():
        yield from _tracks(traffic, station, there)


def _fitting_rows(
    problem: Problem, hours: Callable[[int], OpeningHours], unit_type: str, leg: Leg
) -> tuple[frozenset[int], str]:
    """The rows of the workshops table that could host a visit, or why none can."""
    if leg.origin != leg.destination:
        return frozenset(), f"ends at {leg.destination}, but a visit stays in one place"
    shops = {row: shop for row, shop in enumerate(problem.workshops) if shop.station == leg.origin}
    if not shops:
        return frozenset(), "is at a station with no workshop"
    shops = {row: s for row, s in shops.items() if not s.unit_types or unit_type in s.unit_types}
    if not shops:
        return frozenset(), f"is at a workshop that does not take type {unit_type}"
    shortest = min(shop.minutes for shop in shops.values())
    if leg.end - leg.start < shortest:
        return frozenset(), f"lasts {leg.end - leg.start} minutes, but a visit there takes {shortest}"
    rows = (
        row
        for row, shop in shops.items()
        if leg.end - leg.start >= shop.minutes and hours(row).is_open(leg.start, leg.end)
    )
    return frozenset(rows), f"lasts until {clock(problem, leg.end)} and is not within the opening hours"


def _tracks(traffic: Traffic, station: str, visits: list[_Visit]) -> Iterator[Violation]:
    """At each visit's start, the visits that only some rows can host must fit those rows' tracks."""
    problem, period = traffic.problem, traffic.problem.minutes
    times = np.unique([visit.leg.start % period for visit in visits])
    spans = defaultdict(list)
    for visit in visits:
        spans[visit.rows].append((visit.leg.start, visit.leg.end))
    counts = {rows: spans_over(times, each, period).tolist() for rows, each in spans.items()}
    for at, time in enumerate(times.tolist()):
        inside = {rows: each[at] for rows, each in counts.items() if each[at]}
        for rows in [*inside, frozenset().union(*inside)]:
            tracks = [problem.workshops[row].tracks for row in rows]
            units = sum(count for hosts, count in inside.items() if hosts <= rows)
            if None not in tracks and units > (room := sum(filter(None, tracks))):
                present = (v for v in visits if (time - v.leg.start) % period < v.leg.end - v.leg.start)
                yield violation(
                    "tracks",
                    f"at {clock(problem, time)}, the workshop at {station} holds {counted(units, 'unit')} "
                    f"but has {counted(room, 'track')}. Move a visit to another time.",
                    (run for visit in present for run in traffic.runs_beside(*visit.at)),
                )
