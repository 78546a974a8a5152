"""How many of something there are at each minute of the period."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass
from itertools import accumulate


@dataclass(frozen=True, slots=True)
class Steps:
    """The count is ``levels[i]`` from ``times[i]`` until the next time. The first time is 0."""

    times: list[int]
    levels: list[int]

    @classmethod
    def of(cls, spans: Iterable[tuple[int, int]], period: int) -> "Steps":
        """Count spans from their start until just before their end. Each repeats every period."""
        changes: defaultdict[int, int] = defaultdict(int, {0: 0})
        for start, end in spans:
            changes[0] += end // period - start // period
            changes[start % period] += 1
            changes[end % period] -= 1
        times = sorted(time for time, change in changes.items() if change or not time)
        return cls(times, list(accumulate(changes[time] for time in times)))

    @property
    def peak(self) -> int:
        return max(self.levels)

    def most_within(self, start: int, end: int) -> int:
        return max(self.levels[bisect_right(self.times, start) - 1 : bisect_right(self.times, end - 1)])
