"""What the what-if commands print at their end."""

from collections import Counter
from pathlib import Path
from typing import TYPE_CHECKING

from rotplan.cli.console import say, say_table
from rotplan.model.wording import counted
from rotplan.report import amount, per_period

if TYPE_CHECKING:
    from rotplan.whatif import Advice, Comparison, Sweep


def show_comparison(comparison: "Comparison", a: Path, b: Path) -> None:
    say(f"A is {a}")
    say(f"B is {b}")
    say()
    rows = (
        (each.name, amount(each.a), amount(each.b), _signed(each.b - each.a)) for each in comparison.figures
    )
    say_table(("", "A", "B", "B - A"), rows, "<>>>")
    say()
    kinds = Counter(word for change in comparison.changes for word in change.kind.split(" and "))
    if not kinds:
        say("Every run has the same formation and successor in both.")
        return
    say(
        f"{counted(len(comparison.changes), 'run')} changed: {kinds['formation']:,} in formation,"
        f" {kinds['successor']:,} in successor, {kinds['added']:,} added, {kinds['removed']:,} removed."
    )


def show_sweep(sweep: "Sweep") -> None:
    statuses = Counter(result.status for result in sweep.results)
    reused = sum(result.reused for result in sweep.results)
    say()
    say(
        f"{counted(len(sweep.results), 'scenario')}: "
        + ", ".join(f"{count:,} {status}" for status, count in sorted(statuses.items()))
        + (f"; {reused:,} kept from the last sweep." if reused else "."),
        "bold green" if set(statuses) == {"complete"} else "bold red",
    )


def show_advice(advice: "Advice", max_shift: int) -> None:
    base, period = advice.base, per_period(advice.base.problem)
    say()
    say(f"As it stands: {counted(sum(base.fleet.values()), 'unit')}, cost {amount(base.cost)} {period}.")
    if not base.complete:
        say("That plan is incomplete; `rotplan run` says why.", "red")
    if advice.suggestions:
        rows = (
            (str(number), f"{each.units_saved:,}", amount(each.saving), each.text)
            for number, each in enumerate(advice.suggestions, 1)
        )
        say()
        say_table(("", "Units saved", f"Saving {period}", "Change"), rows, ">>><")
        say()
        say("Each is confirmed by a full valid plan, on its own. Two may save the same unit.")
    else:
        say(f"Found no change of up to {counted(max_shift, 'minute')} that saves a unit.")
    if advice.unfinished:
        say("The search was cut short, so there may be more.", "yellow")


def _signed(value: float) -> str:
    return "0" if abs(value) < 0.005 else f"{'+' if value > 0 else '-'}{amount(abs(value))}"
