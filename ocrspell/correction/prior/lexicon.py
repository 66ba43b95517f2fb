"""Forwards to the new path until the importers are updated."""

from ocrspell.correction.lexicon import LISTED, SEEN, Lexicon  # noqa: F401
