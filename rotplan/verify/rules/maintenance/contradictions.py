"""Intervals that no plan can keep."""

import math
from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components

from rotplan.model.problem import DAY, EmptyRun, Problem, Trip, UnitType, Workshop
from rotplan.model.wording import counted, listing, number
from rotplan.verify.possibilities import Possibilities
from rotplan.verify.rules.maintenance.opening_hours import OpeningHours


def useless_workshops(possible: Possibilities) -> Iterator[str]:
    problem = possible.problem
    moves: list[Trip | EmptyRun] = [*problem.trips, *problem.empty_runs] if problem.workshops else []
    served = {move.destination for move in moves} | {vehicle.station for vehicle in problem.vehicles}
    if not problem.dated:
        served &= {move.origin for move in moves}
    for shop in problem.workshops:
        if shop.station not in served:
            yield f"no unit can get to the workshop at {shop.station} and back. Add empty runs in and out."
        elif shop.tracks != 0 and not OpeningHours(problem, shop).fits_a_visit():
            yield (
                f"a visit to the workshop at {shop.station} takes {shop.minutes} minutes, "
                "but it is never open "
                "that long. Extend its hours, or shorten the visit."
            )


def unserved_types(possible: Possibilities) -> Iterator[str]:
    problem = possible.problem
    in_use = {unit for formation in problem.formations for unit in formation.units}
    for unit in problem.unit_types:
        if not unit.has_interval or unit.name not in in_use or unit.available == 0:
            continue
        shops = [shop for shop in problem.workshops if _can_take(problem, shop, unit)]
        if shops and problem.dated and not problem.vehicles:  # Another unit may take over at any time.
            continue
        if shops:
            yield from _closed_too_long(problem, unit, shops)
            yield from _too_few_tracks(possible, unit, shops)
        elif _must_visit(problem, unit):
            yield (
                f"unit type {unit.name} has a maintenance interval, but no workshop can take it. "
                "Add one to the workshops table, or clear max_km and max_days."
            )


def _must_visit(problem: Problem, unit: UnitType) -> bool:
    """Whether every unit of a type needs a visit if it works. With dates, an interval may outlast them."""
    if not problem.dated:
        return True
    since = [vehicle.days_since_visit for vehicle in problem.vehicles if vehicle.unit_type == unit.name]
    return unit.max_days is not None and bool(since) and min(since) + problem.days > unit.max_days


def _can_take(problem: Problem, shop: Workshop, unit: UnitType) -> bool:
    limit = problem.station[shop.station].max_length_m
    fits = (limit is None or unit.length_m <= limit + 1e-6) and shop.tracks != 0
    return (
        fits
        and (not shop.unit_types or unit.name in shop.unit_types)
        and OpeningHours(problem, shop).fits_a_visit()
    )


def _closed_too_long(problem: Problem, unit: UnitType, shops: list[Workshop]) -> Iterator[str]:
    times = np.flatnonzero(np.any([OpeningHours(problem, shop).open for shop in shops], axis=0))
    if problem.dated:
        end = problem.days * DAY
        days = (np.diff(times[times < end], prepend=-1, append=end).max() - 1) / DAY
    else:
        days = (np.diff(times, append=times[0] + problem.minutes).max() - 1) / DAY
    if unit.max_days is not None and days > unit.max_days:
        yield (
            f"unit type {unit.name} needs a visit every {number(unit.max_days)} days, "
            "but its workshops are all "
            f"closed for {number(days)} days on end. Open one on more days, or raise max_days."
        )


def _too_few_tracks(possible: Possibilities, unit: UnitType, shops: list[Workshop]) -> Iterator[str]:
    problem = possible.problem
    if problem.dated or any(shop.tracks is None or shop.minutes == 0 for shop in shops):
        return
    room = sum(OpeningHours(problem, shop).most_visits(shop.tracks or 0) for shop in shops)
    km = minutes = 0.0
    for trip in problem.trips:
        units = min((formation.units.count(unit.name) for formation in possible.formations(trip)), default=0)
        units *= len(trip.days) if problem.period == "week" else 1
        km, minutes = km + units * trip.km, minutes + units * (trip.arrival - trip.departure)
    needed = math.ceil(
        max(km / (unit.max_km or math.inf), minutes / DAY / (unit.max_days or math.inf)) - 1e-9
    )
    if needed > room:
        yield (
            f"the trips that only unit type {unit.name} can work call for at least "
            f"{counted(needed, 'visit')} a "
            f"{problem.period}, but its workshops have room for {room}. Add tracks or hours, "
            "or lengthen the interval."
        )


def overlong_trips(possible: Possibilities) -> Iterator[str]:
    problem = possible.problem
    limited = [unit for unit in problem.unit_types if unit.has_interval]
    for trip in problem.trips:
        outrun = {unit.name for unit in limited if _outruns(trip, unit)}
        if outrun and (fitting := possible.formations(trip)) and all(outrun & set(f.units) for f in fitting):
            yield (
                f"trip {trip.id} alone is longer than the maintenance interval of unit type "
                f"{' and '.join(sorted(outrun))}. Raise max_km or max_days."
            )


def _outruns(trip: Trip, unit: UnitType) -> bool:
    too_far = unit.max_km is not None and trip.km > unit.max_km
    return too_far or (unit.max_days is not None and trip.arrival - trip.departure > unit.max_days * DAY)


def cut_off_trips(possible: Possibilities) -> Iterator[str]:
    """Trips whose units have workshops, but none that trips and empty runs lead to and back from."""
    problem = possible.problem
    shops = {
        unit.name: stations
        for unit in problem.unit_types
        if unit.has_interval and not problem.dated
        if (stations := [shop.station for shop in problem.workshops if _can_take(problem, shop, unit)])
    }
    islands = {name: _islands(problem, name) for name in shops}
    served = {name: {islands[name][station] for station in stations} for name, stations in shops.items()}
    cut_off = defaultdict(list)
    for trip in problem.trips if served else ():
        stranded = {
            name
            for name, reached in served.items()
            if islands[name][trip.origin] not in reached
            and (trip.km or problem.unit_type[name].max_days is not None)
        }
        if (
            stranded
            and (fitting := possible.formations(trip))
            and all(stranded & set(f.units) for f in fitting)
        ):
            cut_off[tuple(island[trip.origin] for island in islands.values())].append(trip)
    for trips in cut_off.values():
        yield (
            f"the units of {'trips' if len(trips) > 1 else 'trip'} "
            f"{listing(dict.fromkeys(trip.id for trip in trips))} "
            f"can never reach a workshop that takes them. Add one at {trips[0].origin}, "
            "or empty runs to one and back."
        )


def _islands(problem: Problem, unit: str) -> dict[str, int]:
    """Number the stations, alike for those between which a unit of this type has a way there and back."""
    index = {station.name: number for number, station in enumerate(problem.stations)}
    moves: list[Trip | EmptyRun] = [
        *problem.trips,
        *(run for run in problem.empty_runs if run.allows([unit])),
    ]
    ends = [index[move.origin] for move in moves], [index[move.destination] for move in moves]
    graph = coo_array((np.ones(len(moves)), ends), shape=(len(index), len(index)))
    return dict(zip(index, connected_components(graph, connection="strong")[1].tolist(), strict=True))
