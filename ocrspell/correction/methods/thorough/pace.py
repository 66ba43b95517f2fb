"""Forwards to the new path until the importers are updated."""

from ocrspell.correction.pace import CHARACTERS_A_SECOND, pace  # noqa: F401
