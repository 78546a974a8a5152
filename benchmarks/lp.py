"""Time rotplan's LP solve beside HiGHS and LEMON on the very same model, and then the rest of the job.

    python -m benchmarks.lp FOLDER FOLDER=0.6 ...
    python -m benchmarks.lp --scale 1 10 100 --fleet single --no-peers

Each folder holds a config.yaml; "=0.6" ends its rounding within 0.6% of the LP optimum. --scale makes
lifelike instances of so many times the example's size. Run nothing else meanwhile.
"""

import argparse
import math
import multiprocessing
import os
import platform
import statistics
import sys
import tempfile
import time
from collections.abc import Callable
from dataclasses import dataclass, field
from importlib import metadata
from pathlib import Path

import highspy
import numpy as np

import rotplan
from benchmarks.generate import EXAMPLE_RUNS, EXAMPLE_STATIONS, FORMATIONS, generate
from rotplan import hyperflow
from rotplan.network import build
from rotplan.network.flow_model import FlowModel
from rotplan.planning import highs

AGREEMENT = 1e-7
REPEAT_FOR_SECONDS = 5


@dataclass
class Stopwatch(rotplan.Progress):
    """Adds up the seconds of each stage of a run, by the first word of its name."""

    seconds: dict[str, float] = field(default_factory=dict)
    current: str = ""
    since: float = 0

    def stage(self, name: str) -> None:
        now = time.perf_counter()
        if self.current:
            self.seconds[self.current] = self.seconds.get(self.current, 0) + now - self.since
        self.current, self.since = name.partition(" ")[0], now

    def of(self, *stages: str) -> float:
        return sum(self.seconds.get(stage, 0) for stage in stages)


def whole_job(config: Path, gap: float | None, time_limit: float | None) -> dict[str, str]:
    """From files to reports. It runs in a process of its own, so that the peak memory is its alone."""
    hyperflow.compile_kernels()
    watch = Stopwatch()
    with tempfile.TemporaryDirectory() as out:
        settings = {"solver": {"gap": gap, "time_limit": time_limit}}
        plan = rotplan.run(config, out, overrides=settings, progress=watch).plan
        watch.stage("")
    return {
        "runs": f"{len(plan.problem.runs):,}",
        "plan above the bound": f"{plan.gap:.3%}" + ("" if plan.complete else ", not complete"),
        "LP": f"{watch.of('Solving'):.2f} s" + ("" if plan.lp.status == "optimal" else ", stopped"),
        "rounding": f"{watch.of('Rounding'):.2f} s",
        "read, build, trace, check": f"{watch.of('Reading', 'Building', 'Tracing', 'Checking'):.2f} s",
        "reports": f"{watch.of('Writing'):.1f} s",
        "all": f"{sum(watch.seconds.values()):.1f} s",
        "peak memory": f"{peak_megabytes():,.0f} MB",
    }


def peak_megabytes() -> float:
    if sys.platform == "win32":
        return math.nan
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def median_seconds(solve: Callable[[], tuple[float, float | None]], optimum: float) -> float:
    """Repeat a solve that returns its seconds and objective. Infinity if it did not finish."""
    times: list[float] = []
    while len(times) < 5 and sum(times) < REPEAT_FOR_SECONDS:
        seconds, objective = solve()
        if objective is None:
            return math.inf
        if not math.isclose(objective, optimum, rel_tol=AGREEMENT):
            raise SystemExit(f"The optima differ: {objective} against {optimum}")
        times.append(seconds)
    return statistics.median(times)


def by_hyperflow(model: FlowModel) -> tuple[float, hyperflow.Result]:
    began = time.perf_counter()
    result = hyperflow.solve(model.graph, model.demand, model.cost, model.capacity)
    return time.perf_counter() - began, result


def by_highs(model: FlowModel, method: str, limit: float) -> tuple[float, float | None]:
    lp = highs.load(model.graph.incidence, model.demand, model.cost, model.capacity, offset=model.offset)
    lp.setOptionValue("solver", method)
    lp.setOptionValue("time_limit", limit)
    began = time.perf_counter()
    lp.run()
    optimal = lp.getModelStatus() == highspy.HighsModelStatus.kOptimal
    return time.perf_counter() - began, lp.getInfo().objective_function_value if optimal else None


def by_lemon(model: FlowModel) -> tuple[float, float]:
    """pylmcf wants sorted arcs and whole costs of 0 or more, so gainful arcs are filled and turned round."""
    import pylmcf

    entries, ground = model.graph.incidence.tocoo(), model.graph.vertex_count
    ends = np.full((2, len(model.cost)), ground, np.int64)
    ends[(entries.data > 0).astype(int), entries.col] = entries.row
    turned, scale = model.cost < 0, 1000
    filled = np.where(turned, model.capacity, 0)
    tail, head = np.where(turned, ends[::-1], ends)
    supply = entries @ filled - model.demand
    order = np.lexsort((head, tail))
    graph = pylmcf.Graph(ground + 1, tail[order], head[order])
    graph.set_node_supply(np.append(supply, -supply.sum()).astype(np.int64))
    graph.set_edge_costs(np.rint(np.abs(model.cost[order]) * scale).astype(np.int64))
    graph.set_edge_capacities(np.minimum(model.capacity[order], np.abs(supply).sum()).astype(np.int64))
    began = time.perf_counter()
    graph.solve()
    return time.perf_counter() - began, graph.total_cost() / scale + (
        model.cost * filled
    ).sum() + model.offset


