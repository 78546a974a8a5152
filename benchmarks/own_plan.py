"""Check and improve a plan that was made with 10 more minutes at each turn, beside planning afresh.

    python -m benchmarks.own_plan --steps INSTANCES/db-day --speed INSTANCES/db-week-double

--steps: a unit saved within 10 changes, a plan within 0.2% of a fresh one, and no prefix that breaks a rule.
--speed: a check in less time than HiGHS takes for the LP, and improving in at most twice a fresh run's time
and memory. Each of these jobs goes from files to reports in a process of its own. Run nothing else meanwhile.
"""

import argparse
import math
import multiprocessing
import os
import tempfile
import time
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import rotplan
from benchmarks.lp import by_highs, peak_megabytes, versions
from rotplan import pipeline
from rotplan.hyperflow import compile_kernels
from rotplan.ingest import options_of
from rotplan.network import build
from rotplan.ownplan.improvement.duties import put_together
from rotplan.ownplan.improvement.search import search
from rotplan.ownplan.improvement.walk import Walk
from rotplan.planning import Job
from rotplan.verify import account, check

SLACK_MINUTES = 10
Row = tuple[str, str, str, bool]


def write_slack_plan(inputs: rotplan.Input, folder: Path) -> Path:
    """Return the workbook, whose sheet of diagrams is read as a planner's would be."""
    problem = inputs.problem
    stations = (replace(each, turn_minutes=each.turn_minutes + SLACK_MINUTES) for each in problem.stations)
    plan = rotplan.solve(replace(inputs, problem=replace(problem, stations=tuple(stations))))
    rotplan.write_reports(plan, folder)
    return folder / "plan.xlsx"


def steps(config: Path, folder: Path) -> list[Row]:
    inputs = rotplan.load(config)
    problem, own = inputs.problem, rotplan.read_own_plan(inputs, write_slack_plan(inputs, folder))
    fresh, few = rotplan.solve(inputs), rotplan.improve(inputs, own, max_changes=10)
    before, after = (sum(plan.fleet.values()) for plan in (own.plan, few))

    # Asking for each prefix by its number would search anew each time, so the steps are walked again here.
    job = Job.begin(problem, options_of(inputs), None, rotplan.Progress())
    walk = Walk.begin(job, own.plan.rotations, None, None)
    taken, sound, cost = search(walk.fork(), job.relax())[0].steps, 0, own.plan.cost
    for step in taken:
        walk.take(walk.attempt(step.move))
        rotations = put_together(problem, walk.duties)
        accounts = account(problem, rotations)
        cost = accounts.cost
        sound += math.isclose(cost, step.after.cost) and not (accounts.uncovered or check(problem, rotations))
    return [
        ("units within 10 changes", f"{after}", f"{before} before", after < before and few.complete),
        (
            "cost with no limit",
            f"{cost:,.0f} ({cost / fresh.cost - 1:+.3%})",
            f"{fresh.cost:,.0f} fresh",
            cost <= 1.002 * fresh.cost,
        ),
        ("prefixes that pass the check", f"{sound}", f"of {len(taken)}", sound == len(taken) > 0),
    ]


def measured(job: Callable[..., pipeline.Outcome], *paths: Path) -> tuple[float, float, float]:
    """Seconds, peak megabytes and the plan's cost."""
    compile_kernels()
    began = time.perf_counter()
    plan = job(*paths).plan
    if not plan.complete:
        raise RuntimeError(f"{job.__name__} gave an incomplete plan")
    return time.perf_counter() - began, peak_megabytes(), plan.cost


def speed(config: Path, folder: Path) -> list[Row]:
    # A new process begins with the peak memory of its parent, so the pool is made while that is small.
    with multiprocessing.get_context("forkserver" if os.name == "posix" else "spawn").Pool(
        1, maxtasksperchild=1
    ) as pool:
        inputs = rotplan.load(config)
        own = write_slack_plan(inputs, folder / "own")
        checked = pool.apply(measured, (pipeline.run_check, config, own, folder / "checked"))
        fresh = pool.apply(measured, (pipeline.run, config, folder / "fresh"))
        better = pool.apply(measured, (pipeline.run_improve, config, own, folder / "better"))
    highs = by_highs(build(inputs.problem).model, "ipm", math.inf)[0]

    def row(what: str, ours: float, peer: float, unit: str, other: str, most: float) -> Row:
        return (
            what,
            f"{ours:,.1f} {unit} ({ours / peer:.2f} times)",
            f"{peer:,.1f} {unit} {other}",
            ours <= most * peer,
        )

    return [
        row("check, with bound and reports", checked[0], highs, "s", "for the LP in HiGHS", 1),
        row("improve, time", better[0], fresh[0], "s", "fresh", 2),
        row("improve, memory", better[1], fresh[1], "MB", "fresh", 2),
        (
            "improve, cost",
            f"{better[2]:,.0f} ({better[2] / fresh[2] - 1:+.3%})",
            f"{fresh[2]:,.0f} fresh",
            better[2] <= 1.002 * fresh[2],
        ),
    ]


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("--steps", type=Path, metavar="FOLDER", help="with a config.yaml")
    parser.add_argument("--speed", type=Path, metavar="FOLDER", help="with a config.yaml")
    given = parser.parse_args()
    if not (given.steps or given.speed):
        parser.error("name a folder with --steps or --speed")
    print(versions(), "\n\n| instance | measure | rotplan | beside | target |\n" + "|---" * 5 + "|")
    for measure, instance in ((speed, given.speed), (steps, given.steps)):
        if instance:
            with tempfile.TemporaryDirectory() as folder:
                for *cells, met in measure(instance / "config.yaml", Path(folder)):
                    print(
                        f"| `{instance.name}` |",
                        " | ".join(cells),
                        f"| {'met' if met else 'MISSED'} |",
                        flush=True,
                    )


if __name__ == "__main__":
    main()
