"""A GTFS feed in, a config and editable tables out."""

from rotplan.ingest.gtfs.importing import Imported, import_gtfs

__all__ = ["Imported", "import_gtfs"]
