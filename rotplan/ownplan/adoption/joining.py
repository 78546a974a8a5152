"""Joining the ends of diagrams to the starts of others, where ``next`` is blank.

That is itself a rotation plan, for a timetable in which each open chain of diagrams is one long trip. So it
is made by the stages of planning. What they leave uncovered cannot be joined within the rules, and is joined
so as to break the fewest.
"""

from collections import defaultdict
from collections.abc import Sequence

import numpy as np
from scipy.optimize import linear_sum_assignment

from rotplan.circulation import Routes
from rotplan.model.options import Options
from rotplan.model.problem import DAY, Problem, RunKey
from rotplan.model.progress import SILENT
from rotplan.ownplan.adoption.chains import Chain
from rotplan.ownplan.adoption.outline import Joint, Loose, Outline, loose_ends
from rotplan.planning import Job
from rotplan.verify import run_connections

# With more open diagrams than this, the search for coupled units ends this close to its bound.
_FEW_DIAGRAMS, _GAP = 1_000, 0.001


def joined(problem: Problem, chains: list[Chain]) -> list[Chain]:
    """Close all chains into cycles. With dates, string them together, and give each string its vehicle."""
    ends, starts = loose_ends(problem, chains)
    joints = _connected(problem, ends, starts)
    for join in (_planned, _forced):
        done = {joint.before for joint in joints} | {joint.after for joint in joints}
        ends, starts = [end for end in ends if end not in done], [each for each in starts if each not in done]
        if ends and starts:
            joints += join(problem, ends, starts)
    return _strung(problem, chains, joints)


def _connected(problem: Problem, ends: list[Loose], starts: list[Loose]) -> list[Joint]:
    """The joints that the connections table asks for. Each connection gets a unit before any gets two."""
    arriving: dict[RunKey | None, list[Loose]] = defaultdict(list)
    leaving: dict[RunKey | None, list[Loose]] = defaultdict(list)
    for loose, at in ((ends, arriving), (starts, leaving)):
        for each in loose:
            at[each.run].append(each)
    links = [link for link in run_connections(problem) if link.rule != "forbidden"]
    joints = []
    again = [link for link in links if link.rule == "required" for _ in arriving[link.before.key]]
    for link in links + again:
        befores, afters = arriving[link.before.key], leaving[link.after.key]
        if pair := next(((a, b) for a in befores for b in afters if a.unit_type == b.unit_type), None):
            befores.remove(pair[0])
            afters.remove(pair[1])
            joints.append(Joint(*pair, link.wait))
    return joints


def _planned(problem: Problem, ends: list[Loose], starts: list[Loose]) -> list[Joint]:
    outline = Outline(problem, ends, starts)
    job = Job.begin(outline.problem, Options(), None, SILENT)
    gap = 0 if len(starts) <= _FEW_DIAGRAMS else _GAP
    return outline.joints(job.round(job.relax(), default_gap=gap).rotations)


def _forced(problem: Problem, ends: list[Loose], starts: list[Loose]) -> list[Joint]:
    """Join unit by unit, with the fewest gaps that no empty run bridges, and then the shortest waits."""
    if problem.dated and not problem.vehicles:
        return []
    routes, joints = Routes(problem), []
    for unit in problem.unit_type:
        befores, afters = ([each for each in side if each.unit_type == unit] for side in (ends, starts))
        if not befores or not afters:
            continue
        origins, rows = np.unique([each.station for each in befores], return_inverse=True)
        destinations, columns = np.unique([each.station for each in afters], return_inverse=True)
        way = np.array([[_quickest(routes, a, b, unit) for b in destinations] for a in origins])
        way = way[np.ix_(rows, columns)]
        least = np.maximum(way, 0) + np.add.outer([e.margin for e in befores], [s.margin for s in afters])
        wait = np.add.outer([-each.time for each in befores], [each.time for each in afters])
        if not problem.dated:
            wait = least + (wait - least) % problem.minutes
        faults = (way < 0) + 1.0 * (wait < least) + len(afters) * (wait < 0)
        costs = faults * (np.abs(wait).max() + 1) * len(afters) + np.abs(wait)
        for row, column in zip(*linear_sum_assignment(costs), strict=True):
            if wait[row, column] >= 0:
                joints.append(Joint(befores[row], afters[column], int(wait[row, column])))
    return joints


def _quickest(routes: Routes, origin: str, destination: str, unit: str) -> int:
    found = routes.between(origin, destination, (unit,))
    return min((sum(row.minutes for row in route) for route in found), default=-1)


def _strung(problem: Problem, chains: list[Chain], joints: Sequence[Joint]) -> list[Chain]:
    following = {joint.before.chain: joint for joint in joints if joint.before.chain}
    for joint in joints:
        if joint.after.chain and not joint.before.chain:
            joint.after.chain.vehicle = joint.before.vehicle
    reached = {joint.after.chain for joint in following.values()}
    whole, seen = [], set()
    for first in sorted(chains, key=lambda chain: chain in reached):
        if first in seen:
            continue
        chain, days = first, 0
        while (link := following.get(chain)) and link.after.chain:
            days += (link.before.time + link.wait - link.after.time) // DAY
            chain = link.after.chain
            if chain is first:
                first.lap = days
                break
            seen.add(chain)
            first.extend(chain, days)
        whole.append(first)
    return whole
