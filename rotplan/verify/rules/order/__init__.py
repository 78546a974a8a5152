"""With the order of units, each keeps its place and its facing, and each train stands as its trip asks.

Units that change places are split and joined. The rules ``coupling`` and ``turns`` judge that.
"""

from rotplan.verify.rule import Rule
from rotplan.verify.rules.order.contradictions import unfit_connections, unfit_patterns, unmet_patterns
from rotplan.verify.rules.order.standing import turned_round, unclear_places, wrong_patterns
from rotplan.verify.rules.order.through import blocked_portions

RULE = Rule(
    violations=(unclear_places, wrong_patterns, turned_round, blocked_portions),
    contradictions=(unfit_patterns, unmet_patterns, unfit_connections),
)
