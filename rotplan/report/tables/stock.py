"""Where units stand: overnight, in sidings, in yards and in workshops."""

from bisect import bisect_left
from collections import Counter, defaultdict
from collections.abc import Iterator, Sequence
from itertools import groupby

from rotplan.model.plan import Leg
from rotplan.model.problem import DAY, Problem
from rotplan.report.tables.table import DAY_COLUMN, Column, Row, Table, table
from rotplan.report.tables.work import TURNS, turns, units_column
from rotplan.report.text import amount, day_at
from rotplan.report.views.overview import Duty, Overview
from rotplan.report.views.roster import RotationDay
from rotplan.report.views.steps import Steps
from rotplan.report.views.vehicles import NIGHT
from rotplan.verify import Stock

MOST_TYPE_COLUMNS = 8

Visit = tuple[Duty, float, float]


def _standing(view: Overview, times: Sequence[int]) -> dict[tuple[str, int], list[RotationDay]]:
    """The units that stand at each station at each of these sorted times. Those in a workshop do not.

    Each is given as its rotation day of that calendar day, which in the small hours is the one to come.
    """
    period = view.problem.minutes
    stock = defaultdict(list)
    if view.problem.dated:
        for unit, days in view.calendar.by_unit.items():
            for station, start, end in unit.stays(period):
                for time in times[bisect_left(times, start) : bisect_left(times, end)]:
                    stock[station, time].append(days[0])
        return stock
    for day, leg, _, _, wait in view.all_duties():
        for begin in range(leg.end - leg.end % period, leg.end + wait, period):
            for time in times[
                bisect_left(times, leg.end - begin) : bisect_left(times, leg.end + wait - begin)
            ]:
                stock[leg.destination, time].append(
                    view.roster.day_at(day.rotation, begin + time + view.roster.day_start)
                )
    return stock


def _length(problem: Problem, units: list[RotationDay]) -> float:
    return sum(problem.unit_type[day.unit_type].length_m for day in units)


