"""How a file names days: by weekday in format 1, and by date in format 2."""

from collections.abc import Callable
from datetime import date, timedelta
from functools import cache
from types import SimpleNamespace
from typing import Any

from rotplan.model.problem import DAY, DAY_NAMES
from rotplan.report.planfile.codec import (
    DATE,
    TEXT,
    Codec,
    Field,
    Mismatch,
    choice,
    converted,
    listed,
    nullable,
    record,
)

WEEKDAY = choice(*DAY_NAMES, values=range(7))
_TRIP = Field("trip", "trip", TEXT)


class Weekdays:
    """``days`` is the field for the days of a trip, a connection or a workshop."""

    days = Field("days", "days", listed(WEEKDAY))

    def of_run(self, make: Callable[..., Any], *fields: Field) -> Codec:
        """A record that names a run."""
        return record(make, _TRIP, Field("day", "day", nullable(WEEKDAY), None), *fields)

    def of_leg(self, make: Callable[..., Any], first: tuple[Field, ...], *rest: Field) -> Codec:
        return record(make, *first, Field("day", "day", nullable(WEEKDAY), None), *rest)

    def run_key(self) -> Codec:
        pair = self.of_run(lambda trip, day: (trip, day))
        return converted(pair, lambda key: SimpleNamespace(trip=key[0], day=key[1]), tuple)


class Dates(Weekdays):
    """Day 0 is ``first``. Beside a ``date`` its weekday is written as ``day``, which is not read."""

    def __init__(self, first: date) -> None:
        self._names = cache(lambda day: _names(first + timedelta(days=int(day))))
        known = cache(lambda text: (DATE.read(text) - first).days)
        self.day = Codec(
            lambda day: self._names(day)["date"],
            lambda value: known(value) if type(value) is str else DATE.read(value),
        )
        self.days = Field("dates", "days", listed(self.day))

    def of_run(self, make: Callable[..., Any], *fields: Field) -> Codec:
        plain = record(make, _TRIP, Field("date", "day", self.day), *fields)
        return Codec(lambda item: plain.write(item) | self._names(item.day), plain.read)

    def of_leg(self, make: Callable[..., Any], first: tuple[Field, ...], *rest: Field) -> Codec:
        """A trip's date is that of its run, and any other leg's that on which it starts."""

        def leg(kind: str, day: int | None, **values: Any) -> Any:
            if kind == "trip" and day is None:
                raise Mismatch("is missing, but a trip of a dated plan needs one", "date")
            return make(kind=kind, day=day if kind == "trip" else None, **values)

        def write(item: Any) -> dict[str, Any]:
            return plain.write(item) | self._names(item.start // DAY if item.day is None else item.day)

        plain = record(leg, *first, Field("date", "day", nullable(self.day), None), *rest)
        return Codec(write, plain.read)


def _names(day: date) -> dict[str, str]:
    return {"date": day.isoformat(), "day": DAY_NAMES[day.weekday()]}
