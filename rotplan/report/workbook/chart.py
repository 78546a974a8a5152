"""The classic rotation plan of a unit type: a bar chart with a row for each rotation day."""

import math
from collections.abc import Iterable

from rotplan.model.problem import DAY
from rotplan.model.wording import counted
from rotplan.report.text import clock, day_title, shortened
from rotplan.report.views import palette
from rotplan.report.views.alike import blocks, weekdays
from rotplan.report.views.overview import Overview
from rotplan.report.views.roster import RotationDay
from rotplan.report.workbook import frame
from rotplan.report.workbook.book import ACCENT, MUTED, RULE, TINT, Book, Cell, Sheet, Style
from rotplan.report.workbook.lists import cell_maker
from rotplan.report.workbook.painter import Painter, strip_height
from rotplan.report.workbook.strip import STATION_POINTS, TRAIN_POINTS, lay_out

ALIGN = {"Days": "left", "km": "right", "Hours": "right"}

# The chart is as wide as A3 landscape. A4 has the same shape, so one set of page breaks suits both.
PAGE_SHAPE = 0.65
MOST_PAGES = 1000  # Excel keeps 1,023 page breaks on a sheet.
BANNER, LEGEND = 19, 15


def add_charts(book: Book, view: Overview, tab_colour: str) -> None:
    colouring = palette.colourings(view)[0]
    for unit_type, days in view.roster.by_type.items():
        shown = [day for day in days if (day.weekday or 0) < frame.dates_shown(view)]
        _Chart(book, view, unit_type, shown, colouring, tab_colour).draw()


