"""How a violation names its place in the plan."""

from collections.abc import Iterable

from rotplan.model.plan import Leg, Rotation, Violation
from rotplan.model.problem import Problem, RunKey
from rotplan.model.wording import clock, listing, run_name, sentence
from rotplan.verify.traffic import Stand


def violation(rule: str, message: str, runs: Iterable[RunKey] = ()) -> Violation:
    return Violation(rule, sentence(message), tuple(dict.fromkeys(runs)))


def leg_name(problem: Problem, leg: Leg) -> str:
    if leg.kind == "trip":
        return run_name(leg.trip, leg.day, problem)
    if leg.kind == "empty":
        return f"empty train {leg.train} ({leg.origin} to {leg.destination}, {clock(problem, leg.start)})"
    return f"the visit at {leg.origin} ({clock(problem, leg.start)})"


def rotation_name(index: int, rotation: Rotation) -> str:
    name = f"vehicle {rotation.vehicle}" if rotation.vehicle else f"rotation {index + 1}"
    return f"{name} ({rotation.unit_type})"


def stand_name(stand: Stand) -> str:
    names = listing(vehicle.name for vehicle in stand.vehicles)
    return f"vehicle {names}" if len(stand.vehicles) == 1 else f"the train of vehicles {names}"
