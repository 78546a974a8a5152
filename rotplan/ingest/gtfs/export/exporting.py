"""The whole export."""

import datetime as dt
from collections.abc import Iterator, Sequence
from contextlib import ExitStack
from dataclasses import dataclass
from pathlib import Path

from rotplan.files import AnyPath, Previous, kept_note, replacing
from rotplan.ingest.destinations import require_file
from rotplan.ingest.faults import InputError, listing, printable, quote
from rotplan.ingest.gtfs.export.blocks import Blocks, has_one_block, shifts_by_day
from rotplan.ingest.gtfs.export.dates import union
from rotplan.ingest.gtfs.export.linking import Linker
from rotplan.ingest.gtfs.export.matching import Matcher, Placement
from rotplan.ingest.gtfs.export.rewriting import Changes, write_archive
from rotplan.ingest.gtfs.export.splitting import Splitter
from rotplan.ingest.gtfs.export.timetable import Timetable, feed_of
from rotplan.ingest.gtfs.feed import find_feeds
from rotplan.model.plan import Plan
from rotplan.model.wording import counted


@dataclass(frozen=True)
class Exported:
    """What an export wrote. The plan holds on ``dates``, for ``trips`` of the feed, of which some were split.

    ``links`` counts the new rows of transfers.txt.
    """

    path: Path
    dates: tuple[dt.date, ...]
    trips: int
    split_trips: int
    blocks: int
    links: int
    notes: tuple[str, ...]
    warnings: tuple[str, ...]


def export_gtfs(plan: Plan, feed: AnyPath, out: AnyPath) -> Exported:
    """Write a copy of a GTFS feed with a plan's blocks and linked trips.

    Parameters
    ----------
    feed
        The zip archive or folder from which the plan's trips come. It is not changed.
    out
        The zip archive to write. One that it replaces is kept.

    Raises
    ------
    InputError
        If the feed cannot be read or does not match the plan, or ``out`` cannot be written.
    """
    source, target = Path(feed), Path(out)
    if plan.relaxed:
        raise InputError("The plan is from --relax-only and has no rotations. Plan again without it.")
    if source.is_dir() and target.parent.resolve().is_relative_to(source.resolve()):
        raise InputError(f"{target}: this is within the feed's folder, which is an input. Write elsewhere.")
    if target.suffix.lower() != ".zip" and not target.is_dir():
        raise InputError(f"{target}: the export is a zip archive. Give it a name that ends in .zip.")
    require_file(target, (source,))
    with ExitStack() as stack:
        timetable = Timetable(feed_of(find_feeds(source, stack), plan.problem), plan.problem)
        matcher = Matcher(timetable, plan.problem)
        placements, shifts = matcher.placements(), shifts_by_day(plan)
        blocks = Blocks(timetable, placements, shifts)
        if not blocks.planned:
            raise InputError(
                f"{timetable.feed.at('frequencies')}: every trip of the plan has a frequency, whose "
                "departures cannot have blocks of their own. List them as trips in the feed."
            )
        linker = Linker(timetable, plan.problem, placements, shifts, blocks)
        splitter = Splitter(timetable, blocks, linker.links)
        changes = Changes(timetable, splitter, linker.links)
        previous = Previous(target.parent)
        with replacing(previous) as folder:
            write_archive(timetable.feed, changes.tables, folder / target.name)
    dates = timetable.calendar.ordinals(union(placement.dates for placement in placements))
    notes = [*_notes(timetable, matcher, placements), *([kept_note(previous.path)] if previous.path else [])]
    return Exported(
        target,
        tuple(map(dt.date.fromordinal, dates)),
        len(splitter.copies),
        sum(len(copies) > 1 for copies in splitter.copies.values()),
        len({name for names in blocks.dates.values() for name in names if name}),
        len(changes.added_links),
        tuple(map(printable, notes)),
        tuple(map(printable, _warnings(plan, placements, linker))),
    )


def _notes(timetable: Timetable, matcher: Matcher, placements: Sequence[Placement]) -> Iterator[str]:
    if left := matcher.dates & ~union(placement.dates for placement in placements):
        dates = [dt.date.fromordinal(date) for date in timetable.calendar.ordinals(left)]
        yield (
            f"The plan does not hold on {counted(len(dates), 'date')}, on which the feed's own blocks and "
            f"links stay: {listing(dates, 3)}."
        )
    if others := sorted(set().union(*map(matcher.others, placements))):
        yield (
            "Trips that are not in the plan run on its routes and dates, and stay as they are: "
            f"{listing(map(quote, others), 3)}."
        )


def _warnings(plan: Plan, placements: Sequence[Placement], linker: Linker) -> Iterator[str]:
    if plan.violations:
        yield f"the plan breaks a rule, and is written as it is. {plan.violations[0].message}"
    if plan.uncovered:
        yield f"the plan leaves {counted(len(plan.uncovered), 'run')} uncovered, and so without a block."
    fixed = {w.journey.id: w for each in placements for w in each.match.values() if not has_one_block(w)}
    for frequent, reason in (
        (True, "a trip with a frequency has one block_id for all its departures"),
        (False, "the plan has them on another day, for their time zone"),
    ):
        if trips := sorted(trip for trip, w in fixed.items() if bool(w.journey.starts) == frequent):
            yield f"some trips stay as they are, since {reason}: {listing(map(quote, trips), 3)}."
    if linker.broken:
        pairs = listing((f"{quote(link.first)} to {quote(link.second)}" for link in linker.broken), 3)
        yield (
            f"the plan does not keep the feed's in-seat links from {pairs}, so they are taken out on its "
            "dates. To keep one, plan with it as a through connection."
        )
