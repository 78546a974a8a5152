"""The first sheet: the whole plan on one page."""

from collections.abc import Sequence
from typing import Any

from rotplan.report.tables.table import Table
from rotplan.report.text import shortened
from rotplan.report.views import headline
from rotplan.report.views.headline import Figure
from rotplan.report.views.overview import Overview
from rotplan.report.workbook.book import (
    ACCENT,
    ALARM,
    MUTED,
    RULE,
    TINT,
    Book,
    Cell,
    Sheet,
    Style,
    lines_needed,
)
from rotplan.report.workbook.lists import NUMBER_FORMATS, alignment, cell_maker

COLUMN_PIXELS = (118, 74, 96, 96, 96, 96, 96, 96)
COLUMNS, WIDTH = len(COLUMN_PIXELS), sum(COLUMN_PIXELS)
MOST_NOTICES, MOST_TYPES = 5, 12
LINE = {"bottom": 1, "bottom_color": RULE}


class Summary:
    """Writes the sheet from the top. The charts come last, once the sheets that they draw on exist."""

    def __init__(self, book: Book, view: Overview, fleet: Table) -> None:
        self.book, self.view = book, view
        self.sheet: Sheet = book.add_sheet("Summary", ACCENT)
        for column, pixels in enumerate(COLUMN_PIXELS):
            self.sheet.set_column_pixels(column, column, pixels)
        plan = view.plan
        self._paragraph(headline.title(plan), points=20, bold=True, font_color=ACCENT)
        self._paragraph(headline.subtitle(plan), font_color=MUTED)
        self.sheet.add_row(height=6)
        self._notices()
        self.sheet.add_row(height=8)
        self._tiles(headline.main_figures(view))
        self._paragraph(headline.verdict(plan), padding=12)
        if progress := headline.progress(plan):
            self._paragraph(progress, padding=6)
        if not plan.relaxed:
            self._fleet(fleet)
            self._figures(headline.other_figures(view))

    def add_chart(self, title: str, chart: Any) -> None:
        self._heading(title)
        self.sheet.add_chart_row(chart)

    def finish(self) -> None:
        self.sheet.print_area(0, 0, self.sheet.rows_written - 1, COLUMNS - 1)
        self.sheet.fit_to_pages(1, 1)
        self.sheet.center_horizontally()
        self.sheet.finish(COLUMNS)

    def _spans(self, spans: Sequence[tuple[int, Style, object]], height: float) -> None:
        """Add a row of cells, each as many columns wide as it says."""
        cells: list[Cell] = []
        for width, style, value in spans:
            self.sheet.join_cells(self.sheet.rows_written, len(cells), len(cells) + width - 1)
            cells += [style(value)] + [style.blank] * (width - 1)
        self.sheet.add_row(enumerate(cells), height)

    def _paragraph(self, text: str, points: float = 10, padding: float = 4, **look: object) -> None:
        style = self.book.style(font_size=points, text_wrap=True, align="left", **look)
        self._spans([(COLUMNS, style, text)], lines_needed(text, WIDTH - 12, points) * points * 1.3 + padding)

    def _heading(self, text: str) -> None:
        style = self.book.style(
            bold=True, font_size=11, font_color=ACCENT, valign="bottom", bottom=1, bottom_color=ACCENT
        )
        self._spans([(COLUMNS, style, text)], 25)

    def _notices(self) -> None:
        plan = self.view.plan
        ground, ink = ("#E6F2EC", "#14573A") if plan.complete else ("#FBE9E7", ALARM)
        if plan.relaxed:
            ground, ink = TINT, ACCENT
        self._paragraph(
            headline.status(plan), padding=9, bold=True, indent=1, bg_color=ground, font_color=ink
        )
        notices = headline.notices(plan)
        shown = notices if len(notices) <= MOST_NOTICES else notices[: MOST_NOTICES - 1]
        for notice in shown:
            text = shortened(f"{notice.topic}: {notice.text}", 360)
            self._paragraph(text, points=9, indent=1, bg_color="#FBE9E7" if notice.grave else "#FFF6DD")
        if len(shown) < len(notices):
            text = f"And {len(notices) - len(shown):,} more, on the sheet Warnings."
            self._paragraph(text, points=9, indent=1, italic=True, bg_color="#FFF6DD")

    def _tiles(self, figures: list[Figure]) -> None:
        look = {
            "bg_color": TINT,
            "align": "center",
            "left": 5,
            "right": 5,
            "left_color": "#FFFFFF",
            "right_color": "#FFFFFF",
        }
        label = self.book.style(font_size=9, font_color=MUTED, valign="bottom", **look)
        self._spans([(2, label, figure.label) for figure in figures], 19)
        values = [
            self.book.style(
                font_size=17, bold=True, font_color=ACCENT, shrink=True, num_format=_format(figure), **look
            )
            for figure in figures
        ]
        self._spans([(2, style, _value(figure)) for style, figure in zip(values, figures, strict=True)], 31)

    def _fleet(self, fleet: Table) -> None:
        self._heading("Fleet")
        look = {
            "font_size": 9,
            "font_color": MUTED,
            "text_wrap": True,
            "valign": "bottom",
            **LINE,
        }
        titles = [self.book.style(**alignment(column.kind), **look)(column.title) for column in fleet.columns]
        self.sheet.add_row(enumerate(titles), 27)
        rows = (
            fleet.rows
            if len(fleet.rows) <= MOST_TYPES
            else sorted(fleet.rows, key=lambda row: -row[1])[:MOST_TYPES]
        )
        for row in [*rows, fleet.total] if fleet.total else rows:
            makers = [
                cell_maker(self.book, column.kind, bold=row is fleet.total, **LINE)
                for column in fleet.columns
            ]
            cells = [
                make(value) for make, value in zip(makers, (shortened(row[0], 36), *row[1:]), strict=True)
            ]
            self.sheet.add_row(
                enumerate(cells), 13 * lines_needed(shortened(row[0], 36), COLUMN_PIXELS[0] - 10) + 3
            )
        if len(rows) < len(fleet.rows):
            self._paragraph(
                f"The sheet Fleet has all {len(fleet.rows)} types.", points=9, italic=True, indent=1
            )

    def _figures(self, figures: list[Figure]) -> None:
        self._heading("Work")
        labels = [self.book.style(align="left", indent=indent, **LINE) for indent in (1, 3)]
        for first in range(0, len(figures), 2):
            spans: list[tuple[int, Style, object]] = []
            for label, figure in zip(labels, figures[first : first + 2], strict=False):
                value = self.book.style(
                    num_format=_format(figure), align="right", bold=True, shrink=True, **LINE
                )
                spans += [(3, label, figure.label), (1, value, _value(figure))]
            self._spans(spans, 16)


def _format(figure: Figure) -> str:
    value = figure.value or 0
    round_money = figure.kind == "money" and (abs(value) >= 1000 or round(value, 2) % 1 == 0)
    return NUMBER_FORMATS["whole" if round_money else figure.kind]


def _value(figure: Figure) -> float | str:
    return "–" if figure.value is None else figure.value
