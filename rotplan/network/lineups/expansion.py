"""From each column to one for each way in which its units can stand, as far as those are told apart."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import product

import numpy as np

from rotplan.network.arrays import Flags, Ints, hashed, ints, matches, spread, starts
from rotplan.network.lineups.catalogue import Catalogue, Tracked
from rotplan.network.lineups.lineup import Lineup
from rotplan.network.lineups.shapes import UNDECIDED, Cutting, Piece, Settings, Shape, Ways
from rotplan.network.lineups.sight import unseen_groups, zones
from rotplan.network.tables import Tables
from rotplan.network.timelines.columns import Claims, Columns, Ends
from rotplan.network.timelines.places import Load, Places

# For each end of a variant: which end of the column it stands for, its load, and its count.
Variant = tuple[tuple[int, int, int], ...]

# Beyond both of these an outline is made, if one may be.
MANY_HYPERARCS, MOST_GROWTH = 150_000, 5


def expand(tables: Tables, places: Places, columns: Columns, catalogue: Catalogue) -> Columns:
    """The timelines of ``places`` are numbered anew, with one for each load, unless an outline is made."""
    ends = columns.ends
    rank = Settings.of(tables, places, columns.work, ends).rank
    ends = ends.take(np.lexsort((ends.count, rank, places.group(ends.line), ends.count > 0, ends.column)))
    columns, settings = replace(columns, ends=ends), Settings.of(tables, places, columns.work, ends)
    zone, tracked = zones(tables, columns, settings)
    sizes, loops = np.bincount(ends.column, minlength=len(columns)), _only_turning(tables, places, columns)

    # Columns that differ only in their times and places have the same variants.
    group, first = places.group(ends.line), starts(sizes)
    keys = hashed(zone, settings.demand, settings.mirrored, loops)
    np.add.at(keys, ends.column, hashed(group, ends.count, settings.rank, settings.shunt_side))
    _, samples, sample = np.unique(keys, return_index=True, return_inverse=True)
    shapes, in_zone = {}, defaultdict(list)
    for column in samples[sizes[samples] > 0].tolist():
        own = range(first[column], first[column] + sizes[column])
        shapes[column] = _shape(settings, column, own, group, ends.count, tracked[zone[column]])
        in_zone[zone[column]].append(shapes[column])

    ways, loads = Ways(catalogue), _Loads(catalogue, places.loads)
    unseen = {
        at: set() if tables.detail.every_lineup else unseen_groups(ways, each) for at, each in in_zone.items()
    }
    variants: list[list[Variant]] = [
        list(loads.variants(ways, shapes[column], unseen[zone[column]], loops[column]))
        if column in shapes
        else [()]
        for column in samples.tolist()
    ]
    copies = ints(map(len, variants))[sample]
    if tables.detail.may_outline and copies.sum() > max(MANY_HYPERARCS, MOST_GROWTH * len(columns)):
        tables.copies = copies
        return columns
    place, tables.hides_lineups = places.place(ends.line), any(unseen.values())
    places.carry(list(loads.number))
    return _copies(tables, places, columns, place, first, variants, sample, loads.further_cuts())


def _shape(settings: Settings, column: int, own: range, group: Ints, count: Ints, tracked: Tracked) -> Shape:
    tails, heads = (
        {
            end: Piece(group.item(end), abs(count.item(end)), settings.rank.item(end))
            for end in own
            if count[end] * sign > 0
        }
        for sign in (-1, 1)
    )
    return settings.shape(column, tails, heads, tracked)


def _only_turning(tables: Tables, places: Places, columns: Columns) -> Flags:
    """By column: whether it is a loop that gains nothing over staying, unless it changes the lineup."""
    ends, empties, count = columns.ends, tables.empties, len(columns)
    loop = (empties.origin == empties.destination) & ~tables.stations.limited[empties.origin]
    place = places.place(ends.line)
    usual = np.where(ends.count < 0, places.free[places.station(place)], places.needed[places.station(place)])
    return np.append(loop, False)[columns.work.empty] & (np.bincount(ends.column, place != usual, count) == 0)


class _Loads:
    """Numbers the loads as they come up."""

    def __init__(self, catalogue: Catalogue, plain: list[Load]) -> None:
        self._catalogue, self.number = catalogue, {load: index for index, load in enumerate(plain)}
        self._known: dict[tuple[int, Tracked, Lineup | None], int] = {}

    def variants(self, ways: Ways, shape: Shape, unseen: set[int], only_turning: bool) -> Iterator[Variant]:
        found: dict[Variant, None] = {}
        for _, joins, splits in ways.of(shape):
            tails = dict.fromkeys(self._ends(shape, each, unseen, -1) for each in joins)
            heads = dict.fromkeys(self._ends(shape, each, unseen, 1) for each in splits)
            for taken, given in product(tails, heads):
                if not only_turning or taken[0][1] != given[0][1]:
                    found[taken + given] = None
        return iter(found)

    def _ends(self, shape: Shape, cutting: Cutting, unseen: set[int], sign: int) -> Variant:
        pieces, before = (
            (shape.heads.pieces, len(shape.tails.pieces)) if sign > 0 else (shape.tails.pieces, 0)
        )
        counts: dict[tuple[int, int], int] = {}
        for index, lineup in cutting:
            group, _, rank, _ = pieces[index]
            told = rank != UNDECIDED and group not in unseen
            end = before + index, self._load(group, shape.tracked, lineup if told else None)
            counts[end] = counts.get(end, 0) + sign
        return tuple([(*end, count) for end, count in sorted(counts.items())])

    def _load(self, group: int, tracked: Tracked, lineup: Lineup | None) -> int:
        key, catalogue = (group, tracked, lineup), self._catalogue
        if key not in self._known:
            several = len(catalogue.of(group, tracked)) > 1
            load = Load(group, tracked.intersection(catalogue.real_types(group)), lineup if several else None)
            self._known[key] = self.number.setdefault(load, len(self.number))
        return self._known[key]

    def further_cuts(self) -> Ints:
        """By load: how many more cuts its lineup needs than the best one, if its group is no part."""
        catalogue = self._catalogue
        return ints(
            catalogue.fewest(load.lineup) - catalogue.parts.fewest(load.group) if load.lineup else 0
            for load in self.number
        )


def _copies(
    tables: Tables,
    places: Places,
    columns: Columns,
    place: Ints,
    first: Ints,
    variants: list[list[Variant]],
    sample: Ints,
    further_cuts: Ints,
) -> Columns:
    counts, sizes = ints(map(len, variants)), ints(len(each) for own in variants for each in own)
    table = np.array([end for own in variants for each in own for end in each], np.int32).reshape(-1, 3)
    source, rank = spread(counts[sample])
    variant = starts(counts)[sample[source]] + rank
    column, rank = spread(sizes[variant])
    end, load, count = table[starts(sizes)[variant][column] + rank].T
    end = first[source][column] + end
    old, costs, work = columns.ends, tables.problem.costs, columns.work.take(source)
    ends = Ends(column, places.line(place[end], load), count, old.time[end], old.anchor[end])

    at = np.flatnonzero((further_cuts > 0)[load] & (work.serves >= 0)[column])
    price = np.where(count[at] > 0, costs.uncoupling, -costs.coupling)
    np.add.at(work.cost, column[at], further_cuts[load[at]] * count[at] * price)
    claim, claiming = matches(source, columns.claims.column)
    return Columns(work, ends, Claims(claiming, columns.claims.connection[claim]))
