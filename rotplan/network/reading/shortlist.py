"""The hyperarcs of an outline that are worth telling apart by the order of their units."""

import numpy as np

from rotplan.network.arrays import Flags, Floats
from rotplan.network.network import NEGLIGIBLE, Network

MOST_ROUNDS = 60


def shortlist(outline: Network, flow: Floats, potential: Floats, size: float) -> Flags:
    """Those that the outline's LP uses or could use most cheaply, until they make ``size`` hyperarcs."""
    copies = outline.tables.copies
    detour = _detours(outline, flow, potential)[: len(copies)]
    # Of two that are as dear, the one that stands for fewer hyperarcs is the better buy.
    order = np.argsort(detour * copies**0.25, kind="stable")
    listed = (flow[: len(copies)] > NEGLIGIBLE) | (
        np.bincount(outline.ends.column, minlength=len(copies)) < 2
    )
    listed[order[np.cumsum(copies[order]) <= size]] = True
    return listed


def _detours(network: Network, flow: Floats, potential: Floats) -> Floats:
    """Each reduced cost, plus those of bringing its units from where the flow is and of taking them back."""
    matrix = network.model.graph.incidence
    reduced = np.maximum(network.model.cost - matrix.T @ potential, 0)
    timelines = matrix[: len(network.vertices)].tocsr()
    heads, tails = timelines.maximum(0), (-timelines).maximum(0)
    used, detours = abs(timelines) @ (flow > NEGLIGIBLE) > 0, reduced.copy()
    for needed, reached in ((tails, heads), (heads, tails)):
        price, has_way = np.where(used, 0, reduced.max(initial=0)), np.diff(reached.indptr) > 0
        for _ in range(MOST_ROUNDS):
            by_way = (reduced + needed.T @ price)[reached.indices]
            cheapest = np.minimum.reduceat(by_way, reached.indptr[:-1][has_way])
            if (cheapest >= price[has_way]).all():
                break
            price[has_way] = np.minimum(price[has_way], cheapest)
        detours += needed.T @ price
    return detours
