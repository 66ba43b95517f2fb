"""Fit the two networks of the thorough method: the scout and the decider."""
