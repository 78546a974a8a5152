"""How the units of each move stand, where the flow leaves that open."""

from collections import defaultdict
from collections.abc import Iterator
from itertools import product
from typing import NamedTuple

from rotplan.network.arrays import Ints
from rotplan.network.lineups.catalogue import Catalogue
from rotplan.network.lineups.lineup import Lineup
from rotplan.network.lineups.shapes import Cutting, Piece, Settings, Shape, Ways
from rotplan.network.network import Network
from rotplan.network.timelines.columns import Ends, Work

# The search among moves that depend on each other gives up after so many wrong choices.
MOST_SETBACKS = 200


class Stand(NamedTuple):
    """A move's ``lineup`` at departure, how it is joined and split, and how its open ends then stand."""

    lineup: Lineup
    join: Cutting
    split: Cutting
    shown: tuple[Lineup, ...]


class Standing:
    """Chooses a stand for each move, so that every group leaves a timeline as it came.

    Ends are numbered heads first, then tails. One is open if its timeline does not say how its group stands.
    ``follower`` and ``wait`` are by head, and may be changed where that costs nothing. The choice is ``true``
    unless, say, unlike units that never part come back the other way round whichever trains they take.
    """

    def __init__(
        self, network: Network, work: Work, heads: Ends, tails: Ends, follower: Ints, wait: Ints
    ) -> None:
        ends, self._heads = Ends.join([heads, tails]), len(heads)
        self._period, self._follower, self._wait = network.tables.period, follower, wait
        self._move, self._line, self._time = ends.column.tolist(), ends.line.tolist(), ends.time.tolist()
        self._ways = Ways(Catalogue(network.problem, network.tables.parts))
        self._known: dict[tuple[Shape, tuple[int, ...]], list[Stand]] = {}
        self._pieces: list[list[list[int]]] = []
        self._open: list[list[int]] = []
        self._stands: list[list[Stand]] = []
        settings = Settings.of(network.tables, network.places, work, ends)
        self.mirrored: list[bool] = settings.mirrored.tolist()
        self._describe(network, settings, ends)
        self._partner = {head: len(heads) + tail for head, tail in enumerate(follower.tolist())}
        self._partner |= {tail: head for head, tail in self._partner.items()}
        self.chosen = [stands[0] for stands in self._stands]
        self.true = self._choose()

    def ends_of(self, move: int) -> Iterator[tuple[int, int]]:
        """Each end of a move, and the place from side a of its first unit."""
        stand, ends = self.chosen[move], [iter(each) for each in self._pieces[move]]
        tails = len({index for index, _ in stand.join})
        for cutting, before in ((stand.join, 0), (stand.split, tails)):
            place = 0
            for index, lineup in cutting:
                yield next(ends[before + index]), place
                place += len(lineup)

    def _describe(self, network: Network, settings: Settings, ends: Ends) -> None:
        catalogue, ranks = self._ways.catalogue, settings.rank.tolist()
        loads = [network.places.loads[each] for each in network.places.load(ends.line).tolist()]
        is_open = [not each.lineup and len(catalogue.of(each.group, each.tracked)) > 1 for each in loads]
        alike: list[dict[tuple, list[int]]] = [defaultdict(list) for _ in self.mirrored]
        for end in (*range(self._heads, len(ends)), *range(self._heads)):
            alike[self._move[end]][
                end < self._heads, loads[end], ranks[end], is_open[end] and end + 1
            ].append(end)
        for move, sorts in enumerate(alike):
            own = list(sorts.values())
            pieces = {
                at[0]: Piece(loads[at[0]].group, len(at), ranks[at[0]], loads[at[0]].lineup) for at in own
            }
            shape = settings.shape(
                move,
                {end: piece for end, piece in pieces.items() if end >= self._heads},
                {end: piece for end, piece in pieces.items() if end < self._heads},
                frozenset().union(*(loads[end].tracked for end in pieces)),
            )
            self._pieces.append(own)
            self._open.append([end for end in pieces if is_open[end]])
            self._stands.append(
                self._listed(shape, tuple(at for at, end in enumerate(pieces) if is_open[end]))
            )

    def _listed(self, shape: Shape, open_pieces: tuple[int, ...]) -> list[Stand]:
        if (shape, open_pieces) not in self._known:
            found: dict[tuple[Lineup, ...], Stand] = {}
            for lineup, joins, splits in self._ways.of(shape):
                for join, split in product(joins, splits):
                    of_piece = dict(join) | {len(shape.tails.pieces) + at: each for at, each in split}
                    shown = tuple(of_piece[at] for at in open_pieces)
                    found.setdefault(shown, Stand(lineup, join, split, shown))
            self._known[shape, open_pieces] = list(found.values())
        return self._known[shape, open_pieces]

    def _choose(self) -> bool:
        settled: set[int] = set()
        true = True
        for move, ends in enumerate(self._open):
            if ends and move not in settled:
                moves = self._dependent(move)
                while not (solved := self._solve(moves)) and self._swap_out(moves):
                    if len(more := self._dependent(move)) <= len(moves):
                        break
                    moves = more
                true &= solved
                settled.update(moves)
        return true

    def _dependent(self, move: int) -> dict[int, None]:
        found, waiting = {move: None}, [move]
        while waiting:
            for end in self._open[waiting.pop()]:
                if (other := self._move[self._partner[end]]) not in found:
                    found[other] = None
                    waiting.append(other)
        return found

    def _swap_out(self, moves: dict[int, None]) -> bool:
        """Let a group of these moves and another, that wait side by side, take over each other's work."""
        own = defaultdict(list)
        for head in (end for move in moves for end in self._open[move] if end < self._heads):
            own[self._line[head]].append(head)
        for other in range(self._heads):
            for head in () if self._move[other] in moves else own.get(self._line[other], ()):
                for first, second in ((head, other), (other, head)):
                    if (later := (self._time[second] - self._time[first]) % self._period) <= self._wait[
                        first
                    ]:
                        both = [first, second]
                        self._follower[both] = self._follower[both[::-1]]
                        self._wait[both] = self._wait[second] + later, self._wait[first] - later
                        for each in both:
                            tail = self._heads + self._follower.item(each)
                            self._partner[each], self._partner[tail] = tail, each
                        return True
        return False

    def _solve(self, moves: dict[int, None]) -> bool:
        """Choose move by move, strike out what no longer fits, and go back if nothing does."""
        left, order = {move: self._stands[move] for move in moves}, list(moves)
        trail: list[tuple[int, list[Stand]]] = []
        choices: list[tuple[int, int]] = []
        at, setbacks, fine = 0, 0, self._narrow(left, order.copy(), trail)
        while not fine or at < len(order):
            if fine and len(left[order[at]]) == 1:
                at += 1
                continue
            if fine:
                choices.append((at, len(trail)))
            elif not choices or (setbacks := setbacks + 1) > MOST_SETBACKS:
                return False
            else:
                at, length = choices.pop()
                while len(trail) > length:
                    move, left[move] = trail.pop()
            move = order[at]
            trail.append((move, left[move]))
            left[move] = left[move][:1] if fine else left[move][1:]
            fine = self._narrow(left, [move], trail)
        for move, (stand,) in left.items():
            self.chosen[move] = stand
        return True

    def _narrow(
        self, left: dict[int, list[Stand]], changed: list[int], trail: list[tuple[int, list[Stand]]]
    ) -> bool:
        while changed:
            move = changed.pop()
            for at, end in enumerate(self._open[move]):
                offered, other = {stand.shown[at] for stand in left[move]}, self._move[self._partner[end]]
                there = self._open[other].index(self._partner[end])
                kept = [stand for stand in left[other] if stand.shown[there] in offered]
                if not kept:
                    return False
                if len(kept) < len(left[other]):
                    trail.append((other, left[other]))
                    left[other] = kept
                    changed.append(other)
        return True
