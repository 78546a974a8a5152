"""handout.html: a page for each diagram, or for each vehicle, to print for the depot or the cab."""

from collections.abc import Callable, Iterator, Sequence
from functools import lru_cache
from importlib import resources
from pathlib import Path
from string import Template

from rotplan.model.problem import DAY
from rotplan.model.wording import counted
from rotplan.report.handout.lines import Line, Lines
from rotplan.report.page import markup
from rotplan.report.text import clock, day_title
from rotplan.report.views import headline, order
from rotplan.report.views.alike import Alike, gathered, successors, trips_of, weekdays
from rotplan.report.views.order import Consist
from rotplan.report.views.overview import Overview
from rotplan.report.views.roster import RotationDay
from rotplan.report.views.vehicles import Unit

# Beyond this, a vehicle's pages have a line for each date and none for each leg.
MOST_DATED_LEGS = 40_000
LINES_ON_A_PAGE = 36
TITLES = "<tr><th>Train<th>From<th class=c>Leaves<th>To<th class=c>Arrives<th class=n>km<th>Remarks"

escaped = lru_cache(maxsize=4096)(markup.escaped)


def write_handout(view: Overview, path: Path) -> None:
    plan = view.plan
    frame = Template(resources.files(__name__).joinpath("handout.html").read_text(encoding="utf-8"))
    opening = frame.substitute(
        title=headline.title(plan),
        mood="good" if plan.complete else "grave",
        status=headline.status(plan),
        each="vehicle" if view.problem.dated else "diagram",
        key=f" {order.KEY} A page's own unit is dark." if view.problem.order else "",
    )
    with path.open("w", encoding="utf-8", newline="\n") as file:
        file.write(opening)
        if not plan.relaxed:
            file.writelines(_vehicles(view) if view.problem.dated else _diagrams(view))
        file.write("</body>\n</html>\n")


def _diagrams(view: Overview) -> Iterator[str]:
    """A diagram that only stands is in the list of contents, and has no page."""
    groups = [
        alike
        for days in view.roster.by_type.values()
        for alike in gathered(days, lambda day: trips_of(day) or (day.origin, day.destination))
    ]
    busy = [any(day.legs or day.carried for day in alike) for alike in groups]
    yield _contents(
        ("Diagram", "Days", "Begins", "Ends", "Next"),
        [
            (alike[0].name, weekdays(alike) or "daily", _places(alike, _origin))
            + (_places(alike, _destination) if works else "stands all day", _next(alike))
            for alike, works in zip(groups, busy, strict=True)
        ],
        busy,
    )
    lines = Lines(view)
    for number, alike in enumerate(groups):
        if busy[number]:
            facts = {
                "Unit type": alike[0].unit_type,
                "Begins": _places(alike, _origin),
                "Ends": _places(alike, _destination),
                "km": " to ".join(
                    dict.fromkeys(f"{pick(day.km for day in alike):,.0f}" for pick in (min, max))
                ),
            }
            rows = [_row(*line) for line in lines.of(alike)]
            fit = ""
            if len(rows) > LINES_ON_A_PAGE:
                fit = f' style="zoom:{max(LINES_ON_A_PAGE / len(rows), 0.6):.2f}"'
            body = f"<table{fit}><thead>{TITLES}</thead>{''.join(rows)}</table>"
            foot = f"<p class=next>Next day: <b>{escaped(_next(alike))}</b></p>"
            yield _page(view, number, alike[0].name, weekdays(alike) or "Every day", facts, body + foot)


def _vehicles(view: Overview) -> Iterator[str]:
    units = view.units
    rows = [
        (unit.name, unit.unit_type, unit.origin, unit.destination, counted(len(unit.legs), "leg"))
        for unit in units
    ]
    yield _contents(("Vehicle", "Unit type", "Begins at", "Ends at", "Work"), rows, [True] * len(units))
    lines = Lines(view) if sum(len(unit.legs) for unit in units) <= MOST_DATED_LEGS else None
    for number, unit in enumerate(units):
        facts = {
            "Unit type": unit.unit_type,
            "Begins at": unit.origin,
            "Ends at": unit.destination,
            "km": f"{sum(leg.km for leg in unit.legs):,.0f}",
        }
        dates = (_date(view, unit, day, lines) for day in view.calendar.by_unit[unit])
        # The head is printed on each page, so a loose one still says whose it is.
        head = f"<tr><th colspan=7 class=whose>{escaped(unit.name)}, date by date"
        head += TITLES if lines and (unit.legs or unit.bookings) else ""
        body = f"<table><thead>{head}</thead>{''.join(dates)}</table>"
        yield _page(view, number, unit.name, "" if unit.legs else "Idle", facts, body)


