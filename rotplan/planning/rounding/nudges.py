"""Changes of cost that lead an LP's choices to 0 or 1."""

import numpy as np

from rotplan.hyperflow.jit import Flags, Floats

LAST_REWARD = 200  # in costs of a run
_FINE = 2  # the most for one round, in rewards


class Nudges:
    """A choice is rewarded by its own flow, and fined for each round in which it stays open.

    Rewards alone come to rest where halves hold each other up. The fines are random, and break such ties;
    they ``fade`` by that factor each round. Unlike fixing, neither can make a run impossible to cover.
    """

    def __init__(self, reward: Floats, fade: float, random: np.random.Generator) -> None:
        self.reward, self.fade, self.random = reward, fade, random
        self.fines = np.zeros(len(reward))

    def next(self, share: Floats, is_open: Flags) -> Floats:
        """What to add to the choices' costs, given their flows."""
        chance = self.random.random(len(share))
        self.fines = self.fade * self.fines + is_open * _FINE * self.reward * (1 - share) * chance
        self.fines[self.fines < 0.01 * self.reward] = 0  # tiny costs would tighten the solver's tolerances
        return self.fines - self.reward * share
