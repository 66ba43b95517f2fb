"""The text as it was given: sections, tokens, case, punctuation, and what is not prose.

It knows no model, and imports no other part of `correction`.
"""
