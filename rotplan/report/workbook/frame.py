"""What surrounds a bar chart's rows: its time axis, side columns and notes."""

import math
import statistics
from collections.abc import Iterable, Iterator, Sequence

from rotplan.model.problem import DAY
from rotplan.report.text import clock, shortened
from rotplan.report.views import order
from rotplan.report.views.alike import Alike, weekdays
from rotplan.report.views.overview import Overview
from rotplan.report.views.roster import RotationDay
from rotplan.report.views.vehicles import NIGHT
from rotplan.report.workbook.book import text_pixels
from rotplan.report.workbook.painter import LONGEST_NAME, next_lines
from rotplan.report.workbook.strip import BROKEN, EARLY, JUMP, STATION_POINTS, Axis

AXIS_PIXELS = 1380
MOST_CELLS = 1_500_000
MOST_DATED_ROWS = 4000

Columns = list[tuple[str, int]]


def dates_shown(view: Overview) -> int:
    """No one leafs through a chart of many thousand rows, so a large dated plan shows its first weeks."""
    return max(MOST_DATED_ROWS // max(len(view.units), 1) // 7, 1) * 7


def time_axis(view: Overview, days: Sequence[RotationDay]) -> Axis:
    """The whole hours in which the type works, as finely divided as the plan's size allows."""
    roster = view.roster
    spans = [(roster.minute(leg.start), leg.end - leg.start) for day in days for leg in day.legs]
    start, end = roster.day_start, roster.day_start + DAY
    if spans:
        first, last = min(begin for begin, _ in spans), max(begin + length for begin, length in spans)
        if view.problem.dated:
            latest = max(begin for begin, _ in spans)
            start, end = min(start, max(first, 0) // 60 * 60), max(end, min(latest // 60 + 1, 32) * 60)
        if not view.problem.bookings and not any(day.carried for day in days):
            start, end = max(start, (first - 30) // 60 * 60), min(end, math.ceil((last + 30) / 60) * 60)
            start = min(start, end - 60)
    rows = len(view.units) * min(dates_shown(view), view.problem.days) or sum(map(len, roster.by_rotation))
    steps = (2, 3, 5, 10) if end - start <= 10 * 60 else (5, 10)
    step = next((step for step in steps if (end - start) // step <= min(MOST_CELLS // rows, 300)), 15)
    slots = (end - start) // step
    return Axis(start, step, slots, math.ceil(AXIS_PIXELS / slots))


def names_fit(days: Sequence[RotationDay], axis: Axis) -> bool:
    """Whether most stops have room for their station's full name."""
    trips = [leg for day in days for leg in day.legs if leg.kind == "trip"][:5000]
    room = [(leg.end - leg.start) / axis.step * axis.pixels for leg in trips]
    need = [text_pixels(f" {leg.destination} ", STATION_POINTS) for leg in trips]
    return bool(trips) and statistics.fmean(map(float.__ge__, room, need)) >= 0.75


def short_key(view: Overview, days: Sequence[RotationDay]) -> str:
    """All station codes spelt out, if that takes only one line and so can stand on every page."""
    stations = {leg.origin for day in days for leg in day.legs}
    key = ",  ".join(sorted(f"{view.codes[name]} {name}" for name in stations if view.codes[name] != name))
    return key if text_pixels(key, STATION_POINTS) <= AXIS_PIXELS else ""


def notes(view: Overview) -> Iterator[str]:
    problem = view.problem
    after = (
        f"Night: where it is at {clock(NIGHT)}." if problem.dated else "Next: the unit's diagram tomorrow."
    )
    yield (
        "In each bar: the minutes of departure and arrival; » runs on into the next day, which begins"
        f" at {clock(view.roster.day_start)}. {after} Hours: running time."
        + " Days that are alike stand once, and their totals are a day's average."
        * (problem.period == "week")
    )
    if problem.order:
        yield f"Under the stations: the train as it leaves, with this unit in square brackets. {order.KEY}"
    if view.plan.violations:
        yield f"{BROKEN}marks a broken rule,{JUMP}a jump between stations, and{EARLY}5 min an overlap."
    if problem.dated and (shown := dates_shown(view)) < problem.days:
        yield f"The first {shown} of {problem.days} dates. The sheet Vehicle days and plan.html have all."


def sides(view: Overview, rows: list[Alike]) -> tuple[Columns, Columns]:
    """The titles and widths of the columns to the left and to the right of the time axis."""

    def column(title: str, texts: Iterable[str], points: float) -> tuple[str, int]:
        return title, round(max(text_pixels(text, points) for text in {title, *texts}) * 1.1 + 10)

    dated = view.problem.dated
    names = column(
        "Vehicle" if dated else "Diagram", (shortened(row[0].name, LONGEST_NAME) for row in rows), 10
    )
    after = column("Night" if dated else "Next", (line for row in rows for line in next_lines(view, row)), 9)
    left = [column("Days", map(weekdays, rows), 9)] if view.problem.period == "week" else []
    return [*left, names], [after, ("km", 62), ("Hours", 62)]
