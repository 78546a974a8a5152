"""How a dated plan leaves its vehicles: the table ``vehicles`` of the next horizon."""

from collections import defaultdict
from collections.abc import Hashable, Iterator
from dataclasses import replace
from itertools import groupby

from rotplan.model.dated import Vehicle
from rotplan.model.problem import DAY, formation_key
from rotplan.report.views.overview import Overview
from rotplan.report.views.vehicles import Unit
from rotplan.verify import Parts


def vehicles_at_end(view: Overview) -> list[Vehicle]:
    """``ready`` counts from this horizon's start, and ``days_since_visit`` up to its end."""
    together: defaultdict[Hashable, list[Vehicle]] = defaultdict(list)
    for unit in view.units:
        together[_company(unit)].append(_left(view, unit))
    last = {unit.name: unit for unit in view.units}
    parts, ended = Parts(view.problem), {}
    for group in together.values():
        whole = _arrived_with(view, last[group[0].name])
        for part in _parts(group, parts):
            split = view.problem.station[part[0].station].coupling_minutes if len(part) < whole else 0
            for place, vehicle in enumerate(part, 1):
                ended[vehicle.name] = replace(
                    vehicle,
                    ready=vehicle.ready + split,
                    coupled_to=part[0].name if len(part) > 1 else None,
                    position=place if vehicle.position else None,
                )
    return [ended[unit.name] for unit in view.units]


def _company(unit: Unit) -> Hashable:
    """What those that stand coupled in the end have in common."""
    if not unit.legs:
        return unit.vehicle and unit.vehicle.coupled_to or unit.name
    leg = unit.legs[-1]
    return unit if leg.kind == "maintenance" else (leg.kind, leg.train)


def _arrived_with(view: Overview, unit: Unit) -> int:
    """The units of its last train, or of the group in which it began."""
    if unit.legs:
        leg = unit.legs[-1]
        return 1 if leg.kind == "maintenance" else len(view.trains[leg.kind, leg.train])
    first = unit.vehicle and unit.vehicle.coupled_to
    return sum(other.coupled_to == first for other in view.problem.vehicles) if first else 1


def _left(view: Overview, unit: Unit) -> Vehicle:
    """With its position in the whole of its last train."""
    problem, end = view.problem, view.problem.days * DAY
    vehicle = unit.vehicle or Vehicle(unit.name, unit.unit_type, unit.origin)
    began = 0 if unit.vehicle else unit.legs[0].start
    km, days = vehicle.km_since_visit, vehicle.days_since_visit + max(end - began, 0) / DAY
    for leg in unit.legs:
        km, days = (0, max(end - leg.end, 0) / DAY) if leg.kind == "maintenance" else (km + leg.km, days)
    vehicle = replace(vehicle, station=unit.destination, km_since_visit=km, days_since_visit=days)
    if not unit.legs:
        return vehicle
    last = unit.legs[-1]
    turn = 0
    if last.kind == "trip":
        own = view.trips[last.trip, last.day].turn_minutes
        turn = problem.station[last.destination].turn_minutes if own is None else own
    vehicle = replace(vehicle, ready=last.end + turn)
    move = next((leg for leg in reversed(unit.legs) if leg.kind != "maintenance"), None)
    if move and (rows := view.consists(move)):
        place, car = next(
            (at, car) for at, car in enumerate(rows[1].cars, 1) if car.position == move.position
        )
        return replace(vehicle, position=place, leading_end={"a": 1, "b": 2, None: None}[car.end_1])
    return replace(vehicle, position=None, leading_end=None) if move else vehicle


def _parts(group: list[Vehicle], parts: Parts) -> Iterator[list[Vehicle]]:
    """Cut those that remain of a train into listed formations, and under order into neighbours."""
    if not all(vehicle.position for vehicle in group):
        rest = list(group)
        for key in parts.fewest(formation_key(vehicle.unit_type for vehicle in group)):
            yield [rest.pop([vehicle.unit_type for vehicle in rest].index(name)) for name in key]
        return
    row = sorted(group, key=lambda vehicle: vehicle.position or 0)
    for _, pairs in groupby(enumerate(row), key=lambda pair: (pair[1].position or 0) - pair[0]):
        rest = [vehicle for _, vehicle in pairs]
        while rest:
            types = [vehicle.unit_type for vehicle in rest]
            size = max(size for size in range(1, len(rest) + 1) if parts.allows(formation_key(types[:size])))
            yield rest[:size]
            rest = rest[size:]
