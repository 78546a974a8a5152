"""plan.json, key by key. A repeating plan is format 1, and a dated one format 2.

The first word of each field is public and never changes. A field that is added needs a default, so that
older files still open, and in format 1 it is ``rare``.
"""

import math

from rotplan.model import plan
from rotplan.report.planfile.codec import (
    ANYTHING,
    FLAG,
    NUMBER,
    TEXT,
    WHOLE,
    Codec,
    Field,
    by_name,
    choice,
    listed,
    nullable,
    rare,
    record,
)
from rotplan.report.planfile.days import Dates, Weekdays
from rotplan.report.planfile.problem_format import (
    COURSE,
    ENDS,
    PLACE,
    SEATS,
    SIDE,
    STOCK,
    TEXTS,
    problem_codec,
)

REPEATING, DATED = 1, 2
COST_KINDS = (
    "units",
    "service_km",
    "empty_km",
    "empty_train_km",
    "coupling",
    "uncoupling",
    "seat_shortage",
    "uncovered",
)
DATED_COST_KINDS = (*COST_KINDS, "end_stock")

ESTIMATE = nullable(NUMBER, math.nan)

COUPLING = record(
    plan.Coupling,
    Field("kind", "kind", choice("split", "join")),
    Field("station", "station", TEXT),
    Field("time", "time", WHOLE),
    Field("train", "train", TEXT),
    Field("formation", "formation", TEXT),
    Field("parts", "parts", TEXTS),
    rare("end", choice("front", "rear", "both")),
    rare("side", SIDE),
)
COST_ITEM = record(
    plan.CostItem,
    Field("kind", "kind", choice(*DATED_COST_KINDS)),
    Field("unit_type", "unit_type", nullable(TEXT)),
    Field("line", "line", nullable(TEXT)),
    Field("amount", "amount", NUMBER),
)
LP = record(
    plan.LpSummary,
    Field("status", "status", TEXT),
    Field("objective", "objective", nullable(NUMBER)),
    Field("solver", "solver", TEXT),
    Field("pivots", "pivots", WHOLE),
    Field("seconds", "seconds", NUMBER),
)
LIMIT_VALUE = record(
    plan.LimitValue,
    Field("kind", "kind", choice("fleet", "stabling")),
    Field("name", "name", TEXT),
    Field("value", "value", ESTIMATE),
)
REGULARITY = record(
    plan.Regularity, Field("formation", "formation", NUMBER), Field("next_trip", "next_trip", NUMBER)
)
VIOLATION = record(plan.Violation, Field("rule", "rule", TEXT), Field("message", "message", TEXT))
PROVENANCE = record(
    plan.Provenance,
    Field("version", "version", TEXT),
    Field("config", "config", TEXT),
    Field("inputs", "inputs", by_name(TEXT)),
    Field("settings", "settings", by_name(ANYTHING)),
    Field("defaults", "defaults", TEXTS),
)
STEP = record(
    plan.Step,
    Field("text", "text", TEXT),
    Field("changes", "changes", WHOLE),
    Field("cost", "cost", NUMBER),
    Field("units", "units", WHOLE),
)


def rotation_codec(days: Weekdays) -> Codec:
    leg = days.of_leg(
        plan.Leg,
        (
            Field("kind", "kind", choice("trip", "empty", "maintenance")),
            Field("train", "train", nullable(TEXT, ""), ""),
            Field("trip", "trip", nullable(TEXT), None),
        ),
        Field("formation", "formation", nullable(TEXT), None),
        *ENDS,
        Field("start", "start", WHOLE),
        Field("end", "end", WHOLE),
        Field("km", "km", ESTIMATE, math.nan),
        rare("diagram", TEXT),
        *PLACE,
        rare("course", COURSE),
    )
    return record(
        plan.Rotation,
        Field("unit_type", "unit_type", TEXT),
        Field("units", "units", WHOLE),
        *([Field("vehicle", "vehicle", nullable(TEXT), None)] if isinstance(days, Dates) else []),
        Field("legs", "legs", listed(leg)),
        rare("diagrams", TEXTS, ()),
    )


def uncovered_codec(days: Weekdays) -> Codec:
    return days.of_run(
        plan.Uncovered, Field("reason", "reason", TEXT, ""), Field("remedy", "remedy", TEXT, "")
    )


def _run_value(days: Weekdays) -> Codec:
    return days.of_run(
        plan.RunValue, Field("dual", "dual", ESTIMATE), Field("formations", "formations", by_name(ESTIMATE))
    )


def plan_codec(days: Weekdays) -> Codec:
    return record(
        plan.Plan,
        Field("lp", "lp", LP),
        Field("lower_bound", "lower_bound", nullable(NUMBER, -math.inf)),
        Field("relaxed", "relaxed", FLAG),
        Field("uncovered", "uncovered", listed(uncovered_codec(days))),
        Field("violations", "violations", listed(VIOLATION)),
        Field("warnings", "warnings", TEXTS),
        Field("regularity", "regularity", nullable(REGULARITY)),
        Field("maintenance_cost", "maintenance_cost", nullable(NUMBER)),
        Field("rotations", "rotations", listed(rotation_codec(days))),
        Field("couplings", "couplings", listed(COUPLING)),
        Field("seat_shortages", "shortages", listed(days.of_run(plan.Shortage, *SEATS))),
        Field("cost_items", "costs", listed(COST_ITEM)),
        Field("runs", "run_values", listed(_run_value(days))),
        Field("limits", "limit_values", listed(LIMIT_VALUE)),
        Field("provenance", "provenance", PROVENANCE),
        Field("problem", "problem", problem_codec(days)),
        rare("missing_stock", listed(record(plan.MissingStock, *STOCK)), ()),
        rare("order_cost", NUMBER),
        rare("before_steps", STEP),
        rare("steps", listed(STEP), ()),
    )
