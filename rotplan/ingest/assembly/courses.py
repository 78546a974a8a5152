"""The sides by which each train leaves and comes in, and its reversals: as typed, or by the neighbours."""

from collections.abc import Sequence
from itertools import pairwise

from rotplan.ingest.assembly.context import Context, Names
from rotplan.ingest.assembly.neighbours import THE_REST, Neighbours
from rotplan.ingest.faults import closest, listing, quote
from rotplan.ingest.schema import CALLS
from rotplan.ingest.tables.table import Record, Table
from rotplan.ingest.values.words import name_key, split_names
from rotplan.model.order import Course, Side

NEIGHBOURS: dict[str, Side] = {"side_a": "a", "side_b": "b"}


class Courses:
    """Gives each row its course. A neighbour need not be a listed station, as trains may only pass it."""

    def __init__(self, context: Context, stations: Names) -> None:
        self._faults, self._stations = context.faults, stations
        self._others = Names("station", "", context.faults, alike=True)
        self._reported: set[tuple[object, ...]] = set()
        table, trips = context.given("stations"), context.tables.get("trips")
        listed = {}
        if table and any(any(table.column(column)) for column in NEIGHBOURS):
            for stop in dict.fromkeys(
                s for stops in (trips.column(CALLS) if trips else ()) for s in stops or ()
            ):
                self._name(stop)
            rows = ((row, record) for row, record in table.records() if "station" in record)
            listed = {self._name(record["station"]): self._listed(table, row, record) for row, record in rows}
            context.defaults.append("from_side, to_side, reversals: where blank, by the stations' neighbours")
        self._lines = Neighbours({station: sides for station, sides in listed.items() if sides})

    def _name(self, text: str) -> str:
        return self._stations.find(text) or self._others.add(text)

    def _known(self, text: str) -> bool:
        return text == THE_REST or bool(self._stations.find(text) or self._others.find(text))

    def _listed(self, table: Table, row: int, record: Record) -> dict[str, Side]:
        sides: dict[str, Side] = {}
        kind = "neighbours that may be misspelt"
        for column, side in NEIGHBOURS.items():
            for text in self._split(record.get(column, "")):
                odd = not self._known(text) and self._faults.has_room(kind)
                if odd and (match := closest(text, self._stations.names, cutoff=0.8)):
                    advice = f"{quote(text)} is taken for a place on the way. Did you mean {quote(match)}?"
                    self._faults.doubt(table.at(row, column), advice, kind)
                name = text if text == THE_REST else self._name(text)
                if name_key(name) == name_key(record["station"]):
                    self._faults.error(
                        table.at(row, column), "a station is not its own neighbour. Remove it."
                    )
                elif sides.setdefault(name, side) != side:
                    self._faults.error(
                        table.at(row, column),
                        f"{quote(text)} is on both sides. Keep it on the usual one, and type from_side and "
                        "to_side for the trains that take the other.",
                    )
        return sides

    def _split(self, cell: str) -> list[str]:
        """Spaces part known names, but may as well be within an unknown one."""
        if self._known(cell):
            return [cell]
        marks = ";|\n" if any(mark in cell for mark in ";|\n") else ","
        names = []
        for part in filter(
            None, map(str.strip, cell.translate(dict.fromkeys(map(ord, marks), "\n")).split("\n"))
        ):
            words = split_names(part, self._known)
            names += words if all(map(self._known, words)) else [part]
        return names

    def of(self, table: Table, row: int, record: Record, origin: str, destination: str) -> Course:
        leaves, enters, reversals = (record.get(key) for key in ("from_side", "to_side", "reversals"))
        if self._lines.listed and (origin != destination or table.name == "trips"):
            way = [origin, *map(self._name, record.get(CALLS, ())), destination]
            way = [station for station, before in zip(way, [None, *way], strict=False) if station != before]
            leaves = leaves or self._side(origin, way[1:], (table, row, "from_side"))
            enters = enters or self._side(destination, way[-2::-1], (table, row, "to_side"))
            if reversals is None:
                reversals = self._reversals(way, leaves, enters, (table, row, "reversals"))
        return Course(leaves or "a", enters or "a", reversals or 0)

    def _side(self, station: str, onward: Sequence[str], cell: tuple[Table, int, str]) -> Side | None:
        """The side towards the first of these stations that shows one. None where the station lists none."""
        if station not in self._lines.listed:
            return None
        stretch = onward[: onward.index(station)] if station in onward else onward
        named = (self._lines.named_side(station, other) for other in stretch)
        tried = ((other, self._lines.ways(station, other)) for other in stretch)
        if side := next(filter(None, named), None):
            return side
        goal, ways = next((each for each in tried if each[1]), (stretch[0] if stretch else station, {}))
        nearest = [side for side in ways if ways[side] == min(ways.values())]
        if len(ways) != 1 and self._is_new(station, goal):
            self._report(station, goal, bool(ways), nearest, cell)
        return nearest[0] if len(nearest) == 1 else None

    def _report(
        self, station: str, goal: str, both: bool, nearest: list[Side], cell: tuple[Table, int, str]
    ) -> None:
        table, row, column = cell
        pair = f"{quote(station)} leads to {quote(goal)}"
        advice = f"Name {quote(goal)} in side_a or side_b of {quote(station)}, or fill in {column}."
        if len(nearest) == 1:
            text = f"either side of {pair}. Side {nearest[0]} is taken, with fewer stations between. {advice}"
            self._faults.warn(table.at(row, column), text, "sides taken by the shorter way")
        elif goal == station:
            text = f"the neighbours cannot show the sides of a trip from {quote(station)} back to it."
            self._faults.error(table.at(row, column), f"{text} Fill in from_side and to_side.")
        else:
            text = f"either side of {pair}" if both else f"the neighbours do not show which side of {pair}"
            self._faults.error(table.at(row, column), f"{text}. {advice}")

    def _reversals(
        self, way: list[str], leaves: Side | None, enters: Side | None, cell: tuple[Table, int, str]
    ) -> int:
        count = 0
        sides: list[tuple[Side | None, Side | None]] = [(None, leaves)]
        for index in range(1, len(way) - 1):
            came, goes = (
                self._side(way[index], rest, cell) for rest in (way[index - 1 :: -1], way[index + 1 :])
            )
            count += came == goes if came and goes else way[index - 1] == way[index + 1]
            sides.append((came, goes))
        sides.append((enters, None))
        for (start, end), ((_, leaving), (entering, _)) in zip(pairwise(way), pairwise(sides), strict=False):
            places = self._lines.reversals(start, leaving, end, entering)
            count += len(places)
            if places and self._is_new(*sorted((start, end)), places[0]):
                self._faults.warn(
                    cell[0].at(*cell[1:]),
                    f"trains between {quote(start)} and {quote(end)} are taken to reverse at "
                    f"{listing(map(quote, places))}, by the stations' neighbours. Fill in reversals if they "
                    "take another way.",
                    "reversals taken from the neighbours",
                )
        return count

    def _is_new(self, *subject: object) -> bool:
        new = subject not in self._reported
        self._reported.add(subject)
        return new
