"""Times, runs and amounts as a message shows them."""

from collections.abc import Iterable
from contextlib import suppress

from rotplan.model.problem import DAY, DAY_NAMES, Problem


def clock(problem: Problem, minute: int) -> str:
    """``06:00``, ``Mon 06:00`` or ``2027-03-22 06:00``."""
    day, minute = divmod(int(minute) if problem.dated else int(minute) % problem.minutes, DAY)
    time = f"{minute // 60:02d}:{minute % 60:02d}"
    return time if problem.period == "day" else f"{_day(problem, day)} {time}"


def run_name(trip: str | None, day: int | None, problem: Problem | None = None) -> str:
    """Only with its ``problem`` is a dated run named rightly."""
    return f"trip {trip}" if day is None else f"trip {trip} on {_day(problem, day)}"


def _day(problem: Problem | None, day: int) -> str:
    """An edited plan may hold any number."""
    with suppress(OverflowError):
        if problem and problem.dated:
            return problem.day_name(day)
    return DAY_NAMES[day] if day in range(7) else f"day {day}"


def number(value: float) -> str:
    return f"{value:,.2f}".rstrip("0").rstrip(".")


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'' if count == 1 else 's'}"


def listing(names: Iterable[str], most: int = 5) -> str:
    names = list(names)
    rest = f" and {len(names) - most:,} more" if len(names) > most else ""
    return ", ".join(names[:most]) + rest


def sentence(text: str) -> str:
    return text[:1].upper() + text[1:]
