"""A plan and its feed in, a copy of the feed with the plan's blocks and linked trips out."""

from rotplan.ingest.gtfs.export.exporting import Exported, export_gtfs

__all__ = ["Exported", "export_gtfs"]
