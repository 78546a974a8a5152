"""Writing an imported feed as a config and its tables."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any, NamedTuple

from rotplan.files import Previous, atomic_path, replacing
from rotplan.ingest.faults import InputError, listing, printable
from rotplan.ingest.gtfs.connections import Offer
from rotplan.ingest.gtfs.diagrams import Row
from rotplan.ingest.template import contents, write_csv_files, write_sheets
from rotplan.model.problem import Problem

CONFIG = "config.yaml"
WORKBOOK = "timetable.xlsx"

_CONFIG = """\
# {title}
# A feed does not tell the fleet, the costs or the turn times. Replace the stand-ins here and in the tables.
{period}

# The columns from_side, to_side and reversals are estimates. They count only with order: yes.
order: {order}

input:
{entries}

costs:
  empty_train_km: {costs.empty_train_km:.0f}
  coupling: {costs.coupling:.0f}
  uncoupling: {costs.uncoupling:.0f}
  uncovered_trip: {costs.uncovered_trip:.0f}
"""


class Tables(NamedTuple):
    problem: Problem
    offer: Offer
    diagrams: Sequence[Row]


def offered_table(offer: Offer) -> str:
    """The table that holds all connections on offer."""
    return "all_connections" if offer.kept and offer.all != offer.kept else "connections"


def place_of(table: str, excel: bool) -> str:
    return f"{WORKBOOK}#{table}" if excel else f"{table}.csv"


def write_import(
    imported: Tables, title: str, out: Path, excel: bool, overwrite: bool
) -> tuple[list[Path], Path | None]:
    """Returns the files, the config first, and the folder that keeps those they replaced."""
    problem, offer, diagrams = imported
    tables: dict[str, tuple[str, Sequence[Any]]] = contents(replace(problem, order=True))
    offered = replace(problem, trips=(), empty_runs=(), connections=offer.all)
    tables[offered_table(offer)] = contents(offered)["connections"]
    if diagrams:
        tables["diagrams"] = "diagrams", diagrams
    if not excel:
        tables = {name: table for name, table in tables.items() if table[1]}
    places = {name: place_of(name, excel) for name in tables}
    files = [out / name for name in (CONFIG, *([WORKBOOK] if excel else places.values()))]
    text = _CONFIG.format(
        title=printable(title),
        period=_period(problem),
        order="yes" if problem.order else "no",
        entries="\n".join(_entries(places, offer)),
        costs=problem.costs,
    )
    previous = Previous(out)
    try:
        with replacing(previous) as new:
            if not overwrite and (existing := [file.name for file in files if file.exists()]):
                raise InputError(
                    f"{out}: it already has {listing(existing)}. Choose another folder, or add --force."
                )
            if excel:
                write_sheets(tables, new / WORKBOOK)
            else:
                write_csv_files(tables, new)
            with atomic_path(new / CONFIG) as path:
                path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{out}: cannot write there ({error.strerror}). Choose another folder.") from None
    return files, previous.path


def _period(problem: Problem) -> str:
    if not (horizon := problem.horizon):
        return "period: week"
    text = f"period: dates\nhorizon: {{from: {horizon.first}, to: {horizon.date(horizon.days - 1)}}}"
    return text + (f"\ntimezone: {horizon.timezone}" if horizon.timezone else "")


def _entries(places: dict[str, str], offer: Offer) -> Iterator[str]:
    optional = offered_table(offer) if offer.all != offer.kept else None
    off = optional, "vehicles", "diagrams"
    yield from (f"  {name}: {place}" for name, place in places.items() if name not in off)
    if "vehicles" in places:
        yield "  # To start from where your units stand, list them and switch on this line:"
        yield f"  # vehicles: {places['vehicles']}"
    if optional:
        action = "use this line in place of the connections above" if offer.kept else "switch on this line"
        yield f"  # To keep every block and linked trip as the feed has it, {action}:"
        yield f"  # connections: {places[optional]}"
    if "diagrams" in places:
        yield "  # To keep the names of the feed's blocks, and the rows that you lock, switch on this line:"
        yield f"  # diagrams: {places['diagrams']}"
