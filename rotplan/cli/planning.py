"""The commands run, report and export."""

import time
from contextlib import nullcontext
from pathlib import Path
from typing import Annotated

import typer

from rotplan.cli.common import (
    INCOMPLETE,
    NOT_WRITTEN,
    Config,
    Gap,
    Out,
    Seed,
    SolverOption,
    TimeLimit,
    gentle_interrupt,
    plain_errors,
    solver_overrides,
)


def run(
    config: Config,
    out: Out = None,
    time_limit: TimeLimit = None,
    gap: Gap = None,
    relax_only: Annotated[bool, typer.Option("--relax-only", help="Stop after the LP.")] = False,
    stay_close_to: Annotated[
        Path | None,
        typer.Option(
            metavar="PLAN", help="An earlier plan.json or table of diagrams, to change as little as pays."
        ),
    ] = None,
    from_moment: Annotated[
        str | None,
        typer.Option(
            "--from",
            metavar="MOMENT",
            help='With dates, keep each leg of that plan that starts before, say, "2027-03-24 14:30".',
        ),
    ] = None,
    solver: SolverOption = None,
    seed: Seed = None,
) -> None:
    """Plan the rotations and write the reports.

    Ctrl-C writes the best plan so far. The exit status is 0 for a complete plan, 2 for wrong input, and 3
    for a plan that leaves runs uncovered or breaks a rule, or for --relax-only without the optimum.
    """
    started = time.monotonic()
    with gentle_interrupt() as interrupted, plain_errors():
        from rotplan import pipeline
        from rotplan.cli import console, summary

        with console.Stages(interrupted=interrupted) as progress:
            outcome = pipeline.run(
                config,
                out,
                overrides=solver_overrides(solver, time_limit=time_limit, gap=gap, seed=seed),
                relax_only=relax_only,
                stay_close_to=stay_close_to,
                from_moment=from_moment,
                progress=progress,
                interrupted=interrupted,
                started=started,
            )
        summary.show_plan(outcome.plan)
        summary.show_written(outcome.written)
    if not outcome.plan.complete or (relax_only and outcome.plan.lp.objective is None):
        raise typer.Exit(INCOMPLETE)
    if outcome.written.missing:
        raise typer.Exit(NOT_WRITTEN)


def report(
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan.json.")],
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Where to write. [default: beside PLAN]")
    ] = None,
) -> None:
    """Check a plan again and write its reports, without solving.

    The exit status is 3 if it leaves runs uncovered, breaks a rule or states a false figure.
    """
    with plain_errors():
        from rotplan.cli import summary
        from rotplan.files import locked
        from rotplan.ingest import require_folder
        from rotplan.report import read_plan, write_reports

        folder = out or (plan if plan.is_dir() else plan.parent)
        require_folder(folder)
        # No run may replace the plan between its reading and the writing of its reports.
        with locked(folder) if folder.is_dir() else nullcontext():
            finished = read_plan(plan)
            if not finished.relaxed:
                summary.show_faults(finished)
            written = write_reports(finished, folder, source=plan)
        summary.show_written(written)
    if not finished.complete:
        raise typer.Exit(INCOMPLETE)
    if written.missing:
        raise typer.Exit(NOT_WRITTEN)


def export(
    config: Config, mps: Annotated[Path, typer.Option(metavar="FILE", help="The file to write.")]
) -> None:
    """Write the LP as an MPS file, for another solver."""
    with plain_errors():
        from rotplan import pipeline
        from rotplan.cli import console, summary

        with console.Stages() as progress:
            inputs = pipeline.read(config, None, progress)
            progress.stage("Writing the LP")
            written = pipeline.export_mps(inputs, mps)
        summary.show_written(written)
