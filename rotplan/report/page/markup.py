"""The parts of the page that need no script. All text passes through ``escaped``."""

import html
import math
from collections.abc import Iterable, Sequence
from typing import Any

from rotplan.report.tables.table import ALARMING, WORDS, Column, Row, Table
from rotplan.report.text import amount, clock, printable, shortened
from rotplan.report.views.headline import Figure, Notice

MOST_ROWS = 500
MOST_BARS = 10
OPEN_NOTICES = 4
LONGEST_TEXT = 2000
NUMBER_FORMATS = {
    "whole": ",.0f",
    "id": "d",
    "decimal": ",.1f",
    "money": ",.2f",
    "share": ".1%",
    "gap": ".2%",
}


def escaped(text: str) -> str:
    return html.escape(printable(shortened(text, LONGEST_TEXT)))


def _shown(value: Any, kind: str) -> str:
    if value is None or isinstance(value, float) and not math.isfinite(value):
        return ""
    if isinstance(value, str) or kind in WORDS:
        return escaped(str(value))
    return clock(value) if kind in ("clock", "duration") else format(value, NUMBER_FORMATS[kind])


def figures(items: Iterable[Figure], style: str) -> str:
    def value(figure: Figure) -> str:
        if figure.value is None:
            return "–"
        return amount(figure.value) if figure.kind == "money" else _shown(figure.value, figure.kind)

    pairs = "".join(f"<div><dt>{escaped(item.label)}</dt><dd>{value(item)}</dd></div>" for item in items)
    return f'<dl class="{style}">{pairs}</dl>'


def notices(items: Sequence[Notice]) -> str:
    def listed(part: Sequence[Notice]) -> str:
        lines = (
            f'<li class="{"grave" if item.grave else "mild"}"><b>{item.topic}:</b> {escaped(item.text)}</li>'
            for item in part
        )
        return f'<ul class="notices">{"".join(lines)}</ul>' if part else ""

    rest = items[OPEN_NOTICES:]
    if not rest:
        return listed(items)
    folded = f"<summary>{len(rest):,} more</summary>{listed(rest[:MOST_ROWS])}{_cut(len(rest), 'Warnings')}"
    return f"{listed(items[:OPEN_NOTICES])}<details>{folded}</details>"


def _cut(rows: int, sheet: str) -> str:
    if rows <= MOST_ROWS:
        return ""
    return f'<p class="note">The first {MOST_ROWS} of {rows:,}. All are in the workbook, sheet {sheet}.</p>'


def _style(column: Column) -> str:
    return "" if column.kind in WORDS else " class=c" if column.kind in ("clock", "id") else " class=n"


def _row(row: Row, columns: Sequence[Column]) -> str:
    cells = []
    for value, column in zip(row, columns, strict=True):
        style = " class=alarm" if (column.title, value) in ALARMING else _style(column)
        cells.append(f"<td{style}>{_shown(value, column.kind)}</td>")
    return f"<tr>{''.join(cells)}</tr>"


def grid(table: Table) -> str:
    titles = "".join(
        f"<th scope=col{_style(column)}>{escaped(column.title)}</th>" for column in table.columns
    )
    body = "\n".join(_row(row, table.columns) for row in table.rows[:MOST_ROWS])
    foot = f"<tfoot>{_row(table.total, table.columns)}</tfoot>" if table.total else ""
    return (
        f'<div class="grid" tabindex="0" role="region" aria-label="{escaped(table.name)}">'
        f"<table><thead><tr>{titles}</tr></thead><tbody>{body}</tbody>{foot}</table></div>"
        f"{_cut(len(table.rows), table.name)}"
    )


def folded(table: Table, *, is_open: bool = False) -> str:
    summary = f'<summary>{escaped(table.name)} <span class="count">{len(table.rows):,}</span></summary>'
    note = f'<p class="note">{escaped(table.note)}</p>'
    return f"<details{' open' if is_open else ''}>{summary}{note}{grid(table)}</details>"


def bars(title: str, table: Table) -> str:
    """A table's second column by its first. The smallest are taken together, so the bars still add up."""
    parts = sorted(((row[0], row[1]) for row in table.rows), key=lambda part: -part[1])
    if len(parts) > MOST_BARS:
        rest = parts[MOST_BARS - 1 :]
        parts[MOST_BARS - 1 :] = [(f"{len(rest):,} others", sum(cost for _, cost in rest))]
    largest = max([cost for _, cost in parts if cost > 0], default=1)
    rows = "".join(
        f'<tr><th scope=row>{escaped(shortened(name, 40))}</th><td class="bar">'
        f'<i style="width:{max(cost, 0) / largest:.1%}"></i></td><td class=n>{amount(cost)}</td></tr>'
        for name, cost in parts
    )
    return f'<table class="bars"><caption>{title}</caption>{rows}</table>'