def lp_alone(config: Path) -> tuple[dict[str, str], float]:
    """A row of the table, and the seconds of HiGHS's faster method."""
    model = build(rotplan.load(config).problem).model
    is_network = not model.graph.proper.any()
    first, result = by_hyperflow(model)
    optimum = result.objective + model.offset
    ours = statistics.median([first, *(by_hyperflow(model)[0] for _ in range(4 if first < 5 else 0))])
    # The method that is usually slower is stopped once it is behind, and after 15 seconds at the latest.
    methods = ("simplex", "ipm") if is_network else ("ipm", "simplex")
    leading = median_seconds(lambda: by_highs(model, methods[0], math.inf), optimum)
    patience = min(max(leading, 5.0), 15.0)
    trailing = median_seconds(lambda: by_highs(model, methods[1], patience), optimum)
    shown = {
        methods[0]: f"{leading:.2f} s",
        methods[1]: f"{trailing:.2f} s" if trailing < math.inf else f"over {patience:.0f} s",
    }
    lemon = median_seconds(lambda: by_lemon(model), optimum) if is_network else None
    return {
        "rows x columns": f"{model.graph.vertex_count:,} x {model.graph.hyperarc_count:,}",
        "optimum": f"{optimum:,.4f}",
        "pivots": f"{result.pivots:,}",
        "M_R": f"{result.root_matrix_size:,}",
        "rotplan": f"{ours:.2f} s",
        "HiGHS dual simplex": shown["simplex"],
        "HiGHS interior point": shown["ipm"],
        "times faster": f"{min(leading, trailing) / ours:.1f}",
        "LEMON": f"{lemon:.2f} s (ours {ours / lemon:.2f} of it)" if lemon else "",
    }, min(leading, trailing)


def print_table(rows: dict[str, dict[str, str]]) -> None:
    columns = list(next(iter(rows.values())))
    print("\n| instance |", " | ".join(columns), "|\n|" + "---|" * (len(columns) + 1))
    for name, row in rows.items():
        print(f"| `{name.strip()}` |", " | ".join(row.values()), "|")


def versions() -> str:
    packages = ["numpy", "scipy", "numba", "highspy", "pylmcf"]
    found = [f"{name} {each.version}" for name in packages for each in metadata.distributions(name=name)]
    machine = f"{platform.machine()}, {os.cpu_count()} cores"
    return f"rotplan {rotplan.__version__}, Python {platform.python_version()}, {', '.join(found)}; {machine}"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__, formatter_class=argparse.RawTextHelpFormatter)
    parser.add_argument("folders", nargs="*", metavar="FOLDER[=GAP]")
    parser.add_argument("--scale", type=float, nargs="+", default=[], help="sizes of instances to generate")
    parser.add_argument("--fleet", choices=list(FORMATIONS), default="mixed", help="of generated instances")
    parser.add_argument("--gap", type=float, help="in percent, for instances without their own")
    parser.add_argument("--time-limit", type=float, help="in seconds, for the whole job")
    parser.add_argument("--no-peers", action="store_true", help="leave out HiGHS and LEMON")
    given = parser.parse_args()
    if not given.folders and not given.scale:
        parser.error("name a folder, or a size with --scale")
    cases = {}
    for text in given.folders:
        folder, _, gap = text.partition("=")
        if not (config := Path(folder, "config.yaml")).is_file():
            parser.error(f"{folder} holds no config.yaml")
        cases[config.resolve().parent.name] = config, float(gap) if gap else given.gap

    print(versions())
    hyperflow.compile_kernels()
    lps, jobs = {}, {}
    with tempfile.TemporaryDirectory() as scratch:
        for scale in given.scale:
            name = f"{given.fleet}-x{scale:g}"
            runs, stations = round(scale * EXAMPLE_RUNS), max(round(scale * EXAMPLE_STATIONS), 2)
            cases[name] = (
                generate(Path(scratch, name), runs=runs, stations=stations, fleet=given.fleet),
                given.gap,
            )
        for name, (config, target) in cases.items():
            with multiprocessing.get_context("spawn").Pool(1) as pool:
                jobs[name] = pool.apply(whole_job, (config, target, given.time_limit))
            print(name, jobs[name], file=sys.stderr)
        for name, (config, _) in {} if given.no_peers else cases.items():
            lps[name], _ = lp_alone(config)
            print(name, lps[name], file=sys.stderr)
    if lps:
        print_table(lps)
    print_table(jobs)


if __name__ == "__main__":
    main()
