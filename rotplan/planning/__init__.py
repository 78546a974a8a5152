"""From a Network to a Plan: the LP, rounding, tracing, maintenance and the rule check."""