class _Chart:
    def __init__(
        self,
        book: Book,
        view: Overview,
        unit_type: str,
        days: list[RotationDay],
        colouring: palette.Colouring,
        tab_colour: str,
    ) -> None:
        self.book, self.view, self.unit_type, self.days = book, view, unit_type, days
        self.colouring, self.tab_colour = colouring, tab_colour
        self.axis = frame.time_axis(view, days)
        self.blocks = blocks(view, days)
        self.left, self.right = frame.sides(view, [alike for block in self.blocks for alike in block])
        self.first = len(self.left)
        self.after = self.first + self.axis.slots
        self.columns = self.after + len(self.right)
        self.page = (
            (sum(width for _, width in self.left + self.right) + self.axis.slots * self.axis.pixels)
            * 0.75
            * PAGE_SHAPE
        )
        self.painter = Painter(book, view, colouring, self.axis, self.first)
        self.short_key = frame.short_key(view, days)
        self.sheet: Sheet
        self.breaks: list[int] = []
        self.used = self.heading = 0.0

    def draw(self) -> None:
        in_full, coded = frame.names_fit(self.days, self.axis), set()
        self._begin_sheet()
        for block in self.blocks:
            strips = [lay_out(self.view, alike, self.axis, in_full) for alike in block]
            height = BANNER + sum(map(strip_height, strips))
            self._make_room(height if self.heading + height <= self.page else self.page / 4)
            self._add_banner([day for alike in block for day in alike])
            for alike, strip in zip(block, strips, strict=True):
                self._make_room(strip_height(strip))
                for row in self.painter.rows(alike, strip):
                    self._add(*row)
                coded |= strip.coded
        if coded and not self.short_key:
            self._add_key(coded)
        self._end_sheet()

    def _add(self, cells: Iterable[tuple[int, Cell]], height: float, rest: Style | None = None) -> None:
        self.used += height
        self.sheet.add_row(cells, height, rest)

    def _make_room(self, height: float) -> None:
        if self.used + height <= self.page or self.used == self.heading:
            return
        if len(self.breaks) < MOST_PAGES:
            self.breaks.append(self.sheet.rows_written)
            self.used = self.heading
        else:
            self._end_sheet()
            self._begin_sheet()

    def _begin_sheet(self) -> None:
        self.sheet = sheet = self.book.add_sheet(f"Plan {self.unit_type}", self.tab_colour)
        self.breaks, self.used = [], 0
        widths = (
            [width for _, width in self.left]
            + [self.axis.pixels] * self.axis.slots
            + [w for _, w in self.right]
        )
        hour_line = self.book.style(left=1, left_color=RULE).format
        hours = range(self.first, self.after + 1, 60 // self.axis.step)
        for column, width in enumerate(widths):
            sheet.set_column_pixels(column, column, width, hour_line if column in hours else None)
        units = counted(self.view.usage[self.unit_type].units, "unit")
        if idle := sum(unit.rotation is None for unit in self.view.units if unit.unit_type == self.unit_type):
            units += f", and {idle:,} idle"
        self._add_plain(
            {0: self.book.title(f"Rotation plan, type {shortened(self.unit_type, 60)}: {units}")}, 26
        )
        self._add_legend()
        self._add_notes()
        self._add_axis()
        self.heading = self.used
        sheet.freeze_panes(sheet.rows_written, self.first)
        sheet.repeat_rows(0, sheet.rows_written - 1)
        sheet.set_landscape()
        sheet.fit_to_pages(1, 0)

    def _end_sheet(self) -> None:
        self.sheet.set_h_pagebreaks(self.breaks)
        self.sheet.print_area(0, 0, self.sheet.rows_written - 1, self.columns - 1)
        self.sheet.finish(self.columns)

    def _add_plain(self, cells: dict[int, Cell], height: float, ground: Style | None = None) -> None:
        """Add a row in which the hour lines do not show."""
        blank = (ground or self.book.style()).blank
        self._add(((column, cells.get(column, blank)) for column in range(self.columns)), height)

    def _add_legend(self) -> None:
        legs = [leg for day in self.days for leg in day.legs]
        names = {self.colouring.name(self.view, leg) for leg in legs if leg.kind == "trip"}
        by, colours, kinds = self.colouring.by, self.colouring.colours, {leg.kind for leg in legs}
        entries = [
            (shortened(self.colouring.label(name), 32), colours[name], False)
            for name in colours
            if name in names
        ]
        entries += [(f"Other {by}s", palette.OTHER, False)] if names - colours.keys() else []
        entries += [("Coupled", "#FFFFFF", True)] if any(map(self.view.coupled, legs)) else []
        entries += [("Empty run", palette.EMPTY, False)] if "empty" in kinds else []
        entries += [("Maintenance", palette.MAINTENANCE, False)] if "maintenance" in kinds else []
        booked = any(unit.bookings for unit in self.view.units if unit.unit_type == self.unit_type)
        entries += [("Booked", palette.BOOKING, False)] if booked else []
        cells: dict[int, Cell] = {}
        column = self.first
        for label, colour, coupled in entries:
            reach = self.axis.reach(f"  {label}  ", TRAIN_POINTS)
            if column + 2 * reach >= self.after:
                self._add_plain(cells, LEGEND)
                cells, column = {}, self.first
            style = self.painter.bar_style(colour, coupled)
            cells |= dict.fromkeys(range(column, column + 2 * reach + 1), style.blank) | {
                column + reach: style(label)
            }
            column += 2 * reach + 2
        self._add_plain(cells, LEGEND)

    def _add_notes(self) -> None:
        for text in filter(None, (*frame.notes(self.view), self.short_key)):
            self._add_plain(
                {self.first: self.book.style(font_size=STATION_POINTS, font_color=MUTED)(text)}, 13
            )

    def _add_axis(self) -> None:
        look = {"bold": True, "font_size": 9, "font_color": "#FFFFFF", "bg_color": ACCENT}
        hour = self.book.style(align="left", **look)
        sides = (*enumerate(self.left), *enumerate(self.right, self.after))
        cells = {
            column: self.book.style(align=ALIGN.get(title, "center"), **look)(title)
            for column, (title, _) in sides
        }
        for slot in range(0, self.axis.slots, 60 // self.axis.step):
            cells[self.first + slot] = hour(clock((self.axis.start + slot * self.axis.step) % DAY))
        self._add_plain(cells, 17, hour)

    def _add_banner(self, days: list[RotationDay]) -> None:
        count = len({day.weekday for day in days})
        name = weekdays(days) if count > 1 else day_title(self.view.problem, days[0].weekday)
        look = {"bold": True, "bg_color": TINT, "font_color": ACCENT}
        ground = self.book.style(**look)
        cells = {
            0: ground(name),
            self.after + 1: cell_maker(self.book, "whole", **look)(sum(day.km for day in days) / count),
            self.after + 2: cell_maker(self.book, "duration", **look)(
                sum(day.running_minutes for day in days) / count
            ),
        }
        self._add_plain(cells, BANNER, ground)

    def _add_key(self, stations: set[str]) -> None:
        """Spell out the station codes that were used."""
        entries = sorted(f"{self.view.codes[name]}  {shortened(name, 32)}" for name in stations)
        width = max(2 * self.axis.reach(entry, 9) + 4 for entry in entries)
        across = max(self.axis.slots // width, 1)
        rows = math.ceil(len(entries) / across)
        self._make_room(BANNER + min(rows, 6) * 13)
        ground = self.book.style(bold=True, bg_color=TINT, font_color=ACCENT)
        self._add_plain({0: ground("Stations")}, BANNER, ground)
        style = self.book.style(font_size=9)
        for row in range(rows):
            self._make_room(13)
            self._add_plain(
                {self.first + at * width: style(entry) for at, entry in enumerate(entries[row::rows])}, 13
            )
