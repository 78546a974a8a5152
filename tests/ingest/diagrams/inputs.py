"""Two trips out and two back, of which 3 and 4 run Mon-Fri."""

from rotplan.ingest import read_diagrams
from tests.ingest.inputs import HEADER, read

TRIPS = (
    f"{HEADER},days\n1,A,06:00,B,07:00,\n2,B,08:00,A,09:00,\n"
    "3,A,10:00,B,11:00,Mon-Fri\nIC 4,B,25:00,A,26:00,Mon-Fri\n"
)
TWO_TYPES = "unit_type\nS\nM\n"
DAILY = "period: day\n"


def typed(folder, table, config="", **tables):
    inputs = read(folder, config, **{"trips": TRIPS, **tables})
    (folder / "plan.csv").write_text(table, encoding="utf-8")
    return read_diagrams(str(folder / "plan.csv"), inputs)


def work(diagrams, day=None):
    """Each diagram of a day like "1 2 > D2", with "+3" where that is three days later."""
    return {
        diagram.name: " ".join(entry.run.trip.id for entry in diagram.entries)
        + f" > {diagram.next}" * bool(diagram.next)
        + f" +{diagram.days_later}" * (diagram.days_later != 1)
        for diagram in diagrams.diagrams
        if diagram.day == day
    }
