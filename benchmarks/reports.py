"""Time the writing of all reports from a plan.json: ``python -m benchmarks.reports PLAN``."""

import argparse
import sys
import tempfile
import time
from pathlib import Path

from rotplan.report import PlanFileError, read_plan, write_reports


def peak_megabytes() -> float:
    if sys.platform == "win32":
        return float("nan")
    import resource

    return resource.getrusage(resource.RUSAGE_SELF).ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("plan", type=Path, help="a plan.json")
    began = time.perf_counter()
    try:
        plan = read_plan(parser.parse_args().plan)
    except PlanFileError as error:
        parser.error(str(error))
    print(f"{len(plan.problem.runs):,} runs, {sum(plan.fleet.values()):,} units")
    print(f"read in {time.perf_counter() - began:.1f} s, peak memory {peak_megabytes():.0f} MB")
    with tempfile.TemporaryDirectory() as folder:
        began, cpu = time.perf_counter(), time.process_time()
        written = write_reports(plan, folder)
        wall, cpu = time.perf_counter() - began, time.process_time() - cpu
        print(f"written in {wall:.1f} s ({cpu:.1f} s of CPU), peak memory {peak_megabytes():.0f} MB")
        for path in written.paths:
            print(f"  {path.name:10} {path.stat().st_size / 1e6:6.1f} MB")


if __name__ == "__main__":
    main()
