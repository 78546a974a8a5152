"""Writing all reports of a plan, so that no mishap loses it."""

import os
import shutil
import tempfile
from collections.abc import Callable, Iterator
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from rotplan.files import locked
from rotplan.model.collector import collector_paused
from rotplan.model.plan import Plan
from rotplan.report.flat import write_costs, write_legs, write_vehicles
from rotplan.report.handout import write_handout
from rotplan.report.page import write_page
from rotplan.report.planfile import write_plan
from rotplan.report.saving import Folder, Written, same_file
from rotplan.report.views.overview import Overview
from rotplan.report.workbook import write_workbook

PLAN_FILE, VEHICLES_FILE = "plan.json", "vehicles-at-end.csv"
REPORTS: dict[str, Callable[[Overview, Path], None]] = {
    "plan.xlsx": write_workbook,
    "plan.html": write_page,
    "legs.csv": write_legs,
    "costs.csv": write_costs,
    "handout.html": write_handout,
    VEHICLES_FILE: write_vehicles,
}


@collector_paused()
def write_reports(
    plan: Plan, folder: str | os.PathLike[str], *, source: str | os.PathLike[str] | None = None
) -> Written:
    """Write plan.json, then plan.xlsx, plan.html, legs.csv, costs.csv and handout.html.

    A dated plan with rotations also gives vehicles-at-end.csv.

    The files that they replace are kept under ``previous/``, and another job that writes here waits its turn.
    A file that is locked, or is one of the plan's inputs, is left alone and the new one gets another name.
    If the folder cannot be written to, everything goes to a temporary one.

    Parameters
    ----------
    source
        The file that the plan was read from, if it was. It is never written to.

    Raises
    ------
    OSError
        If plan.json can be saved nowhere or, given a ``source``, not in ``folder``.
    """
    place = Folder(Path(folder), _inputs(plan, Path(folder)))
    with ExitStack() as stack:
        try:
            stack.enter_context(locked(place.path))
            if source is not None and _holds(place.path, Path(source)):
                paths = [place.path / PLAN_FILE]
            else:
                place.inputs.update([] if source is None else [Path(source)])
                paths = [place.save(PLAN_FILE, partial(write_plan, plan), outdates=REPORTS)]
        except OSError as error:
            if source is not None:
                raise
            place = _elsewhere(plan, place.path, error)
            paths = [place.path / PLAN_FILE]
        view, missing = Overview(plan), []
        for name, write in REPORTS.items():
            if name == VEHICLES_FILE and (plan.relaxed or not plan.problem.dated):
                continue
            try:
                paths.append(place.save(name, partial(write, view), REPORTS if len(paths) == 1 else ()))
            except OSError as error:
                missing.append(name)
                place.warnings.append(
                    f"{place.path / name} could not be written ({_cause(error, place.path / name)})."
                    f' The plan is safe; to try again: rotplan report "{paths[0]}"'
                )
    return place.written(*paths, missing=missing)


def _holds(folder: Path, source: Path) -> bool:
    return same_file(source, folder / PLAN_FILE) or same_file(source, folder)


def _elsewhere(plan: Plan, wanted: Path, error: OSError) -> Folder:
    """Save the plan in a temporary folder, or else raise the error that the wanted one gave."""
    with ExitStack() as undo:
        try:
            place = Folder(Path(tempfile.mkdtemp(prefix="rotplan-")))
            undo.callback(shutil.rmtree, place.path, ignore_errors=True)
            place.save(PLAN_FILE, partial(write_plan, plan))
        except OSError:
            raise error from None
        undo.pop_all()
    place.warnings.append(
        f"{wanted} cannot be written to ({error.strerror or error}), and holds nothing of this plan."
        f" The files are in {place.path}."
    )
    return place


def _cause(error: OSError, target: Path) -> str:
    other = error.filename and error.filename != str(target)
    return f"{error.filename}: {error.strerror}" if other else error.strerror or str(error)


def _inputs(plan: Plan, folder: Path) -> Iterator[Path]:
    """Where the plan's inputs may be: beside its config, also if that has since moved with the folder."""
    config = Path(plan.provenance.config)
    homes = [config.parent, folder] if os.access(folder / config.name, os.R_OK) else [config.parent]
    for entry in plan.provenance.inputs.values():
        parts = entry.split("#")
        yield from (home / "#".join(parts[:count]) for home in homes for count in range(1, len(parts) + 1))
