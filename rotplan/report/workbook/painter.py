"""A laid-out rotation day as rows of coloured cells."""

import math
from collections.abc import Iterator
from functools import cache

from rotplan.model.plan import Leg
from rotplan.report.text import shortened
from rotplan.report.views import palette
from rotplan.report.views.alike import Alike, successors, weekdays
from rotplan.report.views.overview import Overview
from rotplan.report.views.vehicles import BOOKED
from rotplan.report.workbook.book import ALARM, INK, MUTED, RULE, Book, Cell, Style, text_pixels
from rotplan.report.workbook.lists import cell_maker
from rotplan.report.workbook.strip import (
    BROKEN,
    EARLY,
    JUMP,
    MINUTE_POINTS,
    STATION_POINTS,
    TRAIN_POINTS,
    Axis,
    Bar,
    Strip,
)

TRAINS, BAR, STATIONS, ROWS, GAP = 12.75, 12.75, 12, 10.5, 1.5

LONGEST_NAME = 28

Cells = list[tuple[int, Cell]]


def strip_height(strip: Strip) -> float:
    return TRAINS * len(strip.above) + BAR + STATIONS + ROWS * len(strip.rows) + GAP


def next_lines(view: Overview, alike: Alike) -> list[str]:
    """What follows a day, in up to three lines: the next diagram, or with dates the night."""
    if view.problem.dated:
        return [shortened(view.calendar.night(alike[0]) or "", LONGEST_NAME)]
    following = [(shortened(day.name, LONGEST_NAME), when) for day, when in successors(alike)]
    texts = [f"{when}: {name}" if when else name for name, when in following]
    across = math.ceil(len(texts) / 3)
    return ["; ".join(texts[first : first + across]) for first in range(0, len(texts), across)]


class Painter:
    """Paints on a time axis that begins in column ``first``."""

    def __init__(
        self, book: Book, view: Overview, colouring: palette.Colouring, axis: Axis, first: int
    ) -> None:
        self.book, self.view, self.colouring, self.axis, self.first = book, view, colouring, axis, first
        self._bar_style = cache(self.bar_style)
        train = {"font_size": TRAIN_POINTS, "bold": True, "align": "center", "valign": "bottom"}
        station = {"font_size": STATION_POINTS, "align": "center"}
        self._train = [book.style(**train, font_color=colour).remembering() for colour in (INK, ALARM)]
        self._station = [book.style(**station, font_color=colour).remembering() for colour in (INK, ALARM)]
        self._row = book.style(font_size=MINUTE_POINTS, align="center").remembering()
        self._remark = book.style(font_size=TRAIN_POINTS, font_color=MUTED, italic=True)
        self._weekday = cache(book.style(font_size=9, font_color=MUTED))
        self._number = book.style(bold=True, align="center")
        self._successor = book.style(bold=True, font_size=9, align="center", left=1, left_color=RULE)
        self._km, self._hours = cell_maker(book, "whole"), cell_maker(book, "duration")
        self._rule = book.style(bottom=1, bottom_color=RULE)

    def rows(self, alike: Alike, strip: Strip) -> Iterator[tuple[Cells, float, Style | None]]:
        """Each row's cells, its height, and the style of its other cells."""
        day, first, after = alike[0], self.first, self.first + self.axis.slots
        lines = next_lines(self.view, alike)
        over, beside, under = [
            [(after, self._successor(line))] if line else []
            for line in (lines if len(lines) == 3 else ["", *lines, ""][:3])
        ]
        for lane in reversed(strip.above):
            labels = sorted(lane.labels.items())
            cells = [(first + slot, self._train[text.startswith(BROKEN)](text)) for slot, text in labels]
            yield cells + over * (lane is strip.above[0]), TRAINS, None
        cells = [(0, self._weekday(weekdays(alike)))] if self.view.problem.period == "week" else []
        cells.append((first - 1, self._number(shortened(day.name, LONGEST_NAME))))
        for place, bar in enumerate(strip.bars):
            cells += enumerate(
                self._bar(bar, place > 0 and strip.bars[place - 1].end == bar.first), first + bar.first
            )
        if not strip.bars and any(lines):
            cells.append((first + 1, self._remark(f"stands at {shortened(day.origin, 60)}")))
        totals = self._km(day.km), self._hours(day.running_minutes)
        yield [*cells, *beside, *enumerate(totals, after + 1)], BAR, None
        labels = sorted(strip.below.labels.items())
        yield (
            [(first + slot, self._station[JUMP in text or EARLY in text](text)) for slot, text in labels]
            + under,
            STATIONS,
            None,
        )
        for lane in strip.rows:
            yield [(first + slot, self._row(text)) for slot, text in sorted(lane.labels.items())], ROWS, None
        yield [], GAP, self._rule

    def _bar(self, bar: Bar, touches: bool) -> list[Cell]:
        """The bar, with the minutes of departure and arrival in its ends as far as they fit."""
        leg, slots = bar.leg, bar.end - bar.first
        look = self._colour(leg), self.view.coupled(leg)
        room = slots * self.axis.pixels / (text_pixels("00", MINUTE_POINTS) + 3.5)
        leaves = "»" if bar.carried else f"{leg.start % 60:02}"
        cells = [self._bar_style(*look).blank] * slots
        cells[0] = self._bar_style(*look, "left", touches)(leaves if room >= 1 else None)
        if room >= 2 and slots > 1:
            cells[-1] = self._bar_style(*look, "right")("»" if bar.runs_on else f"{leg.end % 60:02}")
        return cells

    def _colour(self, leg: Leg) -> str:
        if leg.kind == "trip":
            return self.colouring.colours.get(self.colouring.name(self.view, leg), palette.OTHER)
        if leg.train == BOOKED:
            return palette.BOOKING
        return palette.EMPTY if leg.kind == "empty" else palette.MAINTENANCE

    def bar_style(self, colour: str, coupled: bool, align: str = "center", edge: bool = False) -> Style:
        """A white ``edge`` parts a bar from one that it touches. Centred text is the legend's."""
        dark = colour in (palette.EMPTY, palette.MAINTENANCE, palette.BOOKING)
        return self.book.style(
            bg_color=colour,
            font_color="#FFFFFF" if dark else "#000000",
            font_size=TRAIN_POINTS if align == "center" else MINUTE_POINTS,
            align=align,
            **({"bottom": 5, "bottom_color": INK} if coupled else {}),
            **({"left": 2, "left_color": "#FFFFFF"} if edge else {}),
        )
