"""What the planning commands print at their end."""

import shlex
import subprocess
import sys
from collections.abc import Sequence
from pathlib import Path

from rotplan.cli.console import LISTED, say, say_some, span
from rotplan.files import kept_note
from rotplan.model.plan import Plan, Uncovered
from rotplan.model.wording import counted, listing, run_name
from rotplan.report import Written, amount, percent_at_most

IN_THE_REPORTS = "the reports list them all"


def show_plan(plan: Plan, *, every_fault: bool = False) -> None:
    say()
    if plan.relaxed:
        if plan.lp.objective is not None:
            _row("LP optimum", f"{plan.lp.objective:,.4f}")
        _row("Lower bound", amount(plan.lower_bound))
        return
    _show_fleet(plan)
    _row("Cost", f"{amount(plan.cost)} {span(plan.problem)}")
    _row("Lower bound", f"{amount(plan.lower_bound)}; {_gap(plan)}")
    for rule, extra in (("Maintenance", plan.maintenance_cost), ("Order", plan.order_cost)):
        if extra is not None:
            _row(rule, f"adds {amount(extra) if extra >= 0.005 else 'nothing'} to the cost")
    if plan.regularity and plan.problem.period == "week":
        usual = plan.regularity
        _row(
            "Regularity",
            f"{usual.formation:.0%} in formation, {usual.next_trip:.0%} in next trip",
        )
    if plan.shortages:
        _row("Seats", f"{counted(len(plan.shortages), 'run')} with too few")
    _show_end_stock(plan)
    show_faults(plan, None if every_fault else IN_THE_REPORTS)


def show_faults(plan: Plan, rest: str | None = IN_THE_REPORTS) -> None:
    say_some("Uncovered", [_uncovered(plan, run) for run in plan.uncovered], rest, "red")
    say_some("Broken rule", [each.message for each in plan.violations], rest, "red")
    _conclude(len(plan.uncovered), len(plan.violations))


def show_written(written: Written) -> None:
    for warning in written.warnings:
        say(f"Warning: {warning}", "yellow")
    say(f"Wrote {', '.join(path.name for path in written.paths)} to {written.paths[0].parent}")
    if written.previous:
        say(kept_note(written.previous))


def show_input_verdict(conflicts: Sequence[str]) -> None:
    for conflict in conflicts:
        say(f"Cannot work: {conflict}", "red")
    if conflicts:
        say("The input can be read, but no plan can keep all its rules.", "bold red")
    else:
        say("The input is valid.", "bold green")


def show_verdict(plan: Plan) -> None:
    """Every fault of a plan that has no reports to list them."""
    say()
    _show_fleet(plan)
    _row("Cost", f"{amount(plan.cost)} {span(plan.problem)}")
    _row("Lower bound", "comes with the reports, if you give --out DIR")
    _show_end_stock(plan)
    show_faults(plan, None)


def show_steps(plan: Plan) -> None:
    """The way from the planner's own plan to this one."""
    before = plan.before_steps
    assert before is not None
    say()
    for number, step in enumerate(plan.steps[:LISTED], 1):
        say(f"Step {number} ({counted(step.changes, 'change')}). {step.text}")
    if len(plan.steps) > LISTED:
        say(f"... and {counted(len(plan.steps) - LISTED, 'more step')}; {IN_THE_REPORTS}.")
    if plan.steps:
        changes = counted(sum(step.changes for step in plan.steps), "change")
        say(
            f"{counted(len(plan.steps), 'step')} with {changes} in all, from {counted(before.units, 'unit')}"
            f" and a cost of {amount(before.cost)} to:",
            "bold",
        )
    else:
        say("No step is taken, so the plan is as it was:", "bold")


def show_next_step(config: Path) -> None:
    join = subprocess.list2cmdline if sys.platform == "win32" else shlex.join
    say(f"Plan it with: {join(['rotplan', 'run', str(config)])}")


def _show_fleet(plan: Plan) -> None:
    by_type = ", ".join(f"{count:,} of {name}" for name, count in plan.fleet.items())
    _row(
        "Fleet", counted(sum(plan.fleet.values()), "unit") + (f" ({by_type})" if len(plan.fleet) > 1 else "")
    )


def _show_end_stock(plan: Plan) -> None:
    lacks = [
        f"{counted(each.units, 'unit')}{f' of {each.unit_type}' if each.unit_type else ''} at {each.station}"
        for each in plan.missing_stock
    ]
    if lacks:
        _row("End stock", f"lacks {listing(lacks)}")


def _row(label: str, text: str) -> None:
    say(f"{label:<13}{text}")


def _gap(plan: Plan) -> str:
    if plan.violations and plan.cost < plan.lower_bound - 0.005:
        return "this plan is cheaper only because it breaks a rule"
    if plan.gap < 1e-9:
        return "gap 0%, so no plan is cheaper"
    return f"gap {percent_at_most(plan.gap)}" if plan.lower_bound > 0 else "too low to give a gap"


def _uncovered(plan: Plan, run: Uncovered) -> str:
    return f"{run_name(run.trip, run.day, plan.problem)}. {run.reason} {run.remedy}".rstrip()


def _conclude(uncovered: int, broken: int) -> None:
    faults = [f"{counted(uncovered, 'run')} uncovered"] * bool(uncovered)
    faults += [counted(broken, "broken rule")] * bool(broken)
    if faults:
        say(f"The plan is incomplete: {' and '.join(faults)}.", "bold red")
    else:
        say("Every run is covered and every rule is kept.", "bold green")
