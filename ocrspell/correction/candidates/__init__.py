"""Candidate generation: each way of finding words that a run of tokens may stand for."""
