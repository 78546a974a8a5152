"""How each train stands: its units' positions and leading ends."""

from collections.abc import Iterator

from rotplan.model.plan import Leg, Violation
from rotplan.model.wording import counted, listing
from rotplan.verify.naming import leg_name, violation
from rotplan.verify.possibilities import Unit, fits, mirrors, order_name
from rotplan.verify.traffic import Traffic, Train


def unclear_places(traffic: Traffic) -> Iterator[Violation]:
    """All trains that state nothing are one fault, as in a plan made without the order of units."""
    problem, tracked = traffic.problem, traffic.problem.tracked_types
    unstated: dict[str, list[Train]] = {"position": [], "leading_end": []}
    for train in traffic.trains if problem.order else ():
        positions = [leg.position for leg in train.legs]
        if train.row is None and not any(each is not None for each in positions):
            unstated["position"].append(train)
        elif train.row is None:
            stated = ", ".join("none" if each is None else str(each) for each in positions)
            yield violation(
                "order",
                f"{leg_name(problem, train.leg)} has {counted(len(positions), 'unit')} with the positions "
                f"{stated}. Number them from 1 at the front, each once.",
                traffic.runs_at(train),
            )
        ends = (leg.leading_end for unit, leg in zip(train.units, train.legs, strict=True) if unit in tracked)
        if any(end not in (1, 2) and not (end is None and train.empty) for end in ends):
            unstated["leading_end"].append(train)
    for field, trains in unstated.items():
        if trains:
            which = f" of type {' or '.join(sorted(tracked))}" if field == "leading_end" else ""
            yield violation(
                "order",
                f"with order: yes, each unit{which} needs its {field}, but that is missing on "
                f"{listing((leg_name(problem, train.leg) for train in trains), 3)}.",
                traffic.runs_at(*trains),
            )


def wrong_patterns(traffic: Traffic) -> Iterator[Violation]:
    problem = traffic.problem
    for train in traffic.trains if problem.order else ():
        if not (train.run and train.run.trip.order and train.row):
            continue
        units: list[Unit] = [
            (
                train.units[seat],
                train.legs[seat].leading_end if train.units[seat] in problem.tracked_types else None,
            )
            for seat in (train.row if train.course.from_side == "a" else train.row[::-1])
        ]
        if not any(fits(pattern, units) for pattern in train.run.trip.order):
            stands = "+".join(f"{unit}:{end}" if end else unit for unit, end in units)
            yield violation(
                "order",
                f"{leg_name(problem, train.leg)} leaves as {stands}, from front to rear, but its order is "
                f"{order_name(train.run.trip.order)}. Turn or reorder the train before, or allow this order.",
                [train.run.key],
            )


def turned_round(traffic: Traffic) -> Iterator[Violation]:
    """Follow the end of each unit that faces side a. A leg that states no leading end passes it on."""
    problem = traffic.problem
    for index, (rotation, path) in enumerate(zip(traffic.rotations, traffic.paths, strict=True)):
        if rotation.unit_type not in problem.tracked_types:
            continue
        vehicle = traffic.vehicle_of(index)
        facing, station = (vehicle.leading_end, vehicle.station) if vehicle else (None, None)
        last: Train | None = None
        steps = [(leg, train) for leg, train in zip(rotation.legs, path, strict=True) if train]
        for leg, train in steps * (1 if problem.dated else 2):
            stated = _facing_a(leg, train)
            if stated and facing and stated != facing and leg.origin == station:
                since = (
                    f"after {leg_name(problem, last.leg)}"
                    if last
                    else f"as vehicle {rotation.vehicle} stands"
                )
                yield violation(
                    "order",
                    f"a unit of type {rotation.unit_type} leaves on {leg_name(problem, leg)} with end "
                    f"{leg.leading_end} leading, but {since} its other end points that way. "
                    "A unit never turns round at a station: correct leading_end, or send it round a loop.",
                    traffic.runs_at(last, train),
                )
            facing, station, last = stated or facing, leg.destination, train
            if facing and mirrors(train.course):
                facing = 3 - facing


def _facing_a(leg: Leg, train: Train) -> int | None:
    if leg.leading_end is None or leg.leading_end not in (1, 2):
        return None
    return leg.leading_end if train.course.from_side == "a" else 3 - leg.leading_end
