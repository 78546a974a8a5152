from tests.shuttle import plan_json, rotplan

FEED = {
    "agency": "agency_id,agency_name,agency_timezone\na,Rail,Europe/Berlin\n",
    "routes": "route_id,agency_id,route_short_name,route_type\nr,a,R1,2\n",
    "stops": "stop_id,stop_name,stop_lat,stop_lon\nx,North,50.5,8\ny,South,50,8\n",
    "calendar": "service_id,monday,tuesday,wednesday,thursday,friday,saturday,sunday,start_date,end_date\n"
    "s,1,1,1,1,1,0,0,20240101,20240331\n",
    "trips": "route_id,service_id,trip_id\nr,s,1\nr,s,2\n",
    "stop_times": "trip_id,arrival_time,departure_time,stop_id,stop_sequence\n"
    "1,06:00:00,06:00:00,x,1\n1,07:00:00,07:00:00,y,2\n2,08:00:00,08:00:00,y,1\n2,09:00:00,09:00:00,x,2\n",
}


def test_init_overwrites_nothing(here):
    (here / "trips.csv").write_text("mine")
    result = rotplan("init", ".")

    assert result.exit_code == 2
    assert "trips.csv" in result.stderr
    assert [(path.name, path.read_text()) for path in here.iterdir()] == [("trips.csv", "mine")]


def test_an_imported_feed_plans_and_is_not_overwritten(here):
    (here / "feed").mkdir()
    for name, text in FEED.items():
        (here / "feed" / f"{name}.txt").write_text(text)
    command = ("import-gtfs", "feed", "--week", "2024-02-07", "--out", "in")

    assert "The week of 2024-02-05 has 10 runs" in rotplan(*command).output
    assert rotplan("run", "in/config.yaml", "--out", "out").exit_code == 0
    assert sum(plan_json(here / "out")["fleet"].values()) == 1

    (here / "in" / "trips.csv").write_text("edited")
    assert rotplan(*command).exit_code == 2
    assert (here / "in" / "trips.csv").read_text() == "edited"
    assert rotplan(*command, "--force").exit_code == 0
    assert [file.read_text() for file in here.glob("in/previous/*/trips.csv")] == ["edited"]
    assert rotplan("import-gtfs", "feed", "--out", "other", "--route", "R9").exit_code == 2


def test_separate_networks_are_named_and_joined_on_request(here):
    more = {
        "stops": "v,East,50,9\nw,West,50,8.5\n",
        "trips": "r,s,3\n",
        "stop_times": "3,10:00:00,10:00:00,v,1\n3,11:00:00,11:00:00,w,2\n",
    }
    (here / "feed").mkdir()
    for name, text in FEED.items():
        (here / "feed" / f"{name}.txt").write_text(text + more.get(name, ""))

    assert "2 separate networks" in rotplan("import-gtfs", "feed", "--out", "apart").output
    assert rotplan("import-gtfs", "feed", "--out", "joined", "--join-networks").exit_code == 0
    assert "South,West" not in (here / "apart" / "empty_runs.csv").read_text()
    assert "South,West" in (here / "joined" / "empty_runs.csv").read_text()


def test_a_dated_plan_goes_back_into_its_feed(here):
    (here / "feed").mkdir()
    for name, text in FEED.items():
        (here / "feed" / f"{name}.txt").write_text(text)
    dates = ("--from", "2024-02-08", "--to", "2024-02-12")

    assert rotplan("import-gtfs", "feed", *dates[:2], "--out", "in").exit_code == 2
    assert "has 6 runs" in rotplan("import-gtfs", "feed", *dates, "--out", "in").output
    assert rotplan("run", "in/config.yaml", "--out", "out").exit_code == 0
    result = rotplan("export-gtfs", "out/plan.json", "--feed", "feed", "--out", "copy.zip")
    assert result.exit_code == 0
    assert "The plan holds on 3 dates from 2024-02-08 to 2024-02-12" in result.output
    assert "--plan" in rotplan("import-gtfs", "copy.zip", *dates, "--out", "again").output
