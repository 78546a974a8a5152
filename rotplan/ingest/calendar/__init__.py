"""Real dates: what the cells mean, the horizon, and the days of it on which a row applies."""

from rotplan.ingest.calendar.describing import calendar_cells
from rotplan.ingest.calendar.horizon import days_of, horizon_table, moment_text, read_horizon, span_text
from rotplan.ingest.calendar.running_days import resolve_days
from rotplan.ingest.calendar.settling import settle_dates

__all__ = [
    "calendar_cells",
    "days_of",
    "horizon_table",
    "moment_text",
    "read_horizon",
    "resolve_days",
    "settle_dates",
    "span_text",
]
