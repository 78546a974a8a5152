"""The keys of config.yaml. docs/input.md describes them."""

import os
import re
from collections.abc import Callable
from pathlib import Path
from typing import Annotated, Any, Literal
from zoneinfo import ZoneInfo, available_timezones

from pydantic import BeforeValidator, Field, field_validator, model_validator

from rotplan.ingest.faults import closest, quote, suggest
from rotplan.ingest.schema import DATED_TABLES, FORMS, TABLES, column_names
from rotplan.ingest.settings import Section
from rotplan.ingest.sheets.frames import is_frame
from rotplan.ingest.values.cells import plain
from rotplan.ingest.values.dates import read_date
from rotplan.ingest.values.days import parse_days
from rotplan.ingest.values.numbers import parse_number, unclear_mark
from rotplan.ingest.values.spans import parse_spans
from rotplan.ingest.values.times import TimeStyle, nearest_minute, parse_duration, parse_time
from rotplan.ingest.values.words import parse_flag
from rotplan.model.problem import DAY, EVERY_DAY, Period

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

# What stands between the two times of a window. A dash between two days has no digit after it.
_UNTIL = re.compile(
    r"\s*(?:[-\u2010-\u2015\u2212]|\.\.|\s(?:to|until|bis|tot)\s)\s*(?=\d+[:.h]\d\d|\d{4}|\d+ ?[ap]m)"
)


def _scalar(parse: Callable[[str], Any]) -> BeforeValidator:
    def validate(value: Any) -> Any:
        if isinstance(value, dict | list | tuple):
            raise ValueError("one value is expected here, on the key's own line.")
        return parse(str(value).strip())

    return BeforeValidator(validate)


def _amount(text: str) -> float:
    if unclear_mark(text, "money") == ",":
        raise ValueError(
            f"{quote(text)} is ambiguous. Write it without a thousands mark, or with a decimal point."
        )
    return parse_number(text, ".", "money")


def _whole(text: str) -> int:
    if (value := _amount(text)) % 1:
        raise ValueError(f"{quote(text)} is not a whole number. Round it.")
    return int(value)


def _above_zero(parse: Callable[[str], float]) -> BeforeValidator:
    def validate(text: str) -> float:
        if not (value := parse(text)):
            raise ValueError("0 is too small. Write more, or leave the key out for no limit.")
        return value

    return _scalar(validate)


def _minutes(text: str) -> int:
    if (seconds := parse_duration(text, ".")) % 60 or seconds > 10 * DAY * 60:
        raise ValueError(
            f"{quote(text)} is no whole number of minutes up to {10 * DAY:,}. Write one like 10."
        )
    return seconds // 60


def _choice(*options: str) -> BeforeValidator:
    def validate(text: str) -> str:
        word = {".": "point", "dot": "point", ",": "comma"}.get(text, plain(text))
        if word not in options:
            raise ValueError(f"unknown value {quote(text)}. {suggest(text, options)}")
        return word

    return _scalar(validate)


def _encoding(text: str) -> str:
    try:
        b"text".decode(text, "ignore")
    except (LookupError, ValueError):
        raise ValueError(f"unknown encoding {quote(text)}. Write one like cp1252, cp1250 or utf-8.") from None
    return text


def _text(text: str) -> str:
    if not text or "\x00" in text:
        raise ValueError("a name is expected here. Write one, or leave the key out.")
    return text


def _date(text: str) -> str:
    if read_date(text) is None:
        raise ValueError(f"{quote(text)} is not a date. Write it like 2027-03-22.")
    return text


def _dates(text: str) -> str:
    parse_spans(text)
    return text


def _timezone(text: str) -> str:
    try:
        ZoneInfo(text)
    except (KeyError, ValueError, OSError):
        match = closest(text, sorted(available_timezones()))
        advice = f"Did you mean {quote(match)}?" if match else "Write one like Europe/Berlin."
        raise ValueError(f"unknown time zone {quote(text)}. {advice}") from None
    return text


