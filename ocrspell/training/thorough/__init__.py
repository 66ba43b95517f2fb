"""Tune the language model of the thorough method, and fit its classifier."""
