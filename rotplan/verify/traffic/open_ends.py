"""The units of a dated plan that begin their work together, and those that end it together."""

from collections.abc import Mapping, Sequence
from typing import NamedTuple

from rotplan.model.plan import Rotation
from rotplan.verify.traffic.trains import Beginning, Ending, Stand, Train


class Work(NamedTuple):
    """A rotation, with each leg's train (None for a visit) and its unit's seat in that."""

    rotation: Rotation
    path: Sequence[Train | None]
    seats: Sequence[int]


def beginnings(works: Sequence[Work], stands: Sequence[Stand], driven: Mapping[str, int]) -> list[Beginning]:
    """``driven`` has the index of each vehicle's work, unless it is idle."""
    found: dict[tuple[Stand | None, Train | None], Beginning] = {}

    def begin(stand: Stand | None, seat: int, unit_type: str, work: Work | None) -> None:
        path, seats, legs = (work.path, work.seats, work.rotation.legs) if work else ((), (), ())
        first = next((place for place, train in enumerate(path) if train), len(path))
        after = path[first] if first < len(path) else None
        if stand or after:
            beginning = found.setdefault((stand, after), Beginning(stand, after))
            beginning.units.append(unit_type)
            beginning.seats += ((seat, seats[first] if after else 0),)
            beginning.visits += legs[:first]

    for stand in stands:
        for seat, vehicle in enumerate(stand.vehicles):
            begin(
                stand,
                seat,
                vehicle.unit_type,
                works[driven[vehicle.name]] if vehicle.name in driven else None,
            )
    of_vehicles = set(driven.values())
    for index, work in enumerate(works):
        if index not in of_vehicles:
            begin(None, 0, work.rotation.unit_type, work)
    return list(found.values())


def endings(works: Sequence[Work]) -> list[Ending]:
    found: dict[Train, Ending] = {}
    for rotation, path, seats in works:
        for last in reversed(range(len(path))):
            if before := path[last]:
                ending = found.setdefault(before, Ending(before))
                ending.units.append(rotation.unit_type)
                ending.seats += ((seats[last], 0),)
                ending.visits += rotation.legs[last + 1 :]
                break
    return list(found.values())
