"""A feed's files, however they are packed and written, as rows."""

from rotplan.ingest.gtfs.feed.editing import Cells, Edit, edit_table
from rotplan.ingest.gtfs.feed.finding import find_feeds
from rotplan.ingest.gtfs.feed.tables import Feed

__all__ = ["Cells", "Edit", "Feed", "edit_table", "find_feeds"]
