"""The steps from a Problem to its Network, as docs/model.md tells them."""

from collections.abc import Sequence

from rotplan.model.preferences import Preferences
from rotplan.model.problem import Problem
from rotplan.network.assembly import assemble
from rotplan.network.handovers.hyperarcs import Lanes
from rotplan.network.hyperarcs.runs import run_columns
from rotplan.network.layout import Layout
from rotplan.network.network import Network
from rotplan.network.rule import Rule
from rotplan.network.rules import RULES
from rotplan.network.tables import Detail, Tables
from rotplan.network.timelines import vertices
from rotplan.network.timelines.columns import Columns
from rotplan.network.wishes import Wishes


def build(problem: Problem, preferences: Preferences | None = None, detail: Detail | None = None) -> Network:
    """Build the hypergraph whose integral flows are the problem's plans.

    Without ``preferences`` the optimum of its LP is a lower bound on the cost of every valid plan.
    """
    rules = RULES if preferences is None else (*RULES, Wishes(preferences))

    tables = Tables(problem, detail or Detail())
    for rule in rules:
        rule.set_terms(tables)

    layout = Layout(tables)
    for rule in rules:
        rule.lay_out(layout)

    # No name here holds the hyperarcs, so that each step of the assembly frees those of the last.
    return assemble(layout, _hyperarcs(layout, rules), [rule.limits for rule in rules])


def _hyperarcs(layout: Layout, rules: Sequence[Rule]) -> Columns:
    """The runs and handovers first, since the times at which they free and need parts decide the rest."""
    period, private = layout.tables.period, layout.private
    lanes = Lanes(layout.tables, layout.places, layout.handovers)
    runs = run_columns(layout.tables, layout.places, *lanes.sides(layout.needed, layout.free))
    runs = Columns.join([runs, *(columns for rule in rules for columns in rule.beside_runs(layout))])
    runs = Columns.join([runs, private.releases(runs.ends), private.captures(runs.ends)])

    free, needed = vertices.heads(period, runs.ends), vertices.tails(period, runs.ends)
    added = [columns for rule in rules for columns in rule.hyperarcs(layout, free, needed)]
    whole = Columns.join([runs, lanes.columns(), *added])
    del runs, added
    last = [columns for rule in rules for columns in rule.closing(layout, whole.ends)]
    whole = Columns.join([whole, *last]) if last else whole
    for rule in rules:
        whole = rule.tell_apart(layout, whole)
    return whole
