"""A run is worked by a formation that its trip allows, with enough seats or at a price for those missing."""

from collections.abc import Iterator

from rotplan.model.plan import Violation
from rotplan.model.problem import FormationKey, formation_key
from rotplan.model.wording import listing, number
from rotplan.verify.accounts import shortages
from rotplan.verify.naming import leg_name, violation
from rotplan.verify.rule import Rule
from rotplan.verify.traffic import Traffic, Train


def wrong_formations(traffic: Traffic) -> Iterator[Violation]:
    keys = {formation.name: formation.key for formation in traffic.problem.formations}
    for train in traffic.trains:
        for name in dict.fromkeys(leg.formation for leg in train.legs):
            if fault := _fault(traffic, train, name, keys):
                message = f"{leg_name(traffic.problem, train.leg)} {fault}"
                yield violation("formation", message, traffic.runs_at(train))


def _fault(traffic: Traffic, train: Train, name: str | None, keys: dict[str, FormationKey]) -> str | None:
    key = formation_key(train.units)
    if train.empty and (name,) == key:
        return None
    if name is not None and name not in keys:
        return f'has the unknown formation "{name}". The input has {listing(keys)}.'
    if name is not None and keys[name] != key:
        return (
            f"is named formation {name} ({'+'.join(keys[name])}), but the units on it are {'+'.join(key)}. "
            "Add or remove a unit, or correct the name."
        )
    names = [name] if name is not None else [listed for listed in keys if keys[listed] == key]
    if not names and not (train.empty and len(key) == 1):
        return f"runs as {'+'.join(key)}, which is not in the formations table."
    allowed = train.run.trip.formations if train.run else ()
    if allowed and not any(name in allowed for name in names):
        return f"runs as {names[0]}, but allows only {listing(allowed)}."
    return None


def missing_seats(traffic: Traffic) -> Iterator[Violation]:
    if traffic.problem.costs.seat_shortage_km is not None:
        return
    for train, lack in shortages(traffic):
        missing = {"seats": lack.seats, "first-class seats": lack.seats_first}
        amounts = " and ".join(f"{number(count)} {kind}" for kind, count in missing.items() if count)
        yield violation(
            "seats",
            f"{leg_name(traffic.problem, train.leg)} lacks {amounts} as {'+'.join(train.units)}. "
            "Use a larger formation, or put a price on missing seats with costs.seat_shortage_km.",
            traffic.runs_at(train),
        )


RULE = Rule(violations=(wrong_formations, missing_seats))
