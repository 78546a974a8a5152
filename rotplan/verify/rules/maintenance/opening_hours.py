"""When a workshop is open, and how many visits fit in."""

import numpy as np

from rotplan.model.problem import DAY, Problem, Workshop
from rotplan.verify.stock import spans_over


class OpeningHours:
    """One row of the workshops table. Shifts that touch count as one."""

    def __init__(self, problem: Problem, shop: Workshop) -> None:
        self._period, self._dated, self._minutes = problem.minutes, problem.dated, shop.minutes
        days = (0,) if problem.period == "day" else shop.days
        shifts = [(day * DAY + shop.opens, day * DAY + shop.closes) for day in days]
        self.open = spans_over(np.arange(self._period), shifts, self._period) > 0
        self._closed_before = np.concatenate([[0], np.tile(~self.open, 2).cumsum(dtype=np.int32)])

    def is_open(self, start: int, end: int) -> bool:
        if self._dated and not 0 <= start <= end <= self._period:
            return False
        first, length = start % self._period, min(max(end - start, 1), self._period)
        return bool(self._closed_before[first + length] == self._closed_before[first])

    def fits_a_visit(self) -> bool:
        closed, length = self._closed_before, min(max(self._minutes, 1), self._period)
        return bool((closed[length : length + self._period] == closed[: self._period]).any())

    def most_visits(self, tracks: int) -> int:
        if self.open.all():
            return tracks * self._period // self._minutes
        closed = np.flatnonzero(~self.open)
        return tracks * int(((np.diff(closed, append=closed[0] + self._period) - 1) // self._minutes).sum())
