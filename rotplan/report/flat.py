"""The legs, the costs and the vehicles in the end as flat CSV, for other systems."""

import csv
from collections.abc import Iterable, Iterator, Sequence
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

from rotplan.model.problem import DAY, DAY_NAMES, Problem
from rotplan.report.tables.dates import instant
from rotplan.report.text import FORMULA_STARTS, printable
from rotplan.report.views.ending import vehicles_at_end
from rotplan.report.views.overview import Overview

LEG_COLUMNS = (
    "rotation", "unit_type", "units", "leg", "rotation_day", "weekday", "kind", "train", "trip", "day",
    "line", "formation", "from", "to", "start", "end", "km", "diagram",
)  # fmt: skip
COST_COLUMNS = ("kind", "unit_type", "line", "amount")
VEHICLE_COLUMNS = (
    "vehicle", "unit_type", "station", "ready", "coupled_to", "km_since_visit", "days_since_visit",
)  # fmt: skip
DATE_COLUMNS, ORDER_COLUMNS = ("date", "vehicle"), ("position", "leading_end")


def leg_columns(problem: Problem) -> tuple[str, ...]:
    return LEG_COLUMNS + DATE_COLUMNS * problem.dated + ORDER_COLUMNS * problem.order


def weekday(problem: Problem, day: int | None) -> str | None:
    if day is None:
        return None
    return DAY_NAMES[problem.horizon.date(day).weekday() if problem.horizon else day]


def leg_rows(view: Overview) -> Iterator[Sequence[Any]]:
    problem = view.problem
    name, date = cache(partial(weekday, problem)), cache(problem.day_name)
    for rotation, duties in zip(view.plan.rotations, view.duties, strict=True):
        for number, (day, leg, *_) in enumerate(duties, 1):
            row = [
                *(day.rotation + 1, day.unit_type, rotation.units, number, day.number, name(day.weekday)),
                *(leg.kind, leg.train, leg.trip, name(leg.day), view.line(leg), leg.formation),
                *(leg.origin, leg.destination, leg.start, leg.end, leg.km, leg.diagram or day.name),
            ]
            if problem.dated:
                row += date(leg.start // DAY if leg.day is None else leg.day), day.name
            if problem.order:
                row += leg.position, leg.leading_end
            yield row


def cost_rows(view: Overview) -> Iterator[Sequence[Any]]:
    return ((item.kind, item.unit_type, item.line, item.amount) for item in view.plan.costs)


def write_legs(view: Overview, path: Path) -> None:
    _write(path, leg_columns(view.problem), leg_rows(view))


def write_costs(view: Overview, path: Path) -> None:
    _write(path, COST_COLUMNS, cost_rows(view))


def write_vehicles(view: Overview, path: Path) -> None:
    problem = view.problem
    rows = (
        (each.name, each.unit_type, each.station, f"{instant(problem, each.ready):%Y-%m-%d %H:%M}")
        + (None if each.coupled_to == each.name else each.coupled_to,)
        + (_figure(each.km_since_visit), _figure(each.days_since_visit))
        + (each.position, each.leading_end) * problem.order
        for each in vehicles_at_end(view)
    )
    _write(path, VEHICLE_COLUMNS + ORDER_COLUMNS * problem.order, rows)


def _figure(value: float) -> str:
    """Never with three decimals, which a reader might take for thousands."""
    text = f"{value:.6f}".rstrip("0").rstrip(".")
    return text + "0" * (text[-4:-3] == ".")


def _write(path: Path, columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> None:
    # Without the byte order mark, Excel takes UTF-8 for a Windows code page.
    with path.open("w", encoding="utf-8-sig", newline="") as file:
        writer = csv.writer(file)
        writer.writerow(columns)
        writer.writerows([_harmless(cell) if type(cell) is str else cell for cell in row] for row in rows)


@lru_cache(maxsize=4096)
def _harmless(text: str) -> str:
    """Put an apostrophe before what a spreadsheet would run, also one that splits lines at semicolons."""
    parts = printable(text).split(";")
    return ";".join(f"'{part}" if part.lstrip(' "').startswith(FORMULA_STARTS) else part for part in parts)
