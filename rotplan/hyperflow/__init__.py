"""Minimum cost hyperflows by the hypergraph network simplex (Beckenbach 2017)."""

from rotplan.hyperflow.hypergraph import Hypergraph

__all__ = ["Hypergraph"]
