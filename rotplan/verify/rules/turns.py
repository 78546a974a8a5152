"""Between two trains the units have the time to turn, and to be split and joined."""

from collections import Counter
from collections.abc import Iterator, Mapping
from itertools import pairwise

from rotplan.model.plan import Leg, Violation
from rotplan.model.wording import clock, counted
from rotplan.verify.naming import leg_name, stand_name, violation
from rotplan.verify.rule import Rule
from rotplan.verify.traffic import Handover, Traffic, Train, Turn


def too_little_time(traffic: Traffic) -> Iterator[Violation]:
    """A turn that is too short with all its empty runs is one fault, wherever they have been put."""
    through = set(traffic.through)
    short = {}
    for handover in traffic.handovers:
        before, after = handover.before, handover.after
        if before.leg.destination != after.leg.origin:
            continue
        steps = traffic.steps(before, after, handover in through)
        if handover.wait < sum(steps.values()):
            short[before, after, handover.wait] = handover, steps
        for start, visit in handover.visits:
            left = handover.wait - start - (visit.end - visit.start)
            if 0 <= start < steps["turn"] + steps["split"] or 0 <= left < steps["join"]:
                yield _hasty_visit(traffic, visit, before, after, steps)
    pairs, told = {key[:2] for key in short}, set()
    for turn in traffic.turns if short else ():
        way = list(pairwise((turn.before, *turn.empties, turn.after))) if turn.empties else []
        if pairs.intersection(way) and (found := _whole_way(traffic, turn, way)):
            told.update(way)
            yield found
    for key, (handover, steps) in short.items():
        if key[:2] not in told and (handover.wait >= 0 or not handover.visits):
            yield _too_short(traffic, handover, steps)


def hasty_ends(traffic: Traffic) -> Iterator[Violation]:
    """The times before a dated unit's first train, and after its last."""
    problem = traffic.problem
    for beginning in traffic.beginnings:
        stand, after = beginning.stand, beginning.after
        steps = traffic.steps(None, after)
        if stand:
            steps["split"] = traffic.station(stand.station).coupling_minutes * stand.split
        for visit in beginning.visits:
            early = stand and 0 <= visit.start - stand.ready < steps["split"]
            if early or (after and 0 <= after.leg.start - visit.end < steps["join"]):
                yield _hasty_visit(traffic, visit, None, after, steps)
        if not (stand and after) or after.leg.origin != stand.station:
            continue
        if 0 <= (wait := after.leg.start - stand.ready) < sum(steps.values()):
            yield violation(
                "order" if len(beginning.blocks) > 1 else "turn",
                f"at {stand.station}, {leg_name(problem, after.leg)} leaves {counted(wait, 'minute')} after "
                f"{stand_name(stand)} is ready at {clock(problem, stand.ready)}, {_lack(wait, steps)}",
                traffic.runs_at(after),
            )
    for ending in traffic.endings:
        steps = traffic.steps(ending.before, None)
        for visit in ending.visits:
            if 0 <= visit.start - ending.before.leg.end < sum(steps.values()):
                yield _hasty_visit(traffic, visit, ending.before, None, steps)


def _whole_way(traffic: Traffic, turn: Turn, way: list[tuple[Train, Train]]) -> Violation | None:
    steps: Counter[str] = Counter()
    for before, after in way:
        steps.update(traffic.steps(before, after))
    steps["run empty"] = sum(train.leg.end - train.leg.start for train in turn.empties)
    if turn.wait >= steps.total() or _falls(turn):
        return None
    place = f"from {turn.before.leg.destination} to {turn.after.leg.origin}"
    message = f"{place}, {_gap(traffic, turn)}, {_lack(turn.wait, steps)}"
    return violation("turn", message, traffic.runs_at(turn.before, turn.after))


def _too_short(traffic: Traffic, handover: Handover, steps: dict[str, int]) -> Violation:
    message = (
        f"at {handover.before.leg.destination}, {_gap(traffic, handover)}, {_lack(handover.wait, steps)}"
    )
    rule = "turn"
    if _falls(handover) or (handover.wait < 0 and handover.wraps and handover.before.empty):
        rule = "units" if handover.wraps else "cycle"
        message += " Its rotation would need another unit." * handover.wraps
    elif len(handover.blocks) > 1 and handover.wait >= steps["turn"]:
        rule = "order"
        message += " They are split and joined because they stand in another order."
    return violation(rule, message, traffic.runs_at(handover.before, handover.after))


def _falls(step: Handover | Turn) -> bool:
    """Whether the next train leaves even before this one does, so that the legs are out of order."""
    return step.wait < step.before.leg.start - step.before.leg.end


def _gap(traffic: Traffic, step: Handover | Turn) -> str:
    problem, arrival = traffic.problem, step.before.leg
    return (
        f"{leg_name(problem, step.after.leg)} leaves {counted(abs(step.wait), 'minute')} "
        f"{'before' if step.wait < 0 else 'after'} {leg_name(problem, arrival)} "
        f"arrives at {clock(problem, arrival.end)}"
    )


def _lack(wait: int, steps: Mapping[str, int]) -> str:
    needed = sum(steps.values())
    needs = " + ".join(f"{minutes} to {step}" for step, minutes in steps.items() if minutes)
    why = f"its units need {needed} ({needs})" if needed else "the same unit works both"
    return f"but {why}. The turn lacks {counted(needed - wait, 'minute')}."


def _hasty_visit(
    traffic: Traffic, visit: Leg, before: Train | None, after: Train | None, steps: dict[str, int]
) -> Violation:
    problem, needs = traffic.problem, []
    if before or steps["split"]:
        event = f"{leg_name(problem, before.leg)} arrives" if before else "its vehicle is ready"
        needs.append(f"start at least {steps['turn'] + steps['split']} minutes after {event}")
    if after:
        needs.append(f"end at least {steps['join']} minutes before {leg_name(problem, after.leg)} leaves")
    return violation(
        "workshop",
        f"{leg_name(problem, visit)} must {' and '.join(needs)}, for turning and coupling.",
        traffic.runs_at(before, after),
    )


RULE = Rule(violations=(too_little_time, hasty_ends))
