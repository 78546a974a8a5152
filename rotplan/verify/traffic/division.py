"""Into which parts each train is split, and from which it is joined.

Without the order of units, those that pass together form as few parts as possible. With it, only neighbours
that keep their order can be one part.
"""

from collections.abc import Iterator, Sequence
from itertools import islice, permutations

from rotplan.model.problem import FormationKey, formation_key
from rotplan.verify.traffic.parts import Parts
from rotplan.verify.traffic.trains import Beginning, Block, Ending, Group, Handover, Row, Stand, Train

_MOST_ROWS = 720


def set_rows(trains: Sequence[Train], handovers: Sequence[Handover]) -> None:
    """Take each row from the positions. An empty train that states none stands as its units came in."""
    for train in trains:
        positions = [leg.position for leg in train.legs]
        if positions == [None] and train.empty:
            train.row = (0,)
        elif sorted(each or 0 for each in positions) == list(range(1, len(positions) + 1)):
            from_front = tuple(map(positions.index, range(1, len(positions) + 1)))
            train.row = from_front if train.course.from_side == "a" else from_front[::-1]
    unstated = [
        handover
        for handover in handovers
        if handover.after.empty and len(handover.units) == len(handover.after.units)
        if all(leg.position is None for leg in handover.after.legs)
    ]
    while known := [each for each in unstated if each.before.row and not each.after.row]:
        for handover in known:
            seat = dict(handover.seats)
            handover.after.row = tuple(seat[old] for old in handover.before.arriving_row or () if old in seat)


def divide_handover(parts: Parts, handover: Handover) -> None:
    before, after = handover.before, handover.after
    if before.row and after.row:
        handover.blocks = _blocks(parts, handover, before.arriving_row, after.row)
    found = _parts(parts, handover, before, after)
    before.split_into += found
    after.joined_from += found


def divide_ending(parts: Parts, ending: Ending) -> None:
    before = ending.before
    if before.row:
        ending.blocks = _blocks(parts, ending, before.arriving_row, None)
    before.split_into += _parts(parts, ending, before)


def divide_beginnings(parts: Parts, stand: Stand | None, beginnings: list[Beginning], order: bool) -> None:
    """These are all that begin at one stand. Its vehicles stand as suits the plan best, if free to."""
    known = [each for each in beginnings if order and (each.after is None or each.after.row)]

    def blocks(row: Row | None) -> list[tuple[Block, ...]]:
        return [_blocks(parts, each, row, each.after.row if each.after else None) for each in known]

    ways = map(blocks, _rows(stand, known)) if stand and known else [blocks(None)]
    best = min(ways, key=lambda way: sum(len(block.parts) for each in way for block in each))
    for beginning, found in zip(known, best, strict=True):
        beginning.blocks = found
    for beginning in beginnings:
        keys = _parts(parts, beginning, stand, beginning.after)
        if stand:
            stand.split_into += keys
        if beginning.after:
            beginning.after.joined_from += keys


def _rows(stand: Stand, beginnings: list[Beginning]) -> Iterator[Row]:
    """The rows that keep the given positions; first the one in which the vehicles leave."""
    count, leaving = len(stand.vehicles), {}
    for number, beginning in enumerate(beginnings):
        row = beginning.after.row if beginning.after else None
        leaving.update({old: (number, row.index(new) if row else 0) for old, new in beginning.seats})
    fixed = {v.position - 1: seat for seat, v in enumerate(stand.vehicles) if v.position}
    fixed = {place: seat for place, seat in fixed.items() if 0 <= place < count}
    free = sorted(set(range(count)) - set(fixed.values()), key=lambda seat: leaving.get(seat, (-1, seat)))
    for seats in map(iter, islice(permutations(free), _MOST_ROWS)):
        yield tuple(fixed[place] if place in fixed else next(seats) for place in range(count))


def _parts(parts: Parts, group: Group, *wholes: Train | Stand | None) -> tuple[FormationKey, ...]:
    if group.blocks:
        return tuple(part for block in group.blocks for part in block.parts)
    key = formation_key(group.units)
    for whole in wholes:
        if whole and len(key) == len(whole.units):
            return (key,)
    return parts.fewest(key)


def _blocks(parts: Parts, group: Group, arriving: Row | None, leaving: Row | None) -> tuple[Block, ...]:
    """A side without a row is an open end, where the units stand as they do on the other."""
    places = []
    for unit, (old, new) in zip(group.units, group.seats, strict=True):
        came = arriving.index(old) if arriving else leaving.index(new) if leaving else 0
        places.append((came, leaving.index(new) if leaving else came, unit))
    stretches: list[tuple[int, int, list[str]]] = []
    for came, goes, unit in sorted(places):
        last = stretches[-1] if stretches else None
        if last and came - last[0] == goes - last[1] == len(last[2]):
            last[2].append(unit)
        else:
            stretches.append((came, goes, [unit]))
    wholes = {1, len(arriving or ()), len(leaving or ())}
    return tuple(
        Block(came, goes, (formation_key(units),) if len(units) in wholes else parts.fewest_in_row((*units,)))
        for came, goes, units in stretches
    )
