"""Fit the two judges of the thorough method: the scout and the decider."""
