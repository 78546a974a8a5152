"""Wished turns, brought back into rotations that were planned without them."""

from collections import defaultdict
from collections.abc import Sequence

from rotplan.circulation.moves import Circulation, Link, Mark, Slot, turn_after
from rotplan.model.budget import Budget
from rotplan.model.collector import collector_paused
from rotplan.model.plan import Rotation
from rotplan.model.preferences import Preferences
from rotplan.model.problem import Problem

MOST_THIRD_PARTS = 6


@collector_paused()
def restore_turns(
    problem: Problem, rotations: Sequence[Rotation], preferences: Preferences, budget: Budget
) -> tuple[Rotation, ...]:
    """Let like parts exchange their work wherever that makes a wished turn for no more than its price.

    No formation changes. Maintenance intervals are not heeded.
    """
    circulation = Circulation(problem, rotations, preferences)
    restoration, worth = _Restoration(circulation), -1.0
    while circulation.worth > worth:
        worth = circulation.worth
        for before, after in preferences.turns:
            if not budget.spent():
                restoration.make(before, after)
    return circulation.rotations() if circulation.mark().steps else tuple(rotations)


class _Restoration:
    def __init__(self, circulation: Circulation) -> None:
        self._circulation = circulation
        self._on_run: dict[int | None, list[Slot]] = defaultdict(list)
        self._arriving: dict[str, list[Slot]] = defaultdict(list)
        for slot in circulation.trip_slots:
            self._on_run[slot.job.run].append(slot)
            self._arriving[slot.job.destination].append(slot)

    def make(self, before: int, after: int) -> None:
        circulation, leaving = self._circulation, self._on_run[before]
        if any(turn_after(slot).after == after for slot in leaving):
            return
        coming = dict.fromkeys(slot.previous.link for slot in self._on_run[after])
        for one in filter(self._is_free, dict.fromkeys(slot.link for slot in leaving)):
            for other in filter(self._is_free, coming):
                mark = circulation.mark()
                if one.key == other.key and circulation.exchange(one.tails, other.tails):
                    if self._pays(mark) or self._with_third(other.tails[0].link, mark):
                        return
                    circulation.undo(mark)

    def _is_free(self, link: Link) -> bool:
        turns = self._circulation.turns
        return link.laid and not turns.worth(turn_after(link.tails[0])) and not turns.held(link.tails)

    def _pays(self, mark: Mark) -> bool:
        gained = self._circulation.worth - mark.worth
        return gained > 1e-9 and self._circulation.money - mark.money <= gained

    def _with_third(self, late: Link, mark: Mark) -> bool:
        """The part that gave way may miss the train that it is left with, and another take that."""
        circulation, halfway = self._circulation, self._circulation.mark()
        for third in self._stand_ins(late) if self._is_free(late) else ():
            if circulation.exchange(late.tails, third.tails):
                if self._pays(mark):
                    return True
                circulation.undo(halfway)
        return False

    def _stand_ins(self, late: Link) -> list[Link]:
        """Like parts that are still waiting when the late one is ready, the first to have come first."""
        period, job = self._circulation.problem.minutes, late.before
        found = [
            link
            for link in dict.fromkeys(slot.link for slot in self._arriving[job.destination])
            if link.key == late.key and (job.end + job.turn - link.before.end) % period <= link.wait
        ]
        found.sort(key=lambda link: -((job.end - link.before.end) % period))
        return [link for link in found if link is not late and self._is_free(link)][:MOST_THIRD_PARTS]
