"""A directed hypergraph, kept as its incidence matrix."""

import operator
from collections.abc import Sequence
from functools import cached_property
from itertools import chain

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse


class Hypergraph:
    """A hypergraph based on a digraph: each hyperarc is a set of its arcs.

    Parameters
    ----------
    vertices
        How many there are. They are numbered from 0.
    arcs
        A (tail, head) pair for each arc.
    hyperarcs
        A list of arc indices for each hyperarc. Only hyperarcs carry flow, so an arc that can be used
        alone needs a hyperarc of its own. By default each arc has one and there are no others. Arcs of
        one hyperarc may share vertices; their incidences add up.

    Attributes
    ----------
    incidence
        The paper's ``M``, vertices by hyperarcs: positive at a head, negative at a tail.
    clusters
        Those given to ``from_incidence``, or None.
    """

    incidence: sparse.csc_array
    clusters: sparse.csr_array | None = None

    def __init__(
        self, vertices: int, arcs: ArrayLike, hyperarcs: Sequence[Sequence[int]] | NDArray | None = None
    ) -> None:
        if operator.index(vertices) < 0:
            raise ValueError(f"vertices is {vertices}; it must be 0 or more")
        ends = _indices(arcs, vertices, "arcs", "vertex")
        if ends.size and (ends.ndim != 2 or ends.shape[1] != 2):
            raise ValueError(f"arcs must be (tail, head) pairs, not an array of shape {ends.shape}")
        ends = ends.reshape(-1, 2)
        if hyperarcs is None:
            members, sizes = np.arange(len(ends)), np.ones(len(ends), np.int64)
        else:
            try:
                sizes = np.array([len(hyperarc) for hyperarc in hyperarcs], np.int64)
            except TypeError:
                raise ValueError(
                    "each hyperarc must be a list of arc indices, such as [0] or [0, 1]"
                ) from None
            members = _indices(list(chain.from_iterable(hyperarcs)), len(ends), "hyperarcs", "arc")
            if members.ndim != 1:
                raise ValueError("each hyperarc must be a flat list of arc indices, such as [0, 1]")
            if not sizes.all():
                raise ValueError(f"hyperarc {sizes.argmin()} has no arc; it needs at least one")
        owner = np.repeat(np.arange(len(sizes)), 2 * sizes)
        signs = np.tile([-1.0, 1.0], len(members))
        shape = (vertices, len(sizes))
        self.incidence = _canonical(sparse.coo_array((signs, (ends[members].ravel(), owner)), shape=shape))

    @classmethod
    def from_incidence(
        cls, matrix: ArrayLike | sparse.sparray, *, clusters: ArrayLike | sparse.sparray | None = None
    ) -> "Hypergraph":
        """Make a general hypergraph from a dense or sparse matrix of vertices by hyperarcs.

        Entries are multiplicities, positive at heads. A column need not add up to zero: the difference
        comes from a ground vertex that has no row and no demand.

        ``clusters`` changes only the speed. Each row has weights on a large set of vertices that few
        hyperarcs in use enter or leave, such as a day's. The warm start moves their potentials together.
        """
        graph = cls.__new__(cls)
        graph.incidence = _canonical(matrix)
        if not np.isfinite(graph.incidence.data).all():
            raise ValueError("the incidence matrix holds an entry that is not a finite number")
        if clusters is not None:
            graph.clusters = _canonical(clusters).tocsr()
            if graph.clusters.shape[1] != graph.vertex_count or not np.isfinite(graph.clusters.data).all():
                raise ValueError("each cluster must have a finite weight for each vertex")
        return graph

    @property
    def vertex_count(self) -> int:
        return self.incidence.shape[0]

    @property
    def hyperarc_count(self) -> int:
        return self.incidence.shape[1]

    @cached_property
    def proper(self) -> NDArray[np.bool_]:
        """By hyperarc: whether it is more than a plain arc, between two vertices or one and the ground."""
        matrix = self.incidence
        heads, tails = ((sign * matrix).maximum(0).sum(axis=0) for sign in (1, -1))
        return (heads > 1) | (tails > 1) | (heads + tails != np.diff(matrix.indptr))

    def __repr__(self) -> str:
        return f"<Hypergraph of {self.vertex_count} vertices and {self.hyperarc_count} hyperarcs>"


def _indices(values: ArrayLike, count: int, name: str, kind: str) -> NDArray[np.int64]:
    try:
        numbers = np.asarray(values, dtype=np.float64)
    except (TypeError, ValueError):
        raise ValueError(f"{name} must hold {kind} indices, in rows of equal length") from None
    wrong = ~((numbers >= 0) & (numbers < count) & (numbers == np.floor(numbers)))
    if wrong.any():
        raise ValueError(
            f"{name} names {kind} {numbers[wrong].flat[0]:g}, but indices are whole numbers "
            f"from 0 and below {count}"
        )
    return numbers.astype(np.int64)


def _canonical(matrix: ArrayLike | sparse.sparray) -> sparse.csc_array:
    result = sparse.csc_array(matrix, dtype=np.float64, copy=True)
    result.sum_duplicates()
    result.eliminate_zeros()
    return result
