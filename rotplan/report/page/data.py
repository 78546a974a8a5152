"""The rotations as compact JSON, for the page's script."""

import json
import math
from collections.abc import Iterable, Sequence
from typing import Any

from rotplan.model.plan import Leg
from rotplan.report.text import coupling_text, printable, shortened
from rotplan.report.views import palette
from rotplan.report.views.overview import Overview
from rotplan.report.views.vehicles import Unit

LONGEST_NAME = 200
MOST_FAULTS = 3

Trains = dict[tuple[str, str], int]


def page_data(view: Overview) -> str:
    """JSON that can stand inside a script element. Trains refer to names by index, legs to trains."""
    data = json.dumps(_data(view), separators=(",", ":"), allow_nan=False)
    return data.replace("<", "\\u003c")


def _name(text: str) -> str:
    return printable(shortened(text, LONGEST_NAME))


def _places(names: Iterable[Any]) -> dict[Any, int]:
    return {name: place for place, name in enumerate(names)}


def _number(value: float | None) -> float | None:
    if value is None or not math.isfinite(value):
        return None
    return round(value, 2) + 0.0 if value % 1 else int(value)


def _spans(minutes: Iterable[int]) -> list[list[int]]:
    """The first and the last of each row of minutes that follow each other."""
    spans: list[list[int]] = []
    for minute in map(int, minutes):
        if spans and spans[-1][1] == minute - 1:
            spans[-1][1] = minute
        else:
            spans.append([minute, minute])
    return spans


def _data(view: Overview) -> dict[str, Any]:
    problem = view.problem
    stations = _places(sorted(problem.station, key=str.casefold))
    types, trains = _places(problem.unit_type), _places(view.trains)
    names = {
        "line": _places(sorted({trip.line for trip in problem.trips} | {""})),
        "formation": _places(sorted({units[0].leg.formation or "" for units in view.trains.values()})),
    }
    return {
        "days": problem.days,
        "dayStart": view.roster.day_start,
        "stablingSpans": _spans(problem.stabling_minutes),
        "types": [
            {"name": _name(kind.name), "length": _number(kind.length_m), "seats": _number(kind.seats)}
            for kind in problem.unit_types
        ],
        "stations": [
            {
                "name": _name(name),
                "code": view.codes[name],
                "sidings": _number(problem.station[name].stabling_m),
            }
            for name in stations
        ],
        "lines": list(map(_name, names["line"])),
        "formations": list(map(_name, names["formation"])),
        "colourings": [
            {
                "by": way.by,
                "colours": [way.colours.get(name) for name in names[way.by]],
                "legend": [
                    (shortened(_name(way.label(name)), 40), colour) for name, colour in way.colours.items()
                ],
            }
            for way in palette.colourings(view)
        ],
        "colours": {
            "other": palette.OTHER,
            "empty": palette.EMPTY,
            "maintenance": palette.MAINTENANCE,
            "booking": palette.BOOKING,
        },
        "trains": _trains(view, stations, names["line"], names["formation"]),
        "uncovered": sorted({_name(run.trip) for run in view.plan.uncovered}),
        "faults": {
            trains["trip", units[0].leg.train]: [_message(each.message) for each in broken[:MOST_FAULTS]]
            for run, broken in view.faults_by_run.items()
            if (units := view.worked.get(run))
        },
        "couplings": _couplings(view, trains),
        **(_consists(view, types) if problem.order else {}),
        **(_dates(view, types, stations, trains) if problem.dated else _rotations(view, types, trains)),
    }


def _message(text: str) -> str:
    return printable(shortened(text, 3 * LONGEST_NAME))


def _legs(view: Overview, legs: Sequence[Leg], trains: Trains) -> dict[str, list[Any]]:
    return {
        "trains": [trains[leg.kind, leg.train] for leg in legs],
        "starts": [int(leg.start) for leg in legs],
        "positions": [leg.position for leg in legs] if view.problem.order else [],
    }


def _rotations(view: Overview, types: dict[str, int], trains: Trains) -> dict[str, Any]:
    rotations = [
        {
            "type": types[rotation.unit_type],
            "numbers": [day.number for day in days],
            "names": [_name(day.name) for day in days],
            **_legs(view, rotation.legs, trains),
        }
        for rotation, days in zip(view.plan.rotations, view.roster.by_rotation, strict=True)
        if rotation.legs
    ]
    return {"rotations": rotations}


def _dates(view: Overview, types: dict[str, int], stations: dict[str, int], trains: Trains) -> dict[str, Any]:
    def vehicle(unit: Unit) -> dict[str, Any]:
        booked = unit.booked(0, view.end)
        return {
            "type": types[unit.unit_type],
            "name": _name(unit.name),
            "rotation": unit.rotation,
            "station": stations[unit.origin],
            "ready": unit.vehicle and int(unit.vehicle.ready),
            "bookings": [(stations[leg.origin], int(leg.start), int(leg.end)) for leg in booked],
            **_legs(view, unit.legs, trains),
        }

    horizon = view.problem.horizon
    assert horizon
    return {
        "horizon": {"first": horizon.first.isoformat(), "holidays": horizon.holidays, "end": int(view.end)},
        "vehicles": list(map(vehicle, view.units)),
    }


def _couplings(view: Overview, trains: Trains) -> dict[int, list[str]]:
    """What is done to a train before it leaves and after it arrives, by its index."""
    texts: dict[int, list[str]] = {}
    for work in view.plan.couplings:
        if (train := trains.get(("trip", work.train), trains.get(("empty", work.train)))) is not None:
            verb = "Coupled" if work.kind == "join" else "Uncoupled"
            texts.setdefault(train, []).append(_message(f"{verb} at {work.station}: {coupling_text(work)}"))
    return texts


def _consists(view: Overview, types: dict[str, int]) -> dict[str, Any]:
    """The few ways in which trains leave and arrive, and for each train which is its own."""
    own = [view.consists(units[0].leg) for units in view.trains.values()]
    places = _places(dict.fromkeys(filter(None, own)))
    return {
        "consists": [
            [(row.heading, [(types[car.unit_type], *car[1:]) for car in row.cars]) for row in pair]
            for pair in places
        ],
        "consistOf": [places.get(pair) for pair in own],
    }


def _trains(
    view: Overview, stations: dict[str, int], lines: dict[str, int], formations: dict[str, int]
) -> list[list[Any]]:
    """A row for each train, in the order of ``readTrain`` in model.js."""
    duals = {(value.trip, value.day): value.dual for value in view.plan.run_values}
    missing = {(short.trip, short.day): short.seats + short.seats_first for short in view.plan.shortages}
    rows = []
    for units in view.trains.values():
        leg = units[0].leg
        row: list[Any] = [
            leg.kind,
            _name(leg.trip or leg.train),
            stations[leg.origin],
            stations[leg.destination],
        ]
        row += [
            int(leg.end - leg.start),
            _number(leg.km),
            formations[leg.formation or ""],
            lines[view.line(leg)],
        ]
        if leg.trip is not None and leg.kind == "trip":
            run = leg.trip, leg.day
            row.append(None if leg.day is None else int(leg.day))
            row += map(_number, (view.trips[run].seats, missing.get(run, 0), duals.get(run)))
        rows.append(row)
    return rows
