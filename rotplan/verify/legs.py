"""What any plan must be, whatever the rules: chains of legs that the input knows."""

from collections.abc import Iterator

from rotplan.model.plan import Leg, Violation
from rotplan.model.problem import Run
from rotplan.model.wording import clock, counted, listing
from rotplan.verify.naming import leg_name, rotation_name, violation
from rotplan.verify.rule import Rule
from rotplan.verify.traffic import Traffic, Train


def names(traffic: Traffic) -> Iterator[Violation]:
    problem = traffic.problem
    for index, rotation in enumerate(traffic.rotations):
        if rotation.unit_type not in problem.unit_type:
            yield violation(
                "unit_type",
                f'rotation {index + 1} has the unknown unit type "{rotation.unit_type}". '
                f"The input has {listing(problem.unit_type)}.",
                traffic.runs_beside(index, 0) if rotation.legs else (),
            )
        for place, leg in enumerate(rotation.legs):
            for station in (leg.origin, leg.destination):
                if station not in problem.station:
                    yield violation(
                        "station",
                        f'{leg_name(problem, leg)} uses "{station}", which is no station of the input.',
                        traffic.runs_beside(index, place),
                    )


def timetable(traffic: Traffic) -> Iterator[Violation]:
    for train in traffic.trains:
        if train.empty:
            continue
        if train.run is None:
            yield violation(
                "timetable",
                f"{leg_name(traffic.problem, train.leg)} is no run of the timetable. "
                "Correct its trip and day, or remove the leg.",
                traffic.runs_at(train),
            )
        else:
            for leg in train.legs:
                yield from _as_timetabled(traffic, leg, train.run)


def _as_timetabled(traffic: Traffic, leg: Leg, run: Run) -> Iterator[Violation]:
    problem, trip = traffic.problem, run.trip
    start = leg.start if problem.dated else leg.start % problem.minutes
    planned = leg.origin, leg.destination, start, leg.end - leg.start
    if planned != (trip.origin, trip.destination, run.start, run.end - run.start):
        yield violation(
            "timetable",
            f"{leg_name(problem, leg)} leaves {leg.origin} at {clock(problem, leg.start)} and takes "
            f"{leg.end - leg.start} minutes to {leg.destination}, but in the timetable it leaves "
            f"{trip.origin} at {clock(problem, run.start)} and takes "
            f"{run.end - run.start} minutes to {trip.destination}.",
            [run.key],
        )


def gaps(traffic: Traffic) -> Iterator[Violation]:
    """Where legs do not follow on. Two trains that overlap at one station are a fault of their turn."""
    problem = traffic.problem
    for index, rotation in enumerate(traffic.rotations):
        legs = rotation.legs
        for place in range(1 if problem.dated else 0, len(legs)):
            leg, following = legs[place - 1], legs[place]
            if leg.destination != following.origin:
                listed = (leg.destination, following.origin) in problem.empty_runs_between
                way = f"from {leg.destination} to {following.origin}"
                fault = (
                    f"{leg_name(problem, leg)} ends at {leg.destination}, but its unit's next leg, "
                    f"{leg_name(problem, following)}, starts at {following.origin}. "
                    + ("A leg is missing." if listed else f"A leg is missing, and no empty run leads {way}.")
                )
            elif place and following.start < leg.end and "maintenance" in (leg.kind, following.kind):
                fault = (
                    f"in {rotation_name(index, rotation)}, {leg_name(problem, following)} starts "
                    f"{counted(leg.end - following.start, 'minute')} before {leg_name(problem, leg)} ends. "
                    "Times must rise through a rotation."
                )
            else:
                continue
            runs = traffic.runs_beside(index, (place - 1) % len(legs)) + traffic.runs_beside(index, place)
            yield violation("cycle", fault, runs)


def lengths(traffic: Traffic) -> Iterator[Violation]:
    problem = traffic.problem
    for index, rotation in enumerate(traffic.rotations):
        name, legs = rotation_name(index, rotation), rotation.legs
        runs = traffic.runs_beside(index, 0) if legs else ()
        if not any(leg.kind == "trip" or problem.vehicles for leg in legs):
            yield violation("cycle", f"{name} works no trip. Remove it.")
        if problem.dated:
            continue
        needed = max(-((legs[0].start - legs[-1].end) // problem.minutes), 1) if legs else 1
        if rotation.units < 1 or (rotation.units < needed and not _ends_in_a_turn(legs)):
            claim = f"{name} claims {counted(rotation.units, 'unit')}"
            message = f"{claim}, but its legs take {counted(needed, problem.period)} and so need {needed}."
            yield violation("units", message, runs)


def _ends_in_a_turn(legs: tuple[Leg, ...]) -> bool:
    return legs[-1].destination == legs[0].origin and "maintenance" not in (legs[0].kind, legs[-1].kind)


def train_ids(traffic: Traffic) -> Iterator[Violation]:
    """Units that run together share one id, and no others do."""
    problem = traffic.problem
    seen: dict[tuple[bool, str], Train] = {}
    for train in traffic.trains:
        leg = train.leg
        if len(train.legs) > 1 and len(ids := {other.train for other in train.legs}) > 1:
            yield violation(
                "train",
                f"{leg_name(problem, leg)} is worked by {len(ids)} trains ({listing(sorted(ids))}). "
                "Keep one, or give coupled units the same train.",
                traffic.runs_at(train),
            )
        first = seen.setdefault((train.empty, leg.train), train)
        if first is not train:
            yield violation(
                "train",
                f'the units of train "{leg.train}" disagree: one works {leg_name(problem, first.leg)} until '
                f"{clock(problem, first.leg.end)}, another {leg_name(problem, leg)} until "
                f"{clock(problem, leg.end)}. Make the legs agree, or give each train its own name.",
                traffic.runs_at(first, train),
            )


WELL_FORMED = Rule(violations=(names, timetable, gaps, lengths, train_ids))
