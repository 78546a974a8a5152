"""Minimum cost hyperflows by the hypergraph network simplex (Beckenbach 2017)."""

from rotplan.hyperflow.compilation import compile_kernels, is_compiled
from rotplan.hyperflow.hypergraph import Hypergraph
from rotplan.hyperflow.result import Estimate, Result, Status
from rotplan.hyperflow.solver import solve

__all__ = ["Estimate", "Hypergraph", "Result", "Status", "compile_kernels", "is_compiled", "solve"]
