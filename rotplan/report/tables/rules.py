"""How the plan keeps its rules: warnings, uncovered runs, seats, connections and regularity."""

from collections import defaultdict
from collections.abc import Iterator, Mapping, Sequence

from rotplan.model.problem import RunKey
from rotplan.model.wording import counted, listing
from rotplan.report.tables.table import DAY_COLUMN, Column, Row, Table, table
from rotplan.report.tables.work import RUN_COLUMNS, run_cells
from rotplan.report.text import day_cell, day_ranges
from rotplan.report.views.headline import notices
from rotplan.report.views.overview import Overview
from rotplan.verify import run_connections, runs_by_trip

MOST_NAMED = 12


def warnings(view: Overview, sheet_rows: Mapping[RunKey, Sequence[int]]) -> Table:
    """``sheet_rows`` has the rows of the sheet Diagrams in which each run stands."""
    columns = (
        Column("Kind"),
        Column("Message", "prose"),
        Column("Vehicles" if view.problem.dated else "Diagrams", optional=True),
        Column("Rows of the sheet Diagrams", optional=True),
    )
    rows = (
        (
            *(topic, text, listing(view.names_at(runs), MOST_NAMED)),
            listing(map(str, sorted({row for run in runs for row in sheet_rows.get(run, ())})), MOST_NAMED),
        )
        for _, topic, text, runs in notices(view.plan)
    )
    return table("Warnings", "Every broken rule, uncovered run and warning.", columns, rows)


def uncovered(view: Overview) -> Table:
    runs = {run.key: run for run in view.problem.runs}
    columns = (
        *RUN_COLUMNS,
        Column("Penalty", "whole", optional=True),
        Column("Why", "prose"),
        Column("What would cover it", "prose"),
    )
    priced = any(trip.uncovered_cost is not None for trip in view.problem.trips)
    rows = []
    for item in view.plan.uncovered:
        run = runs[item.trip, item.day]
        penalty = view.problem.uncovered_cost(run.trip) if priced else None
        rows.append((*run_cells(view, run), penalty, item.reason, item.remedy))
    return table("Uncovered", "The runs that no formation works.", columns, rows)


def seat_shortages(view: Overview) -> Table:
    runs = {run.key: run for run in view.problem.runs}
    columns = (
        *RUN_COLUMNS,
        Column("Formation"),
        Column("Seats needed", "whole"),
        Column("Seats missing", "whole"),
        Column("First class missing", "whole"),
        Column("Cost", "money"),
    )
    price = view.problem.costs.seat_shortage_km or 0
    rows: list[Row] = []
    for short in sorted(view.plan.shortages, key=lambda short: (short.trip, short.day or 0)):
        run = runs[short.trip, short.day]
        units = view.trains.get(("trip", run.train))
        cost = (short.seats + short.seats_first) * run.trip.km * price
        formation = units[0].leg.formation if units else None
        rows.append((*run_cells(view, run), formation, run.trip.seats, short.seats, short.seats_first, cost))
    total = ("Total", *[None] * 8, *(sum(row[place] for row in rows) for place in (9, 10, 11)))
    return table("Seat shortages", "The runs with fewer seats than they need, by trip.", columns, rows, total)


def connections(view: Overview) -> Table:
    columns = (
        Column("From trip"),
        DAY_COLUMN,
        Column("Rule"),
        Column("To train"),
        Column("Station"),
        Column("Arrival", "clock"),
        Column("Time between", "duration"),
        Column("Units arriving", "whole"),
        Column("Units going on", "whole"),
        Column("Kept"),
    )
    note = "Each connection on each of its days, and how many units work the second train next."
    return table("Connections", note, columns, _connection_rows(view))


def _connection_rows(view: Overview) -> Iterator[Row]:
    for link in run_connections(view.problem):
        first, train = link.before, link.after.train
        following = view.next_trips.get(first.train, [])
        going = sum(leg.train == train and wait == link.wait for leg, wait in following)
        kept = {"through": going > 0, "required": 0 < going == len(following), "forbidden": going == 0}
        yield (
            *(first.trip.id, day_cell(view.problem, first.day), link.rule, train, first.trip.destination),
            *(first.trip.arrival, link.wait, len(following), going, "yes" if kept[link.rule] else "NO"),
        )


def irregular_trips(view: Overview) -> Table:
    columns = (
        Column("Trip"),
        Column("Runs", "whole"),
        Column("Formations", "prose"),
        Column("Next trips", "prose"),
    )
    rows = []
    for trip, runs in runs_by_trip(view.problem).items():
        formations, following = defaultdict(list), defaultdict(list)
        for run in runs:
            if units := view.trains.get(("trip", run.train)):
                formations[units[0].leg.formation or ""].append(run.day or 0)
                names = {leg.trip or "" for leg, _ in view.next_trips.get(run.train, ())}
                if names:
                    following[" and ".join(sorted(names))].append(run.day or 0)
        if len(formations) > 1 or len(following) > 1:
            rows.append((trip, len(runs), *(_commonest_first(view, own) for own in (formations, following))))
    note = "The trips whose formation or next trip differs from day to day. The commonest stands first."
    return table("Regularity", note, columns, rows)


def _commonest_first(view: Overview, days: dict[str, list[int]]) -> str:
    def when(own: list[int]) -> str:
        if not view.problem.dated:
            return day_ranges(tuple(own))
        return counted(len(own), "date") if len(own) > 2 else " ".join(map(view.problem.day_name, own))

    choices = sorted(days, key=lambda choice: -len(days[choice]))
    return "; ".join(f"{choice} ({when(days[choice])})" for choice in choices)
