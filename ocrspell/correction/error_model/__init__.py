"""The error model, P(what was read | what was printed): confusions, their counts and costs.

A confusion is up to three characters that were `meant`, and up to three that were `read` for them.
"""
