import pytest

from rotplan.ingest.values.days import days_text
from tests.ingest.inputs import faults, mentions, read

GERMAN = "Zug;Von;Abfahrt;Nach;Ankunft;Verkehrstage"
BRITISH = "Headcode;Origin;Departs;Destination;Arrives;Days run"
FRENCH = "Train;Origine;Départ;Destination;Arrivée;Jours"
OWN = "trip;from;departure;to;arrival;days"


def days(folder, header, cells, config=""):
    rows = "".join(f"\n{n};A;06:{n:02};A;07:00;{cell}" for n, cell in enumerate(cells))
    return [days_text(trip.days) for trip in read(folder, config, trips=header + rows).problem.trips]


GERMAN_CODES = {
    "Mon-Sat": ["W", "w", "werktags", "⚒", "Mo-Sa", "tgl. außer S"],
    "Mon-Fri": ["W[Sa]", "W (Sa)", "W [Sa]", "W außer Sa", "werktags außer Sa", "Mo-Fr[S]", "Mo-Fr(S)"]
    + ["Mo-Fr außer Feiertage", "MO-FR"],
    "Sun": ["S", "So", "SO", "†", "Sonn- und Feiertage", "sonn- und feiertags"],
    "Sat Sun": ["Sa+S", "Sa + S", "SA+S", "Sa,S", "SaS", "Sa+So", "Sa, So und Feiertage"],
    "Tue-Sat": ["W[Mo]", "W[nS]", "Di-Sa[nS]"],
    "Tue-Fri": ["W[Mo,Sa]", "W[Sa+nS]"],
    "Mon Tue Wed Thu Fri Sun": ["W[Sa]+S", "tgl.[Sa]", "täglich außer Sa"],
    "Fri-Sun": ["Fr+Sa+S"],
    "Sat": ["vS"],
    "Mon": ["nS"],
}
BRITISH_CODES = {
    "Sat": ["SO", "S", "SaO"],
    "Mon-Fri": ["SX", "sx", "SSuX", "M-F"],
    "Mon-Thu": ["FSX", "MTWThO"],
    "Thu Fri": ["ThFO", "ThO, FO"],
    "Tue-Sat": ["MX"],
    "Tue-Fri": ["MSX"],
    "Tue-Thu": ["MFSX", "TWThO"],
    "Mon": ["MO"],
    "Tue": ["TO", "TuO"],
    "Wed": ["WO", "W"],
    "Tue Thu": ["TThO"],
    "Mon Wed Fri": ["MWFO", "TThSX"],
    "Mon Sat": ["MSO"],
    "Fri Sat": ["FSO"],
    "Sat Sun": ["SSuO"],
    "Sun": ["Su", "SuO", "SUN", "Sundays and bank holidays"],
    "Mon-Sat": ["EWD", "SuX"],
}


@pytest.mark.parametrize(("header", "codes"), [(GERMAN, GERMAN_CODES), (BRITISH, BRITISH_CODES)])
def test_each_code_alone_and_among_the_others(tmp_path, header, codes):
    meant = {cell: text for text, cells in codes.items() for cell in cells}
    assert {cell: days(tmp_path, header, [cell])[0] for cell in meant} == meant
    meant.pop("werktags", None)
    assert dict(zip(meant, days(tmp_path, OWN, meant), strict=True)) == meant


@pytest.mark.parametrize(
    ("header", "cells", "first"),
    [
        (OWN, ["W", "täglich"], "Mon-Sat"),
        (OWN, ["W", "Sa+S"], "Mon-Sat"),
        (OWN, ["S", "W[Sa]"], "Sun"),
        (OWN, ["W", "M", "F"], "Wed"),
        (OWN, ["SO", "SX"], "Sat"),
        (OWN, ["So"], "Sun"),
        (OWN, ["So", "Mon-Fri"], "Sun"),
        (BRITISH, ["SO", "MO"], "Sat"),
        (BRITISH, ["SO", "MO-FR", "SA"], "Sun"),
        (GERMAN, ["SO", "MO"], "Sun"),
        (GERMAN, ["SO", "SX"], "Sat"),
        (GERMAN, ["Di"], "Tue"),
        (GERMAN, ["['Mo', 'Di']"], "Mon Tue"),
        (FRENCH, ["S"], "Sat"),
    ],
)
def test_the_column_decides_and_then_the_headers(tmp_path, header, cells, first):
    assert days(tmp_path, header, cells)[0] == first


@pytest.mark.parametrize(
    ("header", "cells", "readings"),
    [
        (OWN, ["SO"], "Sat or Sun"),
        (OWN, ["W"], "Mon-Sat or Wed"),
        (OWN, ["S"], "Sat or Sun"),
        (BRITISH, ["SO", "SX", "Di"], "Sat or Sun"),
        ("Zug;Von;Departs;Nach;Arrives;days", ["SO"], "Sat or Sun"),
        (GERMAN, ["werktags", "Sa"], "Mon-Fri or Mon-Sat"),
        (GERMAN, ["[Sa]", "W"], "Mon Tue Wed Thu Fri Sun or Sat"),
    ],
)
def test_what_the_table_leaves_open_is_refused_with_both_readings(tmp_path, header, cells, readings):
    assert mentions(faults(days, tmp_path, header, cells), "row 2", readings)


def test_the_config_decides(tmp_path):
    assert days(tmp_path, OWN, ["SO", "W"], "reading: {days: british}") == ["Sat", "Wed"]
    assert days(tmp_path, OWN, ["SO", "W"], "reading: {days: german}") == ["Sun", "Mon-Sat"]
