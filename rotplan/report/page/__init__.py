"""plan.html: one file to explore a plan in, which needs no network."""

from importlib import resources
from pathlib import Path
from string import Template

from rotplan.report.page import markup
from rotplan.report.page.data import page_data
from rotplan.report.tables import dates, fleet, money, rules, settings, stock, work
from rotplan.report.text import amount, period_name
from rotplan.report.views import headline, order
from rotplan.report.views.overview import Overview

SCRIPTS = ("model.js", "canvas.js", "filters.js", "draw.js", "details.js", "chart.js", "stock.js", "main.js")


def write_page(view: Overview, path: Path) -> None:
    plan = view.plan
    page = Template(_asset("page.html")).substitute(
        title=headline.title(plan),
        subtitle=headline.subtitle(plan),
        version=markup.escaped(plan.provenance.version),
        style=_asset("style.css"),
        mood="plain" if plan.relaxed else "good" if plan.complete else "grave",
        status=headline.status(plan),
        notices=markup.notices(headline.notices(plan), view.names_at),
        tiles=markup.figures(headline.main_figures(view), "tiles"),
        verdict=headline.verdict(plan),
        steps=_steps(view),
        explorer=_explorer(view) if view.trains else "",
        figures="" if plan.relaxed else _figures(view),
        lists=_lists(view),
    )
    path.write_text(page, encoding="utf-8", newline="\n")


def _asset(name: str) -> str:
    return resources.files(__name__).joinpath("assets", name).read_text(encoding="utf-8")


def _steps(view: Overview) -> str:
    steps, told = money.steps(view), headline.progress(view.plan)
    if not steps.rows:
        return f'<section id="steps"><p>{told}</p></section>' if told else ""
    points = [(row[3], row[5], f"{row[1]} Cost after: {amount(row[5])}") for row in steps.rows]
    return (
        f'<section id="steps"><h2>Steps</h2><p>{told}</p><p class="note">{steps.note}</p>'
        f'<div class="steps">{markup.curve(points)}<div>{markup.grid(steps)}</div></div></section>'
    )


def _explorer(view: Overview) -> str:
    script = "\n".join(map(_asset, SCRIPTS))
    return Template(_asset("explorer.html")).substitute(
        heading="Vehicles" if view.problem.dated else "Rotations",
        data=page_data(view),
        script=script,
        key=order.KEY if view.problem.order else "",
    )


def _figures(view: Overview) -> str:
    has_lines = any(trip.line for trip in view.problem.trips)
    return Template(_asset("figures.html")).substitute(
        period=period_name(view.problem),
        fleet=markup.grid(fleet.fleet(view)),
        figures=markup.figures(headline.other_figures(view), "figures"),
        by_kind=markup.bars("By kind", money.costs(view)),
        by_type=markup.bars("By unit type", money.costs_by(view, "unit_type")),
        by_line=markup.bars("By line", money.costs_by(view, "line")) if has_lines else "",
    )


def _lists(view: Overview) -> str:
    if view.plan.relaxed:
        makers = [money.limit_values, money.marginal_costs]
    else:
        makers = [rules.uncovered, rules.seat_shortages, rules.connections, stock.sidings, stock.yard_stays]
        makers += [stock.maintenance, rules.irregular_trips, work.couplings, work.empty_runs, stock.overnight]
        dated = [dates.vehicles, dates.bookings, dates.end_stock]
        makers += dated if view.problem.dated else [fleet.rotations]
        makers += [money.limit_values, settings.stations]
    tables = (make(view) for make in makers)
    parts = [markup.folded(table, is_open=view.plan.relaxed) for table in tables if table.rows]
    return "\n".join([*parts, markup.folded(settings.settings(view))])
