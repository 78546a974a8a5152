"""Days that are alike, gathered so that they are printed once."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import chain, groupby
from typing import Any, TypeVar

from rotplan.report.text import day_ranges
from rotplan.report.views.overview import Overview
from rotplan.report.views.roster import RotationDay

T = TypeVar("T")
Alike = list[RotationDay]
"""One diagram on some weekdays, the first of which stands for all."""


def gathered(days: Iterable[RotationDay], key: Callable[[RotationDay], Hashable]) -> list[Alike]:
    """Gather the days that have one name and one key, by number and then by first weekday."""
    groups: defaultdict[Hashable, Alike] = defaultdict(list)
    for day in days:
        groups[day.name, key(day)].append(day)
    return sorted(groups.values(), key=lambda group: (group[0].number, group[0].weekday or 0))


def trips_of(day: RotationDay) -> Hashable:
    return tuple(leg.trip for leg in day.legs if leg.kind == "trip")


def picture_of(view: Overview, day: RotationDay) -> Hashable:
    """All that the bar chart shows of a day, but for the next day and the names of empty trains."""
    legs = [(leg, view.roster.minute(leg.start)) for leg in day.legs]
    if day.carried:
        legs.append((day.carried[0], -day.carried[1]))
    return day.origin, *(
        (leg.kind, leg.trip, leg.origin, leg.destination, start, leg.end - leg.start, leg.km)
        + (leg.formation, view.line(leg), view.faults(leg), view.drawn(leg))
        for leg, start in legs
    )


def blocks(view: Overview, days: Sequence[RotationDay]) -> list[list[Alike]]:
    """One type's days as the chart has them: a block for each date, or for weekdays that are mostly alike."""
    by_day = [list(same) for _, same in groupby(days, key=lambda day: day.weekday)]
    if view.problem.period != "week":
        return [[[day] for day in same] for same in by_day]
    found = mostly_alike(by_day, lambda same: {(day.name, trips_of(day)) for day in same if trips_of(day)})
    return [gathered(chain(*block), lambda day: picture_of(view, day)) for block in found]


def mostly_alike(days: Iterable[T], work_of: Callable[[T], set[Any]]) -> list[list[T]]:
    """Put each day with earlier ones that have half of its work."""
    found: list[tuple[set[Any], list[T]]] = []
    for day in days:
        work = work_of(day)
        hosts = (block for block in found if bool(block[0]) == bool(work))
        host = max(hosts, key=lambda block: len(block[0] & work), default=None)
        if host and 2 * len(host[0] & work) >= len(work):
            host[0].update(work)
            host[1].append(day)
        else:
            found.append((work, [day]))
    return [own for _, own in found]


def weekdays(days: Iterable[RotationDay]) -> str:
    """``Mon-Fri``, or nothing when the period is a day."""
    return day_ranges(tuple(sorted({day.weekday for day in days if day.weekday is not None})))


def successors(group: Alike) -> list[tuple[RotationDay, str]]:
    """Each diagram that follows, with the weekdays after which it does if that is not all of them."""
    following: defaultdict[str, Alike] = defaultdict(list)
    for day in group:
        following[day.successor.name].append(day)
    return [(days[0].successor, weekdays(days) if len(following) > 1 else "") for days in following.values()]
