"""The searches for a proof that there is at most one steady state, and for several."""
