"""The keys of config.yaml. docs/input.md describes them."""

import os
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import Field, field_validator, model_validator

from rotplan.ingest.config.scalars import (
    Amount,
    Flag,
    Minutes,
    Text,
    above_zero,
    choice,
    read_amount,
    read_date_text,
    read_dates_text,
    read_encoding,
    read_timezone,
    read_whole,
    scalar,
)
from rotplan.ingest.config.stabling import stabling_time, time_list
from rotplan.ingest.faults import quote, suggest
from rotplan.ingest.schema import DATED_TABLES, FORMS, TABLES, column_names
from rotplan.ingest.settings import Section
from rotplan.ingest.sheets.frames import is_frame
from rotplan.ingest.values.dates import read_date
from rotplan.ingest.values.spans import parse_spans
from rotplan.model.problem import Period

FROM_TIMETABLE = "from_timetable"
LEFT_OUT = "none"
HORIZON_EXAMPLE = "horizon: {from: 2027-03-22, to: 2027-04-04}"

# A plan that uses none of these keys records just those that the first release did.
_STORED_IF_SET = {
    "": ("horizon", "holidays", "timezone", "order"),
    "input": ("diagrams", *DATED_TABLES),
    "costs": ("end_stock_missing",),
    "reading": ("dates",),
}


class InputSection(Section):
    """``workbook`` is searched for each table that has no entry of its own."""

    workbook: Text | None = None
    trips: Text | None = None
    unit_types: Text | None = None
    formations: Text | None = None
    stations: Text | None = None
    empty_runs: Text | None = None
    connections: Text | None = None
    workshops: Text | None = None
    diagrams: Text | None = None
    vehicles: Text | None = None
    end_stock: Text | None = None
    bookings: Text | None = None


class HorizonSection(Section):
    """The first and the last date, as typed."""

    first: Annotated[str, scalar(read_date_text)] = Field(alias="from")
    last: Annotated[str, scalar(read_date_text)] = Field(alias="to")

    @model_validator(mode="before")
    @classmethod
    def _from_range(cls, value: Any) -> Any:
        if isinstance(value, list | tuple) and len(value) == 2:
            return {"from": value[0], "to": value[1]}
        if not isinstance(value, str):
            return value
        spans = parse_spans(value) or ()
        if len(spans) != 1 or any(not read_date(d.text) and len(set(d.readings)) > 1 for d in spans[0]):
            raise ValueError(f"{quote(value)} is not one range. Write {HORIZON_EXAMPLE}.")
        first, last = (d.text if read_date(d.text) else str(d.readings[0]) for d in spans[0])
        return {"from": first, "to": last}


class CostsSection(Section):
    """With no ``uncovered_trip``, it is set well above the cost of covering any run."""

    empty_train_km: Amount = 0
    coupling: Amount = 0
    uncoupling: Amount = 0
    uncovered_trip: Amount | None = None
    seat_shortage_km: Amount | None = None
    irregularity: Amount = 0
    end_stock_missing: Amount | None = None


class DefaultsSection(Section):
    """What stands in for a blank cell, or for a column or table that is left out."""

    turn_minutes: Minutes = 0
    coupling: Flag = False
    coupling_minutes: Minutes = 0
    unlisted_stations: Flag = False
    seats: Amount | None = None
    seats_first: Amount | None = None
    length_m: Amount = 0
    cost_per_day: Amount = 1
    cost_per_km: Amount = 0


class ReadingSection(Section):
    """What a file leaves ambiguous."""

    times: Annotated[Literal["clock", "minutes"], choice("clock", "minutes")] = "clock"
    decimal: Annotated[Literal["point", "comma"], choice("point", "comma")] | None = None
    days: Annotated[Literal["german", "british"], choice("german", "british")] | None = None
    dates: Annotated[Literal["day_first", "month_first"], choice("day_first", "month_first")] | None = None
    encoding: Annotated[str, scalar(read_encoding)] | None = None


class SolverSection(Section):
    """``time_limit`` is in seconds and ``gap`` in percent."""

    method: Annotated[Literal["hyperflow", "highs"], choice("hyperflow", "highs")] = "hyperflow"
    time_limit: Annotated[float, scalar(lambda text: read_amount(text.removesuffix("s")))] | None = None
    gap: Annotated[float, scalar(lambda text: read_amount(text.removesuffix("%")))] | None = None
    seed: Annotated[int, scalar(read_whole)] = 0


