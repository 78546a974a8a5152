"""The colours of the bars, the same in the workbook and on the page."""

from collections import Counter
from dataclasses import dataclass

from rotplan.model.plan import Leg
from rotplan.report.views.overview import Overview

# Paul Tol's "light" scheme: distinct under each kind of colour blindness, and made to carry black text.
SERVICE = ("#77AADD", "#EE8866", "#EEDD88", "#44BB99", "#FFAABB", "#99DDFF", "#BBCC33", "#AAAA00")
OTHER = "#DDDDDD"
EMPTY = "#666666"
MAINTENANCE = "#332288"
BOOKING = "#882255"


@dataclass(frozen=True)
class Colouring:
    """Colours by name of line or formation. Past the last colour, the rarest names share ``OTHER``."""

    by: str
    colours: dict[str, str]

    def label(self, name: str) -> str:
        return name if self.by in name.lower() or len(name) > 10 else f"{self.by.capitalize()} {name}"

    def name(self, view: Overview, leg: Leg) -> str:
        return view.line(leg) if self.by == "line" else leg.formation or ""


def colourings(view: Overview) -> list[Colouring]:
    """The ways to colour a plan's trips, the more telling first."""
    legs = [units[0].leg for (kind, _), units in view.trains.items() if kind == "trip"]
    lines = Counter(view.line(leg) for leg in legs)
    by_line = _colouring("line", lines)
    by_formation = _colouring("formation", Counter(leg.formation or "" for leg in legs))
    if not by_line.colours:
        return [by_formation]
    coloured = sum(lines[name] for name in by_line.colours)
    telling = len(by_line.colours) > 1 and coloured >= 0.75 * len(legs)
    return [by_line, by_formation] if telling else [by_formation, by_line]


def _colouring(by: str, runs: Counter[str]) -> Colouring:
    commonest = [name for name, _ in runs.most_common() if name][: len(SERVICE)]
    return Colouring(by, dict(zip(sorted(commonest), SERVICE, strict=False)))
