"""Days that are alike, gathered so that they are printed once."""

from collections import defaultdict
from collections.abc import Callable, Hashable, Iterable, Sequence
from itertools import groupby

from rotplan.report.text import day_ranges
from rotplan.report.views.overview import Overview
from rotplan.report.views.roster import RotationDay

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
    found: list[tuple[set[Hashable], list[RotationDay]]] = []
    for same in by_day:
        work: set[Hashable] = {(day.name, trips_of(day)) for day in same if trips_of(day)}
        host = max(found, key=lambda block: len(block[0] & work), default=None)
        if host and 2 * len(host[0] & work) >= len(work) and bool(work) == bool(host[0]):
            host[0].update(work)
            host[1].extend(same)
        else:
            found.append((work, same))
    return [gathered(own, lambda day: picture_of(view, day)) for _, own in found]


def weekdays(days: Iterable[RotationDay]) -> str:
    """``Mon-Fri``, or nothing when the period is a day."""
    return day_ranges(tuple(sorted({day.weekday for day in days if day.weekday is not None})))


def successors(group: Alike) -> list[tuple[RotationDay, str]]:
    """Each diagram that follows, with the weekdays after which it does if that is not all of them."""
    following: defaultdict[str, Alike] = defaultdict(list)
    for day in group:
        following[day.successor.name].append(day)
    return [(days[0].successor, weekdays(days) if len(following) > 1 else "") for days in following.values()]
