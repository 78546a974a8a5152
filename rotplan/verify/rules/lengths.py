"""No train is longer than its trip allows, or the stations at its two ends."""

from collections.abc import Iterator

from rotplan.model.plan import Violation
from rotplan.model.wording import number
from rotplan.verify.naming import leg_name, violation
from rotplan.verify.rule import Rule
from rotplan.verify.traffic import Traffic


def too_long(traffic: Traffic) -> Iterator[Violation]:
    at_station = {s.name: s.max_length_m for s in traffic.problem.stations if s.max_length_m is not None}
    for train in traffic.trains:
        leg = train.leg
        limits = [(end, at_station[end]) for end in (leg.origin, leg.destination) if end in at_station]
        if train.run and train.run.trip.max_length_m is not None:
            limits.append(("the trip", train.run.trip.max_length_m))
        for place, limit in limits:
            length = sum(traffic.unit_type(unit).length_m for unit in train.units)
            if length > limit + 1e-6:
                yield violation(
                    "length",
                    f"{leg_name(traffic.problem, leg)} is {number(length)} m long ({'+'.join(train.units)}), "
                    f"but {place} allows {number(limit)} m.",
                    traffic.runs_at(train),
                )


RULE = Rule(violations=(too_long,))
