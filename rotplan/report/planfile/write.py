"""Writing plan.json."""

import json
from collections.abc import Iterator
from pathlib import Path
from typing import Any

from rotplan.model.plan import Plan
from rotplan.report.planfile.codec import NUMBER
from rotplan.report.planfile.days import Dates, Weekdays
from rotplan.report.planfile.format import COST_KINDS, DATED, DATED_COST_KINDS, REPEATING, plan_codec

_one_line = json.JSONEncoder(allow_nan=False).encode


def write_plan(plan: Plan, path: Path) -> None:
    """Write strict JSON in ASCII, a record a line, so that any program reads it and two plans diff well."""
    horizon = plan.problem.horizon
    body = plan_codec(Dates(horizon.first) if horizon else Weekdays()).write(plan)
    document = {
        "format": DATED if horizon else REPEATING,
        "lp": body.pop("lp"),
        "lower_bound": body.pop("lower_bound"),
        "cost": {"total": None} if plan.relaxed else _cost(plan),
        "fleet": {} if plan.relaxed else {name: int(units) for name, units in plan.fleet.items()},
        **{key: body.pop(key) for key in ("before_steps", "steps") if key in body},
        **body,
    }
    with path.open("w", encoding="ascii", newline="\n") as file:
        file.writelines(_laid_out(document, ""))
        file.write("\n")


def _cost(plan: Plan) -> dict[str, float | None]:
    parts = dict.fromkeys(DATED_COST_KINDS if plan.problem.dated else COST_KINDS, 0.0)
    for item in plan.costs:
        parts[item.kind] += item.amount
    return {name: NUMBER.write(amount) for name, amount in {"total": plan.cost, **parts}.items()}


def _is_table(value: Any) -> bool:
    return type(value) is list and bool(value) and type(value[0]) is dict


def _laid_out(value: Any, indent: str) -> Iterator[str]:
    if _is_table(value):
        brackets, members = "[]", (("", item) for item in value)
    elif type(value) is dict and (not indent or any(map(_is_table, value.values()))):
        brackets, members = "{}", ((f"{_one_line(key)}: ", item) for key, item in value.items())
    else:
        yield _one_line(value)
        return
    separator = brackets[0]
    for label, item in members:
        yield f"{separator}\n{indent} {label}"
        yield from _laid_out(item, f"{indent} ")
        separator = ","
    yield f"\n{indent}{brackets[1]}"
