"""The form of a table of diagrams, and the same cells with one column of trips and one of diagrams."""

import re
from dataclasses import dataclass, replace
from itertools import pairwise

from rotplan.ingest.diagrams.cell_lists import trips_in
from rotplan.ingest.diagrams.lines import Setting
from rotplan.ingest.schema import ENDS
from rotplan.ingest.sheets.grid import Grid, Row
from rotplan.ingest.tables.header import ColumnMap, Header, find_header
from rotplan.ingest.tables.matching import header_key, meanings
from rotplan.ingest.tables.parsing import Cells
from rotplan.ingest.values.cells import Cell, as_text

JOINT = "/"
_FOR_THE_EYE = (*ENDS, "km", "line", "formations")


@dataclass(frozen=True)
class Shape:
    """``grid`` has each row's first trip in the first of the ``trip_places``, and the others blank.

    A ``timetable`` has a row for each trip, whether or not it has a diagram. With ``two_part_names`` a
    diagram is named by its rotation and its day in that, like 12/3.
    """

    grid: Grid
    header: Header
    trip_places: tuple[int, ...]
    timetable: bool
    two_part_names: bool
    rotation_place: int | None = None


def cell_at(cells: list[Cell], place: int) -> Cell:
    return cells[place] if place < len(cells) else ""


def shape_of(grid: Grid, mapped: ColumnMap, setting: Setting, timetable: bool = False) -> Shape:
    header = find_header("diagrams", grid.rows, mapped)
    if header.missing("diagrams"):
        return Shape(grid, header, (), False, False)
    body = grid.rows[header.index + 1 :]
    as_trips = find_header("trips", [(0, list(header.texts))], {})
    timetable = timetable or ({*ENDS} <= as_trips.places.keys() and "next" not in header.places)
    places = header.places["trip"][:1] if timetable else _trip_places(header, body, setting)
    shown = (place for column in _FOR_THE_EYE for place in as_trips.places.get(column, ()))
    hidden = set(places[1:]) | (set(shown) - header.used)
    if timetable:
        hidden = _not_of_diagrams(header, body)
    hidden |= _other_types(header, body, setting)
    parts = _name_parts(header, body)
    rows = []
    for index, (number, cells) in enumerate(grid.rows):
        if hidden or parts:
            kept = ["" if place in hidden else cell for place, cell in enumerate(cells)]
            kept += [""] * (len(header.texts) - len(kept))
            kept[places[0]] = next((cell for place in places if (cell := cell_at(cells, place)) != ""), "")
            if parts:
                _join_name(kept, parts, is_header=index <= header.index)
            cells = kept
        if not timetable or index <= header.index or _has_diagram(cells, header):
            rows.append((number, cells))
    rotation, both = (parts[0], parts[2]) if parts else (None, False)
    return Shape(replace(grid, rows=rows), header, tuple(places), timetable, both, rotation)


def fill_blocks(cells: Cells) -> tuple[str, ...]:
    """Where a name heads a block of rows, give it to them all, with the days if only such heads have any.

    Return the columns that were filled.
    """
    names = cells.get("diagram", [])
    if names.count("") < 2 or names[0] == "" or any(a == b != "" for a, b in pairwise(names)):
        return ()
    rest = [index for index, name in enumerate(names) if name == ""]
    present = (name for name in ("diagram", "days", "date") if name in cells)
    filled = tuple(name for name in present if all(cells[name][index] == "" for index in rest))
    for name in filled:
        for index in rest:
            cells[name][index] = cells[name][index - 1]
    return filled


def _has_diagram(cells: list[Cell], header: Header) -> bool:
    return any(cell_at(cells, place) not in ("", "-") for place in header.places["diagram"])


def _trip_places(header: Header, body: list[Row], setting: Setting) -> list[int]:
    """The columns that are headed as trips, and those after them that go on with a number or no header."""
    places = list(header.places["trip"])
    if len({re.sub(r"\d", "", header_key(header.texts[place])) for place in places}) > 1:
        return places[:1]  # unlike headers, of which the table's own check asks for one
    more, width = [], max((len(cells) for _, cells in body), default=0)
    for place in range(places[-1] + 1, width):
        text = header.texts[place] if place < len(header.texts) else ""
        if text and not (re.search(r"\d", text) and any(c == "trip" for _, c in meanings("diagrams", text))):
            break
        more.append(place)
    texts = {as_text(cell) for _, cells in body for place in more if (cell := cell_at(cells, place)) != ""}
    found = (setting.trips.find(name) for text in texts for name in trips_in(text, setting.trips))
    return (
        places + more if any(found) or any(header.texts[p] for p in more if p < len(header.texts)) else places
    )


def _other_types(header: Header, body: list[Row], setting: Setting) -> set[int]:
    """Under a header like "type" or "unit" may as well stand the kind of train, or a unit's number."""
    return {
        place
        for place in header.places.get("unit_type", ())
        if all(rank > 1 for rank, _ in meanings("diagrams", header.texts[place]) or [(0, "")])
        and not any(map(setting.unit_types.find, {as_text(cell_at(cells, place)) for _, cells in body}))
    }


def _not_of_diagrams(header: Header, body: list[Row]) -> set[int]:
    """A timetable's other columns. There, a header like "next day" means something else."""
    kept = set(header.weekdays)
    for column, places in header.places.items():
        text = header.texts[places[0]]
        if column == "trip":
            kept.add(places[0])
        elif column == "unit_type" or all(other == column for _, other in meanings("trips", text)):
            kept.update(places)
    return set(range(max(len(header.texts), *(len(cells) for _, cells in body), 0))) - kept


def _name_parts(header: Header, body: list[Row]) -> tuple[int, int, bool] | None:
    """The places of a rotation and of its day, as in Umlauf and Plantag, and whether the name needs both."""
    places = header.places["diagram"]
    days = [place for place in places if re.search("tag|journee", header_key(header.texts[place]))]
    if len(places) != 2 or len(days) != 1:
        return None
    rotation, day = next(place for place in places if place not in days), days[0]
    pairs = {(cell_at(cells, rotation), cell_at(cells, day)) for _, cells in body}
    pairs = {pair for pair in pairs if "" not in pair}
    return rotation, day, len({name for _, name in pairs}) < len(pairs)


def _join_name(cells: list[Cell], parts: tuple[int, int, bool], is_header: bool) -> None:
    rotation, day, both = parts
    if both and not is_header and cells[day] != "":
        cells[day] = "" if cells[rotation] == "" else as_text(cells[rotation]) + JOINT + as_text(cells[day])
    cells[rotation] = ""
