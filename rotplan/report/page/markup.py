"""The parts of the page that need no script. All text passes through ``escaped``."""

import html
import math
from collections.abc import Callable, Iterable, Sequence
from typing import Any

from rotplan.model.problem import RunKey
from rotplan.model.wording import listing
from rotplan.report.tables.table import WORDS, Column, Row, Table, alarming
from rotplan.report.text import amount, clock, date_name, printable, shortened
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
    if kind == "date":
        return date_name(value)
    if kind == "instant":
        return f"{date_name(value.date())} {value:%H:%M}"
    return clock(value) if kind in ("clock", "duration") else format(value, NUMBER_FORMATS[kind])


def figures(items: Iterable[Figure], style: str) -> str:
    def value(figure: Figure) -> str:
        if figure.value is None:
            return "–"
        return amount(figure.value) if figure.kind == "money" else _shown(figure.value, figure.kind)

    pairs = "".join(f"<div><dt>{escaped(item.label)}</dt><dd>{value(item)}</dd></div>" for item in items)
    return f'<dl class="{style}">{pairs}</dl>'


def notices(items: Sequence[Notice], names_at: Callable[[Iterable[RunKey]], list[str]]) -> str:
    def where(item: Notice) -> str:
        names = names_at(item.runs)
        return f" <i>In {escaped(listing(names))}.</i>" if names else ""

    def listed(part: Sequence[Notice]) -> str:
        lines = (
            f'<li class="{"grave" if item.grave else "mild"}"><b>{item.topic}:</b> {escaped(item.text)}'
            f"{where(item)}</li>"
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
    return (
        ""
        if column.kind in WORDS
        else " class=c"
        if column.kind in ("clock", "id", "date", "instant")
        else " class=n"
    )


def _row(row: Row, columns: Sequence[Column]) -> str:
    cells = []
    for value, column in zip(row, columns, strict=True):
        style = " class=alarm" if alarming(column, value) else _style(column)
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


def _round_step(least: float) -> float:
    power = 10 ** math.floor(math.log10(least))
    return power * next(factor for factor in (1, 2, 5, 10) if factor * power >= least * (1 - 1e-9))


def curve(points: Sequence[tuple[int, float, str]]) -> str:
    """Cost against changes, with a text for each point."""
    width, height, left, top = 520, 200, 90, 12
    most = max(points[-1][0], 1)
    low, high = min(cost for _, cost, _ in points), max(cost for _, cost, _ in points)
    tick = _round_step(max((high - low) / 5, 0.01))
    levels = range(math.floor(low / tick), math.floor(high / tick) + 2)
    low, high = levels[0] * tick, levels[-1] * tick
    spots = [
        (left + width * changes / most, top + height * (high - cost) / (high - low), text)
        for changes, cost, text in points
    ]
    shares = [step / (len(levels) - 1) for step in range(len(levels))]
    axes = "".join(
        f'<path d="M{left} {top + height * share}h{width}"/><text class="cost" x="{left - 8}"'
        f' y="{top + height * share + 4}">{amount(high - (high - low) * share)}</text>'
        for share in shares
    )
    axes += "".join(
        f'<text x="{left + width * changes / most:.1f}" y="{top + height + 18}">{changes:,}</text>'
        for changes in range(0, most + 1, round(_round_step(max(most / 8, 1))))
    )
    line = " ".join(f"{x:.1f},{y:.1f}" for x, y, _ in spots)
    dots = "".join(
        f'<circle cx="{x:.1f}" cy="{y:.1f}" r="{4 if len(spots) < 60 else 2}">'
        f"<title>{escaped(text)}</title></circle>"
        for x, y, text in spots[:MOST_ROWS]
    )
    return (
        f'<svg class="curve" viewBox="0 0 {left + width + 24} {top + height + 42}" role="img"'
        f' aria-label="Cost against changes">{axes}<polyline points="{line}"/>{dots}'
        f'<text x="{left + width / 2}" y="{top + height + 36}">Cost against changes</text></svg>'
    )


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
