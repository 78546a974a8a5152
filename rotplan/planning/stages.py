"""The stages from a problem to a checked plan, each within its share of a budget of time."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace

from rotplan.circulation import (
    maintain,
    meet_bookings,
    merge_rotations,
    name_diagrams,
    regularise,
    rerouted,
    time_empty_runs,
    trace,
)
from rotplan.hyperflow import Status
from rotplan.model.budget import Budget
from rotplan.model.options import Options
from rotplan.model.plan import Plan
from rotplan.model.preferences import Preferences
from rotplan.model.problem import Problem
from rotplan.model.progress import SILENT, Progress
from rotplan.model.version import __version__
from rotplan.model.wording import counted
from rotplan.network import Detail, build, can_be_worked, shortlist
from rotplan.planning.compilation import compile_solver
from rotplan.planning.flow_solver import FlowSolver
from rotplan.planning.identities import SingledOut, to_follow
from rotplan.planning.interim import Finished, Relaxed, Rounded
from rotplan.planning.relaxation import Relaxation, relax
from rotplan.planning.rounding import Effort, round_flow
from rotplan.verify import account, audit, check, clock_warnings, contradictions, explain

# Each share is of the time that is left when its stage begins.
LP_SHARE = 0.7
ROUNDING_SHARE = 0.95
ROUNDING_SHARE_BEFORE_RULES = 0.8
SHARE_BEFORE_EVERY_LINEUP = 0.6
REGULARITY_SHARE = 0.4
MAINTENANCE_SHARE = 0.85
# With neither a limit nor a gap the search ends here, unless it has so few hyperarcs that a proof is quick.
USUAL_GAP, SMALL_MODEL, SMALL_ORDERED_MODEL = 0.0025, 30_000, 45_000
# The hyperarcs that are told apart by the order of units, for each one of an outline.
SHORTLIST_SHARE = 0.35
# On a horizon so long that its LP is only estimated, each further tenth of a percent would take minutes.
LONG_HORIZON_GAP = 0.0075
# Tracing, costing and checking cannot be cut short, and take about this long.
CLOSING_SECONDS_A_RUN = 1e-4


@dataclass(frozen=True)
class Job:
    """The stages, for one problem and one budget."""

    problem: Problem
    options: Options
    budget: Budget
    progress: Progress = SILENT

    @classmethod
    def begin(cls, problem: Problem, options: Options, budget: Budget | None, progress: Progress) -> "Job":
        """Name contradicting rules, compile off the clock, and put time aside for the last stages."""
        budget = budget or Budget.of(options.time_limit)
        job = cls(problem, options, budget, progress).warned_of(contradictions(problem))
        compiling = compile_solver(progress, workshops=bool(problem.workshops))
        closing = CLOSING_SECONDS_A_RUN * len(problem.runs)
        return replace(job, budget=replace(budget, deadline=budget.deadline + compiling - closing))

    def warned_of(self, conflicts: Sequence[str]) -> "Job":
        """Tell now what no plan can keep, and again in the plan."""
        for conflict in conflicts:
            self.progress.note(f"Cannot work: {conflict}")
        return replace(self, options=replace(self.options, warnings=(*conflicts, *self.options.warnings)))

    def with_problem(self, problem: Problem) -> "Job":
        return replace(self, problem=problem)

    def relax(
        self,
        wishes: Preferences | None = None,
        *,
        share: float = LP_SHARE,
        start: Relaxed | None = None,
        exact: bool = False,
        rough: bool = False,
        detail: Detail | None = None,
    ) -> Relaxed:
        """Solve the LP. ``start`` is that of a problem with the same runs, stations and formations."""
        self.progress.stage("Building the hypergraph")
        network = build(self.problem, wishes, detail or Detail(may_outline=not exact))
        graph = network.model.graph
        self.progress.detail(f"{graph.vertex_count:,} vertices, {counted(graph.hyperarc_count, 'hyperarc')}")
        self.progress.stage("Solving the LP")
        relaxation = relax(
            network.model,
            solver=self.options.method,
            budget=self.budget.share(share),
            start=start.carried_to(network) if start else None,
            progress=self.progress.detail,
            exact=exact,
            rough=rough,
        )
        lp = relaxation.summary
        self.progress.detail(
            f"{lp.status.replace('_', ' ')} after {counted(lp.pivots, 'pivot')} of {lp.solver}"
        )
        if network.is_outline and lp.status == "optimal":
            relaxation = replace(relaxation, summary=replace(lp, status="estimated", objective=None))
        return Relaxed(network, relaxation, wishes)

    def round(self, relaxed: Relaxed, default_gap: float | None = None) -> Rounded:
        """Find rotations. A flow keeps a booking with any unit of the vehicle's type.

        Where no swap gives it to the vehicle itself, that becomes a type of its own and all is solved again.
        """
        problem, rounded = self.problem, self._round(relaxed, default_gap)
        followed: set[str] = set()
        while problem.bookings:
            met = meet_bookings(problem, rounded.rotations, budget=self.budget)
            rounded, astray = replace(rounded, rotations=met), to_follow(problem, met) - followed
            if not astray or self.budget.spent():
                break
            followed |= astray
            self.progress.stage(f"Following {counted(len(followed), 'booked vehicle')}")
            singled = SingledOut(problem, followed)
            job = replace(self, problem=singled.problem, progress=SILENT)
            again = job._round(job.relax(relaxed.wishes), default_gap)
            bound = max(rounded.bound, again.bound)
            rounded = Rounded(singled.restored(again.rotations), again.ended, bound, relaxed)
        return rounded

    def _round(self, relaxed: Relaxed, default_gap: float | None) -> Rounded:
        if relaxed.network.is_outline:
            found = self._round(self._shortlisted(relaxed), default_gap)
            return replace(found, bound=relaxed.relaxation.bound, of=relaxed)
        settings, problem = self.options, self.problem
        only = relaxed.network.tables.detail.only
        self.progress.stage("Rounding" if only is None else "Rounding a shortlist, against its own bound")
        more_rules = (
            self._has_intervals or self._wants_regularity or problem.max_rotation_days or problem.bookings
        )
        model = relaxed.network.model
        share = ROUNDING_SHARE_BEFORE_RULES if more_rules else ROUNDING_SHARE
        budget = self.budget.share(
            SHARE_BEFORE_EVERY_LINEUP if relaxed.network.tables.hides_lineups else share
        )
        if default_gap is None:
            small = SMALL_ORDERED_MODEL if problem.order else SMALL_MODEL
            default_gap = 0 if self.is_patient or len(model.cost) <= small else USUAL_GAP
            if default_gap and problem.dated and relaxed.relaxation.summary.status == "estimated":
                default_gap = LONG_HORIZON_GAP
        effort = Effort(
            default_gap if settings.gap is None else settings.gap,
            patient=self.is_patient,
            provisional=self._has_intervals or self._wants_regularity,
        )
        whole = round_flow(
            model,
            relaxed.relaxation,
            effort,
            seed=settings.seed,
            budget=budget,
            progress=self.progress.detail,
        )
        above = (
            f", {max(model.cost_of(whole.flow) / whole.bound - 1, 0):.2%} above the bound"
            if whole.bound > 0
            else ""
        )
        early = whole.ended in (Status.TIME_LIMIT, Status.INTERRUPTED)
        self.progress.detail(("stopped early" if early else "done") + above)
        self.progress.stage("Tracing rotations")
        rounded = Rounded(trace(relaxed.network, whole.flow), whole.ended, whole.bound, relaxed)
        if can_be_worked(relaxed.network, whole.flow):
            return rounded
        return self._with_every_lineup(relaxed, rounded, default_gap)

    def _with_every_lineup(self, relaxed: Relaxed, mended: Rounded, default_gap: float) -> Rounded:
        """Tracing had to rearrange some trains. Solve again if that failed, or if it lost a proof."""
        problem = self.problem
        holds = all(each.rule != "order" for each in check(problem, mended.rotations))
        if holds and mended.ended != Status.OPTIMAL:
            return mended
        only = relaxed.network.tables.detail.only
        detail = Detail(every_lineup=True, may_outline=only is None, only=only)
        finer = self._round(self.relax(relaxed.wishes, start=relaxed, detail=detail), default_gap)
        if holds and account(problem, mended.rotations).cost < account(problem, finer.rotations).cost:
            finer = replace(finer, rotations=mended.rotations)
        return replace(finer, bound=max(finer.bound, mended.bound), of=relaxed)

    def _shortlisted(self, outline: Relaxed) -> Relaxed:
        """The order of units on an outline's most promising hyperarcs, and on more if those lose runs."""
        network, lp, tried = outline.network, outline.relaxation, list[Relaxed]()
        size = max(SHORTLIST_SHARE * len(network.model.cost), SMALL_ORDERED_MODEL)
        while True:
            only = shortlist(network, lp.flow, lp.potential, size * 2 ** len(tried))
            detail = network.tables.detail._replace(may_outline=False, only=only)
            tried.append(self.relax(outline.wishes, share=0.5, start=outline, detail=detail))
            best = max(tried, key=lambda each: round(each.covered, 2))
            in_vain = all(best is not each for each in tried[-2:])
            if best.covered > outline.covered - 0.5 or in_vain or only.all() or self.budget.spent():
                return best

    def finish(
        self,
        relaxed: Relaxed,
        rounded: Rounded,
        wishes: Preferences | None = None,
        earlier: Plan | None = None,
    ) -> Plan:
        return self.proved(relaxed, self.complete(rounded, rounded.bound_for(relaxed), wishes, earlier))

    def checked(self, relaxed: Relaxed, rounded: Rounded) -> Plan:
        """The plan of these rotations as they are."""
        return self.proved(relaxed, self._audited(rounded))

    def complete(
        self,
        rounded: Rounded,
        bound: float,
        wishes: Preferences | None,
        earlier: Plan | None,
        possible: Problem | None = None,
    ) -> Finished:
        """Keep the rules that lie outside the hypergraph, and the ``earlier`` plan's names of diagrams.

        Wishes take the place of regularity. No saving is looked for in a plan that costs just the ``bound``.
        ``possible`` is the problem less what no plan can keep. The check is of the whole all the same.
        """
        problem, settings, rotations = possible or self.problem, self.options, rounded.rotations
        if problem.days > 1 and wishes is None:
            self.progress.stage("Evening out the days")
            budget = self.budget.share(REGULARITY_SHARE)
            rotations = regularise(problem, rotations, FlowSolver(settings), budget=budget)
        without_visits = None
        if self._has_intervals:
            self.progress.stage("Planning maintenance")
            without_visits = account(problem, rotations).cost
            budget = self.budget.share(MAINTENANCE_SHARE)
            rotations = maintain(
                problem, rotations, seed=settings.seed, budget=budget, preferences=wishes, reserve=True
            )
        self.progress.stage("Merging rotations")
        rotations = merge_rotations(
            problem, rotations, seed=settings.seed, budget=self.budget, preferences=wishes
        )
        rotations = rerouted(problem, rotations, bound, self.budget)
        rotations = name_diagrams(problem, time_empty_runs(problem, rotations), earlier)
        finished = self._audited(replace(rounded, rotations=rotations))
        if without_visits is None:
            return finished
        # Swaps for maintenance may find savings, which a plan without visits could have as well.
        return replace(finished, maintenance_cost=max(finished.accounts.cost - without_visits, 0.0))

    def _audited(self, rounded: Rounded) -> Finished:
        self.progress.stage("Checking the plan")
        accounts, violations = audit(self.problem, rounded.rotations)
        self.progress.detail(counted(len(violations), "violation") if violations else "every rule is kept")
        return Finished(rounded, accounts, violations)

    def proved(self, relaxed: Relaxed, finished: Finished) -> Plan:
        """The plan, with its bound and the reasons for its uncovered runs."""
        rounded, accounts, violations = finished.rounded, finished.accounts, finished.violations
        problem, rotations = self.problem, rounded.rotations
        covered = len(problem.runs) - len(accounts.uncovered)
        behind_lp = relaxed.relaxation.summary.status != "optimal" or covered < relaxed.covered - 0.5
        hurried = behind_lp and rounded.ended in (Status.TIME_LIMIT, Status.INTERRUPTED)
        bound = rounded.bound_for(relaxed)
        if violations and bound > accounts.cost + relaxed.network.tables.rule_price() / 2:
            bound = 0  # The LP pays for a rule that no plan can keep, so there is nothing to bound.
        plan = accounts.entered_in(self.bounded(relaxed))
        return replace(
            plan,
            warnings=(*plan.warnings, *clock_warnings(problem, rotations)),
            # The two are added up in different orders.
            lower_bound=min(bound, accounts.cost)
            if math.isclose(bound, accounts.cost, rel_tol=1e-12)
            else bound,
            relaxed=False,
            rotations=rotations,
            uncovered=explain(problem, rotations, accounts.uncovered, hurried=hurried),
            violations=violations,
            maintenance_cost=finished.maintenance_cost,
        )

    def bounded(self, relaxed: Relaxed) -> Plan:
        """All that the LP alone tells."""
        network, relaxation = relaxed.network, relaxed.relaxation
        return Plan(
            problem=self.problem,
            lp=relaxation.summary,
            lower_bound=relaxation.bound,
            run_values=network.run_values(relaxation.flow, relaxation.potential),
            limit_values=network.limit_values(relaxation.potential),
            warnings=(*self._early_end(relaxation), *self.options.warnings),
            provenance=replace(self.options.provenance, version=__version__),
            relaxed=True,
        )

    @property
    def is_patient(self) -> bool:
        """Whether the user has said when to stop."""
        return self.options.gap is not None or self.budget.deadline < math.inf

    @property
    def _wants_regularity(self) -> bool:
        return self.problem.days > 1 and self.problem.costs.irregularity > 0

    @property
    def _has_intervals(self) -> bool:
        return any(unit.has_interval for unit in self.problem.unit_types)

    def _early_end(self, relaxation: Relaxation) -> tuple[str, ...]:
        if self.budget.interrupted.is_set():
            note = "The search was interrupted; this is the best that it had found."
        elif relaxation.summary.status == "estimated":
            note = "The LP is large, and was only estimated. The lower bound is proved all the same."
        elif relaxation.summary.status == "inaccurate":
            note = "The costs differ too much in size for the LP to be solved exactly; lower the largest."
        elif relaxation.summary.status != "optimal":
            note = "Time ran out before the LP was optimal; a longer limit may give a cheaper plan."
        else:
            return ()
        self.progress.note(note)
        return (note,)
