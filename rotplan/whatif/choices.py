"""What a plan chose for each run: its formation, and where its units go next."""

from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass

from rotplan.model.plan import Rotation
from rotplan.model.problem import FormationKey, RunKey, formation_key


@dataclass(frozen=True)
class Choice:
    """A covered run's formation, and for each next trip's run the types of the units that turn into it."""

    formation: str
    turns: dict[RunKey, FormationKey]

    @property
    def units(self) -> FormationKey:
        return formation_key(unit for units in self.turns.values() for unit in units)


def choices(rotations: Iterable[Rotation]) -> dict[RunKey, Choice]:
    """The choice for each covered run, by trip and day."""
    formations: dict[RunKey, str] = {}
    turns: dict[RunKey, dict[RunKey, list[str]]] = defaultdict(lambda: defaultdict(list))
    for rotation in rotations:
        legs = [leg for leg in rotation.legs if leg.kind == "trip"]
        runs = [(leg.trip or "", leg.day) for leg in legs]
        for leg, run, following in zip(legs, runs, runs[1:] + runs[:1], strict=True):
            formations[run] = leg.formation or ""
            turns[run][following].append(rotation.unit_type)
    return {
        run: Choice(formation, {following: formation_key(units) for following, units in turns[run].items()})
        for run, formation in formations.items()
    }
