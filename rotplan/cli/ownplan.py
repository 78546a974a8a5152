"""The commands for a planner's own plan: check and improve."""

import time
from pathlib import Path
from typing import TYPE_CHECKING, Annotated

import typer

from rotplan.cli.common import (
    INCOMPLETE,
    NOT_WRITTEN,
    Config,
    Gap,
    Seed,
    TimeLimit,
    gentle_interrupt,
    plain_errors,
    solver_overrides,
)

if TYPE_CHECKING:
    from rotplan.pipeline import Outcome

FORMS = "A table of diagrams (FILE or FILE#SHEET), a plan.json, a legs.csv or an edited plan.xlsx."


def check(
    config: Config,
    plan: Annotated[Path | None, typer.Option(metavar="FILE", help=f"A plan to check. {FORMS}")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write the plan's reports here, with the lower bound.")
    ] = None,
) -> None:
    """Check the input, or a plan against the rules.

    The exit status is 0 if all is well, 2 for wrong input, and 3 for rules that contradict each other, a
    broken rule or an uncovered run.
    """
    if out is not None:
        if plan is None:
            raise typer.BadParameter(
                "it writes the reports of a plan, so give --plan too.", param_hint="--out"
            )
        _check_in_full(config, plan, out)
        return
    with plain_errors():
        from rotplan import pipeline
        from rotplan.cli import console, summary
        from rotplan.verify import contradictions

        with console.Stages(in_full=True) as progress:
            inputs = pipeline.read(config, None, progress)
            own = None if plan is None else pipeline.read_own(inputs, plan, progress)
        if own is None:
            conflicts = contradictions(inputs.problem)
            summary.show_input_verdict(conflicts)
            sound = not conflicts
        else:
            summary.show_verdict(own.plan)
            sound = own.plan.complete
    if not sound:
        raise typer.Exit(INCOMPLETE)


def _check_in_full(config: Path, plan: Path, out: Path) -> None:
    with gentle_interrupt() as interrupted, plain_errors():
        from rotplan import pipeline
        from rotplan.cli import console, summary

        with console.Stages(in_full=True, interrupted=interrupted) as progress:
            outcome = pipeline.run_check(config, plan, out, progress=progress, interrupted=interrupted)
        summary.show_plan(outcome.plan, every_fault=True)
        summary.show_written(outcome.written)
    _exit(outcome)


def improve(
    config: Config,
    plan: Annotated[Path, typer.Option(metavar="FILE", help=f"The plan to start from. {FORMS}")],
    max_changes: Annotated[
        int | None,
        typer.Option(metavar="N", min=0, help="Change the formation or next runs of at most N runs."),
    ] = None,
    steps: Annotated[
        int | None, typer.Option(metavar="K", min=0, help="Write the plan after the first K steps.")
    ] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. [default: improved/ in run's folder]")
    ] = None,
    time_limit: TimeLimit = None,
    gap: Gap = None,
    seed: Seed = None,
) -> None:
    """Improve a plan in steps that can be followed and refused.

    Steps that mend a broken rule come first, then those that save most for each change. Locked rows hold.
    Ctrl-C writes the best plan so far. The exit status is as for run.
    """
    started = time.monotonic()
    with gentle_interrupt() as interrupted, plain_errors():
        from rotplan import pipeline
        from rotplan.cli import console, summary

        with console.Stages(interrupted=interrupted) as progress:
            outcome = pipeline.run_improve(
                config,
                plan,
                out,
                max_changes=max_changes,
                steps=steps,
                overrides=solver_overrides(time_limit=time_limit, gap=gap, seed=seed),
                progress=progress,
                interrupted=interrupted,
                started=started,
            )
        summary.show_steps(outcome.plan)
        summary.show_plan(outcome.plan)
        summary.show_written(outcome.written)
    _exit(outcome)


def _exit(outcome: "Outcome") -> None:
    if not outcome.plan.complete:
        raise typer.Exit(INCOMPLETE)
    if outcome.written.missing:
        raise typer.Exit(NOT_WRITTEN)
