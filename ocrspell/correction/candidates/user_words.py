"""Forwards to the new path until the importers are updated."""

from ocrspell.correction.user_words import WordSource, word_counts  # noqa: F401
