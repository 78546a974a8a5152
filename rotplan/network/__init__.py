"""A Problem as a hypergraph, and the way back from a flow."""

from rotplan.network.builder import build
from rotplan.network.carrying import carry_over
from rotplan.network.misses import NearMiss, near_misses
from rotplan.network.network import Network

__all__ = ["NearMiss", "Network", "build", "carry_over", "near_misses"]
