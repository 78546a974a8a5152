"""From lines to each diagram's work on each day."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Collection

from rotplan.ingest.diagrams.lines import DailyFaults, Day, Draft, Line, Setting
from rotplan.ingest.faults import quote
from rotplan.ingest.tables.table import Table
from rotplan.ingest.values.cells import plain
from rotplan.model.problem import RunKey

Drafts = dict[tuple[str, Day], Draft]


def drafts_of(lines: list[Line], table: Table, setting: Setting, daily: DailyFaults) -> Drafts:
    """Names that differ only in case are one, and the lines are given that spelling."""
    spellings: dict[str, str] = {}
    names = {
        name: setting.vehicles.meant(name) or spellings.setdefault(plain(name), name)
        for name in dict.fromkeys(line.diagram for line in lines)
    }
    drafts: Drafts = {}
    for line in lines:
        name = line.diagram = names[line.diagram]
        for day in _days(line, table, setting):
            draft = drafts.get((name, day)) or drafts.setdefault((name, day), Draft(name, day))
            draft.lines.append(line)
            if vehicle := name if name in setting.problem.vehicle else draft.vehicle or line.vehicle:
                draft.vehicle = vehicle
                if line.vehicle not in (None, vehicle):
                    after = f", not by {quote(line.vehicle)}. It is one unit's work: correct the vehicle."
                    text = f"diagram {quote(name)} is worked by {quote(vehicle)}"
                    daily.add(table.at(line.row, "vehicle"), day, text, after)
            if line.trip is None:
                continue
            _, first = draft.runs.setdefault(line.trip, (setting.runs[line.trip][day], line))
            if first is not line:
                _report_repeat(first, line, day, table, daily)
    _check_positions(drafts, table, daily)
    return drafts


def _days(line: Line, table: Table, setting: Setting) -> Collection[Day]:
    """Those on which the line applies. Days that cannot be meant are reported."""
    faults, dated = setting.faults, setting.problem.dated
    running: Collection[Day] = setting.days if line.trip is None else setting.runs[line.trip]
    if line.days is None and running:
        return running
    days = [day for day in line.days or () if day in running]
    if days and (len(days) == len(line.days or ()) or line.shared_days or dated):
        return days
    trip = f"trip {quote(line.trip)}"
    column = next((name for name in ("days", "day") if name in table.values), None)
    has_date = "date" in table.values and table.values["date"][bisect_left(table.rows, line.row)]
    place = table.at(line.row, line.column if line.shared_days else "date" if has_date else column)
    if not line.days or not running:
        scope = "date in the horizon" if dated else "day"
        text = f"{'the row' if running else trip} has no {scope}, and is left out."
        faults.warn(table.at(line.row), text, f"rows of diagrams with no {scope}")
        return days
    text = (
        f"{trip} does not run on {setting.days_text(set(line.days).difference(days))}, but on "
        f"{setting.days_text(running)}."
    )
    if days or (dated and not has_date):
        faults.warn(place, f"{text} The row does not apply there.", "rows with days on which no trip runs")
    else:
        faults.error(place, f"{text} Correct the trip or its {'date' if dated else 'days'}.")
    return days


def _report_repeat(first: Line, line: Line, day: Day, table: Table, daily: DailyFaults) -> None:
    text = f"trip {quote(line.trip)} stands twice in diagram {quote(line.diagram)}"
    also = f", here and in {table.cite(first.row)}" * (first.row != line.row)
    differing = (
        name for name in ("locked", "position", "leading_end") if getattr(first, name) != getattr(line, name)
    )
    place = table.at(line.row, line.column)
    if name := next(differing, None):
        daily.add(place, day, text, f"{also}, and {name} differs. Keep one of the rows.")
    else:
        advice = "It counts once. Delete one, or give a coupled unit a diagram of its own."
        daily.add(place, day, text, f"{also}. {advice}", warning="repeated rows")


def _check_positions(drafts: Drafts, table: Table, daily: DailyFaults) -> None:
    if not any(position is not None for position in table.column("position")):
        return
    trains: dict[RunKey, list[Line]] = defaultdict(list)
    for draft in drafts.values():
        for run, line in draft.runs.values():
            trains[run.key].append(line)
    for (trip, day), lines in trains.items():
        taken: dict[int, Line] = {}
        for line in lines:
            if line.position is None:
                continue
            place, other = table.at(line.row, "position"), taken.setdefault(line.position, line)
            if not 1 <= line.position <= len(lines):
                text = f"trip {quote(trip)} has {len(lines)} unit{'s' * (len(lines) > 1)}"
                advice = "Count from 1 at the front, or leave it blank."
                daily.add(place, day, text, f", so there is no position {line.position}. {advice}")
            elif other is not line:
                text = (
                    f"diagram {quote(other.diagram)} has position {line.position} in trip {quote(trip)} too"
                )
                daily.add(place, day, text, f" ({table.cite(other.row)}). Correct one, or leave it blank.")
