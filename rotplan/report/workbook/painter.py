"""A laid-out rotation day as rows of coloured cells."""

from collections.abc import Iterator
from functools import cache, lru_cache

from rotplan.model.plan import Leg
from rotplan.report.text import day_name
from rotplan.report.views import palette
from rotplan.report.views.overview import Overview
from rotplan.report.views.roster import RotationDay
from rotplan.report.workbook.book import INK, MUTED, RULE, Book, Cell, Style
from rotplan.report.workbook.lists import cell_maker
from rotplan.report.workbook.strip import STATION_POINTS, TRAIN_POINTS, Lane, Strip

GAP, BAR, LABELS = 4, 15, 11.5

Cells = list[tuple[int, Cell]]


def strip_height(strip: Strip) -> float:
    return GAP + BAR + LABELS * (len(strip.above) + 1)


class Painter:
    """Paints on a time axis that runs from column ``first`` until before ``after``."""

    def __init__(
        self, book: Book, view: Overview, colouring: palette.Colouring, first: int, after: int
    ) -> None:
        self.book, self.view, self.colouring, self.first, self.after = book, view, colouring, first, after
        self.bar_style = cache(self._bar_style)
        self._label = lru_cache(4096)(book.style(font_size=STATION_POINTS, align="center", valign="top"))
        self._remark = book.style(font_size=TRAIN_POINTS, font_color=MUTED, align="center")
        self._weekday = cache(book.style(font_size=9, font_color=MUTED))
        self._number = book.style(bold=True, align="center")
        self._successor = book.style(bold=True, align="center", left=1, left_color=RULE)
        self._km, self._hours = cell_maker(book, "whole"), cell_maker(book, "duration")

    def rows(self, day: RotationDay, strip: Strip) -> Iterator[tuple[Cells, float]]:
        """Each row's cells and its height."""
        yield [], GAP
        for lane in reversed(strip.above):
            yield self._lane(lane), LABELS
        cells = [] if day.weekday is None else [(0, self._weekday(day_name(day.weekday)))]
        cells.append((self.first - 1, self._number(day.number)))
        cells += self._bars(strip)
        totals = self._successor(day.successor.number), self._km(day.km), self._hours(day.running_minutes)
        yield [*cells, *enumerate(totals, self.after)], BAR
        yield self._lane(strip.below), LABELS

    def _lane(self, lane: Lane) -> Cells:
        return [(self.first + slot, self._label(text)) for slot, text in sorted(lane.labels.items())]

    def _bars(self, strip: Strip) -> Cells:
        labels = strip.inside.labels
        if not strip.bars:
            return [(self.first + slot, self._remark(text)) for slot, text in labels.items()]
        cells: Cells = []
        previous_end = -1
        for leg, first, end, *_ in strip.bars:
            look = self._colour(leg), self.view.coupled(leg)
            style = self.bar_style(*look)
            own = [style(labels[slot]) if slot in labels else style.blank for slot in range(first, end)]
            if first == previous_end:
                own[0] = self.bar_style(*look, edge=True)(labels.get(first))
            cells += enumerate(own, self.first + first)
            previous_end = end
        return cells

    def _colour(self, leg: Leg) -> str:
        if leg.kind == "trip":
            return self.colouring.colours.get(self.colouring.name(self.view, leg), palette.OTHER)
        return palette.EMPTY if leg.kind == "empty" else palette.MAINTENANCE

    def _bar_style(self, colour: str, coupled: bool, edge: bool = False) -> Style:
        """A white ``edge`` parts a bar from one that it touches."""
        dark = colour in (palette.EMPTY, palette.MAINTENANCE)
        return self.book.style(
            bg_color=colour,
            font_color="#FFFFFF" if dark else "#000000",
            font_size=TRAIN_POINTS,
            align="center",
            **({"bottom": 5, "bottom_color": INK} if coupled else {}),
            **({"left": 2, "left_color": "#FFFFFF"} if edge else {}),
        )
