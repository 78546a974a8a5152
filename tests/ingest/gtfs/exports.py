"""An exported feed, read with no code of the import: what runs on each date, and what one vehicle works."""

import csv
import datetime as dt
import io
import zipfile
from collections import Counter, defaultdict

WEEKDAYS = ["monday", "tuesday", "wednesday", "thursday", "friday", "saturday", "sunday"]


class Archive:
    def __init__(self, path):
        with zipfile.ZipFile(path) as archive:
            self.files = {name: archive.read(name) for name in archive.namelist()}
        self.trips = {trip["trip_id"]: trip for trip in self.rows("trips")}
        self.calls = defaultdict(list)
        for call in sorted(self.rows("stop_times"), key=lambda call: int(call["stop_sequence"])):
            self.calls[call.pop("trip_id")].append(call)
        self.dates = defaultdict(set)
        for row in self.rows("calendar"):
            first, last = (dt.date.fromisoformat(row[end]) for end in ("start_date", "end_date"))
            span = (first + dt.timedelta(day) for day in range((last - first).days + 1))
            self.dates[row["service_id"]] |= {date for date in span if row[WEEKDAYS[date.weekday()]] == "1"}
        for row in self.rows("calendar_dates"):
            dates = self.dates[row["service_id"]]
            (dates.add if row["exception_type"] == "1" else dates.discard)(dt.date.fromisoformat(row["date"]))

    def rows(self, table):
        text = io.StringIO(self.files.get(f"{table}.txt", b"").decode("utf-8-sig"), newline="")
        return [
            {key.strip(): cell.strip() for key, cell in row.items()}
            for row in csv.DictReader(text, restval="")
        ]

    def timetable(self):
        """All that a passenger sees of each trip, with its dates."""
        runs = defaultdict(Counter)
        for trip, row in self.trips.items():
            cells = [cell for cell in row.items() if cell[0] not in ("trip_id", "service_id", "block_id")]
            runs[repr((cells, self.calls[trip]))].update(self.dates[row["service_id"]])
        return runs

    def running(self, date):
        """The trips' ids in order of departure, with the id that each had before it was split."""
        trips = (trip for trip, row in self.trips.items() if date in self.dates[row["service_id"]])
        ordered = sorted(trips, key=lambda trip: self.calls[trip][0]["departure_time"].zfill(8))
        return {trip: trip.partition("_")[0] for trip in ordered}

    def blocks(self, date):
        """Like {"7": "t1 t2"}."""
        blocks = defaultdict(list)
        for trip, name in self.running(date).items():
            blocks[self.trips[trip].get("block_id", "")].append(name)
        return {block: " ".join(trips) for block, trips in blocks.items()}

    def links(self, date, later=0):
        """Like {"t1 t2 5"}, from the trips of a date to those so many days later."""
        first, second = self.running(date), self.running(date + dt.timedelta(later))
        return {
            f"{first[row['from_trip_id']]} {second[row['to_trip_id']]} {row['transfer_type']}"
            for row in self.rows("transfers")
            if row["transfer_type"] in ("4", "5")
            and row["from_trip_id"] in first
            and row["to_trip_id"] in second
        }
