"""A plan as pandas DataFrames."""

from collections.abc import Iterable, Iterator, Sequence
from typing import TYPE_CHECKING, Any, NamedTuple

from rotplan.model.order import Place
from rotplan.model.plan import Plan
from rotplan.model.problem import DAY_NAMES
from rotplan.report.flat import COST_COLUMNS, cost_rows, leg_columns, leg_rows, weekday
from rotplan.report.views.overview import Duty, Overview

if TYPE_CHECKING:
    from pandas import DataFrame

RUN_COLUMNS = (
    "trip", "day", "line", "from", "to", "departure", "arrival", "km", "seats", "seats_first",
    "covered", "formation", "units", "dual",
)  # fmt: skip
FLEET_COLUMNS = ("unit_type", "units", "available", "service_km", "empty_km")

_DTYPES = {
    **dict.fromkeys(("rotation", "units", "leg", "rotation_day"), "int64"),
    **dict.fromkeys(("start", "end", "departure", "arrival"), "int64"),
    **dict.fromkeys(("km", "service_km", "empty_km", "seats", "seats_first", "amount", "dual"), "float64"),
    **dict.fromkeys(("available", "position", "leading_end"), "Int64"),
    "date": "datetime64[s]",
    "covered": "bool",
}


class Frames(NamedTuple):
    """A row for each leg of a rotation, each run, each part of the cost and each unit type."""

    legs: "DataFrame"
    runs: "DataFrame"
    costs: "DataFrame"
    fleet: "DataFrame"


def to_frames(plan: Plan) -> Frames:
    """Give a plan's legs, runs, costs and fleet as DataFrames, with the columns of the CSV reports."""
    view, problem = Overview(plan), plan.problem
    more = ("date", "vehicles") * problem.dated + ("order",) * problem.order
    return Frames(
        _frame(leg_columns(problem), leg_rows(view)),
        _frame(RUN_COLUMNS + more, _run_rows(view)),
        _frame(COST_COLUMNS, cost_rows(view)),
        _frame(FLEET_COLUMNS, _fleet_rows(view)),
    )


def _run_rows(view: Overview) -> Iterator[Sequence[Any]]:
    duals = {(value.trip, value.day): value.dual for value in view.plan.run_values}
    for run in view.problem.runs:
        trip, units = run.trip, view.worked.get(run.key, [])
        yield (
            *(trip.id, weekday(view.problem, run.day), trip.line, trip.origin, trip.destination),
            *(trip.departure, trip.arrival, trip.km, trip.seats, trip.seats_first),
            *(bool(units), units[0].leg.formation if units else None, len(units), duals.get(run.key)),
            *((run.date, "+".join(duty.day.name for duty in units)) if view.problem.dated else ()),
            *(["+".join(map(_place, units))] if view.problem.order else ()),
        )


def _place(duty: Duty) -> str:
    return str(Place(duty.day.unit_type, duty.leg.leading_end))


def _fleet_rows(view: Overview) -> Iterator[Sequence[Any]]:
    for kind in view.problem.unit_types:
        usage = view.usage[kind.name]
        yield kind.name, usage.units, kind.available, usage.service_km, usage.empty_km


def _frame(columns: Sequence[str], rows: Iterable[Sequence[Any]]) -> "DataFrame":
    import pandas as pd

    days = pd.CategoricalDtype(list(DAY_NAMES), ordered=True)
    dtypes = {**_DTYPES, "day": days, "weekday": days}
    body = list(rows)
    return pd.DataFrame(
        {
            name: pd.Series(
                [None if row[at] == "" else row[at] for row in body], dtype=dtypes.get(name, "string")
            )
            for at, name in enumerate(columns)
        }
    )
