"""Limits: one vertex each, which the hyperarcs that use the limit enter."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from rotplan.network.arrays import Floats, Ints, Rows
from rotplan.network.handovers.handover import Handovers
from rotplan.network.tables import Tables
from rotplan.network.timelines.columns import Columns
from rotplan.network.timelines.places import Places


@dataclass(frozen=True)
class Limits(Rows):
    """Each limit's size, in steps of ``step``, and the ``relief`` that the bound alone may add to it.

    A rule names its ``kind``, and tells its limits apart by ``subject`` (such as a station's index) and
    ``moment``.
    """

    kind: NDArray[np.str_]
    subject: Ints
    moment: Ints
    size: Floats
    step: Floats
    relief: Floats

    def names(self) -> list[tuple[str, int, int]]:
        return list(zip(self.kind.tolist(), self.subject.tolist(), self.moment.tolist(), strict=True))


@dataclass(frozen=True)
class Uses(Rows):
    """How many steps of a limit a column takes."""

    limit: Ints
    column: Ints
    steps: Ints


@dataclass(frozen=True)
class Crossings(Rows):
    """How many of a ``group`` of units pass the period's end with a column, or with dates begin with it."""

    column: Ints
    group: Ints
    count: Ints


@dataclass(frozen=True)
class Usage:
    """All the hyperarcs, as a limit sees them. ``reached`` is when each of their ends is at its vertex."""

    tables: Tables
    places: Places
    handovers: Handovers
    columns: Columns
    reached: Ints
    crossings: Crossings


Limiter = Callable[[Usage], Iterable[tuple[Limits, Uses]]]
