"""A Problem as a hypergraph, and the way back from a flow."""

from rotplan.network.builder import build
from rotplan.network.flow_model import FlowModel
from rotplan.network.lineups.lineup import (
    Unit,
    fits,
    mirrored,
    mirrors,
    none_blocked,
    portion_ranks,
    standing_orders,
)
from rotplan.network.network import Network
from rotplan.network.reading.carry_over import carry_over
from rotplan.network.reading.near_misses import NearMiss, near_misses
from rotplan.network.reading.shortlist import shortlist
from rotplan.network.reading.successions import Successions, can_be_worked, successions
from rotplan.network.tables import Detail
from rotplan.network.timelines.columns import Role, Work

__all__ = [
    "Detail",
    "FlowModel",
    "NearMiss",
    "Network",
    "Role",
    "Successions",
    "Unit",
    "Work",
    "build",
    "can_be_worked",
    "carry_over",
    "fits",
    "mirrored",
    "mirrors",
    "near_misses",
    "none_blocked",
    "portion_ranks",
    "shortlist",
    "standing_orders",
    "successions",
]
