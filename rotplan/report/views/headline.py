"""What a reader should learn first: what is wrong, what the plan costs, and its main figures."""

from typing import NamedTuple

from rotplan.model.plan import Plan
from rotplan.model.problem import DAY, RunKey
from rotplan.model.wording import counted, listing
from rotplan.report.text import amount, per_period, percent_at_most, rounded_up
from rotplan.report.views.overview import Overview

SAME_COST = 1e-7


class Figure(NamedTuple):
    """``kind`` is that of a table's column."""

    label: str
    value: float | None
    kind: str


class Notice(NamedTuple):
    grave: bool
    topic: str
    text: str
    runs: tuple[RunKey, ...] = ()


def title(plan: Plan) -> str:
    problem = plan.problem
    span = f"one {problem.period}"
    if problem.dated:
        span = " to ".join(dict.fromkeys(problem.day_name(day) for day in (0, problem.days - 1)))
    return f"{'LP relaxation' if plan.relaxed else 'Rotation plan'} for {span}"


def subtitle(plan: Plan) -> str:
    problem = plan.problem
    counts = (problem.runs, "run"), (problem.stations, "station"), (problem.unit_types, "unit type")
    text = ", ".join(counted(len(items), noun) for items, noun in counts)
    if problem.horizon and (holidays := problem.horizon.holidays):
        text += f". Holidays, run as Sundays: {listing(map(problem.day_name, holidays), 6)}"
    return text


def notices(plan: Plan) -> list[Notice]:
    """Every broken rule, uncovered run and warning, the gravest first."""
    found = [Notice(True, "Broken rule", broken.message, broken.runs) for broken in plan.violations]
    for run in plan.uncovered:
        when = "" if run.day is None else f" on {plan.problem.day_name(run.day)}"
        found.append(
            Notice(True, "Uncovered run", f"Trip {run.trip}{when}. {run.reason} {run.remedy}".strip())
        )
    # Without a price of its own, missing stock is among the broken rules.
    for lack in plan.missing_stock if plan.problem.costs.end_stock_missing is not None else ():
        units = counted(lack.units, "unit") + (f" of type {lack.unit_type}" if lack.unit_type else "")
        found.append(Notice(False, "Missing end stock", f"{lack.station} lacks {units} in the end."))
    if plan.shortages:
        runs = counted(len(plan.shortages), "run")
        found.append(Notice(False, "Missing seats", f"Demand exceeds the seats on {runs}."))
    return found + [Notice(False, "Warning", warning) for warning in plan.warnings]


def status(plan: Plan) -> str:
    if plan.relaxed:
        return "Only the LP relaxation was solved, so there are no rotations."
    faults = [f"leaves {counted(len(plan.uncovered), 'run')} uncovered"] if plan.uncovered else []
    faults += [f"breaks a rule in {counted(len(plan.violations), 'place')}"] if plan.violations else []
    if faults:
        return f"This plan cannot be worked as it stands: it {' and '.join(faults)}."
    return "Every run is covered and every rule is kept."


def verdict(plan: Plan) -> str:
    """Cost, bound and gap in plain words, and what the order of units adds."""
    if plan.order_cost is None:
        return _against_bound(plan)
    extra = amount(plan.order_cost) if plan.order_cost >= 0.005 else "nothing"
    return f"{_against_bound(plan)} Keeping the order of units adds {extra} to the cost."


def _against_bound(plan: Plan) -> str:
    period, bound = per_period(plan.problem), plan.lower_bound
    early = " The LP was not solved to the end; more time may raise the bound."
    early *= plan.lp.status not in ("optimal", "estimated")
    if plan.relaxed:
        return f"It is proved that no plan can cost less than {amount(max(bound, 0))} {period}.{early}"
    penalty = sum(item.amount for item in plan.costs if item.kind == "uncovered")
    cost = f"The plan costs {amount(plan.cost)} {period}"
    cost += f", of which {amount(penalty)} is the penalty for uncovered runs." if penalty else "."
    if bound <= 0 < plan.cost:
        return f"{cost} No lower bound above zero was proved, so a cheaper plan may exist.{early}"
    if plan.violations:
        return f"{cost} No plan that keeps every rule can cost less than {amount(bound)}.{early}"
    if plan.gap <= SAME_COST:
        return f"{cost} That equals the proved lower bound: no plan can be cheaper."
    return (
        f"{cost} It is proved that no plan can cost less than {amount(bound)}, so this one is at most"
        f" {percent_at_most(plan.gap)} dearer than the best possible.{early}"
    )


