"""A Problem as a hypergraph, and the way back from a flow."""
