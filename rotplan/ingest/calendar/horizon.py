"""The dates that are planned, and their holidays."""

import datetime as dt
from collections.abc import Callable, Collection

from rotplan.ingest import limits
from rotplan.ingest.config import Config
from rotplan.ingest.faults import Faults, Origin
from rotplan.ingest.tables.table import Table
from rotplan.ingest.values.dates import parse_date
from rotplan.ingest.values.spans import parse_spans
from rotplan.ingest.values.times import clock_text
from rotplan.ingest.yaml_file import KeyPath
from rotplan.model.dated import Horizon
from rotplan.model.problem import DAY

_KEYS = {"valid_from": ("horizon", "from"), "valid_to": ("horizon", "to"), "also_on": ("holidays",)}


def horizon_table(config: Config, at: Callable[[KeyPath], str]) -> Table:
    """The config's dates as a row of cells, so that they are settled as all others are."""
    assert config.horizon is not None
    table = Table(
        "horizon", Origin(at(())), [0], locate=lambda _, name: at(_KEYS.get(name or "", ("horizon",)))
    )
    table.values = {
        "valid_from": [parse_date(config.horizon.first)],
        "valid_to": [parse_date(config.horizon.last)],
        "also_on": [tuple(span for text in config.holidays for span in parse_spans(text) or ())],
    }
    return table


def read_horizon(table: Table, timezone: str | None, faults: Faults) -> Horizon:
    """Nothing else can be checked without it, so a fault here ends the reading."""
    if table.faulty:
        faults.raise_errors()
    first, last, spans = (table.values[name][0] for name in _KEYS)
    days = (last - first).days + 1
    if days < 1:
        faults.stop(
            table.at(0), f"it ends on {last}, before it begins on {first}. Swap or correct the dates."
        )
    if days > limits.HORIZON_DAYS:
        faults.stop(
            table.at(0),
            f"{first} to {last} is {days:,} days, over the limit of {limits.HORIZON_DAYS}. Plan it in parts: "
            "each part's vehicles-at-end.csv is the table vehicles of the next.",
        )
    holidays = days_within(Horizon(first, days), spans, table.at(0, "also_on"), faults)
    return Horizon(first, days, tuple(sorted(holidays)), timezone)


def days_within(
    horizon: Horizon, spans: Collection[tuple[dt.date, dt.date]], place: str, faults: Faults
) -> set[int]:
    days: set[int] = set()
    for first, last in spans:
        if last < first:
            faults.error(place, f"the range from {first} to {last} ends before it begins. Swap its dates.")
        start, end = ((date - horizon.first).days for date in (first, last))
        days.update(range(max(start, 0), min(end + 1, horizon.days)))
    return days


def days_of(horizon: Horizon, weekdays: Collection[int], since: int = 0) -> tuple[int, ...]:
    """The days that run as one of these weekdays. ``since`` may be before the horizon."""
    return tuple(day for day in range(since, horizon.days) if horizon.runs_as(day) in weekdays)


def moment_text(horizon: Horizon, minute: int) -> str:
    return f"{horizon.date(minute // DAY)} {clock_text(minute % DAY)}"


def span_text(horizon: Horizon) -> str:
    return f"{horizon.first} to {horizon.date(horizon.days - 1)}"
