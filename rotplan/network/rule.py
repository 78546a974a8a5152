"""What a rule may add to the hypergraph."""

from collections.abc import Iterable

from rotplan.network.layout import Layout
from rotplan.network.limits import Limits, Usage, Uses
from rotplan.network.tables import Tables
from rotplan.network.timelines.columns import Columns, Ends
from rotplan.network.timelines.grid import Grid


class Rule:
    """One method for each step of the builder. A rule overrides those in which it has something to add.

    The builder takes all rules through one step before the next, in the order of ``rules.RULES``. A rule
    keeps no state: what a later step needs goes into the tables or the layout.
    """

    def set_terms(self, tables: Tables) -> None:
        """Say what may work, run, couple or stop where, and its times and prices."""

    def lay_out(self, layout: Layout) -> None:
        """Add timelines, and hand units over from run to run or keep them from it."""

    def beside_runs(self, layout: Layout) -> Iterable[Columns]:
        """Hyperarcs that, like the runs, free and need parts at times of their own."""
        return ()

    def hyperarcs(self, layout: Layout, free: Grid, needed: Grid) -> Iterable[Columns]:
        """Further hyperarcs, given the times at which the runs' parts are ``free`` and ``needed``."""
        return ()

    def closing(self, layout: Layout, ends: Ends) -> Iterable[Columns]:
        """The last hyperarcs, given the ``ends`` of all others."""
        return ()

    def tell_apart(self, layout: Layout, columns: Columns) -> Columns:
        """Replace all hyperarcs by finer ones."""
        return columns

    def limits(self, usage: Usage) -> Iterable[tuple[Limits, Uses]]:
        """Limit vertices, and how much of them each hyperarc takes."""
        return ()
