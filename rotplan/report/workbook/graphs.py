"""The Summary's native charts, which draw on the cells of other sheets."""

from typing import Any

from rotplan.model.problem import DAY
from rotplan.report.tables.table import Table
from rotplan.report.workbook.book import ACCENT, FONT, MUTED, RULE, Book, Sheet, text_pixels
from rotplan.report.workbook.lists import HEADER_ROW, MONDAY, serial
from rotplan.report.workbook.summary import WIDTH

TEXT_POINTS = 9
TEXT = {"name": FONT, "size": TEXT_POINTS, "color": MUTED}
GRID = {"visible": True, "line": {"color": RULE, "width": 0.5}}
TICKS = {"moment": "[$-409]ddd", "instant": "[$-409]d mmm"}
TYPE_COLOURS = ("#4477AA", "#EE6677", "#228833", "#CCBB44")


def _series(sheet: Sheet, table: Table, column: int, categories: list[Any], by: int = 0) -> dict[str, Any]:
    """Point at the column ``by`` and another, and copy their values for viewers that do not look them up."""
    first, last = HEADER_ROW + 1, HEADER_ROW + len(table.rows)
    return {
        "name": [sheet.name, HEADER_ROW, column],
        "categories": [sheet.name, first, by, last, by],
        "values": [sheet.name, first, column, last, column],
        "categories_data": categories,
        "values_data": [row[column] for row in table.rows],
    }


def _finished(chart: Any, height: int) -> Any:
    chart.set_title({"none": True})
    chart.set_chartarea({"border": {"none": True}})
    chart.set_size({"width": WIDTH - 4, "height": height})
    return chart


def cost_chart(book: Book, sheet: Sheet, costs: Table) -> Any:
    chart = book.workbook.add_chart({"type": "bar"})
    labels = {"value": True, "num_format": "#,##0", "font": TEXT}
    chart.add_series(
        _series(sheet, costs, 1, [row[0] for row in costs.rows])
        | {"fill": {"color": TYPE_COLOURS[0]}, "gap": 45, "data_labels": labels}
    )
    chart.set_y_axis({"reverse": True, "num_font": TEXT, "line": {"color": RULE}, "major_tick_mark": "none"})
    chart.set_x_axis({"visible": False, "major_gridlines": {"visible": False}, "min": 0})
    chart.set_legend({"none": True})
    # LibreOffice breaks a label that is wider than a third of the chart's height.
    widest = max(text_pixels(f"{row[1]:,.0f}"[:20], TEXT_POINTS) for row in costs.rows)
    return _finished(chart, max(36 + 22 * len(costs.rows), round(3.3 * widest)))


def usage_chart(book: Book, sheet: Sheet, usage: Table, days: int) -> Any:
    chart = book.workbook.add_chart({"type": "scatter", "subtype": "straight"})
    kind = usage.columns[0].kind
    times = [
        serial(row[0]) if kind == "instant" else MONDAY * (days > 1) + row[0] / DAY for row in usage.rows
    ]
    start = times[0]
    lines = [{"color": MUTED, "width": 1, "dash_type": "dash"}, {"color": ACCENT, "width": 1.5}]
    if len(usage.columns) - 3 <= len(TYPE_COLOURS):
        lines += [{"color": colour, "width": 0.75} for colour in TYPE_COLOURS]
    for column, line in zip(range(1, len(usage.columns)), lines, strict=False):
        chart.add_series(_series(sheet, usage, column, times) | {"line": line})
    axis = {"num_font": TEXT, "line": {"color": RULE}, "major_gridlines": GRID, "min": 0}
    ticks = (
        {"major_unit": 1 if days < 11 else 7 * -(-days // 77), "num_format": TICKS[kind]}
        if days > 1
        else {"major_unit": 1 / 8, "num_format": "[hh]:mm"}
    )
    chart.set_x_axis(axis | ticks | {"min": start, "max": start + days})
    chart.set_y_axis(axis | {"num_format": "#,##0"} | ({"major_unit": 1} if usage.rows[0][1] < 6 else {}))
    chart.set_legend({"position": "bottom", "font": TEXT})
    return _finished(chart, 240)


def steps_chart(book: Book, sheet: Sheet, steps: Table) -> Any:
    """Cost against changes."""
    titles = [column.title for column in steps.columns]
    changes, cost = titles.index("Changes so far"), titles.index("Cost after")
    chart = book.workbook.add_chart({"type": "scatter", "subtype": "straight_with_markers"})
    marker = {"type": "circle", "size": 5, "fill": {"color": ACCENT}, "border": {"color": ACCENT}}
    chart.add_series(
        _series(sheet, steps, cost, [row[changes] for row in steps.rows], changes)
        | {
            "line": {"color": ACCENT, "width": 1.5},
            "marker": marker if len(steps.rows) <= 60 else {"type": "none"},
        }
    )
    axis = {"num_font": TEXT, "name_font": TEXT, "line": {"color": RULE}, "major_gridlines": GRID}
    whole = {"major_unit": 1} if steps.rows[-1][changes] < 12 else {}
    chart.set_x_axis(axis | whole | {"name": "Changes", "min": 0, "num_format": "#,##0"})
    chart.set_y_axis(axis | {"name": "Cost", "num_format": "#,##0"})
    chart.set_legend({"none": True})
    return _finished(chart, 220)
