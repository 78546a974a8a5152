"""The workbooks of a comparison and of a sweep."""

import re
from collections.abc import Callable, Iterable, Sequence
from datetime import date
from functools import partial
from pathlib import Path

from rotplan.files import AnyPath, locked
from rotplan.model.problem import Problem
from rotplan.model.version import __version__
from rotplan.report import (
    ACCENT,
    DAY_COLUMN,
    GRID,
    HEADER_ROW,
    TEXT,
    TYPE_COLOURS,
    Book,
    Column,
    Folder,
    Sheet,
    Table,
    Written,
    add_list,
    day_name,
    open_book,
    per_period,
    printable,
    table,
    write_plan,
)
from rotplan.whatif.comparison import Comparison
from rotplan.whatif.figures import TOTAL_COST, UNITS, is_money, names
from rotplan.whatif.results import ScenarioResult
from rotplan.whatif.suggestions import Advice

CHART_WIDTH, BAR_PIXELS = 760, 22
SWEEP_FILE, ADVICE_FILE = "sweep.xlsx", "suggestions.xlsx"


def write_comparison(comparison: Comparison, path: AnyPath, labels: tuple[str, str] = ("", "")) -> Written:
    """Write the changed runs and the figures as a workbook. ``labels`` say which plans A and B are."""
    which = "A is {}, and B is {}. ".format(*labels) if all(labels) else ""
    changes = table(
        "Changed trips",
        f"{which}Each run whose formation or successor differs, or that only one plan has.",
        [
            Column("Trip"),
            DAY_COLUMN,
            Column("Line", optional=True),
            Column("From"),
            Column("Departure", "clock"),
            Column("To"),
            Column("Arrival", "clock"),
            Column("Change"),
            Column("Formation in A"),
            Column("Formation in B"),
            Column("Successor in A"),
            Column("Successor in B"),
        ],
        (
            (
                trip.id,
                date.fromisoformat(each.run.date) if each.run.date else day_name(each.run.day),
                trip.line,
                trip.origin,
                trip.departure,
                trip.destination,
                trip.arrival,
                each.kind,
                *each.formation,
                *each.successor,
            )
            for each in comparison.changes
            for trip in [each.run.trip]
        ),
    )
    differences = Table(
        "Differences",
        f"{which}Figures are for one period.",
        [Column("Figure"), Column("A", "any"), Column("B", "any"), Column("B - A", "any")],
        [
            (each.name, round(each.a, 2), round(each.b, 2), round(each.b - each.a, 2))
            for each in comparison.figures
        ],
    )
    place, lists = Folder(Path(path).parent), (differences, changes)
    return place.written(
        _save(place, Path(path).name, lambda book: [add_list(book, each, ACCENT) for each in lists])
    )


def write_sweep(results: Sequence[ScenarioResult], place: Folder, problem: Problem) -> Written:
    """Write a row for each scenario, the base first, and charts of their cost and fleet."""
    shown = [name for name in names(result.figures for result in results) if name not in (UNITS, TOTAL_COST)]
    base = results[0].figures.get(TOTAL_COST)

    def row(result: ScenarioResult) -> tuple:
        cost = result.figures.get(TOTAL_COST)
        change = cost / base - 1 if base and cost is not None else None
        plan = result.plan and result.plan.relative_to(place.path).as_posix()
        headline = result.name, result.status, result.figures.get(UNITS), cost, change, result.gap
        return *headline, *map(result.figures.get, shown), result.seconds, result.changes, plan, result.error

    scenarios = table(
        "Scenarios",
        f"Figures are for one {'horizon' if problem.dated else problem.period}."
        " A difference smaller than the gaps may come from the search alone.",
        [
            Column("Scenario"),
            Column("Status"),
            Column(UNITS, "whole"),
            Column(TOTAL_COST, "money"),
            Column("Cost against base", "share"),
            Column("Gap", "share"),
            *(Column(name, "money" if is_money(name) else "whole") for name in shown),
            Column("Seconds", "decimal"),
            Column("Changes"),
            Column("Plan"),
            Column("Error", "prose", optional=True),
        ],
        map(row, results),
    )
    return place.written(_save(place, SWEEP_FILE, partial(_fill_sweep, scenarios)))


