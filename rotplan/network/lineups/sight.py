"""Which differences between lineups some rule can see, in each zone of the network."""

from collections import defaultdict
from collections.abc import Collection, Iterable
from itertools import chain, combinations_with_replacement, product

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from rotplan.network.arrays import Ints, distinct
from rotplan.network.lineups.catalogue import Tracked
from rotplan.network.lineups.lineup import Lineup
from rotplan.network.lineups.shapes import UNDECIDED, Coupled, Cutting, Piece, Settings, Shape, Ways
from rotplan.network.tables import Tables
from rotplan.network.timelines.columns import Columns

Safe = dict[int, set[Lineup]]


def zones(tables: Tables, columns: Columns, settings: Settings) -> tuple[Ints, list[Tracked]]:
    """Each column's zone, which no unit leaves, and by zone the types whose facing counts.

    It counts where a pattern marks it. It also does where a unit could come back facing the other way, since
    a repeating plan must give each leg one leading end.
    """
    ends, count, problem = columns.ends, len(columns), tables.problem
    lines, line = np.unique(ends.line, return_inverse=True)
    # Each column and timeline is there twice, once for each way round.
    size, flips = count + len(lines), settings.mirrored[ends.column] & (ends.count > 0)
    steps = (
        np.append(ends.column, ends.column + size),
        count + np.append(line + size * flips, line + size * ~flips),
    )
    graph = sparse.csr_array((np.ones(2 * len(ends), bool), steps), shape=(2 * size, 2 * size))
    one, other = connected_components(graph, directed=False)[1].reshape(2, size)[:, :count]
    _, first, zone = np.unique(np.minimum(one, other), return_index=True, return_inverse=True)

    turning = (one == other)[first] & (not problem.dated)
    tracked = [problem.tracked_types if each else frozenset() for each in turning.tolist()]
    asked = (zone * len(settings.demands) + settings.demand)[columns.work.run >= 0]
    for at, demand in zip(*np.divmod(distinct(asked), len(settings.demands)), strict=True):
        places = chain.from_iterable(settings.demands[demand].patterns)
        tracked[at] |= {each.unit_type for each in places if each.unit_type and each.leading_end}
    return zone, tracked


def unseen_groups(ways: Ways, shapes: Collection[Shape]) -> set[int]:
    """The groups of a zone that need just one timeline at each place, though they have several lineups.

    Such a group has safe lineups: with any of them each column can be taken, and can leave safe ones behind.
    """
    catalogue, unseen = ways.catalogue, {}
    for group, tracked in {(each.group, shape.tracked) for shape in shapes for each in _pieces(shape)}:
        lineups = catalogue.of(group, tracked)
        faces = any(unit.facing for unit in lineups[0])
        if len(lineups) > 1 and not faces and len(set(map(catalogue.fewest, lineups))) == 1:
            unseen[group] = lineups
    while seen := _first_seen(ways, shapes, {group: set(lineups) for group, lineups in unseen.items()}):
        unseen = {group: lineups for group, lineups in unseen.items() if group not in seen}
    return set(unseen)


def _pieces(shape: Shape) -> Iterable[Piece]:
    return chain(shape.tails.pieces, shape.heads.pieces)


def _first_seen(ways: Ways, shapes: Collection[Shape], safe: Safe) -> set[int]:
    """Strike out unsafe lineups until the rest are safe, or some groups turn out to have none."""
    shapes = [shape for shape in shapes if any(piece.group in safe for piece in _pieces(shape))]
    while True:
        before = sum(map(len, safe.values()))
        for shape in shapes:
            for stuck in _dead_ends(ways, shape, safe):
                groups = [shape.tails.pieces[index].group for index, _ in stuck]
                if len(stuck) != 1:
                    return set(groups) or {each.group for each in shape.heads.pieces if each.group in safe}
                safe[groups[0]].discard(stuck[0][1])
                if not safe[groups[0]]:
                    return set(groups)
        if sum(map(len, safe.values())) == before:
            return set()


def _dead_ends(ways: Ways, shape: Shape, safe: Safe) -> list[Cutting]:
    """The safe lineups of the unseen tails with which one of the shape's columns cannot be taken safely."""
    served: dict[tuple[Cutting, Cutting], set[Cutting]] = defaultdict(set)
    for _, joins, splits in ways.of(shape):
        for join, split in product(joins, splits):
            (seen, given), (shown, left) = _parted(shape.tails, join, safe), _parted(shape.heads, split, safe)
            is_safe = all(lineup in safe[shape.heads.pieces[index].group] for index, lineup in left)
            served[seen, shown].update([given] * is_safe)
    choices = [
        combinations_with_replacement([(index, each) for each in sorted(safe[piece.group])], piece.copies)
        for index, piece in enumerate(shape.tails.pieces)
        if piece.group in safe and piece.rank != UNDECIDED
    ]
    possible = [tuple(chain(*choice)) for choice in product(*choices)]
    return [given for given in possible if any(given not in each for each in served.values())]


def _parted(coupled: Coupled, cutting: Cutting, safe: Safe) -> tuple[Cutting, Cutting]:
    """The pieces that are told apart, and the unseen ones."""
    decided = sorted(each for each in cutting if coupled.pieces[each[0]].rank != UNDECIDED)
    unseen = tuple(each for each in decided if coupled.pieces[each[0]].group in safe)
    return tuple(each for each in decided if each not in unseen), unseen
