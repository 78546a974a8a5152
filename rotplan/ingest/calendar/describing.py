"""The way back: from days of the horizon to the cells that mean them."""

from functools import lru_cache
from itertools import groupby
from typing import Any

from rotplan.model.dated import Horizon
from rotplan.model.problem import EVERY_DAY


@lru_cache(maxsize=4096)
def calendar_cells(horizon: Horizon, days: tuple[int, ...]) -> dict[str, Any]:
    """The weekdays, with as few limits and exceptions as are easily found."""
    whole, own = range(horizon.days), range(min(days, default=0), max(days, default=-1) + 1)
    options = [(span, *_pattern(horizon, set(days), span)) for span in (whole, own)]
    span, weekdays, without, added = min(options, key=lambda o: len(o[2]) + len(o[3]) + 0.5 * (o[0] != whole))
    return {
        "days": weekdays,
        "valid_from": str(horizon.date(span[0])) if span[0] > 0 else None,
        "valid_to": str(horizon.date(span[-1])) if span[-1] < whole[-1] else None,
        "not_on": _ranges(horizon, without),
        "also_on": _ranges(horizon, added),
    }


def _pattern(horizon: Horizon, days: set[int], span: range) -> tuple[tuple[int, ...], list[int], list[int]]:
    votes = dict.fromkeys(EVERY_DAY, 0)
    for day in span:
        votes[horizon.runs_as(day)] += 1 if day in days else -1
    weekdays = tuple(weekday for weekday, count in votes.items() if count > 0)
    usual = {day for day in span if horizon.runs_as(day) in weekdays}
    return weekdays, sorted(usual - days), sorted(days - usual)


def _ranges(horizon: Horizon, days: list[int]) -> str:
    groups = ([day for _, day in group] for _, group in groupby(enumerate(days), lambda p: p[1] - p[0]))
    return ", ".join("..".join(str(horizon.date(day)) for day in sorted({g[0], g[-1]})) for g in groups)
