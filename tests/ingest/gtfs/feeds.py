"""A small feed for the tests. A, B and C lie 11.1 km apart on a meridian."""

import datetime as dt

from rotplan.ingest import load
from rotplan.ingest.gtfs import import_gtfs

MONDAY = dt.date(2025, 6, 2)
CALENDAR = "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
STOPS = "stop_id,stop_name,stop_lat,stop_lon,parent_station\nA,A,50.0,8,\nB,B,50.1,8,\nC,C,50.2,8,\n"
TRIPS = "trip_id,route_id,service_id,block_id,trip_short_name,shape_id\n"


def stop_times(**trips):
    """Each trip is like "A 06:00 B 06:10=11.5", with a shape distance after any equals sign."""
    rows = ["trip_id,stop_sequence,stop_id,arrival_time,departure_time,shape_dist_traveled"]
    for trip, calls in trips.items():
        words = calls.split()
        for number, (stop, word) in enumerate(zip(words[::2], words[1::2], strict=True)):
            time, _, distance = word.partition("=")
            time = "" if time == "-" else time + ":00" * (time.count(":") == 1)
            rows.append(f"{trip},{8 + number},{stop},{time},{time},{distance}")
    return "\n".join(rows[:1] + rows[:0:-1]) + "\n"


def feed_files(calls=None, **changes):
    calls = calls or {"t1": "A 06:00 B 06:10 C 06:25", "t2": "C 07:00 B 07:15 A 07:25"}
    files = {
        "agency": "agency_id,agency_name,agency_timezone\na,Rail Co,Europe/Berlin\n",
        "routes": "route_id,route_short_name,route_type\nr,R1,2\n",
        "calendar": f"{CALENDAR}wk,1,1,1,1,1,0,0,20250101,20251231\nsat,0,0,0,0,0,1,0,20250101,20251231\n",
        "stops": STOPS,
        "trips": TRIPS + "".join(f"{trip},r,wk\n" for trip in calls),
        "stop_times": stop_times(**calls),
    }
    return {f"{name}.txt": text for name, text in (files | changes).items() if text is not None}


def imported(folder, calls=None, options=None, **changes):
    """The result of importing the feed with these changes, and the Problem that its config gives."""
    (folder / "feed").mkdir(parents=True, exist_ok=True)
    for name, text in feed_files(calls, **changes).items():
        (folder / "feed" / name).write_bytes(text if isinstance(text, bytes) else text.encode())
    result = import_gtfs(
        folder / "feed", folder / "out", **{"week": MONDAY, "overwrite": True} | (options or {})
    )
    return result, load(result.config).problem