def progress(plan: Plan) -> str:
    """What the steps from the planner's own plan come to, or nothing if there was no such plan."""
    if not (before := plan.before_steps):
        return ""
    own = f"Your own plan has {counted(before.units, 'unit')} and costs {amount(before.cost)}."
    if not plan.steps:
        return f"{own} No step was taken."
    last, changes = plan.steps[-1], sum(step.changes for step in plan.steps)
    saved = before.cost - last.cost
    return (
        f"{own} After {counted(len(plan.steps), 'step')} with {counted(changes, 'change')} it has"
        f" {counted(last.units, 'unit')} and costs {amount(abs(saved))} {'less' if saved >= 0 else 'more'}."
    )


def main_figures(view: Overview) -> list[Figure]:
    plan = view.plan
    bound = Figure("Proved lower bound", max(plan.lower_bound, 0), "money")
    if plan.relaxed:
        open_runs = sum(max(run.formations.values(), default=0) < 1 - 1e-6 for run in plan.run_values)
        return [
            bound,
            Figure("LP optimum", plan.lp.objective, "money"),
            Figure("Runs", len(plan.problem.runs), "whole"),
            Figure("Runs left to round", open_runs, "whole"),
        ]
    comparable = (plan.lower_bound > 0 or plan.cost == 0) and plan.cost >= plan.lower_bound * (1 - SAME_COST)
    return [
        Figure("Units", view.total_usage.units, "whole"),
        Figure("Total cost", plan.cost, "money"),
        bound,
        Figure("Gap", rounded_up(plan.gap if plan.gap > SAME_COST else 0) if comparable else None, "gap"),
    ]


def other_figures(view: Overview) -> list[Figure]:
    plan, usage = view.plan, view.total_usage
    if plan.relaxed:
        return []
    service, empty = view.trains_of("trip"), view.trains_of("empty")
    joints, cuts = (
        sum(len(work.parts) - 1 for work in plan.couplings if work.kind == kind) for kind in ("join", "split")
    )
    figures = [
        Figure("Runs covered", len(service), "whole"),
        Figure("Runs uncovered", len(plan.uncovered), "whole"),
        Figure("Service km of trains", sum(units[0].leg.km for units in service), "whole"),
        Figure("Empty km of trains", sum(units[0].leg.km for units in empty), "whole"),
        Figure("Empty runs", len(empty), "whole"),
        Figure(
            "Utilisation (time in service)", utilisation(view, usage.service_minutes, usage.units), "share"
        ),
        Figure("Couplings", joints, "whole"),
        Figure("Uncouplings", cuts, "whole"),
    ]
    if plan.regularity is not None and plan.problem.period == "week":
        figures.append(Figure("Regularity of formations", plan.regularity.formation, "share"))
        figures.append(Figure("Regularity of next trips", plan.regularity.next_trip, "share"))
    visits = sum(duty.leg.kind == "maintenance" for duty in view.all_duties())
    if visits or plan.maintenance_cost is not None:
        figures.append(Figure("Maintenance visits", visits, "whole"))
        figures.append(Figure("Extra cost of maintenance", plan.maintenance_cost, "money"))
    if plan.order_cost is not None:
        figures.append(Figure("Extra cost of the order of units", plan.order_cost, "money"))
    if plan.problem.vehicles:
        figures.append(Figure("Idle vehicles", sum(not unit.legs for unit in view.units), "whole"))
    if plan.problem.end_stock:
        missing = sum(lack.units for lack in plan.missing_stock)
        figures.append(Figure("Units missing from the end stock", missing, "whole"))
    if plan.problem.locks:
        figures.append(Figure("Locked runs", len({lock.run for lock in plan.problem.locks}), "whole"))
    if plan.problem.costs.seat_shortage_km is not None:
        figures.append(Figure("Runs short of seats", len(plan.shortages), "whole"))
        figures.append(
            Figure("Seats missing", sum(run.seats + run.seats_first for run in plan.shortages), "whole")
        )
    return figures


def utilisation(view: Overview, service_minutes: int, units: int) -> float | None:
    return service_minutes / (units * view.problem.days * DAY) if units else None
