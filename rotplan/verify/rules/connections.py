"""Through and required connections are made, and forbidden ones are not."""

from collections import Counter, defaultdict
from collections.abc import Iterator

from rotplan.model.plan import Violation
from rotplan.model.wording import clock, listing, run_name
from rotplan.verify.connected_runs import RunConnection, run_connections
from rotplan.verify.naming import leg_name, violation
from rotplan.verify.possibilities import Possibilities
from rotplan.verify.rule import Rule
from rotplan.verify.traffic import Traffic, Train, Turn


def broken_connections(traffic: Traffic) -> Iterator[Violation]:
    turns: dict[Train | None, list[Turn]] = defaultdict(list)
    for turn in traffic.turns if traffic.problem.connections else ():
        turns[turn.before].append(turn)
    for link in traffic.connections:
        if fault := _connection_fault(traffic, link, turns[traffic.worked.get(link.before.key)]):
            yield violation(
                link.rule,
                f"the {link.rule} connection from {run_name(*link.before.key, traffic.problem)} to "
                f"{run_name(*link.after.key, traffic.problem)} is not kept: {fault}.",
                (link.before.key, link.after.key),
            )


def _connection_fault(traffic: Traffic, link: RunConnection, turns: list[Turn]) -> str | None:
    after = traffic.worked.get(link.after.key)
    kept = [turn for turn in turns if turn.after is after and turn.wait == link.wait]
    if link.rule == "forbidden":
        return "a unit works one straight after the other" if kept else None
    for run in (link.before, link.after):
        if run.key not in traffic.worked:
            return f"{run_name(*run.key, traffic.problem)} is not covered"
    if link.rule == "through" and any(not turn.empties for turn in kept):
        return None
    if len(kept) < len(turns):
        others = (
            leg_name(traffic.problem, turn.after.leg) + (" a period later" if turn.after is after else "")
            for turn in turns
            if turn not in kept
        )
        return f"units go on to {listing(dict.fromkeys(others))} instead"
    if len(turns) < len(traffic.worked[link.before.key].units) and (link.rule == "required" or not kept):
        return "units end their work there instead"
    if link.rule == "through":
        return "the units run empty in between"
    if any(train.split for turn in turns for train in (turn.before, *turn.empties)):
        return "the formation is split in between"
    joined = any(train.joined for turn in turns for train in turn.empties)
    return "the formation is joined with other units in a yard on the way" if joined else None


def impossible(possible: Possibilities) -> Iterator[str]:
    pairs: dict[tuple, dict[str, RunConnection]] = defaultdict(dict)
    for link in run_connections(possible.problem):
        pairs[link.before.key, link.after.key][link.rule] = link
    leaving, entering = defaultdict(list), defaultdict(list)
    for rules in pairs.values():
        for link in rules.values():
            if link.rule != "forbidden" and (fault := _fault(possible, link, set(rules))):
                trips = f"from trip {link.before.trip.id} to trip {link.after.trip.id}"
                yield f"the {link.rule} connection {trips} cannot be kept: {fault}"
        if kept := rules.get("required") or rules.get("through"):
            leaving[kept.before.key].append(kept)
            entering[kept.after.key].append(kept)
    for links in leaving.values():
        if len(links) > 1 and (fault := _fault_of_several(possible, links, "split")):
            others = listing(link.after.trip.id for link in links)
            yield f"trip {links[0].before.trip.id} cannot go on as all of {others}: {fault}"
    for links in entering.values():
        if len(links) > 1 and (fault := _fault_of_several(possible, links, "joined")):
            others = listing(link.before.trip.id for link in links)
            yield f"trip {links[0].after.trip.id} cannot take over from all of {others}: {fault}"


def _fault(possible: Possibilities, link: RunConnection, rules: set[str]) -> str | None:
    if "forbidden" in rules:
        return "it is forbidden too. Remove one of the two rows."
    end, start = link.before.trip.destination, link.after.trip.origin
    if link.rule == "through" and end != start:
        return f"one ends at {end} and the other starts at {start}. Make it required, or correct the trips."
    ways = possible.ways(end, start, {workshop.station for workshop in possible.problem.workshops})
    if not ways:
        return f"no empty run leads from {end} to {start}. Add one."
    if fitting := possible.formations(link.before.trip):
        ways = [way for way in ways if any(all(run.allows(f.units) for run in way) for f in fitting)]
    if not ways:
        return f"no empty run from {end} to {start} is for its unit types. Add them to its unit_types."
    turn = 0 if "through" in rules else possible.turn_minutes(link.before.trip)
    needed = turn + min(sum(run.minutes for run in way) for way in ways)
    if link.wait < needed:
        remedy = "Make it through, or shorten the turn." if end == start else "Move one of the trips."
        return f"{link.wait} minutes lie between them, but the units need {needed}. {remedy}"
    return _unlike_formations(possible, link, link.wait - needed) or _no_sidings(possible, link)


def _unlike_formations(possible: Possibilities, link: RunConnection, spare_minutes: int) -> str | None:
    befores, afters = possible.formations(link.before.trip), possible.formations(link.after.trip)
    station = possible.problem.station[link.after.trip.origin]
    steps = []
    for before in (Counter(formation.units) for formation in befores):
        for after in (Counter(formation.units) for formation in afters):
            if before <= after or (link.rule == "through" and before & after):
                steps.append(bool(before - after) + bool(after - before))
    names = " and ".join(listing(f.name for f in side) or "none" for side in (befores, afters))
    if not steps:
        return f"the formations that can work them ({names}) do not fit together. Allow one on both trips."
    if min(steps) and not station.coupling:
        return (
            f"their formations ({names}) differ, and {station.name} has no coupling. "
            "Set coupling = yes there."
        )
    if (minutes := min(steps) * station.coupling_minutes) > spare_minutes:
        return (
            f"their formations ({names}) differ, "
            f"and coupling takes {minutes} minutes where {spare_minutes} are left."
        )
    return None


def _no_sidings(possible: Possibilities, link: RunConnection) -> str | None:
    problem, station = possible.problem, link.after.trip.origin
    if link.rule != "through" or problem.station[station].stabling_m != 0:
        return None
    wait = possible.until_stabling(link.before.end)
    if wait < link.wait and not any(shop.station == station for shop in problem.workshops):
        time = clock(problem, link.before.end + int(wait))
        return f"the train stands at {station} at {time}, where stabling_m is 0."
    return None


def _fault_of_several(possible: Possibilities, links: list[RunConnection], done: str) -> str | None:
    """Why one run cannot be split for all these connections, or joined from them."""
    trip = (links[0].before if done == "split" else links[0].after).trip
    station = possible.problem.station[trip.destination if done == "split" else trip.origin]
    if done == "split" and any(link.rule == "required" for link in links):
        return "a required connection takes the whole formation. Make them through, or remove one."
    if not station.coupling:
        return f"it would be {done} at {station.name}, which has no coupling. Set coupling = yes there."
    if (wait := min(link.wait for link in links)) < station.coupling_minutes:
        return (
            f"coupling at {station.name} takes {station.coupling_minutes} minutes, "
            f"but {wait} lie between the trips."
        )
    if max((len(formation.units) for formation in possible.formations(trip)), default=0) < len(links):
        return f"no formation that can work it has {len(links)} units. Allow a longer one."
    return None


RULE = Rule(violations=(broken_connections,), contradictions=(impossible,))
