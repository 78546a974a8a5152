"""A GTFS feed in, a config and editable tables out; and a plan back into its feed."""

from rotplan.ingest.gtfs.export import Exported, export_gtfs
from rotplan.ingest.gtfs.importing import Imported, import_gtfs

__all__ = ["Exported", "Imported", "export_gtfs", "import_gtfs"]
