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
    units: FormationKey
    turns: dict[RunKey, FormationKey]


def choices(rotations: Iterable[Rotation], *, dated: bool = False) -> dict[RunKey, Choice]:
    """The choice for each covered run, by trip and day. Nothing follows a ``dated`` unit's last run."""
    formations: dict[RunKey, str] = {}
    units: dict[RunKey, list[str]] = defaultdict(list)
    turns: dict[RunKey, dict[RunKey, list[str]]] = defaultdict(lambda: defaultdict(list))
    for rotation in rotations:
        legs = [leg for leg in rotation.legs if leg.kind == "trip"]
        runs = [(leg.trip or "", leg.day) for leg in legs]
        for leg, run in zip(legs, runs, strict=True):
            formations[run] = leg.formation or ""
            units[run].append(rotation.unit_type)
        for run, following in zip(runs, runs[1:] if dated else runs[1:] + runs[:1], strict=False):
            turns[run][following].append(rotation.unit_type)
    return {
        run: Choice(
            formation,
            formation_key(units[run]),
            {following: formation_key(types) for following, types in turns[run].items()},
        )
        for run, formation in formations.items()
    }
