"""plan.xlsx: the plan as a planning office hands it out."""

from collections.abc import Iterator
from pathlib import Path

from rotplan.report.tables import fleet, money, rules, settings, stock, work
from rotplan.report.tables.table import Table
from rotplan.report.views import headline
from rotplan.report.views.overview import Overview
from rotplan.report.workbook import graphs
from rotplan.report.workbook.book import ALARM, Book, open_book
from rotplan.report.workbook.chart import add_charts
from rotplan.report.workbook.lists import add_list
from rotplan.report.workbook.summary import MOST_TYPES, Summary

PLANS, WORK, RULES, MONEY, BACKGROUND = "#4477AA", "#228833", "#CCBB44", "#AA3377", "#BBBBBB"


def write_workbook(view: Overview, path: Path) -> None:
    with open_book(path, headline.title(view.plan), view.plan.provenance.version) as book:
        _fill(book, view)


def _fill(book: Book, view: Overview) -> None:
    summary = Summary(book, view, fleet.fleet(view))
    for table in (rules.warnings(view), rules.uncovered(view)):
        if table.rows:
            add_list(book, table, ALARM)
    if not view.plan.relaxed:
        add_charts(book, view, PLANS)
        for table, colour in _lists(view):
            add_list(book, table, colour)
        costs = money.costs(view)
        cost_chart = graphs.cost_chart(book, add_list(book, costs, MONEY), costs)
        add_list(book, money.costs_by(view, "unit_type"), MONEY)
        add_list(book, money.costs_by(view, "line"), MONEY)
    for table in (money.marginal_costs(view), money.limit_values(view)):
        if table.rows:
            add_list(book, table, MONEY)
    if not view.plan.relaxed:
        usage = fleet.units_in_use(view)
        usage_chart = graphs.usage_chart(book, add_list(book, usage, BACKGROUND), usage, view.problem.days)
        summary.add_chart("Cost by kind", cost_chart)
        summary.add_chart(f"Units in use over the {view.problem.period}", usage_chart)
        add_list(book, settings.stations(view), BACKGROUND)
    add_list(book, settings.settings(view), BACKGROUND)
    summary.finish()


def _lists(view: Overview) -> Iterator[tuple[Table, str]]:
    """Made one at a time, since each may be large."""
    for make in (fleet.rotation_days, fleet.rotations, fleet.legs):
        yield make(view), PLANS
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
