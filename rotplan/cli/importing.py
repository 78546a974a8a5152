"""The commands that write an input, init and import-gtfs, and the way back, export-gtfs."""

import shlex
import subprocess
import sys
from datetime import datetime
from enum import StrEnum
from pathlib import Path
from typing import Annotated

import typer

from rotplan.cli.common import INCOMPLETE, plain_errors

_DATE = ["%Y-%m-%d"]
Excel = Annotated[bool, typer.Option("--excel", help="Write one workbook instead of CSV files.")]


class Example(StrEnum):
    regional = "regional"
    regional_ordered = "regional-ordered"
    easter = "easter"
    schrijver = "schrijver"


def init(
    folder: Annotated[Path, typer.Argument(metavar="DIR", help="Where to write. No file is overwritten.")],
    excel: Excel = False,
    example: Annotated[
        Example,
        typer.Option(
            help="A made-up regional week; the same with the order of units, or over Easter with real dates; "
            "or a day on Schrijver's line."
        ),
    ] = Example.regional,
) -> None:
    """Write a working example to edit."""
    with plain_errors():
        from rotplan.cli import console, summary
        from rotplan.examples import WORKBOOK, write_example

        config = write_example(folder, example.value, excel=excel)
        console.say(f"Wrote the {example.value} example to {folder}")
        summary.show_next_step(config)
        if excel:
            console.say(f"Or with the settings in its own sheet: {_command('run', str(folder / WORKBOOK))}")


def import_gtfs(
    feed: Annotated[Path, typer.Argument(metavar="FEED", help="A GTFS zip file or folder.")],
    out: Annotated[Path, typer.Option(metavar="DIR", help="Where to write.")],
    week: Annotated[
        datetime | None,
        typer.Option(
            formats=_DATE,
            metavar="YYYY-MM-DD",
            help="A day of the week to take. [default: a typical week]",
        ),
    ] = None,
    first: Annotated[
        datetime | None,
        typer.Option(
            "--from", formats=_DATE, metavar="YYYY-MM-DD", help="Take real dates, from this one on."
        ),
    ] = None,
    last: Annotated[
        datetime | None,
        typer.Option("--to", formats=_DATE, metavar="YYYY-MM-DD", help="The last of the real dates."),
    ] = None,
    excel: Excel = False,
    route_type: Annotated[
        list[int] | None,
        typer.Option(metavar="N", help="A route type to take; repeatable. [default: rail and metro]"),
    ] = None,
    route: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="A route's id or name; repeatable.")
    ] = None,
    agency: Annotated[
        list[str] | None, typer.Option(metavar="NAME", help="An agency's id or name; repeatable.")
    ] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the files of an earlier import.")] = False,
    join_networks: Annotated[
        bool,
        typer.Option("--join-networks", help="Estimate empty runs between networks that no trip joins."),
    ] = False,
    order: Annotated[
        bool, typer.Option("--order", help="Plan the order of units, with the estimated sides and reversals.")
    ] = False,
) -> None:
    """Turn a GTFS feed into a config and editable tables."""
    if (first is None) != (last is None):
        raise typer.BadParameter("real dates need both --from and --to.")
    with plain_errors():
        from rotplan.cli import console, summary
        from rotplan.ingest import gtfs, require_folder
        from rotplan.model.wording import counted

        require_folder(out)
        with console.Stages() as progress:
            progress.stage("Importing the feed")
            imported = gtfs.import_gtfs(
                feed,
                out,
                week=week.date() if week else None,
                excel=excel,
                route_types=route_type or None,
                routes=route or (),
                agencies=agency or (),
                overwrite=force,
                join_networks=join_networks,
                dates=(first.date(), last.date()) if first and last else None,
                order=order,
            )
        for note in imported.notes:
            console.say(note)
        for warning in imported.warnings:
            console.say(f"Warning: {warning}", "yellow")
        skipped = f"; {counted(imported.skipped_runs, 'run')} skipped" if imported.skipped_runs else ""
        period = f"The time from {imported.week} to {last.date()}" if last else f"The week of {imported.week}"
        console.say(
            f"{period} has {counted(imported.runs, 'run')}"
            f" of {counted(imported.trips, 'trip')} between {counted(imported.stations, 'station')}{skipped}."
        )
        console.say(f"Wrote {', '.join(path.name for path in imported.files)} to {out}")
        if imported.diagrams:
            command = _command("check", str(imported.config), "--plan", imported.diagrams)
            console.say(f"Check the feed's own blocks with: {command}")
        summary.show_next_step(imported.config)


def export_gtfs(
    plan: Annotated[Path, typer.Argument(metavar="PLAN", help="A plan.json.")],
    feed: Annotated[
        Path, typer.Option("--feed", metavar="FEED", help="The GTFS zip file or folder that was imported.")
    ],
    out: Annotated[Path, typer.Option(metavar="OUT.zip", help="The copy to write.")],
) -> None:
    """Write a copy of a GTFS feed with a plan's blocks and linked trips.

    The exit status is 3 if the plan leaves runs uncovered or breaks a rule.
    """
    with plain_errors():
        from rotplan.cli import console
        from rotplan.ingest import gtfs, require_file
        from rotplan.model.wording import counted
        from rotplan.report import read_plan

        require_file(out, (plan,))
        with console.Stages() as progress:
            progress.stage("Reading the plan")
            finished = read_plan(plan)
            progress.stage("Writing the feed")
            exported = gtfs.export_gtfs(finished, feed, out)
        for note in exported.notes:
            console.say(note)
        for warning in exported.warnings:
            console.say(f"Warning: {warning}", "yellow")
        dates = exported.dates
        console.say(f"The plan holds on {counted(len(dates), 'date')} from {dates[0]} to {dates[-1]}.")
        console.say(
            f"Wrote {counted(exported.blocks, 'block')} and {counted(exported.links, 'new link')} to {out}."
            f" Of the plan's {counted(exported.trips, 'trip')} in the feed, {exported.split_trips:,} are"
            " split by date."
        )
    if not finished.complete:
        raise typer.Exit(INCOMPLETE)


def _command(*arguments: str) -> str:
    return (subprocess.list2cmdline if sys.platform == "win32" else shlex.join)(["rotplan", *arguments])
