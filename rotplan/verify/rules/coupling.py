"""Formations are split and joined only where a station allows it."""

from collections.abc import Iterator

from rotplan.model.plan import Violation
from rotplan.verify.naming import leg_name, stand_name, violation
from rotplan.verify.rule import Rule
from rotplan.verify.traffic import Handover, Traffic, Train

_NO_COUPLING = "where coupling is not allowed. Keep the units together, or set coupling = yes there."


def not_allowed(traffic: Traffic) -> Iterator[Violation]:
    for handover in traffic.handovers:
        before, after = handover.before, handover.after
        if before.split or after.joined:
            found = list(_at_both_trains(traffic, handover))
            yield from [_reordered(traffic, handover)] if found and len(handover.blocks) > 1 else found


def not_allowed_at_the_ends(traffic: Traffic) -> Iterator[Violation]:
    for beginning in traffic.beginnings:
        stand, after = beginning.stand, beginning.after
        if stand and after and stand.split and not traffic.station(stand.station).coupling:
            if len(beginning.blocks) > 1:
                yield violation(
                    "order",
                    f"{stand_name(stand)} stands in another order in "
                    f"{leg_name(traffic.problem, after.leg)}, but {stand.station} has no coupling. "
                    "Keep the order, or set coupling = yes there.",
                    traffic.runs_at(after),
                )
                continue
            message = f"{stand_name(stand)} is split at {stand.station}, {_NO_COUPLING}"
            yield violation("coupling", message, traffic.runs_at(after))
        if after and after.joined:
            yield from _may_couple(traffic, after, "joined", after.leg.origin, True)
    for ending in traffic.endings:
        if ending.before.split:
            yield from _may_couple(traffic, ending.before, "split", ending.before.leg.destination, True)


def _at_both_trains(traffic: Traffic, handover: Handover) -> Iterator[Violation]:
    before, after = handover.before, handover.after
    if before.split:
        yield from _may_couple(traffic, before, "split", before.leg.destination, after.empty)
    if after.joined:
        yield from _may_couple(traffic, after, "joined", after.leg.origin, before.empty)


def _may_couple(
    traffic: Traffic, train: Train, done: str, place: str, other_is_empty: bool
) -> Iterator[Violation]:
    station = traffic.station(place)
    if not station.coupling:
        fault = _NO_COUPLING
    elif train.empty and not station.yard and (train, place) not in traffic.workshop_trains:
        fault = "which is no yard. Elsewhere an empty train is one part from trip to trip."
    elif train.empty and not other_is_empty:
        fault = "which is allowed only if all its units both enter and leave that yard by an empty run."
    else:
        return
    message = f"{leg_name(traffic.problem, train.leg)} is {done} at {place}, {fault}"
    yield violation("coupling", message, traffic.runs_at(train))


def _reordered(traffic: Traffic, handover: Handover) -> Violation:
    problem, before, after = traffic.problem, handover.before, handover.after
    return violation(
        "order",
        f"the units of {leg_name(problem, before.leg)} stand in another order in "
        f"{leg_name(problem, after.leg)}, but cannot be split and joined at {before.leg.destination}. "
        "A part is never mirrored at a station: correct the positions, or turn the train on a loop.",
        traffic.runs_at(before, after),
    )


RULE = Rule(violations=(not_allowed, not_allowed_at_the_ends))
