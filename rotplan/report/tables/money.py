"""What the plan costs, and what the LP estimates that a run or a limit is worth."""

from collections import defaultdict
from typing import Literal

from rotplan.report.tables.table import Column, Row, Table, table
from rotplan.report.tables.work import RUN_COLUMNS, in_timetable_order, run_cells
from rotplan.report.text import per_period, period_name
from rotplan.report.views.overview import Overview

KIND_NAMES = {
    "units": "Units",
    "service_km": "Service km",
    "empty_km": "Empty km of units",
    "empty_train_km": "Empty km of trains",
    "coupling": "Coupling",
    "uncoupling": "Uncoupling",
    "seat_shortage": "Missing seats",
    "uncovered": "Uncovered runs",
    "end_stock": "Missing end stock",
}
NEGLIGIBLE = 1e-6


def _by_kind(view: Overview) -> dict[str, float]:
    amounts = dict.fromkeys(KIND_NAMES, 0.0)
    for item in view.plan.costs:
        amounts[item.kind] += item.amount
    return {kind: amount for kind, amount in amounts.items() if amount or kind == "units"}


def costs(view: Overview) -> Table:
    total = view.plan.cost
    columns = Column("Kind"), Column("Cost", "money"), Column("Share", "share")
    rows = (
        (KIND_NAMES[kind], cost, cost / total if total else None) for kind, cost in _by_kind(view).items()
    )
    note = f"The cost of {period_name(view.problem)}, by kind."
    return table("Costs", note, columns, rows, ("Total", total, 1 if total else None))


def costs_by(view: Overview, owner: Literal["unit_type", "line"]) -> Table:
    word, kinds = owner.replace("_", " "), _by_kind(view)
    cells: defaultdict[str, dict[str, float]] = defaultdict(lambda: dict.fromkeys(kinds, 0.0))
    for item in view.plan.costs:
        if item.amount and item.kind in kinds:
            cells[getattr(item, owner) or ""][item.kind] += item.amount
    columns = (
        Column(word.capitalize()),
        Column("Total", "money"),
        *(Column(KIND_NAMES[kind], "money") for kind in kinds),
    )
    rows = (
        (
            name or f"(no single {word})",
            sum(cells[name].values()),
            *(cost or None for cost in cells[name].values()),
        )
        for name in sorted(cells, key=lambda name: (not name, name))
    )
    note = f"The cost of {period_name(view.problem)}, by {word} and kind."
    if owner == "line":
        note += " Lines share the units by time in service, and pay for the empty runs that lead to them."
    return table(f"Costs by {word}", note, columns, rows, ("Total", view.plan.cost, *kinds.values()))


def steps(view: Overview) -> Table:
    columns = (
        Column("Step", "id"),
        Column("What to do", "prose"),
        Column("Changes", "whole"),
        Column("Changes so far", "whole"),
        Column("Saves", "money"),
        Column("Cost after", "money"),
        Column("Units after", "whole"),
    )
    last, changes = view.plan.before_steps, 0
    rows: list[Row] = [(0, "Your own plan", None, 0, None, last.cost, last.units)] if last else []
    for number, step in enumerate(view.plan.steps, 1):
        changes += step.changes
        saved = last.cost - step.cost if last else None
        rows.append((number, step.text, step.changes, changes, saved, step.cost, step.units))
        last = step
    note = (
        "From your own plan to this one. You may stop after any step."
        " A change is a run whose formation or next runs differ."
    )
    return table("Steps", note, columns, rows if view.plan.steps else ())


def _caveat(view: Overview) -> str:
    rough = "" if view.plan.lp.status == "optimal" else ", which was not solved to the end"
    return f"Estimates from the LP relaxation{rough}."


def marginal_costs(view: Overview) -> Table:
    values = {(value.trip, value.day): value for value in view.plan.run_values}
    columns = (
        *RUN_COLUMNS,
        Column("Marginal cost (estimate)", "money"),
        Column("Formations in the LP", "prose"),
    )
    rows = (
        (*run_cells(view, run), round(values[run.key].dual, 6) + 0.0, _shares(values[run.key].formations))
        for run in in_timetable_order(view)
        if run.key in values
    )
    note = f"{_caveat(view)} What each run adds to the cost; plan again without it to be sure."
    return table("Marginal costs", note, columns, rows)


def _shares(formations: dict[str, float]) -> str:
    shares = {name: share for name, share in formations.items() if share > NEGLIGIBLE}
    if (rest := 1 - sum(shares.values())) > 1e-4:
        shares["uncovered"] = rest
    if len(shares) == 1:
        return next(iter(shares))
    return ", ".join(
        f"{name} {share:.1%}" for name, share in sorted(shares.items(), key=lambda item: -item[1])
    )


def limit_values(view: Overview) -> Table:
    columns = (
        Column("One more"),
        Column("Unit type or station"),
        Column(f"Saves {per_period(view.problem)} (estimate)", "money"),
    )
    rows = (
        ("unit" if limit.kind == "fleet" else "siding metre", limit.name, limit.value)
        for limit in sorted(view.plan.limit_values, key=lambda limit: (limit.kind, -limit.value))
        if abs(limit.value) > NEGLIGIBLE
    )
    note = f"{_caveat(view)} What it is worth to raise each limit that binds."
    return table("Worth of limits", note, columns, rows)