def _date(view: Overview, unit: Unit, day: RotationDay, lines: Lines | None) -> str:
    night = unit.night(day.weekday or 0)
    title, night = (
        day_title(view.problem, day.weekday),
        f"Night: {escaped(night)}" if night else "Not yet in use",
    )
    if lines is None:
        legs = sorted([*day.legs, *view.calendar.booked(day)], key=lambda leg: leg.start)
        work = escaped(", ".join(leg.trip or leg.train for leg in legs))
        return f"<tr><th>{title}<td>{work}<td>{night}\n"
    rows = "".join(_row(*line) for line in lines.of([day]))
    return f"<tbody><tr class=date><th colspan=4>{title}<th colspan=3 class=n>{night}\n{rows}</tbody>"


def _origin(day: RotationDay) -> str:
    if day.carried and day.carried[0].kind != "maintenance":
        return f"under way from {day.carried[0].origin}"
    return day.legs[0].origin if day.legs else day.origin


def _destination(day: RotationDay) -> str:
    carried = day.successor.carried
    return "under way to " * bool(carried and carried[0].kind != "maintenance") + day.destination


def _places(alike: Alike, place: Callable[[RotationDay], str]) -> str:
    names = dict.fromkeys(map(place, alike))
    if len(names) == 1:
        return next(iter(names))
    return ", ".join(f"{name} ({weekdays(day for day in alike if place(day) == name)})" for name in names)


def _next(alike: Alike) -> str:
    return ", ".join(f"{day.name} (after {when})" if when else day.name for day, when in successors(alike))


def _contents(titles: Sequence[str], rows: Sequence[Sequence[str]], linked: list[bool]) -> str:
    body = "".join(
        "<tr><th>"
        + (f"<a href=#p{number}>{escaped(name)}</a>" if linked[number] else escaped(name))
        + "".join(f"<td>{escaped(cell)}" for cell in rest)
        + "\n"
        for number, (name, *rest) in enumerate(rows)
    )
    return f"<table class=contents><thead><tr><th>{'<th>'.join(titles)}</thead>{body}</table>\n"


def _page(view: Overview, number: int, name: str, when: str, facts: dict[str, str], body: str) -> str:
    pairs = "".join(f"<div><dt>{label}</dt><dd>{escaped(text)}</dd></div>" for label, text in facts.items())
    key = f" {order.KEY}" if view.problem.order else ""
    return (
        f"<section id=p{number}><h2>{escaped(name)} <span>{when}</span></h2><dl>{pairs}</dl>\n{body}"
        f"<p class=note>{headline.title(view.plan)}.{key}</p></section>\n"
    )


def _row(line: Line, days: str) -> str:
    remarks = [f"<b class=only>{days} only</b>"] if days else []
    remarks += [_drawing(line.consist, line.position)] if line.consist else []
    remarks += [escaped(line.remark)] if line.remark else []
    remarks += [f"<b class=broken>Broken rule: {escaped(line.broken)}</b>"] if line.broken else []
    what = escaped(line.what) + (f" <small>{escaped(line.line)}</small>" if line.line else "")
    cells = f"<th>{what}<td>{escaped(line.origin)}<td class=c>{_time(line.start)}"
    if line.end is None:
        cells += "<td colspan=4>"
    else:
        km = "" if line.km is None else f"{line.km:,.0f}"
        cells += f"<td>{escaped(line.destination)}<td class=c>{_time(line.end)}<td class=n>{km}<td>"
    return f"<tr class={line.kind}>{cells}{' '.join(remarks)}\n"


def _time(minute: int) -> str:
    """With the days by which it lies before or after the page's own."""
    days = minute // DAY
    return clock(minute % DAY) + (f"<sup>{days:+}</sup>" if days else "")


@lru_cache(maxsize=1024)
def _drawing(consist: Consist, own: int | None) -> str:
    cars = "".join(
        f"<i{' class=own' * (car.position == own)}>"
        f"{order.END_1 * (car.end_1 == 'a')}{escaped(car.unit_type)}{order.END_1 * (car.end_1 == 'b')}</i>"
        for car in consist.cars
    )
    return f"<span class=train>{order.LEFT + cars if consist.heading == 'a' else cars + order.RIGHT}</span>"
