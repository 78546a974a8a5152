"""Users' text made fit to show, and figures put into words."""

import math
import re
from datetime import date
from functools import cache
from itertools import groupby

from rotplan.model.plan import Coupling
from rotplan.model.problem import DAY, DAY_NAMES, Problem
from rotplan.model.wording import counted

FORMULA_STARTS = ("=", "+", "-", "@")
WEEKDAYS = ("Monday", "Tuesday", "Wednesday", "Thursday", "Friday", "Saturday", "Sunday")

Day = str | date | None
"""A day in a table: a weekday's name, a date, or None when the period is a day."""

# Control characters, marks that reorder the text around them, and what UTF-8 or XML cannot hold.
_UNPRINTABLE = re.compile("[\x00-\x1f\x7f-\x9f\u2028-\u202e\u2066-\u2069\ud800-\udfff\ufffe\uffff]")


def _stand_in(match: re.Match[str]) -> str:
    character = match.group()
    if character in "\t\n\r\u2028\u2029":
        return " "
    return chr(0x2400 + ord(character)) if character < " " else "\ufffd"


def printable(text: str) -> str:
    """One line, with a visible sign in place of each control character."""
    return text if text.isprintable() else _UNPRINTABLE.sub(_stand_in, text)


def shortened(text: str, length: int) -> str:
    """Cut out the middle of a long name, since names that differ mostly do so at one end."""
    if len(text) <= length:
        return text
    tail = (length - 1) // 2
    return f"{text[: length - 1 - tail]}…{text[len(text) - tail :]}"


def in_natural_order(name: str) -> tuple[str, str]:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(12), name.casefold()), name


def amount(value: float) -> str:
    """Money, with its hundredths only where they matter."""
    value *= 1 + 1e-14  # A half is rounded up, as a spreadsheet does it.
    return f"{value:,.0f}" if abs(value) >= 1000 or round(value, 2) % 1 == 0 else f"{value:,.2f}"


def rounded_up(share: float) -> float:
    """To a hundredth of a percent, so that a gap is never shown smaller than it is."""
    return math.ceil(round(min(share, 1e12) * 10_000, 6)) / 10_000


def percent_at_most(share: float) -> str:
    return f"{rounded_up(share):,.2%}"


def clock(minutes: int) -> str:
    return f"{minutes // 60:02}:{minutes % 60:02}"


def day_name(day: int | None) -> str | None:
    return None if day is None else DAY_NAMES[day]


def day_cell(problem: Problem, day: int | None) -> Day:
    return problem.horizon.date(day) if problem.horizon and day is not None else day_name(day)


def day_at(problem: Problem, minute: int) -> Day:
    """The calendar day of a minute of any period."""
    if problem.horizon:
        return problem.horizon.date(minute // DAY)
    return DAY_NAMES[minute // DAY % 7] if problem.period == "week" else None


def date_name(day: date) -> str:
    return f"{DAY_NAMES[day.weekday()]} {day.isoformat()}"


def day_title(problem: Problem, day: int | None) -> str:
    """``Monday``, ``Every day`` or ``Friday 2027-03-26, holiday``."""
    if day is None:
        return "Every day"
    if not (horizon := problem.horizon):
        return WEEKDAYS[day]
    when = horizon.date(day)
    return f"{WEEKDAYS[when.weekday()]} {when.isoformat()}" + ", holiday" * (day in horizon.holidays)


def coupling_text(work: Coupling) -> str:
    parts = " and ".join(work.parts)
    text = f"{parts} make {work.formation}" if work.kind == "join" else f"{work.formation} into {parts}"
    return f"{text}, at {end}" if (end := coupling_end(work)) else text


def coupling_end(work: Coupling) -> str | None:
    """``the rear (side b)``"""
    if work.end is None:
        return None
    return "both ends" if work.end == "both" else f"the {work.end}" + f" (side {work.side})" * bool(work.side)


def period_name(problem: Problem) -> str:
    """``one week``, or ``14 days``."""
    return counted(problem.days, "day") if problem.dated else f"one {problem.period}"


def per_period(problem: Problem) -> str:
    """``a week``, or ``in 14 days``."""
    return f"in {period_name(problem)}" if problem.dated else f"a {problem.period}"


@cache
def day_ranges(days: tuple[int, ...], day_names: tuple[str, ...] = DAY_NAMES) -> str:
    """Weekdays as a planner writes them: ``Mon-Wed Sat``."""
    words = []
    for _, pairs in groupby(enumerate(sorted(days)), key=lambda pair: pair[1] - pair[0]):
        names = [day_names[day] for _, day in pairs]
        words += [f"{names[0]}-{names[-1]}"] if len(names) > 2 else names
    return " ".join(words)