def overnight(view: Overview) -> Table:
    problem = view.problem
    middles = ((first + last) // 2 % problem.minutes for first, last in problem.stabling_windows)
    times, limited = {*problem.stabling_times, *middles}, set(problem.stabling_minutes)
    if not any(time % DAY <= 5 * 60 or time % DAY >= 23 * 60 for time in times):
        times.update(range(NIGHT, view.end, DAY))
    stock = _standing(view, sorted(times))
    kinds = list(view.roster.by_type) if 1 < len(view.roster.by_type) <= MOST_TYPE_COLUMNS else []
    columns = (
        Column("Station"),
        DAY_COLUMN,
        Column("Time", "clock"),
        Column("Units", "whole"),
        *(Column(f"Type {name}", "whole") for name in kinds),
        Column("Length (m)", "decimal", optional=True),
        Column("Sidings (m)", "decimal", optional=True),
        Column(units_column(view).title, "prose"),
    )
    rows = []
    for station, time in sorted(stock, key=lambda key: (key[0].casefold(), key[1])):
        units = sorted(stock[station, time], key=lambda day: (day.unit_type, day.number))
        counts = Counter(day.unit_type for day in units)
        rows.append(
            (
                *(station, day_at(problem, time), time % DAY, len(units)),
                *(counts.get(name) for name in kinds),
                _length(problem, units) or None,
                problem.station[station].stabling_m if time in limited else None,
                ", ".join(view.name_on(day, day_at(problem, time)) for day in units),
            )
        )
    note = "The units that stand at each station. Those under way or in a workshop are not counted."
    if problem.dated and not problem.vehicles:
        note += " Nor is a unit before its first leg or after its last."
    if problem.stabling_windows:
        note += " A window of stabling times is shown at its middle."
    return table("Overnight stock", note, columns, rows)


def sidings(view: Overview) -> Table:
    problem = view.problem
    columns = (
        Column("Station"),
        Column("Sidings (m)", "decimal"),
        Column("Most in use (m)", "decimal"),
        Column("Free then (m)", "decimal"),
        DAY_COLUMN,
        Column("Time", "clock"),
        Column("Kept"),
    )
    stock, rows = Stock(problem, view.plan.rotations), []
    for name, limit in stock.room.items():
        metres = stock.metres(name)
        time, used = int(stock.times[metres.argmax()]), float(metres.max())
        kept = used <= limit + 1e-6 and (limit > 0 or not stock.occupied(name).any())
        when = (day_at(problem, time), time % DAY) if used else (None, None)
        rows.append((name, limit, used, limit - used, *when, "yes" if kept else "NO"))
    return table("Sidings", "Each siding limit, at the stabling time when it is fullest.", columns, rows)


def yard_stays(view: Overview) -> Table:
    columns = (
        Column("Yard"),
        DAY_COLUMN,
        Column("Arrives", "clock"),
        Column("Stays for", "duration"),
        Column("Unit"),
        Column("In by"),
        Column("From"),
        Column("Out by"),
        Column("To"),
        Column("Maintained", optional=True),
    )
    period = view.problem.minutes
    stays = [stay for duties in view.duties for stay in _yard_stays(view, duties)]
    rows = []
    for came, out, minutes, maintained in sorted(
        stays, key=lambda stay: (stay[0].leg.destination, stay[0].leg.end % period)
    ):
        leg, day = came.leg, day_at(view.problem, came.leg.end)
        rows.append(
            (leg.destination, day, leg.end % DAY, minutes, view.name_on(came.day, day), leg.train, leg.origin)
            + (out.train, out.destination, "yes" if maintained else None)
        )
    return table("Yard stays", "Each unit that runs empty to a yard and leaves it empty.", columns, rows)


def _yard_stays(view: Overview, duties: list[Duty]) -> Iterator[tuple[Duty, Leg, int, bool]]:
    """The empty run in, the one out, the minutes from arrival to departure, and whether it has a visit."""
    for place, came in enumerate(duties):
        if came.leg.kind == "empty" and view.problem.station[came.leg.destination].yard:
            last, minutes = came, came.wait
            while last.after and last.after.kind == "maintenance":
                place += 1
                last = duties[place % len(duties)]
                minutes += last.leg.end - last.leg.start + last.wait
            if last.after and last.after.kind == "empty":
                yield came, last.after, minutes, last is not came


def maintenance(view: Overview) -> Table:
    columns = (
        Column("Workshop"),
        DAY_COLUMN,
        Column("Start", "clock"),
        Column("End", "clock"),
        Column("Unit"),
        Column("Tracks in use at start", "whole"),
        Column("Tracks", "whole", optional=True),
        Column("km since last visit", "whole"),
        Column("km allowed", "whole", optional=True),
        Column("Days since last visit", "decimal"),
        Column("Days allowed", "decimal", optional=True),
        *TURNS,
    )
    visits = (
        list(_dated_visits(view)) if view.problem.dated else [v for own in view.duties for v in _visits(own)]
    )
    visits.sort(key=lambda visit: (visit[0].leg.origin, visit[0].leg.start % view.problem.minutes))
    note = "Each visit to a workshop, by calendar day."
    if view.plan.maintenance_cost is not None:
        note += f" The plan costs {amount(view.plan.maintenance_cost)} more than the one without maintenance."
    return table("Maintenance", note, columns, _visit_rows(view, visits))


def _visit_rows(view: Overview, visits: list[Visit]) -> Iterator[Row]:
    problem, period = view.problem, view.problem.minutes
    for station, same_place in groupby(visits, key=lambda visit: visit[0].leg.origin):
        own = list(same_place)
        taken = Steps.of(((duty.leg.start, duty.leg.end) for duty, _, _ in own), period)
        shops = [shop for shop in problem.workshops if shop.station == station]
        tracks = shops[0].tracks if len(shops) == 1 else None
        for duty, km, minutes in own:
            leg, kind = duty.leg, problem.unit_type[duty.day.unit_type]
            day, start = day_at(problem, leg.start), leg.start % DAY
            yield (
                *(station, day, start, start + leg.end - leg.start, view.name_on(duty.day, day)),
                *(taken.most_within(leg.start % period, leg.start % period + 1), tracks),
                *(km, kind.max_km, minutes / DAY, kind.max_days, *turns(view, [duty], day)),
            )


def _dated_visits(view: Overview) -> Iterator[Visit]:
    """A vehicle's first visit counts on from its own km and days."""
    for unit in view.units:
        km, since = (
            (unit.vehicle.km_since_visit, -unit.vehicle.days_since_visit * DAY) if unit.vehicle else (0, 0)
        )
        for duty in [] if unit.rotation is None else view.duties[unit.rotation]:
            km += duty.leg.km
            if duty.leg.kind == "maintenance":
                yield duty, km, duty.leg.start - since
                km, since = 0, duty.leg.end


def _visits(duties: list[Duty]) -> Iterator[Visit]:
    """Each visit of a rotation, with the km and the minutes since the end of the one before."""
    places = [place for place, duty in enumerate(duties) if duty.leg.kind == "maintenance"]
    for before, place in zip(places[-1:] + places[:-1], places, strict=True):
        between = duties[before + 1 : place] if before < place else duties[before + 1 :] + duties[:place]
        minutes = duties[before].wait + sum(duty.leg.end - duty.leg.start + duty.wait for duty in between)
        yield duties[place], sum(duty.leg.km for duty in between), minutes
