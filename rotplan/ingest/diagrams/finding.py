"""Where diagrams come from: a file that is named, a table of the input, or a column of the trips."""

from dataclasses import dataclass
from pathlib import Path

from rotplan.ingest.config import LEFT_OUT, Config
from rotplan.ingest.diagrams.lines import Setting
from rotplan.ingest.diagrams.reading import diagrams_in_table, diagrams_in_trips
from rotplan.ingest.faults import Faults, InputError, quote
from rotplan.ingest.sheets.grid import Grid
from rotplan.ingest.sheets.workbook import Workbook
from rotplan.ingest.sources import Sources
from rotplan.ingest.table_files import TableFiles
from rotplan.ingest.tables.header import find_header
from rotplan.ingest.tables.matching import table_named
from rotplan.model.diagrams import Diagrams
from rotplan.model.problem import Problem


@dataclass(frozen=True)
class Timetable:
    """What reading diagrams needs to know of the trips, beyond the problem.

    ``idle_trips`` have no run. ``diagrams`` are those of the trips' own column, or the faults in it.
    """

    idle_trips: tuple[str, ...] = ()
    path: Path | None = None
    sheets: tuple[str | None, ...] = ()
    diagrams: Diagrams | InputError | None = None


def timetable_of(problem: Problem, config: Config, sources: Sources) -> Timetable:
    trips, grids = sources.tables["trips"], sources.trip_grids
    running = {trip.id for trip in problem.trips}
    idle = tuple(trip for trip in dict.fromkeys(trips.column("trip")) if trip not in running)
    path = sources.files.path_of(grids[0])
    found: Diagrams | InputError | None = None
    if any(trips.column("diagram")):
        try:
            found = diagrams_in_trips(trips, grids, path, Setting(problem, config, idle))
        except InputError as error:
            found = InputError(error.messages)
    return Timetable(idle, path, tuple(grid.origin.sheet for grid in grids), found)


def given_diagrams(
    problem: Problem, config: Config, sources: Sources, timetable: Timetable, faults: Faults
) -> Diagrams | None:
    """The input's own. Faults in those that the config does not name, and that lock nothing, stop no run."""
    found, grid = timetable.diagrams, sources.diagrams
    if config.input.diagrams == LEFT_OUT or not (grid or found):
        return None
    path = sources.files.path_of(grid) if grid else None
    if grid and not _is_timetable(path, grid.origin.sheet, timetable):
        if found and len(grid.rows) > 1:
            text = f"the column diagram is not used, as the diagrams are those of {grid.origin}."
            faults.warn(sources.tables["trips"].origin, text)
        try:
            given = diagrams_in_table(grid, path, Setting(problem, config, timetable.idle_trips))
            found = given if given.diagrams else found
        except InputError as error:
            found = error
    if isinstance(found, InputError):
        if config.input.diagrams or _has_locks(grid or sources.trip_grids[0], config):
            raise found
        first, more = found.messages[0], len(found.messages) > 1
        others = " There are more faults." * more
        faults.include_warnings([f"{first}{others} Until then the diagrams' names are not kept."])
        return None
    faults.include_warnings(found.warnings if found else ())
    return found


def diagrams_in_file(entry: str, problem: Problem, config: Config, timetable: Timetable) -> Diagrams:
    setting = Setting(problem, config, timetable.idle_trips)
    files = TableFiles(config, Path(), setting.faults, in_config=False)
    file, sheet = files.file_and_sheet(entry)
    if timetable.diagrams and _is_timetable(files.path(file), sheet or timetable.sheets[0], timetable):
        book = files.open(file)
        named = isinstance(book, Workbook) and not sheet and table_named(book.sheet_names, "diagrams")
        if not named or named in timetable.sheets:
            if isinstance(timetable.diagrams, InputError):
                raise InputError(timetable.diagrams.messages)
            return timetable.diagrams
    [grid] = files.read("diagrams", file, sheet)
    diagrams = diagrams_in_table(grid, files.path_of(grid), setting)
    if not any(diagram.entries for diagram in diagrams.diagrams):
        advice = f"Add a row for each, under a header with {quote('diagram')} and {quote('trip')}."
        advice = "Check their dates against the horizon." if diagrams.warnings and problem.dated else advice
        raise InputError(f"{grid.origin}: no diagram has a trip that runs. {advice}")
    return diagrams


def _is_timetable(path: Path | None, sheet: str | None, timetable: Timetable) -> bool:
    try:
        return bool(path and timetable.path and path.samefile(timetable.path)) and sheet in timetable.sheets
    except (OSError, ValueError):
        return False


def _has_locks(grid: Grid, config: Config) -> bool:
    header = find_header("diagrams", grid.rows, config.column_map("diagrams"))
    return "locked" in header.places and not header.missing("diagrams")
