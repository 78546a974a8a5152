"""Short codes for stations, for where a chart has no room for their names."""

import re
from collections.abc import Iterator, Sequence
from itertools import count

from rotplan.report.text import printable

LONGEST = 4


def station_codes(names: Sequence[str]) -> dict[str, str]:
    """Give each name its own code. A short name is its own; of the others, the first get the best."""
    codes = {name: name for name in names if len(name) <= LONGEST and name == printable(name)}
    taken = {code.casefold() for code in codes.values()}
    for name in names:
        if name not in codes:
            codes[name] = next(code for code in _candidates(name, len(codes)) if code.casefold() not in taken)
            taken.add(codes[name].casefold())
    return codes


def _candidates(name: str, serial: int) -> Iterator[str]:
    first, *others = re.findall(r"[^\W_]+", name.upper()) or ["ST"]
    yield (first + "".join(others))[:3]
    for word in others:
        yield first[:2] + word[0]
        yield first[0] + word[:2]
    yield first[:LONGEST]
    yield from (first[:2] + letter for letter in (first[3:] + "".join(others))[:20])
    yield from (f"{first[:2]}{number}" for number in range(2, 10))
    yield from (f"{first[0]}{number}" for number in count(serial))
