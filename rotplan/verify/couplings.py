"""A plan's splits and joins, as the reports list them."""

from collections import defaultdict
from collections.abc import Iterator
from dataclasses import replace
from typing import Literal, NamedTuple

from rotplan.model.order import Side
from rotplan.model.plan import Coupling
from rotplan.model.problem import FormationKey, formation_key
from rotplan.verify.traffic import Block, Traffic, Train

Kind = Literal["split", "join"]


class _Piece(NamedTuple):
    """A block's first place in a train's row. That of least ``rank`` is the train; the others are shunted."""

    place: int
    parts: tuple[FormationKey, ...]
    rank: tuple[int, int]


def couplings(traffic: Traffic) -> Iterator[Coupling]:
    period, name = traffic.problem.minutes, traffic.parts.name
    through = {link.before.key for link in traffic.connections if link.rule == "through"}
    pieces = _pieces(traffic) if traffic.problem.order else {}
    for train in traffic.trains:
        if not (train.joined or train.split):
            continue
        leg = train.leg
        formation = leg.formation or name(formation_key(train.units))
        if train.joined:
            time = leg.start - traffic.station(leg.origin).coupling_minutes
            parts = tuple(sorted(map(name, train.joined_from)))
            join = Coupling("join", leg.origin, time % period, leg.train, formation, parts)
            yield _placed(traffic, join, pieces.get((train, "join"), []), train.course.from_side == "a")
        if train.split:
            time = leg.end + (0 if train.run and train.run.key in through else traffic.turn_minutes(train))
            parts = tuple(sorted(map(name, train.split_into)))
            split = Coupling("split", leg.destination, time % period, leg.train, formation, parts)
            yield _placed(traffic, split, pieces.get((train, "split"), []), train.course.to_side == "b")
    for stand in traffic.stands:
        if stand.split:
            formation, parts = name(formation_key(stand.units)), tuple(sorted(map(name, stand.split_into)))
            yield Coupling("split", stand.station, stand.ready, stand.vehicles[0].name, formation, parts)


def _pieces(traffic: Traffic) -> dict[tuple[Train, Kind], list[_Piece]]:
    """A through train is the train; else it is what goes on first, or what was there first."""
    found: dict[tuple[Train, Kind], list[_Piece]] = defaultdict(list)

    def add(train: Train, kind: Kind, blocks: tuple[Block, ...], rank: tuple[int, int]) -> None:
        if train.split if kind == "split" else train.joined:
            found[train, kind] += (
                _Piece(block.arrives_at if kind == "split" else block.leaves_at, block.parts, rank)
                for block in blocks
            )

    through = set(traffic.through)
    for each in traffic.handovers:
        add(each.before, "split", each.blocks, (0 if each in through else 1 + each.after.empty, each.wait))
        add(each.after, "join", each.blocks, (0 if each in through else 1 + each.before.empty, -each.wait))
    for ending in traffic.endings:
        add(ending.before, "split", ending.blocks, (3, 0))
    for beginning in traffic.beginnings:
        if beginning.after:
            add(beginning.after, "join", beginning.blocks, (3, 0))
    return found


def _placed(traffic: Traffic, coupling: Coupling, pieces: list[_Piece], front_at_a: bool) -> Coupling:
    row = [(traffic.parts.name(part), piece.rank) for piece in sorted(pieces) for part in piece.parts]
    if len(row) != len(coupling.parts):
        return coupling
    row = row if front_at_a else row[::-1]
    main = min(range(len(row)), key=lambda place: row[place][1])
    parts = tuple(name for name, _ in row)
    if 0 < main < len(row) - 1:
        return replace(coupling, parts=parts, end="both")
    side: Side = "a" if front_at_a == (main > 0) else "b"
    return replace(coupling, parts=parts, end="front" if main else "rear", side=side)
