"""The empty km that a unit can still run between two of its workshop visits."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from rotplan.circulation.empty_runs.turns import Turn, Turns
from rotplan.model.problem import Problem


@dataclass(eq=False)
class Stretch:
    """``spans`` are the turns in it, each with the minutes after its arrival that belong to it."""

    spare_km: float
    spans: list[tuple[Turn, float, float]] = field(default_factory=list)


def stretches(problem: Problem, turns: Turns) -> Iterator[Stretch]:
    """Those that the trips alone do not make too long."""
    km = {run.key: run.trip.km for run in problem.runs} if problem.workshops else {}
    for rotation, own in zip(turns.rotations, turns.of_rotation, strict=True):
        most = problem.unit_type[rotation.unit_type].max_km
        if most is None or not km:
            continue
        vehicle = problem.vehicle.get(rotation.vehicle or "")
        found = [Stretch(most - (vehicle.km_since_visit if vehicle else 0))]
        for turn in own:
            if turn.before:
                found[-1].spare_km -= km[turn.before.trip or "", turn.before.day]
            since = -math.inf
            for visit in (stay for stay in turn.stays if stay.visit):
                found[-1].spans.append((turn, since, visit.end))
                found.append(Stretch(most))
                since = visit.end
            found[-1].spans.append((turn, since, math.inf))
        if not problem.dated:
            last = found.pop()
            if found:
                found[0] = Stretch(found[0].spare_km + last.spare_km - most, found[0].spans + last.spans)
        yield from (stretch for stretch in found if stretch.spare_km >= 0)
