"""The lines of a legs.csv that rotplan wrote."""

from dataclasses import dataclass, field, replace
from itertools import count

from rotplan.ingest.calendar import days_of, settle_dates
from rotplan.ingest.diagrams.lines import Line, Setting
from rotplan.ingest.diagrams.shapes import cell_at
from rotplan.ingest.faults import quote, suggest
from rotplan.ingest.schema import Column
from rotplan.ingest.sheets.grid import Grid
from rotplan.ingest.tables.matching import header_key
from rotplan.ingest.tables.parsing import parse_columns
from rotplan.ingest.tables.table import Record, Table
from rotplan.ingest.values.cells import plain
from rotplan.model.diagrams import Visit
from rotplan.model.problem import DAY

_KINDS = ("trip", "empty", "maintenance")
_COLUMNS = (
    *(Column(name, "name", "", required=True) for name in ("rotation", "unit_type", "kind", "from")),
    *(Column(name, "count", "", required=True, most=1e9) for name in ("units", "start", "end")),
    *(Column(name, "name", "") for name in ("trip", "diagram", "vehicle")),
    Column("day", "days", ""),
    Column("date", "date", ""),
    Column("position", "count", ""),
    Column("leading_end", "end", ""),
)


@dataclass
class _Day:
    """A rotation's lines that make one diagram. ``number`` counts days from the start of its first period."""

    number: int
    name: str
    lines: list[Line] = field(default_factory=list)


def legs_in(grid: Grid) -> Grid | None:
    """The rows from the header on, if it is that of legs.csv."""
    for index, (_, cells) in enumerate(grid.rows[:20]):
        if {"rotation", "units", "leg", "kind", "trip"} <= set(map(header_key, cells[:100])):
            return replace(grid, rows=grid.rows[index:])
    return None


class Legs:
    """Empty runs are passed over, and inferred as for any other table."""

    def __init__(self, grid: Grid, setting: Setting) -> None:
        self._setting, self.table = setting, _parsed(grid, setting)
        self._dated = any(self.table.column("date"))
        self._period = 7 if any(self.table.column("day")) else 1
        self._check_period()
        self._taken: set[tuple[str, int]] = set()
        rotations: dict[str, list[tuple[int, Record]]] = {}
        for row, record in sorted(self.table.records(), key=lambda each: each[1]["start"]):
            rotations.setdefault(record["rotation"], []).append((row, record))
        self.lines = [line for legs in rotations.values() for line in self._rotation(legs)]
        self.lines.sort(key=lambda line: line.row)

    def _check_period(self) -> None:
        problem = self._setting.problem
        if (self._dated and not problem.dated) or (self._period > 1 and problem.period == "day"):
            kind = "dates" if self._dated else "a week"
            text = (
                f"this plan is for {kind}, but the period is a {problem.period}. Name the config it is from."
            )
            self._setting.faults.stop(self.table.origin, text)

    def _rotation(self, legs: list[tuple[int, Record]]) -> list[Line]:
        lap = None if self._dated else max(legs[0][1]["units"], 1) * self._period
        days: dict[tuple[int, str], _Day] = {}
        for row, record in legs:
            if found := self._line(row, record):
                number, line = found
                number = number % lap if lap else number
                name = self._name(record, number)
                days.setdefault((number, name), _Day(number, name)).lines.append(line)
        ordered = sorted(days.values(), key=lambda day: day.number)
        for day in ordered:
            self._make_unique(day)
        if not ordered:
            return []
        # With dates the last diagram leads past the horizon, so that nothing is joined to it.
        first, last = ordered[0], ordered[-1]
        again = (
            replace(first, number=first.number + lap)
            if lap
            else replace(last, number=self._setting.problem.days)
        )
        for day, after in zip(ordered, [*ordered[1:], again], strict=True):
            for line in day.lines:
                line.diagram, line.days = day.name, self._days(day.number)
                line.next, line.days_later = after.name, max(after.number - day.number, 0)
        return [line for day in ordered for line in day.lines]

    def _name(self, record: Record, number: int) -> str:
        return record.get("diagram", f"{record['rotation']}.{number + 1}")

    def _make_unique(self, day: _Day) -> None:
        when = day.number if self._dated else day.number % self._period
        names = (day.name + f" ({copy})" * (copy > 1) for copy in count(1))
        day.name = next(name for name in names if (plain(name), when) not in self._taken)
        self._taken.add((plain(day.name), when))

    def _days(self, number: int) -> tuple[int, ...] | None:
        horizon = self._setting.problem.horizon
        if horizon and self._dated:
            return (number,) if 0 <= number < horizon.days else ()
        if self._period == 1:
            return None
        return days_of(horizon, (number % 7,)) if horizon else (number % 7,)

    def _line(self, row: int, record: Record) -> tuple[int, Line] | None:
        """The line, and the day from whose midnight its times count."""
        setting, table, kind = self._setting, self.table, plain(record["kind"])
        if kind not in _KINDS:
            setting.faults.error(
                table.at(row, "kind"), f"unknown kind {quote(kind)}. {suggest(kind, _KINDS)}"
            )
        needed = ["trip", "day"][: 1 + (self._period > 1)] * (kind == "trip") + ["date"] * self._dated
        for name in (name for name in needed if not record.get(name)):
            setting.faults.error(table.at(row, name), "the cell is blank. Fill it in, or delete the row.")
            return None
        unit_type = setting.unit_types.use(record["unit_type"], table, row, "unit_type")
        line, horizon = Line(row, "", unit_type=unit_type), setting.problem.horizon
        line.vehicle = setting.vehicles.meant(record.get("vehicle", ""))
        number = (record["date"] - horizon.first).days if horizon and self._dated else record["start"] // DAY
        if kind == "maintenance":
            station = setting.stations.use(record["from"], table, row, "from")
            late = max(number - horizon.days + 1, 0) if horizon and self._dated else 0
            start = record["start"] % DAY + late * DAY
            line.visit = Visit(station or "", start, start + max(record["end"] - record["start"], 1))
            return number - late, line
        if kind != "trip" or not (trip := setting.trips.use(record["trip"], table, row, "trip")):
            return None
        line.trip = trip
        if setting.problem.order:
            line.position, line.leading_end = record.get("position"), record.get("leading_end")
        if self._period == 1 and not self._dated:
            number -= next((run.trip.departure // DAY for run in setting.runs[trip].values()), 0)
        elif not self._dated:
            number -= (number - record["day"][0]) % 7
        return number, line


def _parsed(grid: Grid, setting: Setting) -> Table:
    (header_row, header), *rows = grid.rows
    names, faults = [header_key(cell) for cell in header], setting.faults
    places = {c.name: names.index(key) for c in _COLUMNS if (key := header_key(c.name)) in names}
    for column in (column for column in _COLUMNS if column.required and column.name not in places):
        text = f"the column {quote(column.name)} is missing. Keep all the columns of legs.csv."
        faults.stop(grid.origin.at(header_row), text)
    table = Table("legs", grid.origin, [number for number, _ in rows])
    cells = {name: [cell_at(row, place) for _, row in rows] for name, place in places.items()}
    parse_columns(table, cells, grid.separator, setting.config.reading, faults, _COLUMNS)
    settle_dates([table], setting.config, faults)
    faults.raise_errors()
    return table
