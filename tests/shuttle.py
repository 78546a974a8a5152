"""A tiny input on disk, and the command run on it."""

import json
from pathlib import Path

from typer.testing import CliRunner

from rotplan.cli import app

ROOT = Path(__file__).parent.parent

# One unit works both trips: 100 for the unit and 2 x 50 km at 1 make 200.
TABLES = {
    "trips": "trip,from,departure,to,arrival,km,seats\n1,A,06:00,B,07:00,50,80\n2,B,07:10,A,08:10,50,80\n",
    "unit_types": "unit_type,seats,cost_per_day,cost_per_km\nS,100,100,1\n",
    "formations": "formation,units\nS,S\nSS,S+S\n",
    "stations": "station,turn_minutes,coupling,coupling_minutes\nA,10,yes,0\nB,10,yes,0\n",
}


def write_input(folder, *, period="day", settings="", **tables):
    folder.mkdir(parents=True, exist_ok=True)
    tables = TABLES | tables
    for name, text in tables.items():
        (folder / f"{name}.csv").write_text(text, encoding="utf-8")
    entries = "".join(f"  {name}: {name}.csv\n" for name in tables)
    config = folder / "config.yaml"
    config.write_text(f"period: {period}\ninput:\n{entries}{settings}", encoding="utf-8")
    return config


def trips(*rows, more=""):
    """Each row is "trip from departure to arrival", and then the values of the columns in ``more``."""
    header = f"km seats trip from departure to arrival {more}"
    return "".join(",".join(line.split()) + "\n" for line in (header, *(f"50 80 {row}" for row in rows)))


def rotplan(*arguments):
    return CliRunner().invoke(app, list(map(str, arguments)), catch_exceptions=False)


def plan_json(folder):
    return json.loads((folder / "plan.json").read_text(encoding="utf-8"))
