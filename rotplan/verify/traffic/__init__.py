"""The trains that a plan's legs make up, and how units pass from one train to the next."""

from rotplan.verify.traffic.parts import Parts
from rotplan.verify.traffic.traffic import Traffic
from rotplan.verify.traffic.trains import Beginning, Block, Ending, Group, Handover, Stand, Train, Turn

__all__ = ["Beginning", "Block", "Ending", "Group", "Handover", "Parts", "Stand", "Traffic", "Train", "Turn"]
