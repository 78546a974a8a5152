"""Where the input lists vehicles, each rotation is one of them, and begins where and when that stands."""

from collections import defaultdict
from collections.abc import Iterator

from rotplan.model.plan import Violation
from rotplan.model.problem import Run
from rotplan.model.wording import clock, counted, listing, run_name
from rotplan.verify.naming import leg_name, rotation_name, violation
from rotplan.verify.possibilities import Possibilities, Reach
from rotplan.verify.rule import Rule
from rotplan.verify.traffic import Traffic


def not_as_listed(traffic: Traffic) -> Iterator[Violation]:
    for index, rotation in enumerate(traffic.rotations):
        if rotation.legs and traffic.problem.vehicles:
            for fault in _faults(traffic, index):
                yield violation("vehicles", fault, traffic.runs_beside(index, 0))


def _faults(traffic: Traffic, index: int) -> Iterator[str]:
    problem, rotation = traffic.problem, traffic.rotations[index]
    first, vehicle = rotation.legs[0], problem.vehicle.get(rotation.vehicle or "")
    leg = leg_name(problem, first)
    if not rotation.vehicle:
        yield (
            f"{rotation_name(index, rotation)}, which begins with {leg}, is no vehicle's work. "
            "Give it to a vehicle that is free, or add one to the vehicles table."
        )
    elif vehicle is None:
        yield (
            f'rotation {index + 1} names the unknown vehicle "{rotation.vehicle}". '
            f"The input has {listing(problem.vehicle)}."
        )
    elif (other := traffic.driven[vehicle.name]) != index:
        yield (
            f"vehicle {vehicle.name} has two rotations, {other + 1} and {index + 1}. "
            f"Make them one, or give the work that begins with {leg} to another vehicle."
        )
    else:
        if vehicle.unit_type != rotation.unit_type:
            yield (
                f"vehicle {vehicle.name} is of type {vehicle.unit_type}, "
                f"but its rotation is for type {rotation.unit_type}."
            )
        if first.origin != vehicle.station:
            yield (
                f"vehicle {vehicle.name} stands at {vehicle.station}, but its first leg, {leg}, "
                f"starts at {first.origin}. An empty run is missing."
            )
        elif first.start < vehicle.ready:
            yield (
                f"vehicle {vehicle.name} is ready at {clock(problem, vehicle.ready)}, but its first leg, "
                f"{leg}, starts {counted(vehicle.ready - first.start, 'minute')} before that."
            )


def out_of_reach(possible: Possibilities) -> Iterator[str]:
    problem, reach = possible.problem, Reach(possible)
    missed: dict[str, list[Run]] = defaultdict(list)
    for trip, runs in possible.runs_of_rows() if problem.vehicles else ():
        if fitting := possible.formations(trip):
            ready = min(reach.earliest(formation, trip.origin) for formation in fitting)
            missed[trip.origin] += (run for run in runs if run.start < ready)
    for station, early in missed.items():
        if early:
            names = (run_name(*run.key, problem) for run in sorted(early, key=lambda run: run.start))
            yield (
                f"no vehicles that could work {listing(names, 3)} can be at {station} in time. "
                "Add a vehicle there or an empty run to it, or such runs stay uncovered."
            )


RULE = Rule(violations=(not_as_listed,), contradictions=(out_of_reach,))
