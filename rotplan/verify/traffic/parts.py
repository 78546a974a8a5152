"""The parts in which units pass from one train to the next."""

from collections import Counter

from rotplan.model.problem import FormationKey, Problem, formation_key


class Parts:
    """Divides units into as few parts as possible, each a listed formation or a single unit."""

    def __init__(self, problem: Problem) -> None:
        self._names = {formation.key: formation.name for formation in reversed(problem.formations)}
        self._longest_first = [Counter(key) for key in sorted(self._names, key=lambda key: (-len(key), key))]
        self._longest = max(map(len, self._names), default=1)
        self._known: dict[FormationKey, tuple[FormationKey, ...]] = {(): ()}

    def allows(self, key: FormationKey) -> bool:
        return len(key) == 1 or key in self._names

    def name(self, key: FormationKey) -> str:
        return self._names.get(key) or "+".join(key)

    def fewest(self, key: FormationKey) -> tuple[FormationKey, ...]:
        if key not in self._known:
            self._known[key] = self._divide(key)
        return self._known[key]

    def _divide(self, key: FormationKey) -> tuple[FormationKey, ...]:
        if self.allows(key):
            return (key,)
        if len(key) > 2 * self._longest:  # No train is this long, and trying every way would not end.
            return tuple((unit,) for unit in key)
        units = Counter(key)
        firsts = [part for part in self._longest_first if key[0] in part and part <= units]
        ways = (
            (formation_key(part.elements()), *self.fewest(formation_key((units - part).elements())))
            for part in [*firsts, Counter(key[:1])]
        )
        return min(ways, key=len)

    def fewest_in_row(self, units: tuple[str, ...]) -> tuple[FormationKey, ...]:
        """Cut a row into parts of neighbours, in its own order."""
        best: list[tuple[FormationKey, ...]] = [()]
        for end in range(1, len(units) + 1):
            keys = (formation_key(units[start:end]) for start in range(max(end - self._longest, 0), end))
            best.append(min(((*best[end - len(key)], key) for key in keys if self.allows(key)), key=len))
        return best[-1]
