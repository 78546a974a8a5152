"""Choosing the routes to import."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from typing import NoReturn

from rotplan.ingest.faults import listing, quote, suggest
from rotplan.ingest.gtfs.feed import Feed
from rotplan.ingest.values.words import name_key

BUS, COACH = 3, 200
# Each kind of route by its type: its name, and the extended types that it stands for. The first match holds.
_KINDS = {
    12: ("Monorail", [range(405, 406)]),
    0: ("Tram", [range(900, 1000)]),
    1: ("Metro", [range(400, 700)]),
    2: ("Rail", [range(100, 200), range(300, 400)]),
    BUS: ("Bus", [range(200, 300), range(700, 800)]),
    4: ("Ferry", [range(1000, 1100), range(1200, 1300)]),
    5: ("CableTram", [range(1701, 1702)]),
    6: ("AerialLift", [range(1300, 1400)]),
    7: ("Funicular", [range(1400, 1500)]),
    11: ("Trolleybus", [range(800, 900)]),
    1100: ("Aircraft", [range(1100, 1200)]),
    1500: ("Taxi", [range(1500, 1600)]),
    1700: ("Other", [range(1600, 1800)]),
}


@dataclass(frozen=True)
class Agency:
    id: str
    name: str
    timezone: str


@dataclass(frozen=True)
class Route:
    id: str
    short_name: str
    long_name: str
    type: int | None
    agency: Agency
    row: int

    @property
    def name(self) -> str:
        return self.short_name or self.long_name or self.id

    @property
    def kind(self) -> str:
        return _KINDS.get(basic_type(self.type), _KINDS[1700])[0]


@dataclass(frozen=True)
class Selection:
    """With no ``types``, rail and metro, or any type for routes that are named. Or else ``everything``."""

    types: Sequence[int] | None = None
    routes: Sequence[str] = ()
    agencies: Sequence[str] = ()
    everything: bool = False


def read_type(text: str) -> int | None:
    number = text.removesuffix(".0")
    return int(number) if number.isdecimal() and len(number) < 9 else None


@lru_cache(maxsize=1024)
def basic_type(number: int | None) -> int:
    """The key of its kind, or -1 for a number that is no route type."""
    fitting = (
        basic
        for basic, (_, spans) in _KINDS.items()
        if number is not None and (number == basic or any(number in span for span in spans))
    )
    return next(fitting, -1)


def read_routes(feed: Feed) -> dict[str, Route]:
    agencies: dict[str, Agency] = {}
    for row, cells in feed.rows("agency", (), ("agency_id", "agency_name", "agency_timezone")):
        if agencies.setdefault(cells[0], Agency(*cells)) != Agency(*cells):
            text = f"agency {quote(cells[0])} is also in an earlier row, so this row is skipped."
            feed.warn("agency", row, "agency_id", text, "repeated agencies")
    first = next(iter(agencies.values()), Agency("", "", ""))
    routes: dict[str, Route] = {}
    optional = ("route_short_name", "route_long_name", "agency_id")
    for row, (name, kind, short, long, owner) in feed.rows("routes", ("route_id", "route_type"), optional):
        agency = agencies.get(owner, Agency(owner, "", first.timezone) if len(agencies) > 1 else first)
        if len(agencies) > 1 and owner not in agencies:
            text = f"the agency {quote(owner)} of route {quote(name)} is not in agency.txt."
            text += " The route is taken to be in the first agency's time zone."
            feed.warn("routes", row, "agency_id", text, "routes with an unknown agency")
        route = Route(name, short, long, read_type(kind), agency, row)
        if replace(earlier := routes.setdefault(name, route), row=row) != route:
            text = f"route {quote(name)} is also in row {earlier.row}, so this row is skipped."
            feed.warn("routes", row, "route_id", text, "repeated routes")
    return routes


def has_type(route: Route, types: Sequence[int] | None) -> bool:
    return route.type is not None and not {route.type, basic_type(route.type)}.isdisjoint(types or (1, 2))


class Choice:
    """What a selection takes of a feed. ``chosen`` are the ids of the routes that it takes."""

    def __init__(self, feed: Feed, selection: Selection) -> None:
        self.routes = routes = read_routes(feed)
        self._feed, self._types, self._everything = feed, selection.types, selection.everything
        route_names = {r.id: (r.id, r.short_name, r.long_name) for r in routes.values()}
        agency_names = {r.id: (r.agency.id, r.agency.name) for r in routes.values()}
        named = _matching(selection.routes, route_names, "route", feed)
        operated = _matching(selection.agencies, agency_names, "agency", feed)
        feed.faults.raise_errors()
        self._candidates = {r.id: r for r in routes.values() if r.id in named and r.id in operated}
        typed = {route.id for route in self._candidates.values() if has_type(route, selection.types)}
        self.chosen = set(typed)
        for name in () if selection.types else selection.routes:
            if typed.isdisjoint(own := _named(name, route_names)):
                self.chosen |= own & self._candidates.keys()
        for route in self._candidates.values():
            if basic_type(route.type) < 0 and route.id not in self.chosen:
                text = (
                    f"route {quote(route.id)} has no known route type. Correct it, or name it with --route."
                )
                feed.warn("routes", route.row, "route_type", text, "routes without a type")

    def takes(self, route: Route) -> bool:
        """Whether a trip is taken. Its ``route`` has the trip's own type, where it has one."""
        if self._everything:
            return True
        listed = self.routes[route.id]
        if route is listed or (route.kind == listed.kind and not self._types):
            return route.id in self.chosen
        return route.id in self._candidates and has_type(route, self._types)

    def refuse(self) -> NoReturn:
        wanted = f"of type {listing(self._types)}" if self._types else "of rail or metro"
        counts = Counter(route.type for route in self._candidates.values() if route.type is not None)
        types = listing(f"{kind} ({count} routes)" for kind, count in sorted(counts.items()))
        advice = (
            f"Choose with --route-type from: {types}."
            if counts
            else "Check route_type, --route and --agency."
        )
        self._feed.faults.stop(self._feed.at("routes"), f"no route {wanted} is left to import. {advice}")


def _named(name: str, names: Mapping[str, tuple[str, ...]]) -> set[str]:
    """The routes that have this id or, failing that, this name."""
    by_id = {route for route, own in names.items() if own[0] == name}
    key = name_key(name)
    return by_id or {route for route, own in names.items() if key and key in map(name_key, own)}


def _matching(wanted: Sequence[str], names: Mapping[str, tuple[str, ...]], kind: str, feed: Feed) -> set[str]:
    found = set() if wanted else set(names)
    for name in wanted:
        found |= (routes := _named(name, names))
        if not routes:
            known = dict.fromkeys(text for own in names.values() for text in own if text)
            feed.faults.error(feed.name, f"unknown {kind} {quote(name)} in --{kind}. {suggest(name, known)}")
    return found
