"""Numbers for one unit type's rotation days, such that the same work has the same number all week."""

from collections import Counter, defaultdict
from collections.abc import Hashable, Sequence
from typing import NamedTuple


class Work(NamedTuple):
    """A rotation day: its trips, all else that tells it from another, and its successor's index."""

    weekday: int
    trips: tuple[str, ...]
    detail: Hashable
    successor: int


Group = dict[int, int]
"""Days that are to share a number: the index of one for each of some weekdays."""


def number_days(days: Sequence[Work]) -> list[int]:
    """Number the days from 1, no two alike on one weekday.

    Days with the same trips share a number, and the others go where they have most trips in common. There
    are more numbers than units only if the days that must share one fit no other way that was tried.
    """
    units = max(Counter(day.weekday for day in days).values())
    rows = _Rows(days, units)
    for group in sorted(_groups(days), key=lambda group: (-len(group), not _trips(days, group))):
        rows.place(group)
    numbers = [0] * len(days)
    for number, row in enumerate(_in_working_order(days, rows.rows), 1):
        for day in row.values():
            numbers[day] = number
    return numbers


def _trips(days: Sequence[Work], group: Group) -> tuple[str, ...]:
    return days[next(iter(group.values()))].trips


def _groups(days: Sequence[Work]) -> list[Group]:
    """Gather days that are alike in everything, and then those with the same trips."""
    alike: defaultdict[Hashable, list[Group]] = defaultdict(list)
    seen: Counter[Hashable] = Counter()
    for index, day in enumerate(days):
        work = day.trips, day.detail
        copy = seen[work, day.weekday]
        seen[work, day.weekday] += 1
        if copy == len(alike[work]):
            alike[work].append({})
        alike[work][copy][day.weekday] = index
    merged: defaultdict[tuple[str, ...], list[Group]] = defaultdict(list)
    for group in sorted((group for copies in alike.values() for group in copies), key=len, reverse=True):
        trips = _trips(days, group)
        if not trips:
            # A day without trips has no work to share, and fills whatever number is left.
            merged[trips] += [{weekday: index} for weekday, index in group.items()]
        elif host := next((other for other in merged[trips] if other.keys().isdisjoint(group)), None):
            host.update(group)
        else:
            merged[trips].append(group)
    return [group for groups in merged.values() for group in groups]


class _Rows:
    """One row of days for each number, indexed by the weekdays it has and by the trips in it."""

    def __init__(self, days: Sequence[Work], units: int) -> None:
        self.days = days
        self.rows: list[Group] = [{} for _ in range(units)]
        self.by_weekdays: defaultdict[frozenset[int], dict[int, None]] = defaultdict(dict)
        self.by_weekdays[frozenset()] = dict.fromkeys(reversed(range(units)))
        self.by_trip: defaultdict[str, set[int]] = defaultdict(set)

    def place(self, group: Group) -> None:
        trips = _trips(self.days, group)
        shared = Counter(row for trip in trips for row in self.by_trip[trip])
        akin = [row for row in shared if self.rows[row].keys().isdisjoint(group)]
        row = min(akin, key=lambda row: (-shared[row], row)) if akin else self._fullest_with_room(group)
        self.by_weekdays[frozenset(self.rows[row])].pop(row, None)
        self.rows[row].update(group)
        self.by_weekdays[frozenset(self.rows[row])][row] = None
        for trip in trips:
            self.by_trip[trip].add(row)

    def _fullest_with_room(self, group: Group) -> int:
        fitting = [taken for taken, rows in self.by_weekdays.items() if rows and taken.isdisjoint(group)]
        if fitting:
            return self.by_weekdays[max(fitting, key=len)].popitem()[0]
        self.rows.append({})
        return len(self.rows) - 1


def _in_working_order(days: Sequence[Work], rows: list[Group]) -> list[Group]:
    """Order the rows so that, on the first weekday, a day is mostly followed by the next number."""
    row_of = {day: index for index, row in enumerate(rows) for day in row.values()}
    order: dict[int, None] = {}
    for index in sorted(range(len(rows)), key=lambda index: min(rows[index].items())):
        while index not in order and 0 in rows[index]:
            order[index] = None
            index = row_of[days[rows[index][0]].successor]
    return [rows[index] for index in {**order, **dict.fromkeys(range(len(rows)))}]