Amount = Annotated[float, _scalar(_amount)]
Minutes = Annotated[int, _scalar(_minutes)]
Flag = Annotated[bool, _scalar(parse_flag)]
Text = Annotated[str, _scalar(_text)]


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

    first: Annotated[str, _scalar(_date)] = Field(alias="from")
    last: Annotated[str, _scalar(_date)] = Field(alias="to")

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

    times: Annotated[Literal["clock", "minutes"], _choice("clock", "minutes")] = "clock"
    decimal: Annotated[Literal["point", "comma"], _choice("point", "comma")] | None = None
    days: Annotated[Literal["german", "british"], _choice("german", "british")] | None = None
    dates: Annotated[Literal["day_first", "month_first"], _choice("day_first", "month_first")] | None = None
    encoding: Annotated[str, _scalar(_encoding)] | None = None


class SolverSection(Section):
    """``time_limit`` is in seconds and ``gap`` in percent."""

    method: Annotated[Literal["hyperflow", "highs"], _choice("hyperflow", "highs")] = "hyperflow"
    time_limit: Annotated[float, _scalar(lambda text: _amount(text.removesuffix("s")))] | None = None
    gap: Annotated[float, _scalar(lambda text: _amount(text.removesuffix("%")))] | None = None
    seed: Annotated[int, _scalar(_whole)] = 0


class OutputSection(Section):
    directory: Text | None = None


class ReplanSection(Section):
    formation_change: Amount | None = None
    turn_change: Amount | None = None


class Config(Section):
    """A validated config. With no ``period``, it is dates with a horizon, or a week if trips name days."""

    period: Annotated[Period, _choice("day", "week", "dates")] | None = None
    horizon: HorizonSection | None = None
    holidays: tuple[Annotated[str, _scalar(_dates)], ...] = ()
    timezone: Annotated[str, _scalar(_timezone)] | None = None
    order: Flag = False
    input: InputSection = InputSection.model_construct()
    empty_runs: Annotated[Literal["from_timetable"], _choice(FROM_TIMETABLE)] | None = None
    costs: CostsSection = CostsSection.model_construct()
    stabling_times: tuple[str, ...] = ("03:00",)
    max_rotation_days: Annotated[int, _above_zero(_whole)] | None = None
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


def time_list(text: str) -> tuple[str, ...]:
    parts = [part.strip() for part in _UNTIL.sub("-", text).replace(";", ",").split(",")]
    if all(":" in word for part in parts for word in part.split()):
        return tuple(word for part in parts for word in part.split())
    return tuple(parts) if all(":" in part for part in parts) else (text,)


def stabling_time(text: str) -> tuple[tuple[int, ...], int, int]:
    """Read "03:00" or "Sat Sun 23:00-05:00": the days, the first minute, and the minutes until the last."""
    start, *ends = _UNTIL.split(plain(text))
    days, first = _days_and_time(start, text)
    minutes = 0
    if ends:
        more_days, last = _days_and_time(ends[0], text)
        minutes = last - first if last > first else (last - first) % DAY
        if more_days or len(ends) > 1 or not minutes:
            raise ValueError(
                f"{quote(text)} is not a window. Write it like 01:00-05:00, or 00:00-24:00 for the whole day."
            )
    return parse_days(days) if days else EVERY_DAY, first, minutes


def _days_and_time(words: str, entry: str) -> tuple[str, int]:
    days, _, time = words.rpartition(" ")
    if time in ("am", "pm", "uhr"):
        days, _, hour = days.rpartition(" ")
        time = f"{hour} {time}"
    if not time or (time.isdigit() and len(time) < 4) or ":" in days or "-" in time:
        raise ValueError(
            f"{quote(entry)} is not a time or a window. Write it like 03:00, 01:00-05:00 or Sat 23:00-05:00."
        )
    return days, nearest_minute(parse_time(time, TimeStyle()).seconds)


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
