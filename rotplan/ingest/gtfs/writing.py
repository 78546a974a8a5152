"""Writing an imported feed as a config and its tables."""

import csv
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from rotplan.files import Previous, atomic_path, replacing
from rotplan.ingest.faults import InputError, listing, printable
from rotplan.ingest.gtfs.connections import Offer
from rotplan.ingest.gtfs.diagrams import DiagramRow
from rotplan.ingest.sheets.text import protect
from rotplan.ingest.template import contents, write_csv_files, write_sheets
from rotplan.ingest.values.days import days_text
from rotplan.model.problem import Problem

CONFIG = "config.yaml"
DIAGRAMS = "diagrams.csv"
WORKBOOK = "timetable.xlsx"

_CONFIG = """\
# {title}
# A feed does not tell the fleet, the costs or the turn times. Replace the stand-ins here and in the tables.
period: week

input:
{entries}

costs:
  empty_train_km: {costs.empty_train_km:.0f}
  coupling: {costs.coupling:.0f}
  uncoupling: {costs.uncoupling:.0f}
  uncovered_trip: {costs.uncovered_trip:.0f}
"""


def offered_table(offer: Offer) -> str:
    """The table that holds all connections on offer."""
    return "all_connections" if offer.kept and offer.all != offer.kept else "connections"


def write_import(
    problem: Problem,
    offer: Offer,
    diagrams: Sequence[DiagramRow],
    title: str,
    out: Path,
    excel: bool,
    overwrite: bool,
) -> tuple[list[Path], Path | None]:
    """Returns the files, the config first, and the folder that keeps those they replaced."""
    tables: dict[str, tuple[str, Sequence[Any]]] = contents(problem)
    tables[offered_table(offer)] = "connections", offer.all
    if not excel:
        tables = {name: table for name, table in tables.items() if table[1]}
    places = {name: f"{WORKBOOK}#{name}" if excel else f"{name}.csv" for name in tables}
    files = [out / name for name in (CONFIG, *([WORKBOOK] if excel else places.values()))]
    files += [out / DIAGRAMS] if diagrams else []
    text = _CONFIG.format(title=printable(title), entries=_entries(places, offer), costs=problem.costs)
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
            if diagrams:
                with (new / DIAGRAMS).open("w", encoding="utf-8-sig", newline="") as file:
                    rows = [[*map(protect, row[:3]), days_text(row.days)] for row in diagrams]
                    csv.writer(file, lineterminator="\n").writerows([DiagramRow._fields, *rows])
            with atomic_path(new / CONFIG) as path:
                path.write_text(text, encoding="utf-8")
    except OSError as error:
        raise InputError(f"{out}: cannot write there ({error.strerror}). Choose another folder.") from None
    return files, previous.path


def _entries(places: dict[str, str], offer: Offer) -> str:
    optional = offered_table(offer) if offer.all != offer.kept else None
    lines = [f"  {name}: {place}" for name, place in places.items() if name != optional]
    if optional:
        action = "use this line in place of the connections above" if offer.kept else "switch on this line"
        lines += [f"  # To keep every block and linked trip as the feed has it, {action}:"]
        lines += [f"  # connections: {places[optional]}"]
    return "\n".join(lines)
