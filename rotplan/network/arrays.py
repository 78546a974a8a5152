"""The array idioms that the builder is written in."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, fields
from typing import Any, ClassVar, Self

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int64]
Floats = NDArray[np.float64]
Flags = NDArray[np.bool_]

NOTHING = np.zeros(0, np.int64)
MIXER = np.uint64(0x9E3779B97F4A7C15)


@dataclass(frozen=True)
class Rows:
    """A table whose fields are arrays of one length.

    The ``NARROW`` fields of the longest tables are kept in 32 bits, so widen them before multiplying.
    """

    NARROW: ClassVar[tuple[str, ...]] = ()

    def __post_init__(self) -> None:
        for name in self.NARROW:
            object.__setattr__(self, name, getattr(self, name).astype(np.int32, copy=False))

    def __len__(self) -> int:
        return len(getattr(self, fields(self)[0].name))

    def take(self, which: Ints | Flags | slice) -> Self:
        return type(self)(*(getattr(self, field.name)[which] for field in fields(self)))

    @classmethod
    def join(cls, tables: Sequence[Self]) -> Self:
        return cls(*(np.concatenate([getattr(each, field.name) for each in tables]) for field in fields(cls)))

    @classmethod
    def of(cls, *values: Any) -> Self:
        """Make the table from arrays and from values that hold for every row."""
        return cls(*np.broadcast_arrays(*values))


def ints(values: Iterable[int]) -> Ints:
    return np.fromiter(values, np.int64)


def floats(values: Iterable[float | None]) -> Floats:
    """None is no limit, and so infinite."""
    return np.fromiter((np.inf if value is None else value for value in values), np.float64)


def spread(counts: Ints) -> tuple[Ints, Ints]:
    """Unroll ``for owner, count in enumerate(counts): for rank in range(count)`` into two arrays."""
    owner = np.repeat(np.arange(len(counts)), counts)
    return owner, np.arange(len(owner)) - starts(counts)[owner]


def starts(counts: Ints) -> Ints:
    """Where each group begins when groups of these sizes follow each other."""
    return np.cumsum(counts) - counts


def hashed(*columns: Ints | Flags) -> Ints:
    """A number for each row of these columns, such that even sums of unlike rows differ in practice."""
    mixed = np.zeros(len(columns[0]), np.uint64)
    for values in columns:
        mixed = (mixed + values.astype(np.uint64) + MIXER) * MIXER
        mixed = (mixed ^ (mixed >> np.uint64(29))) * MIXER
    return mixed.astype(np.int64)


def is_first(ordered: Ints) -> Flags:
    """Mark the first of each group of equal neighbours."""
    first = np.ones(len(ordered), bool)
    first[1:] = ordered[1:] != ordered[:-1]
    return first


def distinct(values: Ints) -> Ints:
    """The values in rising order, each once."""
    ordered = np.sort(values)
    return ordered[is_first(ordered)]


def matches(ordered: Ints, wanted: Ints) -> tuple[Ints, Ints]:
    """Every pair of indices with ``wanted[i] == ordered[j]``."""
    first = np.searchsorted(ordered, wanted)
    owner, rank = spread(np.searchsorted(ordered, wanted, "right") - first)
    return owner, first[owner] + rank


def lookup(ordered: Ints, wanted: Ints) -> Ints:
    """Where each wanted value stands, or -1."""
    if not len(ordered):
        return np.full(wanted.shape, -1)
    at = np.minimum(np.searchsorted(ordered, wanted), len(ordered) - 1)
    return np.where(ordered[at] == wanted, at, -1)