class OutputSection(Section):
    directory: Text | None = None


class ReplanSection(Section):
    formation_change: Amount | None = None
    turn_change: Amount | None = None


class Config(Section):
    """A validated config. With no ``period``, it is dates with a horizon, or a week if trips name days."""

    period: Annotated[Period, choice("day", "week", "dates")] | None = None
    horizon: HorizonSection | None = None
    holidays: tuple[Annotated[str, scalar(read_dates_text)], ...] = ()
    timezone: Annotated[str, scalar(read_timezone)] | None = None
    order: Flag = False
    input: InputSection = InputSection.model_construct()
    empty_runs: Annotated[Literal["from_timetable"], choice(FROM_TIMETABLE)] | None = None
    costs: CostsSection = CostsSection.model_construct()
    stabling_times: tuple[str, ...] = ("03:00",)
    max_rotation_days: Annotated[int, above_zero(read_whole)] | None = None
    defaults: DefaultsSection = DefaultsSection.model_construct()
    columns: dict[str, dict[str, Text | None]] = {}
    reading: ReadingSection = ReadingSection.model_construct()
    solver: SolverSection = SolverSection.model_construct()
    output: OutputSection = OutputSection.model_construct()
    replan: ReplanSection = ReplanSection.model_construct()

    @property
    def dated(self) -> bool:
        return self.period == "dates" or (self.period is None and self.horizon is not None)

    def stored(self) -> dict[str, Any]:
        """The keys as a plan records them."""
        keys = self.model_dump(mode="json", by_alias=True)
        for section, names in _STORED_IF_SET.items():
            values = keys[section] if section else keys
            for name in (
                name for name in names if values[name] is None or values[name] is False or values[name] == []
            ):
                del values[name]
        return keys

    def column_map(self, table: str) -> dict[str, str | None]:
        """The headers that the config names, and "" for each column that is not switched on."""
        on = {"": True, "dates": self.dated, "order": self.order}
        return self.columns.get(table, {}) | {c.name: "" for c in FORMS[table] if not on[c.needs]}

    @field_validator("holidays", mode="before")
    @classmethod
    def _listed(cls, value: Any) -> Any:
        return value if isinstance(value, list | tuple) else [value]

    @field_validator("stabling_times", mode="before")
    @classmethod
    def _readable_times(cls, value: Any) -> tuple[str, ...]:
        texts = (
            tuple(str(item) for item in value) if isinstance(value, list | tuple) else time_list(str(value))
        )
        for text in texts:
            stabling_time(text)
        return texts

    @field_validator("columns", mode="before")
    @classmethod
    def _known_columns(cls, value: Any) -> Any:
        if not isinstance(value, dict):
            return value
        faults = [fault for table, columns in value.items() for fault in _unknown_columns(table, columns)]
        if faults:
            raise ValueError(" ".join(faults[:20]))
        return {table: columns or {} for table, columns in value.items()}


def _unknown_columns(table: str, columns: Any) -> list[str]:
    if table not in TABLES:
        nested = f"Put it under trips, like columns: {{trips: {{{table}: ...}}}}."
        return [
            f"unknown table {quote(table)}. "
            f"{nested if table in column_names('trips') else suggest(table, TABLES)}"
        ]
    names = column_names(table)
    return [
        f"{table} has no column {quote(column)}. "
        + (
            f'Write it the other way round: "{header}: {column}".'
            if header in names
            else suggest(column, names)
        )
        for column, header in (columns.items() if isinstance(columns, dict) else ())
        if column not in names
    ]


def with_input_as_keys(data: dict[str, Any]) -> dict[str, Any]:
    """Spell out ``input: FILE``, so that it merges with entries for single tables."""
    entry = data.get("input")
    if is_frame(entry):
        return data | {"input": {"trips": entry}}
    if not isinstance(entry, str | os.PathLike):
        return data
    text = str(entry)
    one_table = "#" in Path(text).name or text.lower().endswith((".csv", ".tsv", ".txt"))
    return data | {"input": {"trips" if one_table else "workbook": text}}
