"""Hyperarcs before they have vertices: what each takes from timelines and gives to them, and when."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from enum import IntEnum
from typing import Any

import numpy as np

from rotplan.network.arrays import NOTHING, Flags, Floats, Ints, Rows


@dataclass(frozen=True)
class Ends(Rows):
    """The heads (``count > 0``) and tails of columns.

    A head gives ``count`` groups to timeline ``line``, free from ``time``; they stand there from
    ``anchor``. A tail needs them by ``time``; they stand there until ``anchor``. The times of one column
    are on one scale, on which its tails lie before the first period's end and its heads after its start.
    """

    NARROW = ("column", "line", "count", "time", "anchor")

    column: Ints
    line: Ints
    count: Ints
    time: Ints
    anchor: Ints


@dataclass(frozen=True)
class Claims(Rows):
    """Columns that use the limit of a binding handover, which is numbered ``connection``."""

    column: Ints
    connection: Ints


class Role(IntEnum):
    """What a column does in a problem with dates.

    Units ``BEGIN`` to be paid for, and ``FINISH`` in the ground. A ``VEHICLE`` column brings a standing train
    from the ground. The other two have no ends, and earn a price back where their rule is kept.
    """

    NONE = 0
    BEGIN = 1
    FINISH = 2
    VEHICLE = 3
    END_STOCK = 4
    BOOKING = 5


@dataclass(frozen=True)
class Work(Rows):
    """What each column stands for, and its cost without that of the units.

    It works ``run`` with ``formation``, or moves ``part`` by ``empty`` run, from ``start``; -1 is none.
    It ``serves`` a run if it works it, or joins or splits its formation at a vertex of the run.
    A ``movable`` column may just as well happen earlier, as soon as its tails are there. Its ``role`` may
    be about a ``subject``, a row of the problem. It carries at ``most`` so much; 0 is no limit.
    """

    NARROW = ("serves", "empty", "part", "start", "role", "subject", "most")

    cost: Floats
    run: Ints
    formation: Ints
    serves: Ints
    empty: Ints
    part: Ints
    start: Ints
    movable: Flags
    bound_only: Flags
    role: Ints
    subject: Ints
    most: Ints

    @classmethod
    def new(cls, cost: Floats, **given: Any) -> "Work":
        usual = {"run": -1, "formation": -1, "serves": -1, "empty": -1, "part": -1, "start": 0}
        usual |= {"movable": False, "bound_only": False, "role": Role.NONE, "subject": -1, "most": 0}
        return cls.of(cost, *(usual | given).values())


NO_ENDS = Ends.of(NOTHING, 0, 0, 0, 0)
NO_CLAIMS = Claims(NOTHING, NOTHING)


@dataclass(frozen=True)
class Columns:
    """Columns, numbered from 0, with their ends and claims."""

    work: Work
    ends: Ends = NO_ENDS
    claims: Claims = NO_CLAIMS

    def __len__(self) -> int:
        return len(self.work)

    @classmethod
    def join(cls, blocks: Sequence["Columns"]) -> "Columns":
        ends, claims, first = [], [], 0
        for block in blocks:
            ends.append(replace(block.ends, column=block.ends.column + first))
            claims.append(replace(block.claims, column=block.claims.column + first))
            first += len(block)
        return cls(Work.join([block.work for block in blocks]), Ends.join(ends), Claims.join(claims))

    @classmethod
    def arcs(cls, work: Work, tail: tuple[Any, Any, Any], head: tuple[Any, Any, Any]) -> "Columns":
        """Plain arcs. Each end is given as its line, time and anchor."""
        column = np.arange(len(work))
        tails, heads = Ends.of(column, tail[0], -1, *tail[1:]), Ends.of(column, head[0], 1, *head[1:])
        return cls(work, Ends.join([tails, heads]))

    @classmethod
    def open(cls, work: Work, line: Ints, count: int, time: Ints | int, anchor: Ints | int) -> "Columns":
        """Arcs from the ground (``count`` 1) or into it (-1)."""
        return cls(work, Ends.of(np.arange(len(work)), line, count, time, anchor))

    def keep(self, kept: Flags) -> "Columns":
        if kept.all():
            return self
        number = np.cumsum(kept) - 1
        ends, claims = self.ends.take(kept[self.ends.column]), self.claims.take(kept[self.claims.column])
        return Columns(
            self.work.take(kept),
            replace(ends, column=number[ends.column]),
            replace(claims, column=number[claims.column]),
        )