def write_advice(advice: Advice, folder: Path, inputs: Iterable[Path]) -> Written:
    """Write the suggestions as a workbook, the base plan, and the plan that confirms each suggestion."""
    with locked(folder):
        return _write_advice(advice, Folder(folder, inputs))


def _write_advice(advice: Advice, place: Folder) -> Written:
    earlier = [file.name for file in place.path.iterdir() if re.fullmatch(r"suggestion-\d+\.json", file.name)]
    base = place.save("base.json", partial(write_plan, advice.base), outdates=[ADVICE_FILE, *earlier])
    rows = []
    for number, each in enumerate(advice.suggestions, 1):
        saved = place.save(f"suggestion-{number}.json", partial(write_plan, each.plan))
        shift = each.shift
        rows.append(
            (
                number,
                each.text,
                each.units_saved,
                each.saving,
                shift.name,
                shift.kind,
                shift.minutes,
                saved.name,
            )
        )
    suggestions = Table(
        "Suggestions",
        f"Each change alone saves this much {per_period(advice.base.problem)}, against {base.name}."
        " Two may save the same unit.",
        [
            Column("Number", "id"),
            Column("Change", "prose"),
            Column("Units saved", "whole"),
            Column("Saving", "money"),
            Column("Trip or station"),
            Column("Kind"),
            Column("Minutes", "whole"),
            Column("Plan"),
        ],
        rows,
    )
    return place.written(_save(place, ADVICE_FILE, lambda book: add_list(book, suggestions, ACCENT)), base)


def _fill_sweep(scenarios: Table, book: Book) -> None:
    source = add_list(book, scenarios, ACCENT)
    sheet = book.add_sheet("Charts", ACCENT)
    sheet.add_row([(0, book.title("Charts"))], 26)
    titles = [column.title for column in scenarios.columns]
    by_type = [place for place, title in enumerate(titles) if title.startswith(f"{UNITS}: ")]
    charts = (
        ("Total cost", [titles.index(TOTAL_COST)]),
        ("Units by type", by_type or [titles.index(UNITS)]),
    )
    for number, (title, columns) in enumerate(charts):
        sheet.insert_chart(
            1, 0, _bars(book, source, scenarios, title, columns), {"x_offset": number * CHART_WIDTH}
        )
    sheet.set_landscape()
    sheet.fit_to_pages(1, 0)
    sheet.finish(1)


def _bars(book: Book, source: Sheet, scenarios: Table, title: str, columns: Sequence[int]) -> object:
    chart = book.workbook.add_chart({"type": "bar", "subtype": "stacked"})
    first, last = HEADER_ROW + 1, HEADER_ROW + len(scenarios.rows)
    for number, column in enumerate(columns):
        chart.add_series(
            {
                "name": [source.name, HEADER_ROW, column],
                "name_data": [printable(scenarios.columns[column].title)],
                "categories": [source.name, first, 0, last, 0],
                "categories_data": [printable(row[0]) for row in scenarios.rows],
                "values": [source.name, first, column, last, column],
                "values_data": [row[column] for row in scenarios.rows],
                "fill": {"color": TYPE_COLOURS[number]} if len(columns) <= len(TYPE_COLOURS) else None,
                "gap": 40,
                "data_labels": {"value": True, "num_format": "#,##0;;", "font": TEXT | {"color": "#FFFFFF"}},
            }
        )
    chart.set_title({"name": title, "name_font": TEXT | {"size": 11, "bold": True, "color": ACCENT}})
    chart.set_y_axis({"reverse": True, "num_font": TEXT, "interval_unit": 1})
    chart.set_x_axis({"min": 0, "num_font": TEXT, "num_format": "#,##0", "major_gridlines": GRID})
    chart.set_legend({"position": "top", "font": TEXT})
    chart.set_size({"width": CHART_WIDTH - 10, "height": 130 + BAR_PIXELS * len(scenarios.rows)})
    return chart


def _save(place: Folder, name: str, fill: Callable[[Book], object]) -> Path:
    def write(temporary: Path) -> None:
        with open_book(temporary, Path(name).stem, __version__) as book:
            fill(book)

    return place.save(name, write)
