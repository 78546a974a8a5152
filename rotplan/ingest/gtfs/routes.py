"""Choosing the routes to import."""

from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass

from rotplan.ingest.faults import Faults, listing, quote, suggest
from rotplan.ingest.gtfs.feed import Feed
from rotplan.ingest.values.words import name_key

# The extended route types that each basic one stands for.
_EXTENDED = {
    0: range(900, 1000),
    1: range(400, 700),
    2: range(100, 200),
    3: range(700, 800),
    4: range(1000, 1100),
    6: range(1300, 1400),
    7: range(1400, 1500),
    11: range(800, 900),
}
_SUBURBAN_RAIL = range(300, 400)
_COACHES = range(200, 300)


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

    @property
    def name(self) -> str:
        return self.short_name or self.long_name or self.id


@dataclass(frozen=True)
class Selection:
    """With no ``types``, rail and metro, or any type for routes that are named."""

    types: Sequence[int] | None = None
    routes: Sequence[str] = ()
    agencies: Sequence[str] = ()


def read_routes(feed: Feed) -> dict[str, Route]:
    rows = feed.rows("agency", (), ("agency_id", "agency_name", "agency_timezone"))
    agencies = {cells[0]: Agency(*cells) for _, cells in rows}
    first = next(iter(agencies.values()), Agency("", "", ""))
    routes = {}
    optional = ("route_short_name", "route_long_name", "agency_id")
    for _, (route, kind, short, long, owner) in feed.rows("routes", ("route_id", "route_type"), optional):
        agency = agencies.get(
            owner, Agency(owner, "", first.timezone) if len(agencies) > 1 and owner else first
        )
        number = kind.removesuffix(".0")
        routes[route] = Route(
            route, short, long, int(number) if number.isdecimal() and len(number) < 9 else None, agency
        )
    return routes


def has_type(route: Route, types: Sequence[int] | None) -> bool:
    if route.type is None:
        return False
    basic = next((basic for basic, kinds in _EXTENDED.items() if route.type in kinds), route.type)
    basic = 2 if route.type in _SUBURBAN_RAIL else 3 if route.type in _COACHES else basic
    return not {route.type, basic}.isdisjoint(types or (1, 2))


def select_routes(
    feed: Feed, routes: dict[str, Route], selection: Selection, faults: Faults
) -> dict[str, Route]:
    route_names = {r.id: (r.id, r.short_name, r.long_name) for r in routes.values()}
    agency_names = {r.id: (r.agency.id, r.agency.name) for r in routes.values()}
    named = _matching(selection.routes, route_names, "route", feed, faults)
    operated = _matching(selection.agencies, agency_names, "agency", feed, faults)
    faults.raise_errors()
    candidates = [route for route in routes.values() if route.id in named and route.id in operated]
    chosen = [route for route in candidates if has_type(route, selection.types)]
    if selection.routes and not selection.types:
        ids = {route.id for route in chosen}
        unmet = [name for name in selection.routes if ids.isdisjoint(_named(name, route_names))]
        extra = {route for name in unmet for route in _named(name, route_names)}
        chosen += [route for route in candidates if route.id in extra]
    for route in (route for route in candidates if route.type is None):
        text = (
            f"route {quote(route.id)} has no number as its route_type. Correct it, or name it with --route."
        )
        faults.warn(feed.at("routes"), text, "routes without a type")
    if not chosen:
        wanted = f"of type {listing(selection.types)}" if selection.types else "of rail or metro"
        counts = Counter(route.type for route in candidates if route.type is not None)
        types = listing(f"{kind} ({count} routes)" for kind, count in sorted(counts.items()))
        advice = f"Choose with --route-type from: {types}." if counts else "Check --route and --agency."
        faults.stop(feed.at("routes"), f"no route {wanted} is left to import. {advice}")
    return {route.id: route for route in chosen}


def _named(name: str, names: Mapping[str, tuple[str, ...]]) -> set[str]:
    """The routes that have this id or, failing that, this name."""
    by_id = {route for route, own in names.items() if own[0] == name}
    key = name_key(name)
    return by_id or {route for route, own in names.items() if key and key in map(name_key, own)}


def _matching(
    wanted: Sequence[str], names: Mapping[str, tuple[str, ...]], kind: str, feed: Feed, faults: Faults
) -> set[str]:
    found = set() if wanted else set(names)
    for name in wanted:
        found |= (routes := _named(name, names))
        if not routes:
            known = dict.fromkeys(text for own in names.values() for text in own if text)
            faults.error(feed.name, f"unknown {kind} {quote(name)} in --{kind}. {suggest(name, known)}")
    return found
