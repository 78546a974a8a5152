"""A laid-out rotation day as rows of coloured cells."""

from collections.abc import Iterator
from functools import cache, lru_cache

from rotplan.model.plan import Leg
from rotplan.report.text import day_name, shortened
from rotplan.report.views import palette
from rotplan.report.views.overview import Overview
from rotplan.report.views.roster import RotationDay
from rotplan.report.workbook.book import INK, MUTED, RULE, Book, Cell, Style, text_pixels
from rotplan.report.workbook.lists import cell_maker
from rotplan.report.workbook.strip import MINUTE_POINTS, STATION_POINTS, TRAIN_POINTS, Axis, Bar, Strip

TRAINS, BAR, STATIONS, GAP = 12.75, 12.75, 12, 1.5

Cells = list[tuple[int, Cell]]


def strip_height(strip: Strip) -> float:
    return TRAINS * len(strip.above) + BAR + STATIONS + GAP


class Painter:
    """Paints on a time axis that begins in column ``first``."""

    def __init__(
        self, book: Book, view: Overview, colouring: palette.Colouring, axis: Axis, first: int
    ) -> None:
        self.book, self.view, self.colouring, self.axis, self.first = book, view, colouring, axis, first
        self._bar_style = cache(self.bar_style)
        self._train = lru_cache(4096)(
            book.style(font_size=TRAIN_POINTS, bold=True, align="center", valign="bottom")
        )
        self._station = lru_cache(4096)(book.style(font_size=STATION_POINTS, align="center"))
        self._remark = book.style(font_size=TRAIN_POINTS, font_color=MUTED, italic=True)
        self._weekday = cache(book.style(font_size=9, font_color=MUTED))
        self._number = book.style(bold=True, align="center")
        self._successor = book.style(bold=True, align="center", left=1, left_color=RULE)
        self._km, self._hours = cell_maker(book, "whole"), cell_maker(book, "duration")
        self._rule = book.style(bottom=1, bottom_color=RULE)

    def rows(self, day: RotationDay, strip: Strip) -> Iterator[tuple[Cells, float, Style | None]]:
        """Each row's cells, its height, and the style of its other cells."""
        first = self.first
        for lane in reversed(strip.above):
            yield (
                [(first + slot, self._train(text)) for slot, text in sorted(lane.labels.items())],
                TRAINS,
                None,
            )
        cells = [] if day.weekday is None else [(0, self._weekday(day_name(day.weekday)))]
        cells.append((first - 1, self._number(day.number)))
        for place, bar in enumerate(strip.bars):
            cells += enumerate(
                self._bar(bar, place > 0 and strip.bars[place - 1].end == bar.first), first + bar.first
            )
        if not strip.bars:
            cells.append((first + 1, self._remark(f"stands at {shortened(day.origin, 60)}")))
        totals = self._successor(day.successor.number), self._km(day.km), self._hours(day.running_minutes)
        yield [*cells, *enumerate(totals, first + self.axis.slots)], BAR, None
        yield (
            [(first + slot, self._station(text)) for slot, text in sorted(strip.below.labels.items())],
            STATIONS,
            None,
        )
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
        return palette.EMPTY if leg.kind == "empty" else palette.MAINTENANCE

    def bar_style(self, colour: str, coupled: bool, align: str = "center", edge: bool = False) -> Style:
        """A white ``edge`` parts a bar from one that it touches. Centred text is the legend's."""
        dark = colour in (palette.EMPTY, palette.MAINTENANCE)
        return self.book.style(
            bg_color=colour,
            font_color="#FFFFFF" if dark else "#000000",
            font_size=TRAIN_POINTS if align == "center" else MINUTE_POINTS,
            align=align,
            **({"bottom": 5, "bottom_color": INK} if coupled else {}),
            **({"left": 2, "left_color": "#FFFFFF"} if edge else {}),
        )
