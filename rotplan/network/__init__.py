"""A Problem as a hypergraph, and the way back from a flow."""

from rotplan.network.builder import build
from rotplan.network.network import Network

__all__ = ["Network", "build"]
