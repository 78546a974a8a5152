"""A Problem as a hypergraph, and the way back from a flow."""

from rotplan.network.builder import build
from rotplan.network.flow_model import FlowModel
from rotplan.network.network import Network
from rotplan.network.reading.carry_over import carry_over
from rotplan.network.reading.near_misses import NearMiss, near_misses
from rotplan.network.reading.successions import Successions, successions
from rotplan.network.timelines.columns import Role, Work

__all__ = [
    "FlowModel",
    "NearMiss",
    "Network",
    "Role",
    "Successions",
    "Work",
    "build",
    "carry_over",
    "near_misses",
    "successions",
]
