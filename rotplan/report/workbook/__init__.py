"""plan.xlsx: the plan as a planning office hands it out."""

from collections.abc import Iterator
from functools import partial
from pathlib import Path

from rotplan.report.tables import dates, fleet, money, rules, settings, stock, work
from rotplan.report.tables.diagrams import diagrams
from rotplan.report.tables.table import Table
from rotplan.report.text import period_name
from rotplan.report.views import headline
from rotplan.report.views.overview import Overview
from rotplan.report.workbook import graphs
from rotplan.report.workbook.book import ALARM, Book, open_book
from rotplan.report.workbook.chart import add_charts
from rotplan.report.workbook.editable import add_diagrams
from rotplan.report.workbook.lists import add_list
from rotplan.report.workbook.summary import MOST_TYPES, Summary

# Beyond this the legs are left to legs.csv, as they would make a workbook slow to write and to open.
MOST_DATED_LEGS = 50_000
PLANS, WORK, RULES, MONEY, BACKGROUND = "#4477AA", "#228833", "#CCBB44", "#AA3377", "#BBBBBB"


def write_workbook(view: Overview, path: Path) -> None:
    with open_book(path, headline.title(view.plan), view.plan.provenance.version) as book:
        _fill(book, view)


def _fill(book: Book, view: Overview) -> None:
    """What is printed comes first: the Summary, the faults, the steps and the charts."""
    summary = Summary(book, view, fleet.fleet(view))
    if view.plan.relaxed:
        _add_filled(book, [rules.warnings(view, {}), rules.uncovered(view)], ALARM, printed=True)
        _add_filled(book, [money.marginal_costs(view), money.limit_values(view)], MONEY, printed=True)
    else:
        typed, rows = diagrams(view)
        _add_filled(book, [rules.warnings(view, rows), rules.uncovered(view)], ALARM, printed=True)
        if (steps := money.steps(view)).rows:
            curve = graphs.steps_chart(book, add_list(book, steps, MONEY), steps)
            summary.add_chart("Cost against changes to your own plan", curve)
        if view.problem.dated:
            add_list(book, dates.vehicles(view), PLANS)
            _add_filled(book, [dates.bookings(view), dates.end_stock(view)], PLANS, printed=True)
        add_charts(book, view, PLANS)
        add_diagrams(book, typed, PLANS)
        _add_reference(book, view, summary)
    add_list(book, settings.settings(view), BACKGROUND, printed=view.plan.relaxed)
    summary.finish()


def _add_filled(book: Book, tables: list[Table], colour: str, *, printed: bool) -> None:
    for table in tables:
        if table.rows:
            add_list(book, table, colour, printed=printed)


def _add_reference(book: Book, view: Overview, summary: Summary) -> None:
    add = partial(add_list, book, printed=False)
    for table, colour in _lists(view):
        add(table, colour)
    costs = money.costs(view)
    summary.add_chart("Cost by kind", graphs.cost_chart(book, add(costs, MONEY), costs))
    add(money.costs_by(view, "unit_type"), MONEY)
    add(money.costs_by(view, "line"), MONEY)
    _add_filled(book, [money.marginal_costs(view), money.limit_values(view)], MONEY, printed=False)
    usage = fleet.units_in_use(view)
    curve = graphs.usage_chart(book, add(usage, BACKGROUND), usage, view.problem.days)
    summary.add_chart(f"Units in use over {period_name(view.problem)}", curve)
    add(settings.stations(view), BACKGROUND)


def _lists(view: Overview) -> Iterator[tuple[Table, str]]:
    """Made one at a time, since each may be large."""
    days = (
        (dates.nights, fleet.vehicle_days) if view.problem.dated else (fleet.rotation_days, fleet.rotations)
    )
    for make in days:
        yield make(view), PLANS
    if not view.problem.dated or sum(map(len, view.duties)) <= MOST_DATED_LEGS:
        yield fleet.legs(view), PLANS
    if len(view.problem.unit_types) > MOST_TYPES:
        yield fleet.fleet(view), PLANS
    for make in (work.trips, work.couplings, work.empty_runs, stock.overnight, stock.maintenance):
        yield make(view), WORK
    for make in (
        rules.seat_shortages,
        rules.connections,
        stock.sidings,
        stock.yard_stays,
        rules.irregular_trips,
    ):
        if (table := make(view)).rows:
            yield table, RULES
