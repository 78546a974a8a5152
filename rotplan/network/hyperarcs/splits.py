"""The ways to split a formation after a run. Read backwards, they are the ways to join it before one."""

from collections import Counter
from collections.abc import Iterator
from dataclasses import dataclass
from enum import IntEnum
from itertools import chain, product
from typing import NamedTuple

import numpy as np

from rotplan.network.arrays import Ints, matches
from rotplan.network.parts import Parts

POOL = -1


class Mode(IntEnum):
    """How a station splits and joins."""

    NEVER = 0
    ANY = 1
    SINGLES = 2


class Slot(NamedTuple):
    """A handover to another run, as one of the two runs sees it.

    ``lanes`` says for each of its lanes whether that leaves time to couple on this side. A ``binding`` one
    takes any group of units, unless it names those that it ``takes``. Any other takes only the ``wished``
    one, which is -1 if there is no wish. Units that may go ``in_parts`` can change places on the way.
    """

    binding: bool
    wished: int
    lanes: tuple[bool, ...]
    takes: frozenset[int] | None = None
    in_parts: bool = False

    def ways(self, parts: Parts, group: int) -> list[tuple[int, ...]]:
        """How a group may be put into a lane: first as it is."""
        return (
            [(group,), *(each for each in parts.partitions(group) if len(each) > 1)]
            if self.in_parts
            else [(group,)]
        )

    def accepts(self, group: int) -> bool:
        return (self.takes is None or group in self.takes) if self.binding else group == self.wished


class Kind(NamedTuple):
    """All that the options of one side of a run depend on, beside the formation."""

    mode: Mode
    slots: tuple[Slot, ...] = ()


class Option(NamedTuple):
    """By slot its lane and group, or None, and that in ``pieces``; the station's parts; the cuts."""

    handed: tuple[tuple[int, int] | None, ...]
    pieces: tuple[tuple[int, ...], ...]
    pooled: tuple[int, ...]
    cuts: int


def options(parts: Parts, kind: Kind, formation: int) -> Iterator[Option]:
    pools: list[tuple[int, ...]]
    for handed, rest in _handings(parts, kind.slots, formation):
        ways = (
            slot.ways(parts, each[1]) if each else [()] for slot, each in zip(kind.slots, handed, strict=True)
        )
        in_time = all(slot.lanes[each[0]] for slot, each in zip(kind.slots, handed, strict=True) if each)
        if kind.mode == Mode.NEVER:
            pools = [() if rest is None else (rest,)] if rest is None or rest < parts.count else []
        else:
            pools = [parts.singles(rest)] if kind.mode == Mode.SINGLES else parts.partitions(rest)
        for pieces, pooled in product(product(*ways), pools):
            cuts = sum(map(parts.fewest, chain(*pieces))) + len(pooled) - 1
            if cuts == 0 or (kind.mode != Mode.NEVER and in_time):
                yield Option(handed, pieces, pooled, cuts)


def _handings(
    parts: Parts, slots: tuple[Slot, ...], group: int | None
) -> Iterator[tuple[tuple[tuple[int, int] | None, ...], int | None]]:
    """Every way to give some of a group to the slots, and what is left."""
    if not slots or group is None:
        yield (None,) * len(slots), group
        return
    for handed, left in _handings(parts, slots[1:], group):
        yield (None, *handed), left
    for given, rest in parts.within(group).items():
        if slots[0].accepts(given):
            for handed, left in _handings(parts, slots[1:], rest):
                for lane in range(len(slots[0].lanes)):
                    yield ((lane, given), *handed), left


@dataclass(frozen=True)
class Options:
    """The options for many pairs of a kind and a formation, as arrays.

    Attributes
    ----------
    first, count
        By pair: its options.
    cuts, missed
        By option: its cuts, and how many wishes it departs from.
    shares
        Rows of option, lane, group and how many. Lanes count through all slots; ``POOL`` is the station.
    unkept
        Rows of option and the binding slot that it gives nothing to.
    """

    first: Ints
    count: Ints
    cuts: Ints
    missed: Ints
    shares: Ints
    unkept: Ints

    @classmethod
    def of(cls, parts: Parts, kinds: list[Kind], kind: Ints, formation: Ints) -> "Options":
        codes, pair = np.unique(kind * parts.count + formation, return_inverse=True)
        bounds = [0]
        totals: list[tuple[int, int]] = []
        shares: list[tuple[int, int, int, int]] = []
        unkept: list[tuple[int, int]] = []
        for code in codes.tolist():
            this = kinds[code // parts.count]
            for option in options(parts, this, code % parts.count):
                number, lanes, missed = len(totals), 0, 0
                for position, (slot, handed) in enumerate(zip(this.slots, option.handed, strict=True)):
                    if handed:
                        pieces = Counter(option.pieces[position])
                        shares += [(number, lanes + handed[0], *each) for each in pieces.items()]
                    elif slot.binding:
                        unkept.append((number, position))
                    missed += slot.wished >= 0 and (not handed or handed[1] != slot.wished)
                    lanes += len(slot.lanes)
                shares += [(number, POOL, part, count) for part, count in Counter(option.pooled).items()]
                totals.append((option.cuts, missed))
            bounds.append(len(totals))
        cuts, misses = _table(totals, 2).T
        first, count = np.array(bounds)[pair], np.diff(bounds)[pair]
        return cls(first, count, cuts, misses, _table(shares, 4), _table(unkept, 2))

    def shares_of(self, option: Ints) -> tuple[Ints, Ints, Ints, Ints]:
        """For each share of these options: the index into ``option``, its lane, group and count."""
        owner, row = matches(self.shares[:, 0], option)
        return owner, self.shares[row, 1], self.shares[row, 2], self.shares[row, 3]

    def unkept_of(self, option: Ints) -> tuple[Ints, Ints]:
        owner, row = matches(self.unkept[:, 0], option)
        return owner, self.unkept[row, 1]


def _table(rows: list, width: int) -> Ints:
    return np.array(rows, np.int64).reshape(len(rows), width)
