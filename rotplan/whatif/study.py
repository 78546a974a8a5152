"""A sweep: plan every scenario that has no current result yet, and compare them all."""

import hashlib
import json
import re
import time
from collections.abc import Iterator, Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from rotplan.files import AnyPath, default_folder, kept_note, locked
from rotplan.ingest import Input, InputError, options_of, require_folder
from rotplan.model.plan import Plan
from rotplan.model.problem import Problem
from rotplan.model.progress import SILENT, Progress
from rotplan.model.version import __version__
from rotplan.model.wording import run_name
from rotplan.planning import compile_solver, solve
from rotplan.report import PLAN_FILE, REPORTS, Folder, PlanFileError, Written, read_plan, write_plan
from rotplan.whatif import cluster, workers
from rotplan.whatif.figures import figures
from rotplan.whatif.results import ScenarioResult
from rotplan.whatif.scenarios import Scenario, read_scenarios
from rotplan.whatif.workbooks import SWEEP_FILE, write_sweep

RESULT_FILE = "result.json"


@dataclass(frozen=True)
class Sweep:
    """A result for each scenario, the base first, and the workbook that compares them."""

    results: tuple[ScenarioResult, ...]
    written: Written


def sweep(
    scenarios: AnyPath,
    out: AnyPath | None = None,
    *,
    jobs: int | None = None,
    scheduler: str | None = None,
    progress: Progress = SILENT,
) -> Sweep:
    """Plan each scenario of a file, and write their plans and one workbook that compares them.

    Each result is saved as it arrives, and is used again for as long as the scenario's input is the same.
    A scenario that fails is reported in its result. Call this under ``if __name__ == "__main__":``.

    Parameters
    ----------
    jobs
        How many processes of this machine plan at once. By default one for each core.
    scheduler
        The address of a Dask scheduler, whose workers then plan instead.

    Raises
    ------
    InputError
        If the file or its base config is wrong, the folder unusable, the scheduler out of reach, or a
        worker has another rotplan.
    """
    if jobs is not None and jobs < 1:
        raise ValueError(f"jobs is {jobs}; it must be 1 or more")
    progress.stage("Reading the scenarios")
    listed = read_scenarios(Path(scenarios))
    base = listed[0].load()
    progress.loaded(base)
    folder = default_folder(Path(scenarios)) if out is None else Path(out)
    require_folder(folder)
    study = _Study(listed, Folder(folder), progress)
    if scheduler is None:
        compile_solver(progress, workshops=bool(base.problem.workshops))
        arriving = workers.in_processes(_plan, study.missing(), jobs or workers.cores())
    else:
        arriving = cluster.on_cluster(_plan, study.missing(), scheduler, progress.note)

    progress.stage("Planning the scenarios")
    on_wait = partial(progress.note, f"Another sweep is writing to {folder}; waiting for it to end.")
    with locked(folder, ".rotplan-sweep", on_wait):
        with closing(arriving):
            for (scenario, fingerprint), answer in arriving:
                if isinstance(answer, workers.Failure):
                    study.fail(scenario, answer.message)
                else:
                    study.save(scenario, fingerprint, *answer)
        progress.stage("Writing the workbook")
        results = tuple(study.results[scenario.name] for scenario in listed)
        return Sweep(results, write_sweep(results, study.place, base.problem))


def _plan(inputs: Input) -> tuple[Plan, float]:
    began = time.monotonic()
    return solve(inputs.problem, options_of(inputs)), time.monotonic() - began


def _write_json(facts: object, path: Path) -> None:
    path.write_text(json.dumps(facts, indent=1), encoding="utf-8")


class _Study:
    """The results so far, and their folders: each has a plan.json, and a result.json that names its input."""

    def __init__(self, scenarios: Sequence[Scenario], place: Folder, progress: Progress) -> None:
        self.place = place
        self.results: dict[str, ScenarioResult] = {}
        self._scenarios, self._progress = scenarios, progress

    def missing(self) -> Iterator[tuple[tuple[Scenario, str], Input]]:
        """Load the scenarios one at a time, and yield those that must be planned."""
        for scenario in self._scenarios:
            try:
                inputs = scenario.load()
            except InputError as error:
                self.fail(scenario, " ".join(error.messages))
                continue
            self.place.inputs.update(inputs.files)
            essence = repr((__version__, inputs.problem, inputs.config.solver))
            fingerprint = hashlib.sha256(essence.encode()).hexdigest()
            if not self._reuse(scenario, fingerprint, inputs.problem):
                yield (scenario, fingerprint), inputs

    def save(self, scenario: Scenario, fingerprint: str, plan: Plan, seconds: float) -> None:
        own, kept = folder_name(scenario.name), self.place.previous.path
        outdated = [f"{own}/{name}" for name in (RESULT_FILE, *REPORTS)]
        facts = {"fingerprint": fingerprint, "figures": figures(plan), "gap": plan.gap, "seconds": seconds}
        with locked(self.place.path / own):
            saved = self.place.save(f"{own}/{PLAN_FILE}", partial(write_plan, plan), [*outdated, SWEEP_FILE])
            if saved.name == PLAN_FILE:
                self.place.save(f"{own}/{RESULT_FILE}", partial(_write_json, facts))
        if not kept and self.place.previous.path:
            self._progress.note(kept_note(self.place.previous.path))
        self._add(ScenarioResult(scenario.name, scenario.changes, figures(plan), plan.gap, seconds, saved))

    def fail(self, scenario: Scenario, error: str) -> None:
        self._add(ScenarioResult(scenario.name, scenario.changes, error=error))

    def _reuse(self, scenario: Scenario, fingerprint: str, problem: Problem) -> bool:
        folder = self.place.path / folder_name(scenario.name)
        file = folder / PLAN_FILE
        try:
            facts = json.loads((folder / RESULT_FILE).read_bytes())
            if facts["fingerprint"] != fingerprint:
                return False
            seconds, plan = float(facts["seconds"]), read_plan(file, problem)
        except (OSError, PlanFileError, ValueError, KeyError, TypeError):
            return False
        if plan.relaxed:
            return False
        self._add(
            ScenarioResult(scenario.name, scenario.changes, figures(plan), plan.gap, seconds, file, True)
        )
        if not plan.complete:
            faults = [each.message for each in plan.violations]
            faults += [
                f"It leaves {run_name(run.trip, run.day, problem)} uncovered." for run in plan.uncovered[:1]
            ]
            self._progress.note(f"{file}: {faults[0]} To plan it again, delete the file.")
        return True

    def _add(self, result: ScenarioResult) -> None:
        self.results[result.name] = result
        done = f"{len(self.results):,} of {len(self._scenarios):,}"
        self._progress.detail(f"{done} done")
        self._progress.note(f"[{done}] {result.name}: {result.describe()}")


def folder_name(scenario: str) -> str:
    """A name that every file system takes, and that no other scenario gets."""
    plain = re.sub(r"[^a-z0-9]+", "-", scenario.lower())[:60].strip("-")
    if plain == scenario and not re.fullmatch(r"con|prn|aux|nul|com\d|lpt\d", plain):
        return plain
    return f"{plain or 'scenario'}_{hashlib.sha256(ascii(scenario).encode()).hexdigest()[:8]}"
